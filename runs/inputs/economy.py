"""Which economy a run describes, judged by its variables."""

from collections import Counter
from collections.abc import Mapping

from data_sources.catalogue.indicators import OTHER_CATEGORY
from data_sources.economies import DEFAULT_ECONOMY, Economy, built_in_economies
from estimation.model import Variable
from runs.storage.home import Home


def _regions(variables: Mapping[str, Variable]) -> dict[str, str]:
    """Give each input's economy, or "" for a series of which the catalogue knows nothing."""
    return {
        key: "" if about.category == OTHER_CATEGORY else about.region
        for key, about in variables.items()
        if about.formula  # a variable that the model derives has no formula
    }


def economy_key(variables: Mapping[str, Variable]) -> str:
    """Find the economy that most of the variables are known to measure, or else the default."""
    counts = Counter(filter(None, _regions(variables).values()))
    ranked = sorted(counts, key=lambda key: (counts[key], key != DEFAULT_ECONOMY, key))
    return ranked[-1] if ranked else DEFAULT_ECONOMY


def economy_of(variables: Mapping[str, Variable]) -> Economy:
    """One that has been removed, or that a remote worker has never seen, has no dates."""
    if (key := economy_key(variables)) == DEFAULT_ECONOMY:
        return built_in_economies()[key]
    return Home.from_environment().economies().get(key) or Economy.plain(key)


def foreign_names(variables: Mapping[str, Variable]) -> list[str]:
    """Name the variables that are not known to measure the run's economy."""
    own = economy_key(variables)
    return [variables[key].name for key, region in _regions(variables).items() if region != own]


def is_mostly_foreign(variables: Mapping[str, Variable]) -> bool:
    return 2 * len(foreign_names(variables)) > len(_regions(variables))
