"""The nonlinear VARX's tables."""

from typing import Any

from dash import html

from components.widgets.parts import card, simple_table
from components.widgets.tabs.diagnostics import parameter_block
from components.widgets.view import View
from runs.findings.wording import month, number, p_value
from runs.models.varx.finding import run_spec

_DROPPED = {
    "square": "The square, given the other terms",
    "absolute": "The absolute value, given the other terms",
    "state": "The state interaction, given the other terms",
    "all": "This run's terms together, against a linear VAR",
}
SIGNIFICANT = 0.05
_LARGEST_LISTED = 10
_LISTED_HORIZONS = (0, 12, 24, 48)


def tests_block(view: View) -> Any:
    rows = [
        (
            _DROPPED[row["dropped"]],
            "Needed" if row["p_value"] < SIGNIFICANT else "Adds nothing",
            number(row["statistic"]),
            row["degrees_of_freedom"],
            p_value(row["p_value"]),
        )
        for row in view.table("tests").to_dict("records")
    ]
    p, remark = view.summary["p_values"], None
    if p.get("all", 1) < SIGNIFICANT <= min(p.get("square", 0), p.get("absolute", 0)):
        remark = html.P(
            "Some nonlinear term is needed, but the data cannot tell the square from the "
            "absolute value.",
            className="subtitle",
        )
    return card(
        "Which terms matter?",
        "Likelihood-ratio tests at 5%. They assume shocks of constant variance, and overstate the "
        "evidence where large ones come together",
        simple_table(("Term", "Verdict", "Statistic", "Restrictions", "p-value"), rows, 2),
        remark,
    )


def largest_block(view: View) -> Any:
    largest = view.table("shocks").nlargest(_LARGEST_LISTED, "square")
    rows = []
    for row in largest.to_dict("records"):
        when = month(row["date"]) + ("" if row["used"] else " (set aside)")
        rows.append((when, "Bad" if row["value"] > 0 else "Good", number(row["value"], 1, True)))
    return card(
        "The largest shocks",
        "In standard deviations",
        simple_table(("Month", "Kind", "Size"), rows, 2),
    )


def variance_block(view: View) -> Any:
    table = view.chosen_variables(view.table("variance"))
    horizons = [h for h in _LISTED_HORIZONS if h <= table["horizon"].max()]
    shares = table.set_index(["variable", "horizon", "case"])["share"].to_dict()
    rows = []
    for key in table["variable"].unique():
        pairs = [(shares[key, h, "linear"], shares[key, h, "total"]) for h in horizons]
        cells = [f"{100 * linear:.1f} / {100 * total:.1f}" for linear, total in pairs]
        rows.append((view.run.variables[key].name, *cells))
    columns = ("Variable", *(f"{h} months" if h else "On impact" for h in horizons))
    return card("The same in figures", "Percent; linear / total", simple_table(columns, rows))


def bootstrap_block(view: View) -> Any:
    summary = view.summary
    rows = [
        ("Replications", f"{run_spec(view).replications:,}"),
        ("With a root above 1, kept in the bands", f"{summary['explosive_replications']:,}"),
        ("With collinear regressors, left out", f"{summary['failed_replications']:,}"),
        ("The estimate's largest root", number(summary["largest_root"], 4)),
        ("The shock's kurtosis (3 if normal)", number(summary["kurtosis"], 1)),
    ]
    return card(
        "The bootstrap",
        "Each replication draws months at random, builds a new sample and repeats both steps",
        simple_table(("Quantity", "Value"), rows),
    )


def coefficient_block(view: View) -> Any:
    return parameter_block(view, "Coefficients on the shock and its terms")
