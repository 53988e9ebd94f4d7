"""The tone curves of ICC profiles (ICC.1:2010 §10.5 and §10.16)."""

import struct
from typing import NamedTuple

from fixedpage.errors import InputError

_PARAMETER_COUNTS = (1, 3, 4, 5, 7)


class Curve(NamedTuple):
    """Evenly spaced `table` values if there are any, else (ax + b)**gamma + e from d on and cx + f below."""

    table: tuple[float, ...] = ()
    gamma: float = 1.0
    a: float = 1.0
    b: float = 0.0
    c: float = 0.0
    d: float = 0.0
    e: float = 0.0
    f: float = 0.0

    def __call__(self, x: float) -> float:
        if len(self.table) == 1:
            return self.table[0]
        if self.table:
            position = x * (len(self.table) - 1)
            index = min(int(position), len(self.table) - 2)
            return self.table[index] + (self.table[index + 1] - self.table[index]) * (position - index)
        if x < self.d:
            return self.c * x + self.f
        return float(min(max(self.a * x + self.b, 0.0), 2.0) ** self.gamma + self.e)


def read_curve(data: bytes, start: int = 0) -> tuple[Curve, int]:
    """The curve at `start`, and the offset at which a following one would begin."""
    kind = data[start : start + 4]
    try:
        if kind == b"curv":
            (count,) = struct.unpack_from(">I", data, start + 8)
            values = struct.unpack_from(f">{count}H", data, start + 12)
            end = start + 12 + 2 * (count + count % 2)
            if count > 1:
                return Curve(tuple(value / 65535 for value in values)), end
            return Curve(gamma=values[0] / 256 if values else 1.0), end
        if kind == b"para":
            (form,) = struct.unpack_from(">H", data, start + 8)
            numbers = struct.unpack_from(f">{_PARAMETER_COUNTS[form]}i", data, start + 12)
            return _parametric(*(number / 65536 for number in numbers)), start + 12 + 4 * len(numbers)
    except (struct.error, IndexError):
        pass
    raise InputError("The colour profile has a broken tone curve.")


def _parametric(gamma: float, *rest: float) -> Curve:
    gamma = min(max(gamma, 0.0), 100.0)
    if len(rest) == 3:
        return Curve((), gamma, rest[0], rest[1], e=rest[2])
    return Curve((), gamma, *rest)
