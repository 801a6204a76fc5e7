"""Write docs/settings.md from the models' specs: `python scripts/settings_reference.py`."""

from collections.abc import Mapping
from pathlib import Path

from components.pages.model.controls import GROUPS, control_values
from estimation.settings import Setting
from runs.models.definition import Model
from runs.models.presets import DEFAULT_PRESET
from runs.models.registry import MODELS

_INTRODUCTION = """# Settings

Each key works in `--set KEY=VALUE`, in a spec file and as a keyword of `stressboard.run`, and has a
control on the model's page. Separate a list's items with commas, and leave a value empty to clear
it. A date is a month (`2008-09`), a day, a quarter (`2008Q3`) or a year. The defaults shown are the
`monitor` preset's. `scripts/settings_reference.py` writes this page.
"""


_TABLE_HEAD = "| Key | Meaning | Default | Allowed |\n| --- | --- | --- | --- |"


def _row(about: Setting, default: object) -> str:
    if isinstance(default, list):
        default = ", ".join(default) if len(default) <= 4 else f"{len(default)} indicators"
    shown = str(default).lower().removesuffix(".0") or f"empty: {about.when_empty.lower()}"
    allowed = about.requirement.split(" ", 2)[2] if about.bounds or about.choices else ""
    symbol = f" ({about.symbol})" if about.symbol else ""
    return f"| `{about.key}` | {about.label}{symbol}. {about.help} | {shown} | {allowed} |"


def settings_page(models: Mapping[str, Model]) -> str:
    lines = [_INTRODUCTION]
    for model in models.values():
        defaults = control_values(model.build_spec(DEFAULT_PRESET, {}))
        settings = sorted(model.spec.settings().values(), key=lambda one: GROUPS.index(one.group))
        lines += [f"## `{model.key}`\n", _TABLE_HEAD]
        lines += [*(_row(about, defaults[about.key]) for about in settings), ""]
    return "\n".join(lines)


if __name__ == "__main__":
    page = Path(__file__).parents[1] / "docs" / "settings.md"
    page.write_text(settings_page(MODELS), encoding="utf-8")
