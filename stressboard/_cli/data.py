"""The command line's `data` commands."""

import logging
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from estimation.errors import InputError
from stressboard._cli.terminal import print_table, progress, tell

if TYPE_CHECKING:
    from data_sources.providers import Outcome

SOME_FAILED = 1

app = typer.Typer(help="The stored series.", no_args_is_help=True)

Dates = Annotated[str, typer.Option(metavar="auto|day-first|month-first", help="As in 01/02/2024.")]
Decimal = Annotated[str, typer.Option(metavar="auto|point|comma", help="The decimal mark.")]
Duplicates = Annotated[
    str, typer.Option(metavar="refuse|first|last", help="Which of a date's two values to keep.")
]
Encoding = Annotated[str, typer.Option(metavar="NAME", help="Such as cp1250. [default: detect]")]
Sheet = Annotated[str, typer.Option(metavar="NAME", help="Of a workbook. [default: all]")]


class _Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        tell(f"{'Warning' if record.levelno >= logging.WARNING else 'Note'}: {record.getMessage()}")


@app.callback()
def _show_reader_notes() -> None:
    logger = logging.getLogger("stressboard.reader")
    logger.handlers, logger.propagate = [_Notes()], False
    logger.setLevel(logging.INFO)


@app.command("import")
def import_files(
    paths: Annotated[list[Path], typer.Argument(metavar="PATH...", help="Files or folders.")],
    dates: Dates = "auto",
    decimal: Decimal = "auto",
    duplicates: Duplicates = "refuse",
    encoding: Encoding = "",
    sheet: Sheet = "",
    as_of: Annotated[
        str, typer.Option(metavar="DATE", help="Store them as the data of this past day.")
    ] = "",
) -> None:
    """Store the series in CSV, Excel, Stata or Parquet files, or archived vintages: all or none."""
    from stressboard._api.data import import_paths

    options = {"dates": dates, "decimal": decimal, "duplicates": duplicates}
    receipt, read = import_paths(paths, as_of, options | {"encoding": encoding, "sheet": sheet})
    dated = read[read["vintage"].notna()] if not as_of else read[:0]
    if len(changed := read["changed"].drop(dated.index)):
        stored = f"{changed.sum()} stored, {(~changed).sum()} unchanged"
        typer.echo(f"Read {len(changed)} series: {stored}.")
    if len(dated):
        days, new = dated["vintage"], dated.loc[dated["changed"], "vintage"].nunique()
        typer.echo(
            f"Read {days.nunique()} vintages of {dated['id'].nunique()} series, from "
            f"{days.min():%B %Y} to {days.max():%B %Y}: {new} stored. Current data are unchanged."
        )
    for line in receipt.lines():
        typer.echo(line)
    if receipt.number:
        tell(f"To undo this: stressboard data undo {receipt.number}")


@app.command()
def undo(
    number: Annotated[
        int | None, typer.Argument(metavar="[NUMBER]", help="The import's. [default: the latest]")
    ] = None,
) -> None:
    """Undo an import, so that what it replaced is in use again. Nothing is erased."""
    from data_sources.importing import undo_import
    from runs.storage.home import Home
    from stressboard._api.data import data_errors_as_input_errors

    with data_errors_as_input_errors():
        typer.echo("\n".join(undo_import(Home.from_environment().series, number)))


@app.command("read")
def read_file(
    path: Annotated[Path, typer.Argument(metavar="FILE")],
    dates: Dates = "auto",
    decimal: Decimal = "auto",
    duplicates: Duplicates = "refuse",
    encoding: Encoding = "",
    sheet: Sheet = "",
) -> None:
    """Print series,date,value as CSV, and store nothing."""
    from runs.storage.spreadsheet import to_csv
    from stressboard._api.data import read_data

    options = {"dates": dates, "decimal": decimal, "duplicates": duplicates}
    table = read_data(path, encoding=encoding, sheet=sheet, **options)
    sys.stdout.buffer.write(to_csv(table).encode())


