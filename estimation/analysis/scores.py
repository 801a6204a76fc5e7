"""The record of a monthly probability of stress. An alarm is a probability above one half.

Intervals are 90% ones from a block bootstrap, since stress comes in spells.
"""

import numpy as np
import pandas as pd

from estimation.analysis.chronology import Chronology
from estimation.analysis.episodes import DEFAULT_CUTOFF, find_episodes
from estimation.analysis.roc import areas, block_samples
from estimation.arrays import Floats

_BINS = (0, 0.05, 0.2, 0.5, 0.8, 1)


def _with_interval(name: str, samples: Floats) -> dict[str, float]:
    """The first sample is the data themselves."""
    usable = samples[1:][~np.isnan(samples[1:])]
    lower, upper = np.quantile(usable, [0.05, 0.95]) if len(usable) else (np.nan, np.nan)
    return {name: samples[0], f"{name}_lower": lower, f"{name}_upper": upper}


def _samples(readings: pd.DataFrame, stress: pd.Series) -> dict[str, Floats]:
    picks = np.vstack([np.arange(len(stress)), block_samples(pd.DatetimeIndex(stress.index))])
    readings = readings.loc[stress.index]
    errors = (readings["probability"] - stress).to_numpy(float) ** 2
    return {
        "auc": areas(readings["value"].to_numpy(float), stress.to_numpy(bool), picks),
        "brier": errors[picks].mean(axis=1),
    }


def score(readings: pd.DataFrame, ours: pd.DataFrame, stress: pd.Series) -> dict[str, float]:
    """Score a signal's `value` and `probability`, and `ours` on the very same months.

    `stress` says of each month that is scored whether it was one of stress.
    """
    alarm = readings["probability"][stress.index] > DEFAULT_CUTOFF
    found: dict[str, float] = {
        "hits": (alarm & stress).sum(),
        "misses": (~alarm & stress).sum(),
        "false_alarms": (alarm & ~stress).sum(),
        "months": len(stress),
    }
    theirs, own = _samples(readings, stress), _samples(ours, stress)
    for name in theirs:
        found |= _with_interval(name, theirs[name]) | {f"pooled_{name}": own[name][0]}
        found |= _with_interval(f"{name}_gap", theirs[name] - own[name])
    return found


def calibration(probability: pd.Series, stress: pd.Series) -> pd.DataFrame:
    """For each range of probabilities, say how often stress came."""
    said, came = probability[stress.index].to_numpy(), stress.to_numpy()
    picks = np.vstack([np.arange(len(came)), block_samples(pd.DatetimeIndex(stress.index))])
    bins, rows = np.digitize(said, _BINS[1:-1], right=True), []
    for place in np.unique(bins):
        inside = bins == place
        counts = inside[picks].sum(axis=1)
        shares = (inside & came)[picks].sum(axis=1) / np.where(counts, counts, np.nan)
        about = {"above": _BINS[place], "up_to": _BINS[place + 1], "months": inside.sum()}
        rows.append(about | {"probability": said[inside].mean()} | _with_interval("share", shares))
    return pd.DataFrame(rows)


def episode_alarms(probability: pd.Series, chronology: Chronology) -> pd.DataFrame:
    """For each episode, say when the first alarm that touched it came, and the last cleared."""
    dates, spells = probability.index, find_episodes(probability, DEFAULT_CUTOFF)
    labels, rows = chronology.label(pd.DatetimeIndex(dates)), []
    for place, episode in enumerate(chronology.episodes):
        if len(inside := labels.index[labels == place]):
            own = spells[(spells["start"] <= inside[-1]) & (spells["end"] >= inside[0])]
            rows.append(
                {
                    "name": episode.name,
                    "start": pd.Timestamp(episode.start).replace(day=1),
                    "end": pd.Timestamp(episode.end).replace(day=1),
                    "alarm": own["start"].min(),
                    "cleared": dates[dates > own["end"].max()].min(),
                    "peak": probability[inside].max(),
                    "hits": (probability[inside] > DEFAULT_CUTOFF).sum(),
                    "months": len(inside),
                }
            )
    columns = ["name", "start", "end", "alarm", "cleared", "peak", "hits", "months"]
    return pd.DataFrame(rows, columns=columns)


def false_alarms(probability: pd.Series, stress: pd.Series) -> pd.DataFrame:
    """List the spells of alarm in calm months. Each is `early`, `lingering` or `alone`."""
    said = probability[stress.index]
    spells = find_episodes(said.where(~stress, 0.0), DEFAULT_CUTOFF)
    caught = stress & (said > DEFAULT_CUTOFF)
    follows = caught.shift(1, fill_value=False)[spells["start"]]
    precedes = stress.shift(-1, fill_value=False)[spells["end"]]
    kinds = np.select([follows, precedes], ["lingering", "early"], "alone")
    return spells[["start", "end", "periods", "peak"]].assign(kind=kinds)
