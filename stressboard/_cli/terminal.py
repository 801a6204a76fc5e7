"""What the commands say beside their results, which goes to standard error."""

import sys
from typing import TYPE_CHECKING

import typer

if TYPE_CHECKING:
    import pandas as pd


def tell(message: str) -> None:
    typer.echo(message, err=True)


def progress(line: str) -> None:
    """A log is spared the lines that only show that work is going on."""
    if sys.stderr.isatty() or line.startswith(("Warning", "Compiling")):
        tell(line)


def print_table(table: "pd.DataFrame") -> None:
    rows = [list(table.columns), *table.astype(str).to_numpy().tolist()]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        typer.echo("  ".join(map(str.ljust, row, widths)).rstrip())
