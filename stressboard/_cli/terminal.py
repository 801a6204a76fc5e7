"""What the commands say beside their results, which goes to standard error."""

import sys

import typer


def tell(message: str) -> None:
    typer.echo(message, err=True)


def progress(line: str) -> None:
    """A log is spared the lines that only show that work is going on."""
    if sys.stderr.isatty() or line.startswith(("Warning", "Compiling")):
        tell(line)
