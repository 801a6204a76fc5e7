"""The models on offer, which are found by their folders."""

from importlib import import_module

from estimation.errors import InputError
from runs.models import model_folders
from runs.models.definition import Model

_FOUND: list[Model] = [import_module(f"runs.models.{name}.model").MODEL for name in model_folders()]
MODELS = {model.key: model for model in _FOUND}
QUICKEST_FIRST = tuple(sorted(MODELS, key=lambda key: MODELS[key].seconds))
LEAD = next(model for model in _FOUND if model.movers)


def find_model(key: str) -> Model:
    if key not in MODELS:
        raise InputError(f"There is no model '{key}'. Use {' or '.join(MODELS)}.")
    return MODELS[key]
