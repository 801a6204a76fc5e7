"""The published series that the backtest is set against, as each month's end knew them."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta

import pandas as pd

from data_sources.catalogue.formulas import Available
from data_sources.catalogue.indicators import find_indicator
from data_sources.catalogue.publication import release_of, vintage_for
from data_sources.economies import Economy
from data_sources.series import Series
from estimation.analysis.pooling import chance_from_rank, trailing_ranks
from runs.storage.home import Home


@dataclass(frozen=True, eq=False)
class Yardstick:
    id: str
    name: str
    readings: pd.DataFrame  # by month's end: its own value, and the probability by its rank


def _by_month(series: Series, lag: int) -> pd.Series:
    """Average the values that came out in each month."""
    return (
        series.values.set_axis(series.period_ends + timedelta(lag)).resample("ME").mean().dropna()
    )


def _ranked(values: pd.Series, history: pd.Series) -> pd.DataFrame:
    table = values.to_frame("value")
    chance = chance_from_rank(trailing_ranks(table, history).to_numpy()[:, 0])
    return table.assign(probability=chance).dropna()


def _first_published(home: Home, series: Series, days: pd.DatetimeIndex) -> pd.Series:
    """Take it from its vintages, or from a series of its name whose id or file says "first"."""
    for other in home.available_series().values():
        named = other.id.lower().startswith(series.id.lower()) and other is not series
        if named and "first" in f"{other.id} {other.source}".lower():
            return _by_month(other, 0)
    numbers, found = home.series.vintage_numbers([series.id]).get(series.key, {}), {}
    for day in days:
        if chosen := vintage_for(series.key, sorted(numbers), day.date()):
            vintage = home.series.vintage(numbers[chosen])
            found[day] = _by_month(vintage, release_of(series.key).days)[:day].iloc[-1]
    return pd.Series(found, dtype=float)


def _own_series(key: str, available: Available) -> Series | None:
    """Find the indicator's finest stored series. A stand-in would not be the yardstick."""
    sources = find_indicator(key, available).sources
    ids = [one.formula.strip("'") for one in sources if not one.stand_in]
    found = [series for series in available.values() if series.id in ids]
    return max(found, key=lambda one: (not one.bundled, one.frequency.per_year), default=None)


def yardsticks(home: Home, economy: Economy, days: pd.DatetimeIndex) -> Iterator[Yardstick]:
    for key in economy.yardsticks:
        if series := _own_series(key, home.available_series()):
            name = economy.benchmarks.get(key) or find_indicator(key, home.available_series()).name
            release = release_of(series.key)
            history = _by_month(series, release.days)
            label = f"{name} alone" if release.kind == "final" else f"{name} as revised"
            yield Yardstick(series.alias_of or series.id, label, _ranked(history, history))
            if release.kind != "final" and len(first := _first_published(home, series, days)):
                label = f"{name} as first published"
                yield Yardstick(f"{series.id}_first_published", label, _ranked(first, history))
