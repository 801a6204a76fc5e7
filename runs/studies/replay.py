"""The replay: a model estimated again at each month's end, on nothing later."""

from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import pandas as pd

from estimation.analysis.chronology import Chronology
from estimation.analysis.episodes import stress_probability
from estimation.analysis.roc import Policy, Scoring
from estimation.analysis.tables import QUANTILES
from estimation.errors import InputError, NotApplicableError
from estimation.settings import FirstDate, Settings, setting
from runs.storage.home import Home
from runs.storage.run_store import RunStore, StoredRun
from runs.studies.study import Study

_FIRST, _LAST = "2007-09", "2010-04"  # Galvão and Owyang's windows
_MOST_WINDOWS = 60


class ReplayOptions(Settings):
    replay_start: FirstDate = setting(
        None, "First window ends", "View", "The replay's first month.", when_empty=_FIRST
    )
    replay_end: FirstDate = setting(
        None, "Last window ends", "View", "The replay's last month.", when_empty=_LAST
    )


def replay_study(home: Home, run: StoredRun, options: ReplayOptions) -> Study:
    first, last = str(options.replay_start or _FIRST), str(options.replay_end or _LAST)
    months, spec = pd.period_range(first, last, freq="M"), run.record["spec"]
    if not 2 <= len(months) <= _MOST_WINDOWS:
        raise InputError(
            f"A replay has from 2 to {_MOST_WINDOWS} monthly windows, and {first[:7]} to "
            f"{last[:7]} makes {len(months) or 'none'}. Choose other months."
        )
    ends = months.start_time
    if run.record["model"] == "fci":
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


def _signal(run: StoredRun) -> pd.DataFrame:
    if run.record["model"] == "fci":
        return run.table("index").set_index("date")
    return stress_probability(run.table("regime")).rename(columns={"probability": "value"})


def threshold_at_the_time(index: pd.Series, chronology: Chronology, policy: Policy) -> float:
    """From the crises that were over by then. Nobody yet knew of the one to come."""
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
def _window_signal(folder: Path) -> pd.DataFrame:
    return _signal(RunStore(folder.parent).load(folder.name))[list(QUANTILES)]


def replay_table(study: Study, threshold: float | tuple[Chronology, Policy]) -> pd.DataFrame:
    """A row a finished window: its last reading, the full sample's for that date, and the alarm."""
    final, rows = _signal(study.base)["value"], list[dict[Any, Any]]()
    for _, run in study.finished:
        signal = _window_signal(run.folder)
        date, value = signal.index[-1], signal["value"].iloc[-1]
        if isinstance(threshold, tuple):
            level = threshold_at_the_time(signal["value"], *threshold)
            alarm = value >= level
        else:
            level, alarm = threshold, value > threshold
        about = {"final": final[date], "threshold": level, "alarm": bool(alarm)}
        origin = {"converged": run.record["converged"], "run": run.id}
        rows.append({"date": date, **signal.iloc[-1].to_dict(), **about, **origin})
    return pd.DataFrame(rows)


def inclusion_by_window(study: Study) -> pd.DataFrame:
    tables = [
        run.table("inclusion")[["series", "probability"]].assign(date=pd.Timestamp(changes["end"]))
        for changes, run in study.finished
    ]
    return pd.concat(tables, ignore_index=True)[["date", "series", "probability"]]
