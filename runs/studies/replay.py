"""The replay: a model estimated again at each month's end, on nothing later."""

from dataclasses import replace
from typing import Any

import pandas as pd

from estimation.analysis.chronology import Chronology
from estimation.analysis.episodes import DEFAULT_CUTOFF
from estimation.analysis.roc import Policy, Scoring
from estimation.analysis.tables import QUANTILES
from estimation.errors import InputError, NotApplicableError, NothingYetError
from estimation.spec import ReplayableSpec
from runs.findings.options import USUAL_WINDOWS
from runs.findings.result import Result
from runs.findings.scoring import chronology_for
from runs.findings.signal import signal_table
from runs.findings.wording import counted, number, percent, period_name
from runs.models.registry import MODELS, find_model
from runs.storage.home import Home
from runs.studies.window import Window
from runs.studies.window_batch import WindowBatch

_MOST_WINDOWS = 60


def check_replayable(key: str) -> None:
    offered = [one for one in MODELS if issubclass(MODELS[one].spec, ReplayableSpec)]
    if key not in offered:
        raise NotApplicableError(f"A run of {key} has no replay. Use {' or '.join(offered)}.")


def replay_study(home: Home, result: Result) -> WindowBatch:
    run, options = result.run, result.options
    first = str(options.replay_start or USUAL_WINDOWS[0])
    last = str(options.replay_end or USUAL_WINDOWS[1])
    months, spec = pd.period_range(first, last, freq="M"), run.record["spec"]
    if not 2 <= len(months) <= _MOST_WINDOWS:
        raise InputError(
            f"A replay has from 2 to {_MOST_WINDOWS} monthly windows, and {first[:7]} to "
            f"{last[:7]} makes {len(months) or 'none'}. Choose other months."
        )
    model, ends = find_model(run.record["model"]), months.start_time
    if model.spec.period == "week":
        ends = pd.DatetimeIndex(
            [pd.offsets.Week(weekday=4).rollback(one.end_time) for one in months]
        )
    days = [f"{end:%Y-%m-%d}" for end in ends]
    if days[0] <= spec["start"] or days[-1] > spec["end"]:
        raise NotApplicableError(
            f"The windows must end within this run's sample, {spec['start'][:7]} to "
            f"{spec['end'][:7]}. Choose other months."
        )
    windows = [
        Window.of(model, spec | {"end": end, "ignore_later_data": True}, day, [day], delays=False)
        for end, day in zip(days, months.end_time.strftime("%Y-%m-%d"), strict=True)
    ]
    return WindowBatch.of(home, windows, run)


def replayed(study: WindowBatch) -> list[dict[str, Any]]:
    """List the readings of the windows that have one."""
    found = (reading for one in study.members for reading in one.readings.values())
    return [reading for reading in found if "fault" not in reading]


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


def replay_table(result: Result, study: WindowBatch) -> pd.DataFrame:
    """Give each finished window's last reading, the full sample's for that date, and the alarm."""
    if not replayed(study):
        raise NothingYetError
    kind, options = find_model(result.run.record["model"]).signal.kind, result.options
    final, rows = signal_table(kind, result.table)["value"], list[dict[Any, Any]]()
    for reading in replayed(study):
        date, value = pd.Timestamp(reading["date"]), reading["value"]
        if kind == "index":
            if options.signal not in (None, "index"):  # That threshold has other units.
                options = options.model_copy(update={"threshold": None})
            chronology = chronology_for(result.run, options.chronology)
            path = pd.Series(reading["path"], final[:date].index)
            level = threshold_at_the_time(path, chronology, options)
        else:
            level = getattr(options, "cutoff", DEFAULT_CUTOFF)
        alarm = value >= level if kind == "index" else value > level
        about = {"final": final[date], "threshold": level, "alarm": bool(alarm)}
        band = {key: reading[key] for key in QUANTILES}
        rows.append({"date": date, **band, **about, "converged": reading["converged"]})
    return pd.DataFrame(rows)


def replay_sentence(result: Result, study: WindowBatch) -> str:
    table, total = replay_table(result, study), len(study.members)
    model = find_model(result.run.record["model"])

    def when(row: pd.Series) -> str:
        return period_name(row["date"], model.spec.period)

    size = number if model.signal.kind == "index" else percent
    lower = result.band_columns[0]
    # A window that is still to come could hold an earlier warning.
    leading = next((i for i, one in enumerate(study.members) if not one.done or one.fault), total)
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
    if not result.run.record["converged"]:
        text += " The full sample's run has not converged."
    return text


def inclusion_by_window(study: WindowBatch) -> pd.DataFrame:
    rows = [
        (pd.Timestamp(reading["date"]), *item)
        for reading in replayed(study)
        for item in reading["inclusion"].items()
    ]
    return pd.DataFrame(rows, columns=["date", "series", "probability"])
