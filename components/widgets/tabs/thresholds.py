"""The Thresholds tab, which any model's page can include."""

import math
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

import dash_mantine_components as dmc
import pandas as pd
from dash import html

from components.charts.base import Chart
from components.charts.scoring import alarm_chart, roc_chart, threshold_line, threshold_point
from components.widgets.page_definition import Tab
from components.widgets.parts import card, key_figures, quiet_button
from components.widgets.view import View
from estimation.analysis.chronology import Chronology
from estimation.analysis.roc import Policy, Scoring
from runs.findings.finding import KeyFigure
from runs.findings.wording import counted, month, number
from runs.planning.scoring import ScoringOptions, score_run, signal_name
from runs.storage.home import Home
from runs.storage.run_store import RunStore

UTILITIES = ("hit", "miss", "false_alarm", "quiet")
TAB = Tab(
    "thresholds",
    "Thresholds",
    ("policy", "roc", "alarms", "leads"),
    ("signal", "chronology", "band"),
)


@dataclass(frozen=True, eq=False)
class Scored:
    name: str
    signal: pd.Series
    scoring: Scoring

    @cached_property
    def area(self) -> dict[str, float]:
        return self.scoring.area_summary()

    @property
    def period(self) -> str:
        return "month" if (pd.DatetimeIndex(self.signal.index).day == 1).all() else "week"


@lru_cache(maxsize=32)
def _scored(store: Any, run_id: str, signal: str, chronology: Chronology) -> Scored:
    run = RunStore(store).load(run_id)
    values, scoring = score_run(run, signal, chronology, run.table)
    name = ScoringOptions.settings()["signal"].choices[signal]
    return Scored(name, values, scoring)


def scored(view: View, signal: str | None = None) -> Scored:
    chronology = Home.from_environment().chronologies.load(view.options.chronology)
    signal = signal or signal_name(view.run, view.options)
    return _scored(view.run.folder.parent, view.run.id, signal, chronology)


def _threshold(view: View) -> float:
    return scored(view).scoring.chosen_threshold(view.options)


def _level(threshold: float) -> str:
    """A probability's best threshold can be tiny."""
    return number(threshold, 4 if 0 < abs(threshold) < 0.01 else 2)


def outcome_figures(view: View) -> list[Any]:
    found, threshold = scored(view), _threshold(view)
    counts, options = found.scoring.outcomes(threshold), view.options
    crisis, calm = counts["hits"] + counts["misses"], counts["false_alarms"] + counts["quiet"]
    utilities = ", ".join(f"{getattr(options, key):g}" for key in UTILITIES).replace("-", "−")
    origin = f"Best for utilities {utilities}" if options.threshold is None else "Set by you"
    if options.threshold is None and (
        options.hit <= options.miss or options.quiet <= options.false_alarm
    ):
        origin = "These utilities do not prefer right calls"
    figures = [
        ("Threshold", _level(threshold), origin),
        ("Hits", f"{counts['hits']:,}", f"{counts['hits'] / crisis:.0%} of crisis {found.period}s"),
        (
            "Misses",
            f"{counts['misses']:,}",
            f"{counts['misses'] / crisis:.0%} of crisis {found.period}s",
        ),
        (
            "False alarms",
            f"{counts['false_alarms']:,}",
            f"{counts['false_alarms'] / calm:.0%} of calm {found.period}s",
        ),
    ]
    return key_figures(KeyFigure(*figure) for figure in figures)


def lead_table(view: View) -> Any:
    found = scored(view)

    def timing(row: dict[Any, Any]) -> str:
        if not row["hits"]:
            return "Missed"
        if math.isnan(row["lead"]):
            return "Began before the sample"
        if row["cut_by"] == "crisis":
            return "Still sounding from the last"
        lead, at_least = int(row["lead"]), "At least " if row["cut_by"] else ""
        span = counted(abs(lead), found.period)
        return f"{at_least}{span} {'early' if lead > 0 else 'late'}" if lead else "On time"

    rows = [
        (
            row["name"],
            f"{month(row['start'])} to {month(row['end'])}",
            timing(row),
            row["hits"],
            row["misses"],
        )
        for row in found.scoring.leads(_threshold(view)).to_dict("records")
    ]
    # One component, not one a cell: this is redrawn on every move of the threshold.
    return dmc.Table(
        data={"head": ["Crisis", "Dates", "First alarm", "Hits", "Misses"], "body": rows},
        className="leads",
    )


