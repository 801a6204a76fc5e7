"""How a model's page reacts. Each callback only gathers its inputs and hands over."""

from collections import Counter
from dataclasses import replace
from typing import Any

import dash
from dash import ALL, ClientsideFunction, Input, Output, State, ctx, no_update, set_props
from dash.exceptions import PreventUpdate

from components.export import download
from components.model_page import form, results
from components.model_page.session import Session
from components.model_page.status import Banner
from components.model_page.toolbar import shown_on
from components.pages import MODEL_PAGES
from components.widgets import notice
from estimation.convergence import longer_run
from estimation.errors import InputError
from runs.home import Home
from runs.models import MODELS
from runs.plan import Plan

Data = dict[str, Any]
_SETTINGS = (({"setting": ALL}, "value"), ({"switch": ALL}, "checked"))
_MARKS = (
    ({"setting": ALL}, "error"),
    ({"field": ALL}, "className"),
    ({"changes": ALL}, "children"),
)
_OPTIONS = (({"option": ALL}, "value"), ({"option-switch": ALL}, "checked"))


def _clicked() -> Any:
    """The id of the button that was pressed. Dash also calls when a button merely appears."""
    if not ctx.triggered_id or not ctx.triggered[0]["value"]:
        raise PreventUpdate
    return ctx.triggered_id


def _show(banner: Banner) -> None:
    for identity, properties in banner.properties().items():
        set_props(identity, properties)


def _move_to(before: Session, after: Session, home: Home) -> None:
    set_props("session", {"data": after.as_data()})
    set_props("poll", {"disabled": not after.pending})
    if after.shown != before.shown:
        set_props("shown", {"data": after.shown})
    _show(Banner.of(home.jobs.get(after.pending) if after.pending else None))


def review_settings(
    _values: Any, _switches: Any, shown: str, preset: str, data: Data
) -> tuple[Data, str, bool]:
    model, values = MODELS[data["model"]], form.by_key(*ctx.inputs_list[:2])
    changed = form.changed_settings(model, preset, values)
    plan = form.plan_or_fault(Home.from_environment(), model, values)
    fault = None if isinstance(plan, Plan) else plan
    marks = {
        "errors": {fault.setting: str(fault)} if fault and fault.setting else {},
        "changed": [about.key for about in changed],
        "counts": Counter(about.group for about in changed),
    }
    current = not shown or (isinstance(plan, Plan) and plan.id == shown)
    return marks, form.form_message(model, fault), current


def choose_preset(preset: str, _clicks: int, _values: Any, _switches: Any, data: Data) -> str:
    model, values = MODELS[data["model"]], form.by_key(*ctx.states_list[:2])
    usual = form.preset_values(model, preset)
    form.fill(
        model, {one.key: usual[one.key] for one in form.changed_settings(model, preset, values)}
    )
    return model.presets[preset].description


def reset_setting(_clicks: Any, preset: str, data: Data) -> None:
    model, key = MODELS[data["model"]], _clicked()["reset"]
    form.fill(model, {key: form.preset_values(model, preset)[key]})


def estimate(_clicks: int, _values: Any, _switches: Any, data: Data, sections: list[str]) -> None:
    session, home = Session(**data), Home.from_environment()
    model = MODELS[session.model]
    plan = form.plan_or_fault(home, model, form.by_key(*ctx.states_list[:2]))
    if isinstance(plan, Plan):
        _move_to(session, session.request(home, plan), home)
    elif about := model.spec.settings().get(plan.setting or ""):
        set_props("sections", {"value": list({*sections, about.group})})
        set_props("attention", {"data": {"setting": about.key, "clicks": _clicks}})


def run_longer(_clicks: Any, data: Data) -> None:
    _clicked()
    session, home = Session(**data), Home.from_environment()
    model, spec = MODELS[session.model], home.runs.load(session.shown or "").record["spec"]
    plan = form.plan_or_fault(home, model, spec | longer_run(spec))
    if isinstance(plan, Plan):
        form.fill(model, longer_run(spec))
        _move_to(session, session.request(home, plan), home)
    else:
        _show(Banner("error", str(plan)))


def cancel(_clicks: int, data: Data) -> None:
    Home.from_environment().jobs.cancel(data["pending"] or "")


