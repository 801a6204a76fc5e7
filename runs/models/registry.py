"""The models on offer and their presets."""

import importlib
import tomllib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, cast

from data_sources.catalogue.formulas import Available
from data_sources.frequency import Frequency
from estimation.errors import InputError
from estimation.fastvar.spec import FastvarSpec
from estimation.fci.spec import FciSpec
from estimation.kernels.cache import subpackage
from estimation.model import Estimator
from estimation.ms_sbvar.spec import MsSbvarSpec
from estimation.spec import Spec
from estimation.stfm.spec import StfmSpec
from estimation.varx.spec import VarxSpec
from runs.inputs.resolved import Resolved
from runs.models.fastvar import inputs as fastvar
from runs.models.fci import inputs as fci
from runs.models.ms_sbvar import inputs as ms_sbvar
from runs.models.stfm import inputs as stfm
from runs.models.varx import inputs as varx
from runs.storage.documents import Documents, checked_name
from runs.storage.home_folder import home_folder

DEFAULT_PRESET = "monitor"
_SAMPLE = ("start", "end")


@dataclass(frozen=True)
class Preset:
    label: str
    description: str
    settings: dict[str, Any]


@dataclass(frozen=True)
class Model:
    key: str
    spec: type[Spec]
    resolve: Callable[[Any, Available], Resolved]
    coarsest: Frequency  # of the series that it can use
    stand_ins: bool  # whether it uses them
    signals: tuple[str, ...]  # those that can be scored, its headline reading first
    version: int  # part of every run's id: raise it when the same request would give new numbers
    first_sweep: str  # the setting that a sweep starts with
    takes_levels: bool = True  # whether its variables may be logs of trending series
    takes_own_index: bool = False  # whether the weekly index can be one of its variables

    @property
    def estimator(self) -> Estimator:
        """Imported on demand, so that commands and pages that estimate nothing start quickly."""
        module = f"estimation.{subpackage(self.key)}.estimator"
        return cast(Estimator, importlib.import_module(module))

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
        """Returns the name as stored. Only the preset that is being edited may be overwritten."""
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
        return self.spec.parse(presets[preset].settings | dict(changes))

    def preset_specs(self) -> dict[str, tuple[Preset, dict[str, Any]]]:
        """Each with all its settings, as a run stores them."""
        return {
            name: (preset, self.spec.parse(preset.settings).model_dump(mode="json"))
            for name, preset in self.presets.items()
        }

    def nearest_preset(
        self, spec: Mapping[str, Any], presets: Mapping[str, tuple[Preset, dict[str, Any]]]
    ) -> tuple[str, list[str]]:
        """For a stored spec, with the settings that differ apart from the sample."""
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


MODELS = {
    model.key: model
    for model in (
        Model(
            "fastvar",
            FastvarSpec,
            fastvar.resolve,
            Frequency.MONTHLY,
            stand_ins=True,
            signals=("probability", "index"),
            version=1,
            first_sweep="threshold_upper",
            takes_levels=False,
        ),
        Model(
            "fci",
            FciSpec,
            fci.resolve,
            Frequency.QUARTERLY,
            stand_ins=False,
            signals=("index", "first_seen", "probability", "benchmark"),
            version=2,
            first_sweep="pooling",
            takes_levels=False,
        ),
        Model(
            "ms-sbvar",
            MsSbvarSpec,
            ms_sbvar.resolve,
            Frequency.MONTHLY,
            stand_ins=True,
            signals=("probability",),
            version=1,
            first_sweep="lag_tightness",
        ),
        Model(
            "stfm",
            StfmSpec,
            stfm.resolve,
            Frequency.QUARTERLY,
            stand_ins=True,
            signals=(),
            version=1,
            first_sweep="speed_mean",
            takes_own_index=True,
        ),
        Model(
            "varx",
            VarxSpec,
            varx.resolve,
            Frequency.MONTHLY,
            stand_ins=True,
            signals=(),
            version=1,
            first_sweep="lags",
            takes_own_index=True,
        ),
    )
}


def find_model(key: str) -> Model:
    if key not in MODELS:
        raise InputError(f"There is no model '{key}'. Use {' or '.join(MODELS)}.")
    return MODELS[key]