def slider_position(view: View) -> float:
    signal = scored(view).signal
    return round(min(max(_threshold(view), signal.min()), signal.max()), 2)


def _slider(
    label: str, identity: Any, value: float, lowest: float, highest: float, step: float
) -> Any:
    slider = dmc.Slider(
        id=identity,
        value=value,
        min=lowest,
        max=highest,
        step=step,
        marks=[
            {"value": at, "label": number(at, 0)}
            for at in range(-9, 10)
            if lowest <= at <= highest and (step < 0.1 or at % 5 == 0)
        ],
        thumbLabel=label,
        size="sm",
        updatemode="drag",
    )
    return html.Div([html.Span(label, className="tool-label"), slider])


def policy_block(view: View) -> Any:
    found, settings = scored(view), Policy.settings()
    lowest, highest = (
        math.floor(100 * found.signal.min()) / 100,
        math.ceil(100 * found.signal.max()) / 100,
    )
    utilities = [
        _slider(f"{settings[key].label}", {"policy": key}, getattr(view.options, key), -5, 5, 0.1)
        for key in UTILITIES
    ]
    read_by_monitor = view.run.record["model"] == "fci" and view.options.signal in (None, "index")
    policies = found.scoring.policy_thresholds().to_dict("records")
    return card(
        "What level should worry you?",
        "Move the threshold, or say what each outcome is worth and get the best one. "
        + "; ".join(f"{row['policy']} {_level(row['threshold'])}" for row in policies).capitalize(),
        html.Div(
            [
                _slider(
                    "Threshold",
                    {"policy": "threshold"},
                    slider_position(view),
                    lowest,
                    highest,
                    0.01,
                ),
                *utilities,
            ],
            className="policy",
        ),
        html.Dl(outcome_figures(view), id={"outcome": "figures"}, className="key-figures"),
        action=quiet_button("Use on the Monitor", "keep-policy") if read_by_monitor else None,
    )


def leads_block(view: View) -> Any:
    return card(
        "Each crisis",
        "An alarm is early if it was already sounding, without a break, when the crisis began",
        html.Div(lead_table(view), id={"outcome": "leads"}, className="simple-table", tabIndex="0"),
    )


def _with_outcome(chart: Chart, view: View) -> Chart:
    found, threshold = scored(view), _threshold(view)
    counts = found.scoring.outcomes(threshold)
    crisis, calm = counts["hits"] + counts["misses"], counts["false_alarms"] + counts["quiet"]
    finding = (
        f"At a threshold of {_level(threshold)}, the alarm would have sounded in "
        f"{counts['hits']:,} of {counted(crisis, f'crisis {found.period}')} and in "
        f"{counts['false_alarms']:,} of {counted(calm, f'calm {found.period}')}."
    )
    return replace(chart, finding=finding)


def _roc(view: View) -> Chart:
    found = scored(view)
    chart = roc_chart(found.scoring, found.area, found.name, _threshold(view), view.style)
    return _with_outcome(chart, view)


def _alarms(view: View) -> Chart:
    found = scored(view)
    chart = alarm_chart(found.signal, found.scoring, found.name, _threshold(view), view.style)
    return _with_outcome(chart, view)


def moving_shapes(view: View) -> dict[str, dict[str, Any]]:
    """Each chart's last shape, which is all of it that follows the threshold."""
    threshold, style = _threshold(view), view.style
    return {
        "roc": threshold_point(scored(view).scoring, threshold, style),
        "alarms": threshold_line(threshold, style),
    }


CHARTS = {"roc": _roc, "alarms": _alarms}
BLOCKS = {"policy": policy_block, "leads": leads_block}
