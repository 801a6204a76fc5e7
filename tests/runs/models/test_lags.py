from data_sources.catalogue.indicators import catalogue, series_behind
from data_sources.catalogue.publication import _declared
from runs.models.registry import MODELS


def test_every_series_that_a_preset_reads_has_a_publication_lag():
    specs = [model.build_spec(preset, {}) for model in MODELS.values() for preset in model.presets]
    values = [value for spec in specs for value in spec.model_dump().values()]
    keys = {key for one in values for key in (one if isinstance(one, tuple) else [one])}
    read = {name for key in keys & catalogue().keys() for name in series_behind(key, {})}
    assert {"INDPRO", "VIXCLSx"} <= read <= _declared().keys()
