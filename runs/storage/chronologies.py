"""The crisis chronologies: each economy's own, and those that users keep."""

from collections.abc import Mapping
from dataclasses import asdict
from functools import cache, cached_property
from pathlib import Path

from data_sources.economies import Economy, built_in_economies
from estimation.analysis.chronology import Chronology
from estimation.errors import InputError
from runs.storage.documents import Documents, checked_name


def _chronologies(economies: Mapping[str, Economy]) -> dict[str, Chronology]:
    listed = (item for economy in economies.values() for item in economy.chronologies.items())
    return {name: Chronology.parse(*one.covers, one.crises) for name, one in listed}


@cache
def built_in_chronologies() -> dict[str, Chronology]:
    return _chronologies(built_in_economies())


class ChronologyStore:
    def __init__(self, home: Path, economies: Mapping[str, Economy]) -> None:
        self._documents, self._economies = Documents(home, "chronology"), economies

    @cached_property
    def built_in(self) -> dict[str, Chronology]:
        """Give the economies' own, which are not edited here."""
        added = {key: one for key, one in self._economies.items() if one.series}
        return built_in_chronologies() | _chronologies(added)

    def _own_name(self, name: str) -> str:
        name = checked_name(name, "chronology")
        for built_in in self.built_in:
            if name.casefold() == built_in.casefold():
                raise InputError(f"“{built_in}” is built in. Give yours a name of its own.")
        return name

    def save(self, name: str, chronology: Chronology) -> str:
        """Store a chronology, and return its name as it was stored."""
        self._documents.save(name := self._own_name(name), asdict(chronology))
        return name

    def delete(self, name: str) -> None:
        self._documents.delete(self._own_name(name))

    def own(self) -> dict[str, Chronology]:
        return {
            name: Chronology.parse(**content) for name, content in self._documents.all().items()
        }

    def all(self) -> dict[str, Chronology]:
        return self.built_in | self.own()

    def load(self, name: str) -> Chronology:
        if name not in (found := self.all()):
            raise InputError(
                f"No chronology is named “{name}”. Choose one of: {'; '.join(found)}.", "chronology"
            )
        return found[name]
