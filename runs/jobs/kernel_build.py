"""Compiling all kernels ahead of a first start: `python -m runs.jobs.kernel_build`."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

from estimation.kernels.cache import never_compiled
from runs.models.registry import QUICKEST_FIRST


def _compile(model: str) -> None:
    code = f"from runs.models.registry import MODELS; MODELS[{model!r}].estimator.compile_kernels()"
    subprocess.run([sys.executable, "-c", code], check=True)


def compile_all() -> None:
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        list(pool.map(_compile, filter(never_compiled, reversed(QUICKEST_FIRST))))


if __name__ == "__main__":
    compile_all()
