"""The command line's `economy` commands."""

from pathlib import Path
from typing import Annotated

import typer

from stressboard._cli.data import SOME_FAILED, report_progress, show_outcome
from stressboard._cli.terminal import print_table

app = typer.Typer(help="The economies that have a Monitor.", no_args_is_help=True)

Key = Annotated[str, typer.Argument(metavar="KEY")]


@app.command()
def add(
    files: Annotated[list[Path] | None, typer.Argument(metavar="[FILE.toml]...")] = None,
    country: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Fetch this country's series.")
    ] = None,
    replace: Annotated[bool, typer.Option("--replace", help="Replace one of its key.")] = False,
) -> None:
    """Add an economy, and say what each model can do. Exits with 1 if a download failed."""
    from runs.models.registry import MODELS
    from runs.monitoring.adding import prospects
    from runs.storage.home import Home
    from stressboard._api.economies import add_economies

    added, outcomes = add_economies(files or [], country or [], replace, report_progress)
    for outcome in outcomes:
        show_outcome(outcome)
    for file in added:
        typer.echo(f"Added {file.name}. Its Monitor: stressboard monitor --economy {file.key}")
        for one in prospects(file, Home.from_environment().available_series()):
            typer.echo(f"  {MODELS[one.model].acronym}: {one.sentence}")
    if any(outcome.failures for outcome in outcomes):
        raise typer.Exit(SOME_FAILED)


@app.command("list")
def list_all() -> None:
    """Print each economy's key, name and models."""
    from stressboard._api.economies import list_economies

    print_table(list_economies()[["key", "name", "models", "chronology"]])


@app.command()
def export(key: Key) -> None:
    """Print an economy's file."""
    from stressboard._api.economies import stored_file

    typer.echo(stored_file(key).toml.encode(), nl=False)


@app.command()
def remove(key: Key) -> None:
    """Remove an economy. Its series and its runs are kept."""
    from runs.storage.home import Home
    from stressboard._api.economies import stored_file

    Home.from_environment().added_economies.delete((file := stored_file(key)).key)
    typer.echo(f"Removed {file.name}. Its series and its runs are kept.")
