"""Where compiled kernels are kept."""

import hashlib
import os
from functools import cache
from pathlib import Path

import platformdirs

_SHARED = Path(__file__).parent


@cache
def source_digest() -> str:
    """Of all the estimation's code, whatever the platform's line endings."""
    sources = (path.read_bytes() for path in sorted(_SHARED.rglob("*.py"), key=Path.as_posix))
    return hashlib.sha256(b"".join(sources).replace(b"\r", b"")).hexdigest()[:12]


def _cache_root() -> Path:
    """With the installation, so that all its users share it, unless that cannot be written to."""
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return Path(chosen)
    own = _SHARED / "__pycache__"
    writable = os.access(own if own.exists() else _SHARED, os.W_OK)
    return own if writable else platformdirs.user_cache_path("stressboard", appauthor=False)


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
    return _cache_root() / f"kernels-{digest.hexdigest()[:12]}"


def subpackage(model: str) -> str:
    return model.replace("-", "_")


def never_compiled(model: str) -> bool:
    """Known without importing numba, let alone starting a worker."""
    return not any(cache_folder(_SHARED / subpackage(model)).glob("*/*.nbi"))
