"""Reading the side panel, and marking what is changed or wrong in it."""

from collections.abc import Mapping
from typing import Any

from dash import set_props

from components.pages.model.controls import GROUP_LABELS, control_id, control_values
from data_sources.errors import DataError
from estimation.errors import InputError
from estimation.settings import Setting
from runs.models.definition import Model
from runs.planning.plan import Deferred, Plan, plan_in
from runs.storage.home import Home


def preset_values(model: Model, preset: str) -> dict[str, Any]:
    return control_values(model.build_spec(preset, {}))


def fill(model: Model, values: Mapping[str, Any]) -> None:
    for key, value in values.items():
        about = model.spec.settings()[key]
        if about.kind in ("number", "integer"):
            value = str(value).removesuffix(".0")
        elif about.kind == "variable":
            value = value or None
        set_props(control_id(about), {"checked" if about.kind == "switch" else "value": value})


def _differs(about: Setting, value: Any, usual: Any) -> bool:
    if about.kind in ("number", "integer") and usual != "":
        try:
            return float(value) != float(usual)
        except (TypeError, ValueError):
            return True
    return bool((value or "") != (usual or ""))


def changed_settings(model: Model, preset: str, values: Mapping[str, Any]) -> list[Setting]:
    usual, settings = preset_values(model, preset), model.spec.settings()
    return [about for key, about in settings.items() if _differs(about, values[key], usual[key])]


def plan_or_fault(
    home: Home, model: Model, values: Mapping[str, Any]
) -> Plan | Deferred | InputError:
    try:
        return plan_in(home, model, model.spec.parse(values))
    except InputError as error:
        return error
    except DataError as error:
        return InputError(str(error))


def form_message(model: Model, fault: InputError | None) -> str:
    """Word a fault to show beside the Estimate button, since its control may be hidden."""
    if fault is None:
        return ""
    if about := model.spec.settings().get(fault.setting or ""):
        return f"Check “{about.label}” under {GROUP_LABELS.get(about.group, about.group)}."
    return str(fault)
