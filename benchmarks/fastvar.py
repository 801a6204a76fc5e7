"""FASTVAR's sampler on one core."""

import statistics

from benchmarks.inputs import bundled_inputs
from benchmarks.report import report
from estimation.fastvar.sampler.chain import FastvarStepper
from estimation.fastvar.sampler.problem import build_problem
from estimation.mcmc.chain import run_chain
from runs.models.registry import MODELS

# The snapshot has 14 of the paper's 18 indicators. These bring it to the paper's size.
_EXTRA = ["quality_spread", "MPRIME", "GS5", "TB6SMFFM"]


def main() -> None:
    panel = [*MODELS["fastvar"].presets["paper"].settings["financial"], *_EXTRA]
    spec, inputs = bundled_inputs("fastvar", "paper", financial=panel, warmup=1000, thin=6)
    problem = build_problem(spec, inputs)
    chains = [run_chain(FastvarStepper, problem, spec, i, lambda _: None) for i in range(5)]
    series, months = problem.panel.shape
    sweep = statistics.median(1e3 * chain.seconds / chain.sweeps for chain in chains)
    report(
        f"FASTVAR sweep, {months} months, {series} series, {spec.lags} lags",
        sweep,
        "ms",
        0.25,
    )


if __name__ == "__main__":
    main()
