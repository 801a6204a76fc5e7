"""FASTVAR's sampler on one core."""

import statistics
import tempfile
from pathlib import Path

from benchmarks.report import report
from estimation.fastvar.chain import run_chain
from estimation.fastvar.problem import build_problem
from estimation.fastvar.spec import FastvarSpec
from runs.home import Home
from runs.models import MODELS

# The snapshot has 14 of the paper's 18 indicators. These bring it to the paper's size.
_EXTRA = ["quality_spread", "MPRIME", "GS5", "TB6SMFFM"]


def main() -> None:
    model = MODELS["fastvar"]
    with tempfile.TemporaryDirectory() as folder:
        available = Home(Path(folder)).available_series()
    panel = [*model.presets["paper"].settings["financial"], *_EXTRA]
    spec = model.build_spec("paper", {"financial": panel, "warmup": 1000, "thin": 6})
    resolved = model.resolve(spec, available)
    assert isinstance(resolved.spec, FastvarSpec)
    problem = build_problem(resolved.spec, resolved.inputs)
    chains = [run_chain(problem, resolved.spec, index, lambda _: None) for index in range(5)]
    series, months = problem.panel.shape
    sweep = statistics.median(1e3 * chain.seconds / chain.sweeps for chain in chains)
    report(
        f"FASTVAR sweep, {months} months, {series} series, {resolved.spec.lags} lags",
        sweep,
        "ms",
        0.35,
    )


if __name__ == "__main__":
    main()
