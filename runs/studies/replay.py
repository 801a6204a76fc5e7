"""The replay: a model estimated again at each month's end, on nothing later."""

from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import pandas as pd

from estimation.analysis.chronology import Chronology
from estimation.analysis.episodes import DEFAULT_CUTOFF
from estimation.analysis.roc import Policy, Scoring
from estimation.errors import InputError, NotApplicableError, NothingYetError
from estimation.spec import ReplayableSpec
from runs.findings.options import USUAL_WINDOWS
from runs.findings.result import Result
from runs.findings.scoring import chronology_for
from runs.findings.signal import signal_table
from runs.findings.wording import counted, number, percent, period_name
from runs.models.registry import MODELS, find_model
from runs.storage.home import Home
from runs.storage.run_store import RunStore
from runs.studies.study import Study

_MOST_WINDOWS = 60


def check_replayable(key: str) -> None:
    offered = [one for one in MODELS if issubclass(MODELS[one].spec, ReplayableSpec)]
    if key not in offered:
        raise NotApplicableError(f"A run of {key} has no replay. Use {' or '.join(offered)}.")


def replay_study(home: Home, result: Result) -> Study:
    run, options = result.run, result.options
    first = str(options.replay_start or USUAL_WINDOWS[0])
    last = str(options.replay_end or USUAL_WINDOWS[1])
    months, spec = pd.period_range(first, last, freq="M"), run.record["spec"]
    if not 2 <= len(months) <= _MOST_WINDOWS:
        raise InputError(
            f"A replay has from 2 to {_MOST_WINDOWS} monthly windows, and {first[:7]} to "
            f"{last[:7]} makes {len(months) or 'none'}. Choose other months."
        )
    ends = months.start_time
    if find_model(run.record["model"]).spec.period == "week":
        ends = pd.DatetimeIndex(
            [pd.offsets.Week(weekday=4).rollback(one.end_time) for one in months]
        )
    days = [f"{end:%Y-%m-%d}" for end in ends]
    if days[0] <= spec["start"] or days[-1] > spec["end"]:
        raise NotApplicableError(
            f"The windows must end within this run's sample, {spec['start'][:7]} to "
            f"{spec['end'][:7]}. Choose other months."
        )
    return Study.of(home, run, [{"end": day, "ignore_later_data": True} for day in days])


def threshold_at_the_time(index: pd.Series, chronology: Chronology, policy: Policy) -> float:
    """Set the threshold by the crises that were over, as nobody knew of the one to come."""
    if policy.threshold is not None:
        return policy.threshold
    over = tuple(one for one in chronology.episodes if pd.Timestamp(one.end) < index.index[-1])
    if not over:
        raise InputError(
            f"No crisis in the chronology was over by {index.index[-1]:%B %Y}, so no threshold "
            "could have been set. Choose later windows, or set the threshold yourself."
        )
    known = replace(chronology, episodes=over, end=over[-1].end)
    return Scoring.of(index, known).best_threshold(policy)


@lru_cache(maxsize=256)
def _window_signal(folder: Path, kind: str) -> pd.DataFrame:
    return signal_table(kind, RunStore(folder.parent).load(folder.name).table)


def replay_table(result: Result, study: Study) -> pd.DataFrame:
    """Give each finished window's last reading, the full sample's for that date, and the alarm."""
    if not study.finished:
        raise NothingYetError
    kind, options = find_model(result.run.record["model"]).signal.kind, result.options
    final, rows = signal_table(kind, result.table)["value"], list[dict[Any, Any]]()
    for _, run in study.finished:
        signal = _window_signal(run.folder, kind)
        date, value = signal.index[-1], signal["value"].iloc[-1]
        if kind == "index":
            if options.signal not in (None, "index"):  # That threshold has other units.
                options = options.model_copy(update={"threshold": None})
            chronology = chronology_for(result.run, options.chronology)
            level = threshold_at_the_time(signal["value"], chronology, options)
        else:
            level = getattr(options, "cutoff", DEFAULT_CUTOFF)
        alarm = value >= level if kind == "index" else value > level
        about = {"final": final[date], "threshold": level, "alarm": bool(alarm)}
        origin = {"converged": run.record["converged"], "run": run.id}
        rows.append({"date": date, **signal.iloc[-1].to_dict(), **about, **origin})
    return pd.DataFrame(rows)


def replay_sentence(result: Result, study: Study) -> str:
    table, total = replay_table(result, study), len(study.members)
    model = find_model(result.run.record["model"])

    def when(row: pd.Series) -> str:
        return period_name(row["date"], model.spec.period)

    size = number if model.signal.kind == "index" else percent
    lower = result.band_columns[0]
    # A window that is still to come could hold an earlier warning.
    leading = next((i for i, one in enumerate(study.members) if not one.run), total)
    alarms = table[:leading][table["alarm"][:leading]]
    if alarms.empty:
        text = f"None of the {total} windows gave a warning."
        if leading < total:
            text = f"{len(table)} of the {total} windows are estimated, too few to date a warning."
    else:
        first = alarms.iloc[0]
        opening = "The first warning came with the data to"
        if first.name == 0:
            opening = "The warning was already on in the first window, with the data to"
        text = (
            f"{opening} {when(first)}: the reading was {size(first['value'])} then, against a "
            f"threshold of {size(first['threshold'])}, and is {size(first['final'])} on the full "
            "sample."
        )
        clear = alarms[alarms[lower] > alarms["threshold"]]
        if clear.empty:
            text += f" Its {result.options.band}% band has not cleared the threshold."
        elif clear.index[0] != first.name:
            text += f" Its {result.options.band}% band first cleared it in {when(clear.iloc[0])}."
    if leading == total:
        widest = table.iloc[int((table["value"] - table["final"]).abs().argmax())]
        text += (
            f" Hindsight matters most for {when(widest)}: {size(widest['value'])} then, and "
            f"{size(widest['final'])} now."
        )
    if unsure := int((~table["converged"]).sum()):
        text += f" Provisional, as {counted(unsure, 'window')} did not converge."
    if not study.base.record["converged"]:
        text += " The full sample's run has not converged."
    return text


def inclusion_by_window(study: Study) -> pd.DataFrame:
    tables = [
        run.table("inclusion")[["series", "probability"]].assign(date=pd.Timestamp(changes["end"]))
        for changes, run in study.finished
    ]
    return pd.concat(tables, ignore_index=True)[["date", "series", "probability"]]
