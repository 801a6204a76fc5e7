"""The weekly index's tables. The index has mean 0 and standard deviation 1 over the sample."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtri

from estimation.analysis.tables import QUANTILES, grid
from estimation.arrays import Floats
from estimation.fci.em import Fit
from estimation.fci.kalman import filter_factor
from estimation.fci.panel import MONTH_SUM, QUARTER_SUM, Observations, Parameters, spread_over_weeks
from estimation.fci.smoother import Smoothed, split_factor
from estimation.fci.summary import CURRENT_WEEKS
from estimation.model import Inputs

INDEX = "conditions"
CHANGE_WEEKS = (0, 1, 4, 13)  # 0 stands for the level
_QUARTER_WEEKS = 14  # the most that a quarter has


@dataclass(frozen=True, eq=False)
class Index:
    table: pd.DataFrame
    contributions: pd.DataFrame  # dates by indicators, summing to the index
    scale: float  # the factor per unit of the index, negative if it had to be turned over


def stress_signs(inputs: Inputs) -> Floats:
    keys = inputs.frames["indicators"].columns
    return np.array([inputs.variables[key].stress_sign for key in keys], float)


def orientation(
    inputs: Inputs, parameters: Parameters, panel: Observations, notes: list[str]
) -> float:
    """Return the sign that makes up mean stress, by the indicators whose direction is known."""
    about = [inputs.variables[key] for key in inputs.frames["indicators"].columns]
    signs, loadings = stress_signs(inputs), parameters.loadings * _weeks_summed(panel)
    vote, material = signs @ loadings, np.abs(loadings) >= 0.5 * np.abs(loadings).max()
    if abs(vote) < 0.5 * np.abs(loadings).max():
        first = int(material.argmax())
        vote = loadings[first] * (signs[first] or 1)
        way = "fall" if signs[first] < 0 else "rise"
        notes.append(f"{about[first].name} is taken to {way} under stress, which sets the sign.")
    return 1.0 if vote >= 0 else -1.0


def _weeks_summed(panel: Observations) -> Floats:
    """Return how many weeks of the factor each indicator's observations add up, on average."""
    state = panel.state[panel.indicator]
    weeks = np.where(np.isin(state, (MONTH_SUM, QUARTER_SUM)), panel.span[state, panel.week], 1)
    return np.asarray(np.bincount(panel.indicator, weeks * panel.scale) / np.diff(panel.offsets))


def information_shares(variance: Floats) -> Floats:
    """Turn the filter's variances into each week's information, as a share of the usual.

    A slow indicator's release lowers the variance for a week or two, so the precision counts at its
    lowest over the last quarter. The usual level is the upper quartile, which a long spell without
    data does not pull down.
    """
    precision = 1 / pd.Series(variance).rolling(_QUARTER_WEEKS, min_periods=1).max()
    return np.asarray(precision / precision.quantile(0.75))


def index_table(
    fridays: pd.Index,
    panel: Observations,
    parameters: Parameters,
    smoothed: Smoothed,
    units: Floats,
) -> pd.DataFrame:
    """The index is the factor less the first of the `units`, divided by the second."""
    (centre, scale), lags = units, parameters.dynamics.size
    value, spread = (smoothed.mean[lags:] - centre) / scale, smoothed.covariance[lags:, 0]
    filtered, variance, _ = filter_factor(panel, parameters)
    return pd.DataFrame(
        {"date": fridays}
        | {name: value + ndtri(at) * np.sqrt(spread) / abs(scale) for name, at in QUANTILES.items()}
        | {"first_seen": (filtered - centre) / scale}
        | {"indicators": (~np.isnan(spread_over_weeks(panel))).sum(axis=0)}
        | {"information": information_shares(variance)}
    )


