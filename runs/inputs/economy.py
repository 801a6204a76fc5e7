"""Which economy a run describes, judged by its variables."""

from collections import Counter
from collections.abc import Mapping

from data_sources.catalogue.indicators import OTHER_CATEGORY
from data_sources.economies import DEFAULT_ECONOMY, Economy, economies
from estimation.model import Variable


def _regions(variables: Mapping[str, Variable]) -> dict[str, str]:
    """Give each input's economy, or "" for a series of which the catalogue knows nothing."""
    return {
        key: "" if about.category == OTHER_CATEGORY else about.region
        for key, about in variables.items()
        if about.formula  # a variable that the model derives has no formula
    }


def economy_of(variables: Mapping[str, Variable]) -> Economy:
    """Find the economy that most of the variables are known to measure, or else the default."""
    counts = Counter(_regions(variables).values())
    ranked = sorted(economies(), key=lambda key: (counts[key], key != DEFAULT_ECONOMY))
    return economies()[ranked[-1] if counts[ranked[-1]] else DEFAULT_ECONOMY]


def foreign_names(variables: Mapping[str, Variable]) -> list[str]:
    """Name the variables that are not known to measure the run's economy."""
    own = economy_of(variables).key
    return [variables[key].name for key, region in _regions(variables).items() if region != own]


def is_mostly_foreign(variables: Mapping[str, Variable]) -> bool:
    return 2 * len(foreign_names(variables)) > len(_regions(variables))
