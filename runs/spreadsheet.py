"""CSV that a spreadsheet cannot mistake for formulas."""

import re

import pandas as pd

# A signed number, such as a response's case, is harmless and stays as it is.
_FORMULA_START = re.compile(r"[=@\t\r]|[+-](?![\d.]+$)")


def _as_text(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and _FORMULA_START.match(cell) else cell


def to_csv(table: pd.DataFrame) -> str:
    text_columns = table.select_dtypes(include=["str", "object"]).columns
    safe = table.assign(**{column: table[column].map(_as_text) for column in text_columns})
    return safe.rename(columns=_as_text).to_csv(index=False, lineterminator="\n")
