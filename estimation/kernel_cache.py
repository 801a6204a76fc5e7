"""Where compiled kernels are kept."""

import hashlib
import os
from functools import cache
from pathlib import Path

_SHARED = Path(__file__).parent


@cache
def cache_folder(package: Path) -> Path:
    """A folder named after the source of all kernels that those in `package` can call.

    numba checks only a kernel's own file, so it would go on running an old copy of a callee.
    """
    digest = hashlib.sha256()
    for path in sorted({*_SHARED.glob("*.py"), *package.glob("*.py")}):
        source = path.read_bytes()
        if b"from estimation.jit" in source or b"(NamedTuple)" in source or path.stem == "jit":
            digest.update(source)
    root = Path(os.environ.get("NUMBA_CACHE_DIR") or _SHARED / "__pycache__")
    return root / f"kernels-{digest.hexdigest()[:12]}"


def subpackage(model: str) -> str:
    return model.replace("-", "_")


def never_compiled(model: str) -> bool:
    """Known without importing numba, let alone starting a worker."""
    return not any(cache_folder(_SHARED / subpackage(model)).glob("*/*.nbi"))
