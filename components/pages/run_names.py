"""Runs and their settings, in words."""

from collections.abc import Mapping
from typing import Any

from data_sources.catalogue.indicators import catalogue
from estimation.settings import Setting
from runs.findings.wording import period_name
from runs.models.presets import Preset
from runs.models.registry import MODELS
from runs.storage.labels import Label
from runs.storage.run_store import StoredRun

_MOST_CHANGES_NAMED = 3


def _name(key: str, run: StoredRun) -> str:
    known = run.variables.get(key) or catalogue().get(key)
    return known.name if known else key


def setting_text(about: Setting, run: StoredRun, beside: Any = None) -> str:
    """Put a run's setting in words. A list is described by how it differs from `beside`."""
    value = run.record["spec"].get(about.key)
    if value is None:
        return about.when_empty or "Empty"
    if about.kind == "variables":
        own = [_name(key, run) for key in value if key not in (beside or ())]
        if not own and len(value) == len(beside):
            return ", ".join(_name(key, run) for key in value)
        return f"{len(value)} series" + (f", with {'; '.join(own)}" if own else "")
    if about.key in ("start", "end"):
        return period_name(value, MODELS[run.record["model"]].spec.period)
    if about.kind == "variable":
        return _name(value, run)
    if about.kind == "switch":
        return "On" if value else "Off"
    if about.kind == "number":
        return f"{value:g}"
    return about.choices.get(value, str(value))


def sample_text(run: StoredRun) -> str:
    settings = MODELS[run.record["model"]].spec.settings()
    return " to ".join(setting_text(settings[key], run) for key in ("start", "end"))


def settings_text(run: StoredRun, presets: Mapping[str, tuple[Preset, dict[str, Any]]]) -> str:
    """Name the nearest preset, and the run's changes to it."""
    model = MODELS[run.record["model"]]
    preset, changed = model.nearest_preset(run.record["spec"], presets)
    settings, usual = model.spec.settings(), presets[preset][1]
    named = [
        f"{settings[key].label} = {setting_text(settings[key], run, usual[key])}"
        for key in changed[:_MOST_CHANGES_NAMED]
    ]
    if len(changed) > len(named):
        named.append(f"{len(changed) - len(named)} more changes")
    return "; ".join([presets[preset][0].label, *named])


def run_title(run: StoredRun, label: Label | None, presets: Mapping[str, Any]) -> str:
    words = label.name if label and label.name else settings_text(run, presets)
    return f"{words} ({sample_text(run)}, {run.id[:8]})"


def differences(run: StoredRun, other: StoredRun) -> list[tuple[str, str, str]]:
    """List each setting that differs with both its values, and then the data if they differ."""
    first, second = run.record["spec"], other.record["spec"]
    rows = [
        (about.label, setting_text(about, run, second[key]), setting_text(about, other, first[key]))
        for key, about in MODELS[run.record["model"]].spec.settings().items()
        if key in first and key in second and first[key] != second[key]
    ]
    own, theirs = ({one["series"]: one for one in r.record["inputs"]} for r in (run, other))
    if changed := [key for key in own if key in theirs and own[key]["hash"] != theirs[key]["hash"]]:
        ends = (f"To {max(side[key]['last_date'] for key in changed)}" for side in (own, theirs))
        rows.append((f"Data of {len(changed)} series", next(ends), next(ends)))
    return rows
