"""Why the index's latest reading differs between two runs, exactly and by indicator.

Under the earlier run's parameters and standardisation the index is linear in the data, so the data
can be changed a step at a time: values that were withdrawn, values that were revised, the move to
the later date, and new observations. As in Bańbura and Modugno, a value that comes or goes counts
by its surprise. What then remains to the later run's reading is due to its own weights.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr

from estimation.arrays import Floats
from estimation.errors import InputError
from estimation.fci.panel import Observations, Parameters, build_panel, standardised
from estimation.fci.smoother import Smoothed, new_smoothed, smooth, split_factor
from estimation.fci.stored import definitions, point, stored_kinds, stored_values
from estimation.model import NO_INDICATOR


@dataclass(frozen=True, eq=False)
class _Weights:
    """These are the earlier run's weights, to be applied to (N, T) standardised values."""

    parameters: Parameters
    kinds: list[tuple[str, bool]]
    fridays: pd.DatetimeIndex
    weighted: bool

    def _panel(self, values: Floats) -> Observations:
        return build_panel(values, self.kinds, self.fridays, self.weighted)

    def _smoothed(self, panel: Observations) -> Smoothed:
        smoothed = new_smoothed(panel, self.parameters.dynamics.size)
        smooth(panel, self.parameters, smoothed)
        return smoothed

    def parts(self, values: Floats) -> Floats:
        panel = self._panel(values)
        return split_factor(panel, self.parameters, self._smoothed(panel).root)

    def surprises(self, fewer: Floats, more: Floats) -> Floats:
        """Return what the values that only `more` has add to the factor, by indicator and week."""
        panel, extra = self._panel(more), np.isnan(fewer)[~np.isnan(more)]
        series = panel.indicator
        states = self._smoothed(self._panel(fewer)).state_mean[panel.state[series], panel.week]
        expected = self.parameters.loadings[series] * panel.scale * states
        news = np.where(extra, panel.value - expected, self.parameters.intercepts[series])
        return split_factor(panel._replace(value=news), self.parameters, self._smoothed(panel).root)


def _earlier_weights(run: xr.DataTree, fridays: pd.DatetimeIndex) -> _Weights:
    names = ("intercept", "factor_loading", "noise_variance", "dynamics", "innovation_variance")
    parameters = Parameters(*(point(run, name) for name in names))
    return _Weights(parameters, stored_kinds(run), fridays, bool(run["constant_data"]["weighted"]))


def split_change(earlier: xr.DataTree, later: xr.DataTree) -> pd.DataFrame:
    """Split the change into a row for each indicator and a column for each cause."""
    old, new = stored_values(earlier), stored_values(later)
    adjusted = {"adjusted" in run["observed_data"] for run in (earlier, later)}
    if new.index[-1] < old.index[0] or len(adjusted) > 1:
        raise InputError(
            "These runs are not versions of one index: their samples do not meet, or only one is "
            "adjusted for the economy. Choose another run."
        )
    fridays = pd.date_range(old.index[0], max(old.index[-1], new.index[-1]), freq="W-FRI")
    then, now = fridays.get_indexer(pd.Index([old.index[-1], new.index[-1]]))
    weights = _earlier_weights(earlier, fridays)

    # Another sample, or an indicator that has come, gone or changed, is a change of weights.
    alike = definitions(earlier).eq(definitions(later).reindex(old.columns)).all(axis=1)
    updated = new.reindex(index=fridays, columns=old.columns)
    updated.loc[:, ~alike] = old.reindex(fridays).loc[:, ~alike]
    outside = ~fridays.isin(new.index)
    updated.loc[outside] = old.reindex(fridays).loc[outside]
    before, after = (
        standardised(frame.to_numpy().T, old.to_numpy().T)
        for frame in (old.reindex(fridays), updated)
    )
    in_both = ~np.isnan(before) & ~np.isnan(after)
    kept, revised = (np.where(in_both, values, np.nan) for values in (before, after))

    scale, revised_parts = point(earlier, "factor_scale")[0], weights.parts(revised)
    revisions = revised_parts - weights.parts(kept) - weights.surprises(kept, before)
    centre = weights.parts(before)[:, : then + 1].mean(axis=1)
    table = pd.DataFrame(
        {
            "new_observations": weights.surprises(revised, after)[:, now] / scale,
            "revisions": revisions[:, then] / scale,
        },
        old.columns,
    )
    by_old_weights = pd.Series((weights.parts(after)[:, now] - centre) / scale, old.columns)
    by_new_weights = pd.Series(point(later, "last_contribution"), new.columns)
    table = table.join(
        by_new_weights.sub(by_old_weights, fill_value=0).rename("weights"), how="right"
    )
    drift = (revised_parts[:, now] - revised_parts[:, then]).sum() / scale
    table.loc[NO_INDICATOR, "new_observations"] = drift
    table = table.fillna(0.0).rename_axis("series")
    return table.assign(total=table.sum(axis=1)).reset_index()
