"""The crisis chronologies that users keep."""

from dataclasses import asdict
from pathlib import Path

from estimation.analysis.chronology import DEFAULT_CHRONOLOGY, PAPER_CHRONOLOGY, Chronology
from estimation.errors import InputError
from runs.storage.documents import Documents, checked_name


def _own(name: str) -> str:
    name = checked_name(name, "chronology")
    if name.casefold() == DEFAULT_CHRONOLOGY.casefold():
        raise InputError(f"“{DEFAULT_CHRONOLOGY}” is built in. Give yours a name of its own.")
    return name


class ChronologyStore:
    def __init__(self, home: Path) -> None:
        self._documents = Documents(home, "chronology")

    def save(self, name: str, chronology: Chronology) -> str:
        """Returns the name as stored."""
        self._documents.save(_own(name), asdict(chronology))
        return _own(name)

    def delete(self, name: str) -> None:
        self._documents.delete(_own(name))

    def all(self) -> dict[str, Chronology]:
        own = {name: Chronology.parse(**content) for name, content in self._documents.all().items()}
        return {DEFAULT_CHRONOLOGY: PAPER_CHRONOLOGY} | own

    def load(self, name: str) -> Chronology:
        if name not in (found := self.all()):
            raise InputError(
                f"No chronology is named “{name}”. Choose one of: {'; '.join(found)}.", "chronology"
            )
        return found[name]
