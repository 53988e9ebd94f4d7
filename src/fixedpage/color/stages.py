"""The steps that an ICC transform is made of. Each takes one colour; `arrays.through` takes many."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from fixedpage.color.srgb import clamp, lab_to_xyz
from fixedpage.color.tone_curves import Curve

MAX_MULTILINEAR_AXES = 6  # each one doubles the cost of interpolating
SIMPLEX_AXES = 3

Values = Sequence[float]


class Curves(NamedTuple):
    """One for each channel, from and to the range of 0 to 1."""

    curves: Sequence[Curve]

    def __call__(self, values: Values) -> Values:
        return [clamp(curve(clamp(value))) for curve, value in zip(self.curves, values, strict=True)]


class Affine(NamedTuple):
    rows: Sequence[Values]
    offsets: Values

    @classmethod
    def scaling(cls, factors: Values, offsets: Values = (0.0, 0.0, 0.0)) -> "Affine":
        x, y, z = factors
        return cls(((x, 0.0, 0.0), (0.0, y, 0.0), (0.0, 0.0, z)), offsets)

    def __call__(self, values: Values) -> Values:
        products = (math.fsum(a * b for a, b in zip(row, values, strict=True)) for row in self.rows)
        return [product + offset for product, offset in zip(products, self.offsets, strict=True)]


class LabToXyz:
    def __call__(self, values: Values) -> Values:
        return lab_to_xyz(values)


class Grid(NamedTuple):
    """A colour lookup table: tetrahedral in three channels and linear in any others, as in colour engines."""

    samples: bytes
    """Unsigned numbers of `size` bytes each. The last input varies fastest."""
    size: int
    points: Sequence[int]
    """Along each input."""
    outputs: int

    def __call__(self, values: Values) -> Values:
        totals = [0.0] * self.outputs
        for row, weight in self._corners(values):
            for channel in range(self.outputs if weight else 0):
                start = (row * self.outputs + channel) * self.size
                totals[channel] += weight * int.from_bytes(self.samples[start : start + self.size])
        return [total / (256**self.size - 1) for total in totals]

    def _corners(self, values: Values) -> list[tuple[int, float]]:
        """The rows around a colour, each with its weight."""
        first, step = 0, math.prod(self.points)
        axes = []  # for each, the share of the way to the next point, and the rows to that
        for value, count in zip(values, self.points, strict=True):
            step //= count
            position = clamp(value) * (count - 1)
            first += int(position) * step
            axes.append((position % 1, step))
        linear = min(max(len(axes) - SIMPLEX_AXES, 0), MAX_MULTILINEAR_AXES)

        corners, row, left = [], first, 1.0
        for share, step in sorted(axes[linear:], reverse=True):
            corners.append((row, left - share))
            row, left = row + step, share
        corners.append((row, left))

        for share, step in axes[:linear]:
            near = [(row, weight * (1 - share)) for row, weight in corners]
            corners = near + [(row + step, weight * share) for row, weight in corners if share]
        return corners


Stage = Curves | Affine | LabToXyz | Grid


def through(stages: Sequence[Stage], values: Values) -> Values:
    for stage in stages:
        values = stage(values)
    return values
