"""A chain's last state: the sampler's named arrays, and its random generator's as `generator`."""

from collections.abc import Sequence

import numpy as np
import xarray as xr
from numpy.random import Generator

from estimation.arrays import NamedArrays
from estimation.errors import InputError

_GROUP = "last_state"
_WORD = 2**64  # the generator's two numbers have 128 bits, and netCDF stores at most 64


def take_state(arrays: NamedArrays, rng: Generator) -> NamedArrays:
    bits = rng.bit_generator.state
    words = [*divmod(bits["state"]["state"], _WORD), *divmod(bits["state"]["inc"], _WORD)]
    generator = np.array([*words, bits["has_uint32"], bits["uinteger"]], np.uint64)
    return {name: values.copy() for name, values in arrays.items()} | {"generator": generator}


def restore_state(saved: NamedArrays, arrays: NamedArrays, rng: Generator) -> None:
    """Write a saved state into a sampler's arrays and its generator, or refuse one that differs."""
    needed = take_state(arrays, rng)
    for name in needed | saved:
        has, needs = (one[name].shape if name in one else "absent" for one in (saved, needed))
        if has != needs:
            raise InputError(
                f"The saved chain is for another model or sample: '{name}' is {has} there and "
                f"{needs} here. Use the settings and data that it had, or start a new chain."
            )
    for name, values in arrays.items():
        values[...] = saved[name]
    words = saved["generator"].tolist()
    numbers = {"state": words[0] * _WORD + words[1], "inc": words[2] * _WORD + words[3]}
    bits = {"state": numbers, "has_uint32": words[4], "uinteger": words[5]}
    rng.bit_generator.state = {**rng.bit_generator.state, **bits}


def attach_states(tree: xr.DataTree, states: Sequence[NamedArrays]) -> None:
    """Add the chains' last states to a posterior, as a group with the chain as its first axis."""
    group = xr.Dataset()
    for name, values in states[0].items():
        axes = ["chain", *(f"{name}_{axis}" for axis in range(values.ndim))]
        group[name] = xr.Variable(axes, np.stack([state[name] for state in states]))
    tree[_GROUP] = group


def last_states(tree: xr.DataTree) -> list[NamedArrays]:
    """Read each chain's last state from a posterior. The list is empty if it holds none."""
    group = tree[_GROUP].to_dataset() if _GROUP in tree.children else xr.Dataset()
    return [
        {str(name): np.array(values[chain]) for name, values in group.items()}
        for chain in range(group.sizes.get("chain", 0))
    ]
