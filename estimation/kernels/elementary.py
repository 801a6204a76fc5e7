"""Exponentials and logarithms that loops can vectorise over, and the logistic transition."""

import math

import numpy as np

from estimation.arrays import Floats
from estimation.kernels.jit import kernel

_LOG_TWO = math.log(2.0)
_MANTISSA_BITS, _BIAS = 52, 1023
_MANTISSA = (1 << _MANTISSA_BITS) - 1
_REACH = 700.0
_BLOCK = 1000  # so many mantissas, each below 2, multiply without overflow
_TAYLOR = tuple(1.0 / math.factorial(power) for power in range(12, -1, -1))


@kernel
def exp(x: float) -> float:
    """Return eˣ to 13 digits or more. x is held within ±700, and NaN stays NaN."""
    bounded = x if x > -_REACH else -_REACH
    bounded = bounded if bounded < _REACH else _REACH
    halvings = np.rint(bounded * (1.0 / _LOG_TWO))
    rest, total = bounded - halvings * _LOG_TWO, 0.0
    for coefficient in _TAYLOR:
        total = total * rest + coefficient
    power = np.int64((np.int64(np.int32(halvings)) + _BIAS) << _MANTISSA_BITS).view(np.float64)
    return float(total * power) if x == x else x


@kernel
def sum_of_logs(values: Floats) -> float:
    """Return Σ log x, or NaN unless all are positive and finite, with one log for a block."""
    total, faults = 0.0, 0
    for first in range(0, values.size, _BLOCK):
        block, exponents, product = values[first : first + _BLOCK], 0, 1.0
        for i in range(block.size):
            bits = np.float64(block[i]).view(np.int64)
            exponent = int(bits >> _MANTISSA_BITS)  # negative for a negative value
            faults += (exponent <= 0) | (exponent > 2 * _BIAS)
            exponents += exponent - _BIAS
            product *= np.int64(bits & _MANTISSA | _BIAS << _MANTISSA_BITS).view(np.float64)
        total += exponents * _LOG_TWO + math.log(product)
    return math.nan if faults else total


@kernel
def stress_weight(level: float, speed: float, threshold: float) -> float:
    """Return π = 1 / (1 + exp(-γ (level - c))), for speed γ and threshold c."""
    return 1.0 / (1.0 + exp(-speed * (level - threshold)))