def poll(_ticks: int, data: Data) -> None:
    session, home = Session(**data), Home.from_environment()
    if not session.pending:
        raise PreventUpdate
    job = home.jobs.get(session.pending)
    if session.pending in home.runs:
        _move_to(session, replace(session, shown=session.pending, pending=None), home)
        return
    if not (job and job.active):
        _move_to(session, replace(session, pending=None), home)
    _show(Banner.of(job))


def redraw(
    _values: Any, _switches: Any, shown: str, tab_key: str, screen: Data, data: Data, address: Data
) -> tuple[Any, ...]:
    if not shown:
        raise PreventUpdate
    page = MODEL_PAGES[data["model"]]
    tab = next(tab for tab in page.tabs if tab.key == tab_key)
    hidden = [not visible for visible in shown_on(page, tab)]
    try:
        run = Home.from_environment().runs.load(shown)
        view = results.make_view(
            page, run, form.by_key(*ctx.inputs_list[:2]), screen or address["screen"]
        )
        only_the_tab = set(ctx.triggered_prop_ids) == {"tabs.value"}
        headline = no_update if only_the_tab else results.headline(page, view)
    except InputError as error:
        return notice("error", str(error)), None, hidden
    if "shown.data" in ctx.triggered_prop_ids:
        set_props({"option": "variables"}, {"data": results.variable_options(page, run)})
    return headline, results.tab_content(page, view, tab), hidden


def export(_clicks: Any, _values: Any, _switches: Any, shown: str, data: Data) -> Data:
    chosen, page = _clicked(), MODEL_PAGES[data["model"]]
    run = Home.from_environment().runs.load(shown)
    view = results.make_view(page, run, form.by_key(*ctx.states_list[:2]), {})
    chart = results.chart_of(page, view, chosen["export"])
    return download(chart, run, chosen["export"], chosen["format"])


def register(app: dash.Dash) -> None:
    session = State("session", "data")
    app.callback(
        Output("marks", "data"),
        Output("form-message", "children"),
        Output("stale", "hidden"),
        *(Input(*control) for control in _SETTINGS),
        Input("shown", "data"),
        Input("preset", "value"),
        session,
        prevent_initial_call=False,
    )(review_settings)
    app.callback(
        Output("preset-description", "children"),
        Input("preset", "value"),
        Input("reset-all", "n_clicks"),
        *(State(*control) for control in _SETTINGS),
        session,
    )(choose_preset)
    app.callback(Input({"reset": ALL}, "n_clicks"), State("preset", "value"), session)(
        reset_setting
    )
    app.callback(
        Input("estimate", "n_clicks"),
        *(State(*control) for control in _SETTINGS),
        session,
        State("sections", "value"),
    )(estimate)
    app.callback(Input({"action": ALL}, "n_clicks"), session)(run_longer)
    app.callback(Input("cancel", "n_clicks"), session)(cancel)
    app.callback(Input("poll", "n_intervals"), session)(poll)
    app.callback(
        Output("headline", "children"),
        Output("tab-content", "children"),
        Output({"tool": ALL}, "hidden"),
        *(Input(*control) for control in _OPTIONS),
        Input("shown", "data"),
        Input("tabs", "value"),
        Input("screen", "data"),
        session,
        State("address", "data"),
    )(redraw)
    app.callback(
        Output("download", "data"),
        Input({"export": ALL, "format": ALL}, "n_clicks"),
        *(State(*control) for control in _OPTIONS),
        State("shown", "data"),
        session,
    )(export)
    _register_in_browser(app)


def _register_in_browser(app: dash.Dash) -> None:
    def script(name: str, *dependencies: Any, **options: Any) -> None:
        app.clientside_callback(ClientsideFunction("stressboard", name), *dependencies, **options)

    marks = (
        [Output(*mark) for mark in _MARKS],
        Input("marks", "data"),
        [State(*mark) for mark in _MARKS],
    )
    script("markFields", *marks)
    script("save", Input("download", "data"))
    script("drawAttention", Input("attention", "data"))
    script(
        "writeAddress",
        Output("written", "data"),  # without an output, Dash would skip the first call
        Input("session", "data"),
        Input("tabs", "value"),
        *(Input(*control) for control in _OPTIONS),
        State("preset", "value"),
        State("usual-view", "data"),
        prevent_initial_call=False,
    )
