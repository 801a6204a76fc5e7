"""Tables and text that sit among a model's charts."""

import math
from typing import Any

import dash_mantine_components as dmc
from dash import html

from components.view import View
from components.widgets import card, data_grid, simple_table
from components.wording import counted, month, percent
from estimation.convergence import LARGEST_RHAT, SMALLEST_ESS
from estimation.episodes import find_episodes, stress_probability


def episode_block(view: View) -> Any:
    probability, cutoff = (
        stress_probability(view.table("regime"))["probability"],
        view.options.cutoff,
    )
    episodes = find_episodes(probability, cutoff)
    if episodes.empty:
        return card(
            "Stress episodes",
            f"None: the probability never rises above {cutoff:.0%}. Its highest is "
            f"{percent(probability.max())}, in {month(probability.idxmax())}.",
        )
    rows = [
        (
            month(row["start"]),
            "Still going on" if row["ongoing"] else month(row["end"]),
            month(row["peak_date"]),
            percent(row["peak"], short=True),
            row["periods"],
        )
        for row in episodes.to_dict("records")[::-1]
    ]
    return card(
        "Stress episodes",
        f"{counted(len(episodes), 'spell')} above the {cutoff:.0%} cut-off, covering "
        f"{episodes['periods'].sum()} of {len(probability)} months",
        simple_table(("From", "To", "Peak month", "Peak", "Months"), rows, text_columns=3),
    )


def convergence_block(view: View) -> Any:
    record = view.run.record
    spec, timing = record["spec"], record["timing"]
    mixing = [
        (
            row["group"],
            f"{row['max_rhat']:.3f}",
            f"{int(row['min_ess']):,}",
            "Yes" if row["max_rhat"] <= LARGEST_RHAT and row["min_ess"] >= SMALLEST_ESS else "No",
        )
        for row in record["mixing"]
    ]
    steps = [
        (
            row["step"],
            f"{row['accepted'] / row['tried']:.0%}",
            f"{row['tried'] - row['accepted']:,}",
            f"{row['failed']:,}",
        )
        for row in record["steps"]
    ]
    tables = [
        simple_table(("Quantity", "Highest R-hat", "Lowest ESS", "Converged"), mixing),
        simple_table(("Sampler step", "Accepted", "Rejected", "Failed"), steps),
    ]
    return card(
        "Convergence",
        f"{spec['chains']} chains of {spec['draws']:,} stored draws, in "
        f"{timing['total_seconds']:.0f} seconds. A run has converged when R-hat is at most "
        f"{LARGEST_RHAT} and the effective sample size (ESS) at least {SMALLEST_ESS} throughout",
        html.Div(tables, className="side-by-side"),
    )


def parameter_block(view: View) -> Any:
    def figures(field: str, header: str, shown_as: str) -> dict[str, Any]:
        formatter = f"params.value == null ? '–' : d3.format('{shown_as}')(params.value)"
        return {
            "field": field,
            "headerName": header,
            "type": "numericColumn",
            "valueFormatter": {"function": formatter},
        }

    columns = [
        {
            "field": "label",
            "headerName": "Parameter",
            "flex": 5,
            "minWidth": 260,
            "filter": True,
            "tooltipField": "name",
        },
        figures("value", "Median", ".3f"),
        figures("lower", "16%", ".3f"),
        figures("upper", "84%", ".3f"),
        figures("rhat", "R-hat", ".3f"),
        figures("ess", "ESS", ",.0f"),
    ]
    if view.run.record["max_rhat"] is None:
        del columns[-2:]
        columns[1]["headerName"] = "Estimate"
    rows = [
        {
            key: None if isinstance(v, float) and not math.isfinite(v) else v
            for key, v in row.items()
        }
        for row in view.table("parameters").to_dict("records")
    ]
    return card("All parameters", "For standardised data", data_grid(columns, rows, "420px"))


def provenance_block(view: View) -> Any:
    record = view.run.record
    indicators = [
        (about.name, html.Code(about.formula))
        for about in view.run.variables.values()
        if about.formula
    ]
    series = [
        (
            one["name"] or one["series"],
            html.Code(one["series"]),
            one["frequency"].capitalize(),
            one["source"] + (", bundled" if one["bundled"] else ""),
            one["last_date"],
        )
        for one in (*record["inputs"], *record["benchmarks"])
    ]
    notes = [html.Li(note) for note in record["notes"]]
    return dmc.Stack(
        [
            card(
                "Notes on the data",
                "What was substituted, interpolated or left out"
                if notes
                else "Nothing was substituted, interpolated or left out",
                html.Ul(notes, className="notes") if notes else None,
            ),
            card(
                "Variables",
                "How each is worked out",
                simple_table(("Variable", "Formula"), indicators, 2),
            ),
            card(
                "Series",
                "As they were stored when this run was estimated",
                simple_table(("Series", "Id", "Frequency", "Source", "Last date"), series, 4),
            ),
        ]
    )
