"""How a model's page reacts. Each callback only gathers its inputs and hands over."""

from collections import Counter
from dataclasses import replace
from typing import Any

import dash
from dash import ALL, ClientsideFunction, Input, Output, State, ctx, no_update, set_props
from dash.exceptions import PreventUpdate

from components.export import download
from components.model_page import chronology_editor, form, policy_callbacks, results
from components.model_page.controls import fields
from components.model_page.session import Session
from components.model_page.status import Banner
from components.model_page.toolbar import OPTIONS, current_options, shown_on
from components.pages import MODEL_PAGES
from components.widgets import notice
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


def _clicked() -> Any:
    """The id of the button that was pressed. Dash also calls when a button merely appears."""
    if not ctx.triggered_id or not ctx.triggered[0]["value"]:
        raise PreventUpdate
    return ctx.triggered_id


def _settings(controls: list[Any]) -> Data:
    if not controls[0]:
        raise PreventUpdate  # the fields are still on their way
    return form.by_key(*controls[:2])


def _show(banner: Banner) -> None:
    for identity, properties in banner.properties().items():
        set_props(identity, properties)


def _move_to(before: Session, after: Session, home: Home) -> None:
    set_props("session", {"data": after.as_data()})
    set_props("poll", {"disabled": not after.pending})
    if after.shown != before.shown:
        set_props("shown", {"data": after.shown})
    _show(Banner.of(home.jobs.get(after.pending) if after.pending else None))


def add_fields(_ticks: int, values: Data, data: Data) -> list[Any]:
    found = fields(MODELS[data["model"]], values, Home.from_environment().available_series())
    return [found[output["id"]["fields"]] for output in ctx.outputs_list]


def review_settings(
    _values: Any, _switches: Any, shown: str, preset: str, data: Data
) -> tuple[Data, str, bool]:
    model, values = MODELS[data["model"]], _settings(ctx.inputs_list)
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
    model, values = MODELS[data["model"]], _settings(ctx.states_list)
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
    plan = form.plan_or_fault(home, model, _settings(ctx.states_list))
    if isinstance(plan, Plan):
        _move_to(session, session.request(home, plan), home)
    elif about := model.spec.settings().get(plan.setting or ""):
        set_props("sections", {"value": list({*sections, about.group})})
        set_props("attention", {"data": {"setting": about.key, "clicks": _clicks}})


def run_longer(_clicks: Any, data: Data) -> None:
    _clicked()
    session, home = Session(**data), Home.from_environment()
    model, spec = MODELS[session.model], home.runs.load(session.shown or "").record["spec"]
    longer = model.spec.parse(spec).longer()
    plan = form.plan_or_fault(home, model, spec | longer)
    if isinstance(plan, Plan):
        form.fill(model, longer)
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
    _values: Any,
    _switches: Any,
    shown: str,
    tab_key: str,
    screen: Data,
    _edits: int,
    data: Data,
    address: Data,
    policy: Data,
) -> tuple[Any, ...]:
    if not shown:
        raise PreventUpdate
    page = MODEL_PAGES[data["model"]]
    if {"option": "signal"} in ctx.triggered_prop_ids.values():  # another signal has other units
        policy = policy | {"threshold": None}
        set_props("policy", {"data": policy})
    tab = next(tab for tab in page.tabs if tab.key == tab_key)
    hidden = [not visible for visible in shown_on(page, tab)]
    try:
        run = Home.from_environment().runs.load(shown)
        view = results.make_view(
            page, run, current_options(ctx.inputs_list[:2], policy), screen or address["screen"]
        )
        only_the_tab = set(ctx.triggered_prop_ids) == {"tabs.value"}
        headline = no_update if only_the_tab else results.headline(page, view)
    except InputError as error:
        return notice("error", str(error)), None, hidden
    if "shown.data" in ctx.triggered_prop_ids:
        set_props({"option": "variables"}, {"data": results.variable_options(page, run)})
    return headline, results.tab_content(page, view, tab), hidden


def export(
    _clicks: Any, _values: Any, _switches: Any, shown: str, data: Data, policy: Data
) -> Data:
    chosen, page = _clicked(), MODEL_PAGES[data["model"]]
    run = Home.from_environment().runs.load(shown)
    view = results.make_view(page, run, current_options(ctx.states_list[:2], policy), {})
    chart = results.chart_of(page, view, chosen["export"])
    return download(chart, run, chosen["export"], chosen["format"])


def register(app: dash.Dash) -> None:
    session = State("session", "data")
    app.callback(
        Output({"fields": ALL}, "children"),
        Input("after-drawing", "n_intervals"),
        State("first-values", "data"),
        session,
    )(add_fields)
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
        *(Input(*control) for control in OPTIONS),
        Input("shown", "data"),
        Input("tabs", "value"),
        Input("screen", "data"),
        Input("chronology-edits", "data"),
        session,
        State("address", "data"),
        State("policy", "data"),
    )(redraw)
    app.callback(
        Output("download", "data"),
        Input({"export": ALL, "format": ALL}, "n_clicks"),
        *(State(*control) for control in OPTIONS),
        State("shown", "data"),
        session,
        State("policy", "data"),
    )(export)
    policy_callbacks.register(app)
    chronology_editor.register(app)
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
        *(Input(*control) for control in OPTIONS),
        Input("policy", "data"),
        State("preset", "value"),
        State("usual-view", "data"),
        prevent_initial_call=False,
    )
