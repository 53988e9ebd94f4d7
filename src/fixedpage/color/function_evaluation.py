"""Sampled, exponential and stitching functions over arrays [count, inputs] that lie within their domains."""

import math
from functools import lru_cache

import numpy as np

from fixedpage.color.arrays import Array, interpolate
from fixedpage.color.functions import Exponential, Sampled, Stitching


def sampled(function: Sampled, inputs: Array) -> Array:
    domain, encode, decode = (
        np.array(pairs, inputs.dtype).reshape(-1, 2).T
        for pairs in (function.domain, function.encode, function.decode)
    )
    span = np.where(domain[1] == domain[0], 1, domain[1] - domain[0])
    with np.errstate(all="ignore"):
        positions = encode[0] + (inputs - domain[0]) / span * (encode[1] - encode[0])
        shares = interpolate(_table(function), positions[:, ::-1]) / ((1 << function.bits) - 1)
        return np.asarray(decode[0] + shares * (decode[1] - decode[0]))


@lru_cache(maxsize=16)
def _table(function: Sampled) -> Array:
    """The samples as [last input, ..., first input, outputs]."""
    count, bits = math.prod(function.size) * function.outputs, function.bits
    values: Array
    if bits in (8, 16, 32):
        values = np.frombuffer(function.samples, f">u{bits // 8}", count)
    else:
        digits = np.unpackbits(np.frombuffer(function.samples, np.uint8), count=count * bits)
        values = np.zeros(count, np.uint32)
        for place in range(bits):
            values = values << 1 | digits[place::bits]
    return values.reshape(*function.size[::-1], function.outputs)


def exponential(function: Exponential, inputs: Array) -> Array:
    start, end = np.array([function.c0, function.c1], inputs.dtype)
    with np.errstate(all="ignore"):
        shares = np.nan_to_num(inputs**function.n, posinf=0, neginf=0)
        return np.asarray(start + shares * (end - start))


def stitching(function: Stitching, inputs: Array) -> Array:
    intervals = np.searchsorted(function.bounds, inputs[:, 0], side="right")
    result = np.empty((len(inputs), function.outputs), inputs.dtype)
    for index in np.unique(intervals).tolist():
        rows = intervals == index
        slope, offset = function.line(index)
        result[rows] = function.functions[index].map(inputs[rows] * slope + offset)
    return result
