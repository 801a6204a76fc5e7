"""The main area: the finding, and the charts of the open tab."""

from collections.abc import Mapping
from typing import Any

from dash import html

from components.charts.base import Chart
from components.pages.cache import cached_table, remembered
from components.pages.model.comparing import comparison_summary
from components.widgets.callbacks import theme_and_columns
from components.widgets.chart_card import chart_card
from components.widgets.page_charts import data_caveats, draw, sources
from components.widgets.page_definition import ModelPage, Tab
from components.widgets.parts import icon, key_figures, notice, quiet_button
from components.widgets.view import View
from estimation.errors import InputError, NotApplicableError, NothingYetError
from runs.findings.finding import convergence_warning
from runs.storage.home import Home
from runs.storage.run_store import StoredRun, is_preview

_BUILT_ON_THE_RUN = ("models", "replay", "sweep")  # tabs


def make_view(
    page: ModelPage, run: StoredRun, options: Mapping[str, Any], screen: Mapping[str, Any]
) -> View:
    """Variables chosen for another run may not be in this one."""
    offered = page.charted_variables(run)
    kept = [key for key in options.get("variables") or () if key in offered]
    parsed = page.options.parse({**options, "variables": kept})
    return View(run, parsed, *theme_and_columns(dict(screen)), cached_table)


def variable_options(page: ModelPage, run: StoredRun | None) -> list[dict[str, str]]:
    keys = page.charted_variables(run) if run else ()
    return [{"value": key, "label": run.variables[key].name} for key in keys if run]


def chart_of(page: ModelPage, view: View, key: str) -> Chart:
    if key not in page.own_charts:
        return draw(page, view, key)
    options = view.options.model_dump(mode="json")
    chronology = Home.from_environment().chronologies.all().get(options.get("chronology"))
    what = ["chart", key, options, repr(chronology), view.theme, view.columns]
    return remembered(view.run, what, lambda: draw(page, view, key))


def headline(page: ModelPage, view: View) -> list[Any]:
    finding, record = page.finding(view), view.run.record
    warning = None
    if is_preview(view.run.id):
        preview = "Provisional: a preview from a short run, which is being refined. It may be off."
        warning = html.Div(notice("warning", preview), id="provisional")
    elif not record["converged"]:
        warning = notice(
            "warning",
            f"{convergence_warning(record)} Treat its figures as provisional.",
            action=quiet_button("Run longer", {"action": "run-longer"}),
        )
    remarks = " ".join([*finding.caveats, *data_caveats(view.run)])
    notes: Any = html.P(remarks)
    if record["notes"]:
        toggle = html.Span(f"Notes on the data ({len(record['notes'])})", className="toggle")
        items = html.Ul([html.Li(note) for note in record["notes"]], className="notes")
        notes = html.Details([html.Summary([f"{remarks} ", toggle]), items])
    return [
        html.P(finding.sentence, className="finding", id="finding"),
        warning,
        *(notice("warning", text) for text in finding.warnings),
        html.Dl(key_figures(finding.figures), className="key-figures"),
        html.Div(notes, className="remarks"),
        comparison_summary(page, view),
    ]


def _part(page: ModelPage, view: View, key: str) -> Any:
    if key in page.blocks:
        return page.blocks[key](view)
    return chart_card(key, chart_of(page, view, key), sources(view))


def tab_content(page: ModelPage, view: View, tab: Tab) -> list[Any]:
    """A chart that cannot be drawn explains itself, once, and leaves the others standing."""
    if is_preview(view.run.id) and tab.key in _BUILT_ON_THE_RUN:
        return [notice("info", "This tab builds on the finished run, and will fill in with it.")]
    content, faults = [], set()
    for key in tab.content:
        try:
            content.append(_part(page, view, key))
        except NothingYetError:
            continue
        except InputError as error:
            if str(error) not in faults:
                content.append(
                    notice(
                        "info" if isinstance(error, NotApplicableError) else "warning", str(error)
                    )
                )
            faults.add(str(error))
    return content


def placeholder() -> Any:
    return html.Div(
        [icon("empty"), html.P("The finding and its charts will appear here.")], className="empty"
    )
