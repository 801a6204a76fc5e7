"""A model's presets: the built-in ones in its folder, and those that users have saved."""

import tomllib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from data_sources.catalogue.expressions import split_variables
from data_sources.catalogue.indicators import OWN_INDEX, catalogue
from estimation.errors import InputError
from estimation.kernels.cache import subpackage
from estimation.spec import Spec
from runs.storage.documents import Documents, checked_name
from runs.storage.home import Home
from runs.storage.home_folder import home_folder

DEFAULT_PRESET = "monitor"
_SAMPLE = ("start", "end")


@dataclass(frozen=True)
class Preset:
    label: str
    description: str
    settings: dict[str, Any]
    # Values that it once had. They serve a request that was written for them, and fits no others.
    former: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True, eq=False, kw_only=True)
class WithPresets:
    key: str  # its folders' name, with hyphens for underscores
    spec: type[Spec]

    @cached_property
    def built_in_presets(self) -> dict[str, Preset]:
        path = Path(__file__).parent / subpackage(self.key) / "presets.toml"
        entries = tomllib.loads(path.read_text(encoding="utf-8"))
        for entry in entries.values():
            if base := entry.pop("based_on", None):
                entry["settings"] = entries[base]["settings"] | entry["settings"]
        return {name: Preset(**entry) for name, entry in entries.items()}

    @property
    def _preset_store(self) -> Documents:
        return Documents(home_folder(), f"preset {self.key}")

    @property
    def own_presets(self) -> dict[str, Preset]:
        return {name: Preset(name, **entry) for name, entry in self._preset_store.all().items()}

    @property
    def presets(self) -> dict[str, Preset]:
        return self.built_in_presets | self.own_presets

    def save_preset(self, name: str, description: str, spec: Spec, replacing: str = "") -> str:
        """Return the name as it was stored. Only the preset being edited may be overwritten."""
        name = checked_name(name, "preset")
        taken = {
            word.casefold()
            for key, one in self.presets.items()
            if key != replacing or key in self.built_in_presets
            for word in (key, one.label)
        }
        if name.casefold() in taken:
            raise InputError(f"A preset named “{name}” exists. Choose another name.")
        entry = {"description": description.strip(), "settings": spec.model_dump(mode="json")}
        self._preset_store.save(name, entry)
        return name

    def delete_preset(self, name: str) -> None:
        self._preset_store.delete(name)

    def build_spec(self, preset: str, changes: Mapping[str, object]) -> Spec:
        presets = self.presets
        if preset not in presets:
            raise InputError(f"{self.key} has no preset '{preset}'. Use {' or '.join(presets)}.")
        chosen, changes = presets[preset], self._with_names_split(changes)
        try:
            return self.spec.parse(chosen.settings | changes)
        except InputError:
            with suppress(InputError):
                return self.spec.parse(chosen.settings | chosen.former | changes)
            raise

    def _with_names_split(self, changes: Mapping[str, object]) -> dict[str, object]:
        """Only the stored ids can tell whether a comma or a quote is part of a name."""
        found, settings = dict(changes), self.spec.settings()
        for key, text in changes.items():
            if isinstance(text, str) and key in settings and "variable" in settings[key].kind:
                stored = (one for one, _ in Home.from_environment().available_series())
                names = split_variables(text, {*catalogue(), *stored, OWN_INDEX}) or []
                if names and settings[key].kind == "variables":
                    found[key] = names
                elif len(names) == 1:
                    found[key] = names[0]
        return found

    def preset_specs(self) -> dict[str, tuple[Preset, dict[str, Any]]]:
        """Pair each preset with all its settings, as a run stores them."""
        return {
            name: (preset, self.spec.parse(preset.settings).model_dump(mode="json"))
            for name, preset in self.presets.items()
        }

    def nearest_preset(
        self, spec: Mapping[str, Any], presets: Mapping[str, tuple[Preset, dict[str, Any]]]
    ) -> tuple[str, list[str]]:
        """Find the preset most like a stored spec, and what differs apart from the sample."""
        differences = {
            name: [
                key
                for key, value in usual.items()
                if spec.get(key, value) != value and not (key in _SAMPLE and value is None)
            ]
            for name, (_, usual) in presets.items()
        }
        name = min(differences, key=lambda name: len(differences[name]))
        return name, [key for key in differences[name] if key not in _SAMPLE]
