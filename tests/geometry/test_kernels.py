"""The kernels of matrices, rectangles and outlines give what their Python twins give."""

import math
from random import Random

import pytest

from fixedpage.geometry import Geometry, Matrix, Rect, matrix, outline
from tests.support.kernels import kernel_and_twin, outcome

EDGES = [0.0, 0.0, 0.0, -0.0, 1.0, 1, math.inf, math.nan]


def number(random):
    return random.choice(EDGES) if random.random() < 0.4 else random.uniform(-9, 9)


@pytest.mark.parametrize(
    ("name", "classes"),
    [
        ("then", (Matrix, Matrix)),
        ("transformed", (Rect, Matrix)),
        ("union", (Rect, Rect)),
        ("intersection", (Rect, Rect)),
    ],
)
def test_same_results(name, classes):
    kernel, twin = kernel_and_twin(matrix, name)
    random = Random(1)

    for _ in range(5000):
        arguments = [cls(*(number(random) for _ in cls._fields)) for cls in classes]
        assert outcome(kernel, *arguments) == outcome(twin, *arguments)


def test_bounds():
    kernel, twin = kernel_and_twin(outline, "bounds")
    random = Random(2)
    for _ in range(5000):
        geometry = Geometry("ML", [number(random) for _ in range(random.randrange(7))])
        assert outcome(kernel, geometry) == outcome(twin, geometry)
