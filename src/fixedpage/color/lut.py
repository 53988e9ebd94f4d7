"""The lookup tables of ICC profiles: lut8, lut16, lutAToB and lutBToA (ICC.1:2010 §10.8 to §10.11)."""

import math
import struct
from collections.abc import Sequence
from typing import NamedTuple

from fixedpage.color.stages import Affine, Curves, Grid, Stage
from fixedpage.color.tone_curves import Curve, read_curve
from fixedpage.errors import InputError

_BROKEN = "The colour profile has a broken lookup table."


class Lut(NamedTuple):
    """Its inputs and its outputs are from 0 to 1."""

    stages: list[Stage]
    lab_scale: float = 1.0
    """Multiplies encoded Lab to reach the usual encoding; lut16 has 100 at FF00 instead of FFFF."""


def read_lut(data: bytes, inputs: int, outputs: int) -> Lut:
    kind = data[:4]
    if tuple(data[8:10]) != (inputs, outputs) or kind not in (b"mft1", b"mft2", b"mAB ", b"mBA "):
        raise InputError(_BROKEN)
    try:
        return (_fixed if kind.startswith(b"mft") else _flexible)(data, inputs, outputs)
    except (struct.error, IndexError):
        raise InputError(_BROKEN) from None


def _fixed(data: bytes, inputs: int, outputs: int) -> Lut:
    """lut8 and lut16. Their matrix applies only to XYZ input, where it is the identity in practice."""
    size, start = (1, 48) if data[:4] == b"mft1" else (2, 52)
    before, after = (256, 256) if size == 1 else struct.unpack_from(">HH", data, 48)
    first = _tabled_curves(data, start, size, inputs, before)
    start += inputs * before * size
    grid = _grid(data, start, size, [data[10]] * inputs, outputs)
    last = _tabled_curves(data, start + len(grid.samples), size, outputs, after)
    return Lut([first, grid, last], 65535 / 65280 if size == 2 else 1.0)


def _tabled_curves(data: bytes, start: int, size: int, count: int, length: int) -> Curves:
    if not length:
        raise InputError(_BROKEN)
    layout, highest = f">{length}{'B' if size == 1 else 'H'}", 256**size - 1
    rows = (struct.unpack_from(layout, data, start + number * length * size) for number in range(count))
    return Curves([Curve(tuple([value / highest for value in row])) for row in rows])


def _grid(data: bytes, start: int, size: int, points: Sequence[int], outputs: int) -> Grid:
    length = math.prod(points) * outputs * size
    if size not in (1, 2) or not length or start + length > len(data):
        raise InputError(_BROKEN)
    return Grid(data[start : start + length], size, tuple(points), outputs)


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
        stages.append(_grid(data, table + 20, data[table + 16], data[table : table + inputs], outputs))
    if m_curves:
        stages.append(_curves(data, m_curves, 3))
    if matrix:
        numbers = [number / 65536 for number in struct.unpack_from(">12i", data, matrix)]
        stages.append(Affine((numbers[0:3], numbers[3:6], numbers[6:9]), numbers[9:]))
    if b_curves:
        stages.append(_curves(data, b_curves, 3))
    return Lut(stages if forward else stages[::-1])


def _curves(data: bytes, start: int, count: int) -> Curves:
    curves = []
    for _ in range(count):
        curve, start = read_curve(data, start)
        curves.append(curve)
    return Curves(curves)
