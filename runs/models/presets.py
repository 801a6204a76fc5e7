"""A model's presets: the built-in ones in its folder, and those that users have saved."""

import json
import tomllib
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

from data_sources.catalogue.expressions import split_variables
from data_sources.catalogue.indicators import OWN_INDEX, named_indicators
from data_sources.economies import DEFAULT_ECONOMY
from data_sources.economies.roles import in_economy
from data_sources.frequency import Frequency
from estimation.errors import InputError
from estimation.kernels.cache import subpackage
from estimation.spec import Spec
from runs.models.set_up import LackingError, Offer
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
    economy: str = ""  # the added one that it was set up for


def monitor_preset(economy: str) -> str:
    """Name the preset that an economy's Monitor reads."""
    return DEFAULT_PRESET if economy == DEFAULT_ECONOMY else in_economy(economy, DEFAULT_PRESET)


def _no_set_up(_: Offer) -> dict[str, Any]:
    raise LackingError("its variables chosen by hand")


@lru_cache(maxsize=32)
def _set_ups(model: "WithPresets", home: Home, _revision: str) -> dict[str, Preset | LackingError]:
    available = home.available_series()
    added = (one for one in home.economies().values() if one.series)
    return {
        one.key: model.set_up(one.name, Offer(one.key, available, model.coarsest)) for one in added
    }


@dataclass(frozen=True, eq=False, kw_only=True)
class WithPresets:
    key: str  # its folders' name, with hyphens for underscores
    spec: type[Spec]
    coarsest: Frequency = Frequency.MONTHLY  # of the series that it can use
    # Gives the settings of an added economy's monitor, or raises LackingError.
    for_economy: Callable[[Offer], dict[str, Any]] = _no_set_up

    def set_up(self, name: str, offer: Offer) -> Preset | LackingError:
        try:
            settings = self.for_economy(offer)
        except LackingError as error:
            return error
        about = "The latest stored data, on the indicators that this economy's series give."
        return Preset(f"Monitor: {name}", about, settings, economy=offer.economy)

    @property
    def set_ups(self) -> dict[str, Preset | LackingError]:
        """Give each added economy's monitor by its key, or what its series lack."""
        home = Home.from_environment()
        return _set_ups(self, home, home.data_revision()) if home.added_economies.revision() else {}

    def lacks(self, economy: str) -> str:
        """Say what an economy's series lack for this model, if anything."""
        found = None if economy == DEFAULT_ECONOMY else self.set_ups.get(economy)
        return str(found) if isinstance(found, LackingError) else ""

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
        added = {
            monitor_preset(k): one for k, one in self.set_ups.items() if isinstance(one, Preset)
        }
        return self.built_in_presets | added | self.own_presets

    def presets_in(self, economy: str) -> dict[str, Preset]:
        """Give the presets to offer in an economy: its own, and all that users have saved."""
        if economy == DEFAULT_ECONOMY:
            return self.built_in_presets | self.own_presets
        usual = {name: one for name, one in self.presets.items() if name == monitor_preset(economy)}
        return usual | self.own_presets

    def save_preset(self, name: str, description: str, spec: Spec, replacing: str = "") -> str:
        """Return the name as it was stored. Only the preset being edited may be overwritten."""
        name = checked_name(name, "preset")
        taken = {
            word.casefold()
            for key, one in self.presets.items()
            if key != replacing or key not in self.own_presets
            for word in (key, one.label)
        }
        if name.casefold() in taken:
            raise InputError(f"A preset named “{name}” exists. Choose another name.")
        entry = {"description": description.strip(), "settings": spec.model_dump(mode="json")}
        self._preset_store.save(name, entry)
        return name

    def delete_preset(self, name: str) -> None:
        self._preset_store.delete(name)

    def build_spec(
        self, preset: str, changes: Mapping[str, object], economy: str = DEFAULT_ECONOMY
    ) -> Spec:
        if preset == DEFAULT_PRESET and (lacking := self.lacks(economy)):
            raise InputError(f"{self.key} is not set up for the economy '{economy}'. {lacking}")
        preset = monitor_preset(economy) if preset == DEFAULT_PRESET else preset
        presets, offered = self.presets, self.presets_in(economy)
        if preset not in (presets if economy == DEFAULT_ECONOMY else offered):
            names = [DEFAULT_PRESET if one == monitor_preset(economy) else one for one in offered]
            where = "" if economy == DEFAULT_ECONOMY else f" for the economy '{economy}'"
            raise InputError(
                f"{self.key} has no preset '{preset}'{where}. Use "
                f"{' or '.join(names or [DEFAULT_PRESET])}."
            )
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
                available = Home.from_environment().available_series()
                known = {*named_indicators(available), *(one for one, _ in available), OWN_INDEX}
                names = split_variables(text, known) or []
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
        named = json.dumps(spec, default=str)
        presets = {
            name: one
            for name, one in presets.items()
            if not one[0].economy or f"{one[0].economy}:" in named
        }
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
