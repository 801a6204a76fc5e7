"""Responses to a financial shock, by regime."""

from typing import Any

import pandas as pd

from components.charts.base import Chart, Style
from components.charts.grid import Panel, figure, panel_title
from components.charts.marks import banded_line, level, line
from components.wording import number


def _months_axis(responses: pd.DataFrame) -> dict[str, Any]:
    last = int(responses["horizon"].max())
    return {
        "title": {"text": "Months after the shock"},
        "range": [0, last],
        "dtick": next(step for step in (1, 3, 6, 12, 24) if last <= 5 * step),
        "unifiedhovertitle": {"text": "Month %{x}"},
    }


def describe_shock(shock: float) -> str:
    size = number(abs(shock), 2).rstrip("0").rstrip(".")
    kind = "stress" if shock >= 0 else "easing"
    return f"a financial {kind} shock of {size} standard deviation{'' if size == '1' else 's'}"


def response_chart(responses: pd.DataFrame, shock: float, cutoff: float, style: Style) -> Chart:
    looks = {
        "calm": ("Shock strikes in calm", style.palette.calm, "dash"),
        "stress": ("Shock strikes in stress", style.palette.stress, "solid"),
    }
    panels = []
    for key, part in responses.groupby("variable", sort=False):
        traces = [
            trace
            for case, (name, colour, dash) in looks.items()
            for trace in banded_line(
                part[part["case"] == case], "horizon", name, colour, style, dash=dash
            )
        ]
        title = panel_title(style.name(str(key)), style.change_unit(str(key)), style)
        panels.append(Panel(traces, title, _months_axis(responses), {"zeroline": True}))
    share = responses["share_of_draws"].iloc[0]
    left_out = f" {1 - share:.1%} of draws lack one regime and are left out." if share < 1 else ""
    return Chart(
        "What a financial shock does, in calm and in stress",
        f"Response to {describe_shock(shock)}; posterior median and {style.band}% band",
        figure(panels, style, 220, columns=3),
        responses.assign(shock=shock, cutoff=cutoff),
        f"The shock has the same size in both regimes, and the regime may change after it. Stress "
        f"months have a weight above {cutoff:.0%}.{left_out}",
    )


def difference_chart(responses: pd.DataFrame, shock: float, cutoff: float, style: Style) -> Chart:
    chosen = (responses["case"] == "stress") & (responses["horizon"] > 0)
    table = responses.loc[chosen, ["variable", "horizon", "probability_stress_lower"]]
    panels = [
        Panel(
            [
                line(
                    part["horizon"],
                    part["probability_stress_lower"],
                    "Lower in stress than in calm",
                    style.palette.ink,
                    ".0%",
                )
            ],
            panel_title(style.name(str(key)), "", style),
            _months_axis(responses),
            {"range": [0, 1.03], "tickformat": ".0%", "dtick": 0.25},
            [level(0.5, style.palette.muted, "Even odds")],
        )
        for key, part in table.groupby("variable", sort=False)
    ]
    return Chart(
        "Do the regimes differ?",
        f"Posterior probability that the response to {describe_shock(shock)} is lower in stress "
        "than in calm",
        figure(panels, style, 150, columns=3),
        table.assign(shock=shock, cutoff=cutoff),
    )
