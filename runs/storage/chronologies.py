"""The crisis chronologies: each economy's own, and those that users keep."""

from dataclasses import asdict
from functools import cache
from pathlib import Path

from data_sources.economies import economies
from estimation.analysis.chronology import Chronology
from estimation.errors import InputError
from runs.storage.documents import Documents, checked_name


@cache
def built_in_chronologies() -> dict[str, Chronology]:
    listed = (item for economy in economies().values() for item in economy.chronologies.items())
    return {name: Chronology.parse(*one.covers, one.crises) for name, one in listed}


def _own_name(name: str) -> str:
    name = checked_name(name, "chronology")
    for built_in in built_in_chronologies():
        if name.casefold() == built_in.casefold():
            raise InputError(f"“{built_in}” is built in. Give yours a name of its own.")
    return name


class ChronologyStore:
    def __init__(self, home: Path) -> None:
        self._documents = Documents(home, "chronology")

    def save(self, name: str, chronology: Chronology) -> str:
        """Store a chronology, and return its name as it was stored."""
        self._documents.save(_own_name(name), asdict(chronology))
        return _own_name(name)

    def delete(self, name: str) -> None:
        self._documents.delete(_own_name(name))

    def all(self) -> dict[str, Chronology]:
        own = {name: Chronology.parse(**content) for name, content in self._documents.all().items()}
        return built_in_chronologies() | own

    def load(self, name: str) -> Chronology:
        if name not in (found := self.all()):
            raise InputError(
                f"No chronology is named “{name}”. Choose one of: {'; '.join(found)}.", "chronology"
            )
        return found[name]
