"""The table of a sampled function (ISO 32000-1 §7.10.2), as an array."""

import math
from functools import lru_cache

import numpy as np

from fixedpage.color.arrays import Array


@lru_cache(maxsize=16)
def sample_table(samples: bytes, size: tuple[int, ...], outputs: int, bits: int) -> Array:
    """The packed `samples` as [last input, ..., first input, outputs]."""
    count = math.prod(size) * outputs
    values: Array
    if bits in (8, 16, 32):
        values = np.frombuffer(samples, f">u{bits // 8}", count)
    else:
        digits = np.unpackbits(np.frombuffer(samples, np.uint8), count=count * bits)
        values = np.zeros(count, np.uint32)
        for place in range(bits):
            values = values << 1 | digits[place::bits]
    return values.reshape(*size[::-1], outputs)
