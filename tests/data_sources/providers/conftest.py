import pytest

from data_sources.store import SeriesStore
from tests.support import invented, published
from tests.support.services import fake_services


@pytest.fixture
def services(request, monkeypatch):
    """The services have invented series, unless a test's parameter asks for the published ones."""
    data = published if getattr(request, "param", "") == "published" else invented
    with fake_services(data=data) as running:
        for name, value in running.environment.items():
            monkeypatch.setenv(name, value)
        yield running


@pytest.fixture
def store(tmp_path, services):
    return SeriesStore(tmp_path / "series.sqlite")