def build_index(inputs: Inputs, panel: Observations, fit: Fit, notes: list[str]) -> Index:
    frame, factor = inputs.frames["indicators"], fit.smoothed.mean[fit.parameters.dynamics.size :]
    scale = orientation(inputs, fit.parameters, panel, notes) * factor.std(ddof=1)
    table = index_table(
        frame.index, panel, fit.parameters, fit.smoothed, np.r_[factor.mean(), scale]
    )
    table.insert(table.shape[1] - 1, "benchmark", inputs.frames["benchmark"].iloc[:, 0].to_numpy())
    parts = split_factor(panel, fit.parameters, fit.smoothed.root)
    parts = (parts - parts.mean(axis=1, keepdims=True)) / scale
    return Index(table, pd.DataFrame(parts.T, frame.index, frame.columns), scale)


def loading_table(inputs: Inputs, panel: Observations, fit: Fit, index: Index) -> pd.DataFrame:
    """`loading` is the indicator's move, in standard deviations, when the index is one higher.
    `share` is its part in the index's variance."""
    frame, value = inputs.frames["indicators"], index.table["value"].to_numpy()
    about = [inputs.variables[key] for key in frame.columns]
    firsts, lasts = (panel.week[ends] for ends in (panel.offsets[:-1], panel.offsets[1:] - 1))
    allowed = np.array([CURRENT_WEEKS[one.frequency] for one in about])
    return pd.DataFrame(
        {
            "series": frame.columns,
            "category": [one.category for one in about],
            "frequency": [one.frequency for one in about],
            "loading": fit.parameters.loadings * _weeks_summed(panel) * index.scale,
            "noise_variance": fit.parameters.noise_variance,
            "share": value @ index.contributions.to_numpy() / (value @ value),
            "start": frame.index[firsts],
            "end": frame.index[lasts],
            "observations": np.diff(panel.offsets),
            "current": len(frame) - 1 - lasts <= allowed,
        }
    )


def contribution_tables(index: Index, loadings: pd.DataFrame) -> dict[str, pd.DataFrame]:
    parts, categories = index.contributions, loadings["category"].to_numpy()
    by_category = parts.T.groupby(categories, sort=False).sum().T
    by_category["observed"] = index.table["value"].to_numpy()
    axes = {"date": parts.index, "variable": [INDEX], "component": by_category.columns}
    moves = [parts.iloc[-1] - (parts.iloc[-1 - weeks] if weeks else 0) for weeks in CHANGE_WEEKS]
    changes = grid({"weeks": CHANGE_WEEKS, "series": parts.columns})
    by_indicator = grid({"date": parts.index, "series": parts.columns})
    return {
        "history": grid(axes).assign(value=by_category.to_numpy().ravel()),
        "contributions": by_indicator.assign(value=parts.to_numpy().ravel()),
        "changes": changes.assign(category=np.tile(categories, len(moves)), value=np.ravel(moves)),
    }


def reading_table(inputs: Inputs, panel: Observations, loadings: pd.DataFrame) -> pd.DataFrame:
    """Tabulate each indicator by month, standardised and turned so that up is tighter.

    The loading decides which way that is only where the indicator's direction is not known.
    """
    frame, known = inputs.frames["indicators"], stress_signs(inputs)
    signs = np.where(known != 0, known, np.where(loadings["loading"] < 0, -1, 1))
    turned = spread_over_weeks(panel).T * signs
    months = pd.DataFrame(turned, frame.index, frame.columns).resample("MS").mean().round(4)
    table = grid({"date": months.index, "series": months.columns})
    return table.assign(value=months.to_numpy().ravel()).dropna(ignore_index=True)


def factor_parameters(inputs: Inputs, fit: Fit, loadings: pd.DataFrame) -> pd.DataFrame:
    rows = [
        (f"{kind}[{row['series']}]", row[kind], f"{label}: {inputs.variables[row['series']].name}")
        for kind, label in (("loading", "Loading"), ("noise_variance", "Noise variance"))
        for row in loadings.to_dict("records")
    ]
    rows += [
        (f"lag[{lag}]", value, f"Factor: lag {lag}")
        for lag, value in enumerate(fit.parameters.dynamics, start=1)
    ]
    return pd.DataFrame(rows, columns=["name", "value", "label"])
