"""The lookup tables of ICC profiles: lut8, lut16, lutAToB and lutBToA (ICC.1:2010 §10.8 to §10.11)."""

import math
import struct
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from fixedpage.color.arrays import Array, apply, clamp, interpolate
from fixedpage.color.tone_curves import Curve, read_curve
from fixedpage.errors import InputError

Stage = Callable[[Array], Array]

_BROKEN = "The colour profile has a broken lookup table."


class Lut(NamedTuple):
    """Stages from [count, inputs] to [count, outputs], with every value from 0 to 1."""

    stages: list[Stage]
    lab_scale: float = 1.0
    """Multiplies encoded Lab to reach the usual encoding; lut16 has 100 at FF00 instead of FFFF."""

    def __call__(self, values: Array) -> Array:
        for stage in self.stages:
            values = stage(clamp(values))
        return values


def apply_curves(curves: Sequence[Curve], values: Array) -> Array:
    result = np.empty_like(values)
    for channel, curve in enumerate(curves):
        x = values[:, channel]
        if curve.table:
            result[:, channel] = np.interp(x, np.linspace(0, 1, len(curve.table)), curve.table)
        else:
            power = (curve.a * x + curve.b).clip(0, 2) ** curve.gamma + curve.e
            result[:, channel] = np.where(x < curve.d, curve.c * x + curve.f, power)
    return result


def read_lut(data: bytes, inputs: int, outputs: int) -> Lut:
    kind = data[:4]
    if tuple(data[8:10]) != (inputs, outputs) or kind not in (b"mft1", b"mft2", b"mAB ", b"mBA "):
        raise InputError(_BROKEN)
    try:
        return (_fixed if kind.startswith(b"mft") else _flexible)(data, inputs, outputs)
    except (struct.error, IndexError):
        raise InputError(_BROKEN) from None


def _numbers(data: bytes, start: int, size: int, shape: Sequence[int]) -> Array:
    count = math.prod(shape)
    if size not in (1, 2) or not count or start + count * size > len(data):
        raise InputError(_BROKEN)
    numbers: Array = np.frombuffer(data, f">u{size}", count, start) / np.float32(256**size - 1)
    return numbers.reshape(shape)


def _look_up(table: Array, values: Array) -> Array:
    """Tetrahedral in three channels and linear in any others, as colour engines do it."""
    return interpolate(table, values * (np.array(table.shape[:-1], values.dtype) - 1), simplex_axes=3)


def _fixed(data: bytes, inputs: int, outputs: int) -> Lut:
    """lut8 and lut16. Their matrix applies only to XYZ input, where it is the identity in practice."""
    size, start = (1, 48) if data[:4] == b"mft1" else (2, 52)
    before, after = (256, 256) if size == 1 else struct.unpack_from(">HH", data, 48)
    parts = []
    for shape in ((inputs, before), (*[data[10]] * inputs, outputs), (outputs, after)):
        parts.append(_numbers(data, start, size, shape))
        start += parts[-1].size * size
    first, last = ([Curve(tuple(row)) for row in part.tolist()] for part in parts[::2])
    stages: list[Stage] = [
        partial(apply_curves, first),
        partial(_look_up, parts[1]),
        partial(apply_curves, last),
    ]
    return Lut(stages, 65535 / 65280 if size == 2 else 1.0)


def _flexible(data: bytes, inputs: int, outputs: int) -> Lut:
    """lutAToB, and lutBToA, which has the same stages in the opposite order."""
    b_curves, matrix, m_curves, table, a_curves = struct.unpack_from(">5I", data, 12)
    forward = data[:4] == b"mAB "
    device, connection = (inputs, outputs) if forward else (outputs, inputs)
    if connection != 3 or not (table or device == 3):
        raise InputError(_BROKEN)
    stages: list[Stage] = []
    if a_curves:
        stages.append(_curves(data, a_curves, device))
    if table:
        shape = (*data[table : table + inputs], outputs)
        stages.append(partial(_look_up, _numbers(data, table + 20, data[table + 16], shape)))
    if m_curves:
        stages.append(_curves(data, m_curves, 3))
    if matrix:
        numbers = np.array(struct.unpack_from(">12i", data, matrix), np.float32) / 65536
        stages.append(lambda values: apply(numbers[:9].reshape(3, 3), values) + numbers[9:])
    if b_curves:
        stages.append(_curves(data, b_curves, 3))
    return Lut(stages if forward else stages[::-1])


def _curves(data: bytes, start: int, count: int) -> Stage:
    curves = []
    for _ in range(count):
        curve, start = read_curve(data, start)
        curves.append(curve)
    return partial(apply_curves, curves)
