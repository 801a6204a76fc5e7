"""The tables that describe the MS-SBVAR's regimes."""

from collections.abc import Mapping
from typing import Any

from dash import html

from components.widgets.parts import card, simple_table
from components.widgets.view import View
from runs.findings.wording import number
from runs.models.ms_sbvar.sentences import run_spec


def _with_band(view: View, row: Mapping[Any, Any], decimals: int) -> list[Any]:
    lower, upper = (number(row[column], decimals) for column in view.style.band_columns)
    return [number(row["value"], decimals), html.Small(f"{lower} to {upper}", className="band")]


def duration_block(view: View) -> Any:
    tables, both = [], view.table("durations")
    for chain, moves in view.table("transitions").groupby("chain", sort=False):
        durations = both.loc[both["chain"].eq(str(chain))]
        rows = [
            (
                row["regime"].capitalize(),
                *(
                    _with_band(view, move, 2) if move["upper"] else "–"
                    for move in moves[moves["regime"] == row["regime"]].to_dict("records")
                ),
                _with_band(view, row, 0),
                number(row["months"], 0),
            )
            for row in durations.to_dict("records")
        ]
        targets = [f"To {name}" for name in durations["regime"]]
        columns = (str(chain).capitalize(), *targets, "Lasts, months", "Months in all")
        tables.append(simple_table(columns, rows))
    return card(
        "How long regimes last",
        "Monthly chances of moving, and the expected length of a spell; posterior median and "
        f"{view.style.band}% band",
        html.Div(tables, className="stack"),
    )


def shock_size_block(view: View) -> Any:
    sizes, spec = view.table("shock_sizes"), run_spec(view)
    first, rows = sizes["coefficient_regime"].iloc[0], []
    for key in spec.variables:
        about, switches = view.run.variables[key], key in spec.switching_equations
        own = sizes[sizes["variable"] == key]
        for regime, part in own.groupby("coefficient_regime", sort=False):
            if switches or regime == first:
                cells = [_with_band(view, row, 2) for row in part.to_dict("records")]
                name = f"{about.name}, in {regime}" if switches else about.name
                ratio = [number(part["relative"].iloc[-1])] if spec.variance_regimes > 1 else []
                unit = html.Small(about.change_unit, className="band")
                rows.append(([name, unit], *cells, *ratio))
    regimes = [name.capitalize() for name in sizes["variance_regime"].unique()]
    columns = [*regimes, f"{regimes[-1]}, relative"] if len(regimes) > 1 else ["Size"]
    return card(
        "How large shocks are",
        f"Standard deviations; posterior median and {view.style.band}% band",
        simple_table(("Shock", *columns), rows),
    )


def contemporaneous_block(view: View) -> Any:
    matrix, spec, rows = view.table("contemporaneous"), run_spec(view), []
    names = {key: view.run.variables[key].name for key in spec.variables}
    for key in spec.variables:
        switches = key in spec.switching_equations
        regimes = list(matrix[matrix["equation"] == key].groupby("regime", sort=False))
        for regime, part in regimes if switches else regimes[:1]:
            cells = [_with_band(view, row, 1) for row in part.to_dict("records")]
            name = f"{names[key]}, in {regime}" if switches else names[key]
            rows.append((name, *cells, *["–"] * (len(names) - len(cells))))
    return card(
        "Contemporaneous coefficients",
        "The matrix A, a row an equation, with levels in logs and rates as fractions; posterior "
        f"median and {view.style.band}% band",
        html.Div(simple_table(("Equation", *names.values()), rows), className="wrapped-heads"),
    )