@app.command("list")
def list_series() -> None:
    """Print each series' id, frequency, span and source."""
    from stressboard._api.data import list_data

    table = list_data()
    table["source"] = table["source"].where(~table["bundled"], table["source"] + ", bundled")
    print_table(table[["id", "frequency", "first_date", "last_date", "values", "source"]])


def _estimate_monitors() -> None:
    from runs.monitoring.monitors import estimate_monitors
    from runs.storage.home import Home

    home = Home.from_environment()
    for economy in home.monitored().values():
        where = f" of {economy.name}" if economy.series else ""
        for key, outcome in estimate_monitors(home, progress, economy.key).items():
            if isinstance(outcome, InputError):
                tell(f"Warning: {economy.name}. {outcome}" if where else f"Warning: {outcome}")
            else:
                typer.echo(f"The {key} monitor{where} is run {outcome.id}")


def report_progress(share: float, what: str) -> None:
    progress(f"{share:4.0%} {what}")


def show_outcome(outcome: "Outcome") -> None:
    from data_sources.providers import SOURCES

    typer.echo(
        f"{SOURCES[outcome.source]}: {outcome.updated} updated, {outcome.unchanged} unchanged."
    )
    for kind, remarks in (("Note", outcome.notes), ("Failed", outcome.failures)):
        for remark in remarks:
            tell(f"{kind}: {remark}")


@app.command()
def check() -> None:
    """Try each source with a small request, and store nothing. Exits with 1 if any fails."""
    from data_sources import providers
    from runs.jobs.data_jobs import describe_checks
    from runs.storage.home import Home
    from stressboard._api.data import data_errors_as_input_errors

    checks = []
    with data_errors_as_input_errors():
        for one in providers.check_sources(Home.from_environment().series):
            verdict = "works" if one.works else "does not work"
            typer.echo(f"{providers.SOURCES[one.source]}: {verdict}. {one.remark}".rstrip())
            checks.append(one)
    typer.echo(describe_checks(checks))
    if not all(one.works for one in checks):
        raise typer.Exit(SOME_FAILED)


@app.command()
def refresh(
    source: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KEY",
            help="Only this: fred, fred-md, fred-qd, ebp, nfci, ofr, ecb, eurostat, oecd or bis.",
        ),
    ] = None,
    add: Annotated[
        list[str] | None, typer.Option(metavar="ID", help="Only add this FRED series.")
    ] = None,
    as_of: Annotated[
        str, typer.Option(metavar="DATE", help="Only fetch the data of this past day.")
    ] = "",
    estimate: Annotated[bool, typer.Option(help="Estimate the monitor presets afterwards.")] = True,
) -> None:
    """Fetch the latest data from their publishers. Exits with 1 if any could not be fetched."""
    from data_sources import providers
    from runs.storage.home import Home
    from stressboard._api.data import data_errors_as_input_errors, past_day

    if unknown := set(source or ()) - set(providers.SOURCES):
        raise InputError(
            f"There is no source '{min(unknown)}'. Use: {', '.join(providers.SOURCES)}."
        )
    if sum(map(bool, (source, add, as_of))) > 1:
        raise InputError("Give only one of --source, --add and --as-of.")
    store = Home.from_environment().series

    with data_errors_as_input_errors():
        for series_id in add or ():
            added = providers.add_fred_series(store, series_id)
            typer.echo(f"{added.id} is stored, to {added.last_date:%Y-%m-%d}.")
        if add:
            return
        if as_of:
            outcomes = providers.fetch_vintage(
                store, past_day(as_of, "--as-of"), report_progress, show_outcome
            )
        else:
            playing = Home.from_environment().added_economies.playing()
            outcomes = providers.refresh(
                store, report_progress, source or (), show_outcome, playing
            )
            if not outcomes:
                typer.echo("No economy has series from there. Add one with `stressboard economy`.")
        if estimate and not as_of and any(one.updated + one.unchanged for one in outcomes):
            _estimate_monitors()
    if any(outcome.failures for outcome in outcomes):
        raise typer.Exit(SOME_FAILED)
