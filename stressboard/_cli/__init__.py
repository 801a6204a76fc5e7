"""The command line. Commands import what they need, so that --help answers at once."""

import os
import sys
from pathlib import Path
from typing import Annotated

import typer

from estimation.errors import InputError
from stressboard._cli.data import app as data_commands
from stressboard._cli.data import tell

_BAD_INPUT = 2
_THREAD_CAPS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS")

app = typer.Typer(
    help="Monitor financial stress.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)
app.add_typer(data_commands, name="data")


@app.command()
def serve(
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=1, max=65535)] = 8050,
    workers: Annotated[
        int | None,
        typer.Option(min=1, max=256, help="Estimation processes. [default: one a core, up to 4]"),
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Use this Dask scheduler's workers.")
    ] = None,
) -> None:
    """Start the dashboard and its background workers."""
    from stressboard._server.launcher import launch

    launch(host, port, workers, scheduler)


def _assignments(texts: list[str]) -> dict[str, object]:
    settings: dict[str, object] = {}
    for text in texts:
        key, sign, value = text.partition("=")
        if not sign:
            raise InputError(f"--set {text} has no value. Write it as KEY=VALUE, such as lags=3.")
        settings[key.strip()] = value.strip()
    return settings


@app.command()
def run(
    model: Annotated[str, typer.Argument(help="fastvar, fci, ms-sbvar, stfm or varx.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for the results.")],
    preset: Annotated[
        str, typer.Option(metavar="NAME", help="monitor, paper, or one of your own.")
    ] = "monitor",
    spec: Annotated[
        Path | None, typer.Option(metavar="FILE.toml", help="Settings that override the preset.")
    ] = None,
    start: Annotated[str | None, typer.Option(metavar="DATE", help="Such as 1990-01.")] = None,
    end: Annotated[str | None, typer.Option(metavar="DATE", help="Such as 2019-12.")] = None,
    assignments: Annotated[
        list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Change one setting.")
    ] = None,
) -> None:
    """Estimate a model, and write its spec, record and tables."""
    from runs.storage.output import check_output_folder
    from stressboard._api.runs import estimate, warnings_about

    window = {key: date for key, date in (("start", start), ("end", end)) if date is not None}
    settings = window | _assignments(assignments or [])
    check_output_folder(out)
    compiling = "Compiling the kernels. This happens once, and takes about a minute."
    result = estimate(model, preset, spec, settings, lambda: tell(compiling))
    result.write(out)
    for note in result.record["notes"]:
        tell(f"Note: {note}")
    for warning in warnings_about(result):
        tell(f"Warning: {warning}")
    typer.echo(f"Run {result.id} is in {out}")


@app.command()
def briefing(
    out: Annotated[Path, typer.Option(metavar="FILE", help="A .pptx, .pdf, .html or .xlsx file.")],
) -> None:
    """Write the standard briefing, estimating any monitor that is missing on the stored data."""
    from stressboard._api.briefing import write_standard_briefing

    for warning in write_standard_briefing(out, tell):
        tell(f"Warning: {warning}")
    typer.echo(f"The briefing is in {out}")


def main() -> None:
    # Chains already fill the cores, and these matrices are too small to gain from threads.
    for name in _THREAD_CAPS:
        os.environ.setdefault(name, "1")
    try:
        app(prog_name="stressboard")
    except InputError as error:
        tell(f"Error: {error}")
        sys.exit(_BAD_INPUT)
