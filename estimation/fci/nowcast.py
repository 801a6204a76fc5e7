"""The index as the pool reads it, on the sample itself or on newer data under the same weights."""

import pandas as pd

from estimation.arrays import NamedArrays
from estimation.fci.panel import (
    Parameters,
    build_panel,
    indicator_kinds,
    modelled_values,
    standardised,
)
from estimation.fci.smoother import new_smoothed, smooth
from estimation.fci.spec import FciSpec
from estimation.fci.summary import ENOUGH_INFORMATION, last_covered
from estimation.fci.tables import index_table
from estimation.model import NOWCAST_COLUMNS, Inputs


def nowcast_table(index: pd.DataFrame) -> pd.DataFrame:
    """The last week with enough data is as first seen, so that no blind week moves it."""
    table = index.set_index("date").assign(
        informed=lambda t: t["information"] >= ENOUGH_INFORMATION
    )
    last = table.index == last_covered(table["information"])
    shift = (table["first_seen"] - table["value"]).where(last, 0.0)
    moved = {name: table[name] + shift for name in ("value", "lower", "upper")}
    return table.assign(**moved).reset_index()[NOWCAST_COLUMNS]


def nowcast(spec: FciSpec, then: Inputs, draws: NamedArrays, now: Inputs) -> pd.DataFrame:
    frame = now.frame_as_in(then, "indicators")
    values = modelled_values(spec, Inputs(now.frames | {"indicators": frame}, then.variables))
    values, fridays = (
        standardised(values, modelled_values(spec, then)),
        pd.DatetimeIndex(frame.index),
    )
    panel = build_panel(values, indicator_kinds(then), fridays, spec.estimator == "pooled")
    parameters = Parameters(*(draws[name] for name in Parameters._fields))
    smooth(panel, parameters, smoothed := new_smoothed(panel, spec.lags))
    return nowcast_table(index_table(fridays, panel, parameters, smoothed, draws["units"]))
