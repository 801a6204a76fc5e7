"""Charts that score a signal against a chronology of crises.

Only a chart's last shape depends on the analyst's threshold, so moving it redraws nothing else.
"""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from components.charts.base import Chart, Style
from components.charts.grid import Panel, figure
from components.charts.marks import level, line, plain, span, time_panel
from components.charts.theme import translucent
from estimation.analysis.chronology import Chronology
from estimation.analysis.roc import Scoring


def crisis_marks(chronology: Chronology, style: Style) -> list[dict[str, Any]]:
    """Mark the crises with a strip along the top of the chart."""
    return [
        span(episode.start, episode.end, style.palette.stress, bottom=0.975)
        | {"name": "Crisis in the chronology", "showlegend": True, "legendgroup": "crisis"}
        for episode in chronology.episodes
    ]


def normal_range(thresholds: Mapping[str, float], style: Style) -> dict[str, Any]:
    colour = translucent(style.palette.calm, 0.1)
    shaded = span(0, 1, colour, top=thresholds["reactive"], bottom=thresholds["pre-emptive"])
    place = {"xref": "x domain", "x0": 0, "x1": 1, "yref": "y"}
    return shaded | place | {"name": "Range of normal", "showlegend": True}


def threshold_line(threshold: float, style: Style) -> dict[str, Any]:
    colour = style.palette.stress
    return level(threshold, colour) | {"line": {"color": colour, "width": 2}}


def threshold_point(scoring: Scoring, threshold: float, style: Style) -> dict[str, Any]:
    rates = scoring.rates(pd.Series([threshold]).to_numpy()).iloc[0]
    centre = {"xanchor": rates["false_positive_rate"], "yanchor": rates["true_positive_rate"]}
    size = {"xsizemode": "pixel", "x0": -8, "x1": 8, "ysizemode": "pixel", "y0": -8, "y1": 8}
    edge = {"color": style.palette.stress, "width": 2.5}
    return {"type": "circle", "xref": "x", "yref": "y", **centre, **size, "line": edge}


def alarm_chart(
    signal: pd.Series, scoring: Scoring, name: str, threshold: float, style: Style
) -> Chart:
    thresholds = scoring.policy_levels()
    low, high = signal.min(), signal.max()
    panel = time_panel(
        [line(signal.index, signal, name, style.palette.ink, width=1.25)],
        signal.index.to_series(),
        style,
        y={"range": [low - 0.05 * (high - low), high + 0.08 * (high - low)], "fixedrange": True},
        shapes=[normal_range(thresholds, style), *crisis_marks(scoring.chronology, style)],
    )
    panel.shapes.append(threshold_line(threshold, style))
    table = pd.DataFrame({"value": signal, "threshold": threshold, "alarm": signal >= threshold})
    return Chart(
        "When the alarm would have sounded",
        f"{name}. It sounds at or above the solid line",
        figure([panel], style, 260, legend_rows=2),
        table.assign(crisis=(scoring.episode >= 0).astype("boolean")).reset_index(),
        f"Scored from {scoring.signal.index[0]:%B %Y} to {scoring.signal.index[-1]:%B %Y}. The "
        "range of normal runs from the pre-emptive threshold to the reactive one.",
    )


def roc_chart(
    scoring: Scoring, area: Mapping[str, float], name: str, threshold: float, style: Style
) -> Chart:
    palette, curve, policies = style.palette, scoring.curve, scoring.policy_thresholds()
    x, y = "false_positive_rate", "true_positive_rate"
    corners = (curve[x].diff().ne(0) | curve[x].diff(-1).ne(0)) & (
        curve[y].diff().ne(0) | curve[y].diff(-1).ne(0)
    )
    hover = "Threshold %{customdata:.2f}<br>%{y:.0%} of crisis, %{x:.0%} of calm<extra></extra>"
    drawn = curve[corners]  # The points along a straight stretch add nothing to the picture.
    quiet: dict[str, Any] = {"showlegend": False, "hovertemplate": hover}
    points = {
        "type": "scatter",
        "mode": "markers+text",
        "x": plain(policies[x]),
        "y": plain(policies[y]),
        "customdata": plain(policies["threshold"]),
        "text": [f" {policy.capitalize()}" for policy in policies["policy"]],
        "textposition": ["top left" if rate > 0.7 else "bottom right" for rate in policies[x]],
        "marker": {"size": 8, "color": palette.calm},
        "cliponaxis": False,
        "name": "Policies",
        **quiet,
    }
    guessing = line([0.0, 1.0], [0.0, 1.0], "Guessing", palette.muted, width=1, dash="dot")
    traces = [
        guessing | {"showlegend": False, "hoverinfo": "skip", "hovertemplate": None},
        line(drawn[x], drawn[y], name, palette.ink, customdata=plain(drawn["threshold"]), **quiet),
        points,
    ]
    axis = {"range": [-0.03, 1.04], "tickformat": ".0%", "dtick": 0.25, "fixedrange": True}
    panel = Panel(
        traces,
        x=axis | {"title": {"text": "Calm periods with a false alarm"}},
        y=axis | {"title": {"text": "Crisis periods with an alarm"}},
        shapes=[threshold_point(scoring, threshold, style)],
    )
    margin = {"l": 60, "t": 18, "b": 50}
    suffix = "" if style.band == 68 else "_90"
    return Chart(
        "Hits against false alarms",
        f"{name}: the area under the ROC curve is {area['auc']:.2f} ({style.band}% interval "
        f"{area[f'auc_lower{suffix}']:.2f} to {area[f'auc_upper{suffix}']:.2f})",
        figure([panel], style, 250, legend_rows=0, hovermode="closest", margin=margin),
        curve,
        "The ring marks your threshold. The interval is from a bootstrap of two-year blocks.",
    )
