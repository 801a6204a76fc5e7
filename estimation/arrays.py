"""Names for the array types that kernels take, and a way to make their working space."""

from collections.abc import Mapping
from typing import Any, TypeVar, get_args

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]
SmallIntegers = NDArray[np.int8]
NamedArrays = dict[str, NDArray[Any]]
Arrays = TypeVar("Arrays")


def allocate(kind: type[Arrays], sizes: Mapping[str, int], **given: NDArray[Any]) -> Arrays:
    """Fill a named tuple with zeros. A field `Annotated[Floats, 2, "T"]` gets the shape (2, T)."""
    zeros = {}
    for name, declared in kind.__annotations__.items():
        array_type, *axes = get_args(declared)
        shape = [sizes[axis] if isinstance(axis, str) else axis for axis in axes]
        zeros[name] = np.zeros(shape, np.int64 if array_type == Integers else np.float64)
    return kind(**zeros | given)
