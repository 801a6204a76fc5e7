"""A page's chart as the analyst has set it up, and as an exhibit that stands on its own."""

from dataclasses import replace
from datetime import date

import pandas as pd

from components.charts.base import Chart
from components.charts.overlay import overlaid
from components.reports.content import Exhibit
from components.widgets.page_definition import ModelPage
from components.widgets.view import View, source_line
from estimation.errors import InputError
from runs.findings.finding import convergence_warning
from runs.findings.wording import month
from runs.planning.tables import sibling
from runs.storage.run_store import StoredRun

_MONTHS_UNTIL_OLD = 3


def compared_view(page: ModelPage, view: View) -> View | None:
    if view.options.compare in (None, view.run.id):
        return None
    other = sibling(view.run, view.options.compare)
    offered = page.charted_variables(other)
    kept = tuple(key for key in view.options.variables if key in offered)
    changes = {"variables": kept, "compare": None}
    return replace(view, run=other, options=view.options.model_copy(update=changes))


def draw(page: ModelPage, view: View, key: str) -> Chart:
    chart = page.charts[key](view)
    # The first is itself a comparison, and two runs' sweeps have different values.
    if key in ("news", "sweep") or not (other := compared_view(page, view)):
        return chart
    try:
        theirs = page.charts[key](other)
    except InputError:
        return replace(chart, note=f"{chart.note} The compared run has no such chart.".strip())
    return overlaid(chart, theirs, (view.run.id, other.run.id), view.style)


def sources(view: View) -> str:
    other = view.options.compare
    return source_line(view.run) + f" Compared with run\u00a0{other}." * (
        other not in (None, view.run.id)
    )


def data_caveats(run: StoredRun) -> list[str]:
    record, caveats = run.record, []
    newest = pd.Timestamp(max(one["last_date"] for one in record["inputs"]))
    if any(one["bundled"] for one in record["inputs"]):
        share = "All" if all(one["bundled"] for one in record["inputs"]) else "Some"
        caveats.append(f"{share} series come from the bundled snapshot.")
    old = newest + pd.DateOffset(months=_MONTHS_UNTIL_OLD) < pd.Timestamp(date.today())
    # A sample that ends years before the data do was not meant to be current.
    if old and pd.Timestamp(record["spec"]["end"]) + pd.DateOffset(years=5) > newest:
        caveats.append(f"{'None' if caveats else 'No series'} goes beyond {month(newest)}.")
    return caveats


def exhibit_of(page: ModelPage, view: View, chart: Chart) -> Exhibit:
    finding, other = page.finding(view), compared_view(page, view)
    warnings = [*finding.warnings, *filter(None, [" ".join(data_caveats(view.run))])]
    caveats = [] if chart.finding else finding.caveats
    if not view.run.record["converged"]:
        warnings.insert(0, f"Provisional. {convergence_warning(view.run.record)}")
    if other and not other.run.record["converged"]:
        warnings.append("The compared run has not converged.")
    runs = [view.run, *([other.run] if other else [])]
    names = {key: about.name for run in runs[::-1] for key, about in run.variables.items()}
    return Exhibit(
        replace(chart, note=" ".join([chart.note, *caveats]).strip()),
        page.acronym,
        chart.finding or finding.sentence,
        sources(view),
        tuple(run.id for run in runs),
        tuple(warnings),
        names | (view.parameter_labels() if "name" in chart.table else {}),
    )
