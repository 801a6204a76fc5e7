"""Make a chart's table readable, with plain headings and with names beside keys."""

from collections.abc import Mapping

import pandas as pd

_HEADINGS = {
    "lower": "Lower end of 68% band",
    "upper": "Upper end of 68% band",
    "lower_90": "Lower end of 90% band",
    "upper_90": "Upper end of 90% band",
    "benchmark": "Published benchmark",
    "common": "From the factors",
    "cutoff": "Cut-off",
    "filtered": "Probability given data so far",
    "first_seen": "As first seen",
    "in_episode": "In a stress episode",
    "indicators": "Indicators with data",
    "name": "Parameter",
    "probability_bad_stronger": "Probability that the bad shock is stronger",
    "probability_stress_lower": "Probability of being lower in stress",
    "run": "Run id",
    "used": "Used in the estimate",
}


def heading(column: str) -> str:
    words = column.replace("_", " ")
    return _HEADINGS.get(column, words[:1].upper() + words[1:])


def readable_columns(table: pd.DataFrame, names: Mapping[str, str]) -> list[tuple[str, pd.Series]]:
    columns = []
    for column, values in table.items():
        title = names.get(str(column)) or heading(str(column))
        if values.dtype.kind == "O" and any(key in names for key in values.unique()):
            named = [
                (names.get(key) or heading(key)) if isinstance(key, str) else key for key in values
            ]
            columns += [(title, pd.Series(named, dtype=object)), (f"{title} key", values)]
        else:
            columns.append((title, values))
    return columns
