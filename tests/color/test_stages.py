"""The stages of an ICC transform give the same for one colour as for many."""

import random

import numpy as np
import pytest

from fixedpage.color import arrays
from fixedpage.color.stages import Grid


@pytest.mark.parametrize("size", [1, 2])
@pytest.mark.parametrize("points", [(1,), (5,), (2, 3), (4, 1, 3), (3, 3, 2, 4), (2,) * 11])
def test_one_colour_and_many(points, size):
    chance = random.Random(len(points))
    grid = Grid(chance.randbytes(int(np.prod(points)) * 3 * size), size, points, 3)
    colors = [[chance.choice([-1, 0, 0.5, 1, 2, *[chance.random()] * 5]) for _ in points] for _ in range(40)]
    assert np.allclose(
        [grid(color) for color in colors], arrays.through([grid], np.array(colors, float)), atol=1e-6
    )


def test_the_diagonal_of_a_cell_takes_only_its_ends():
    """That is what makes it tetrahedral, and keeps grays neutral."""
    grid = Grid(bytes([0, 9, 9, 9, 9, 9, 9, 255]), 1, (2, 2, 2), 1)
    assert grid([0.25] * 3) == pytest.approx([0.25])
