"""The kernels of matrices and rectangles give what their Python twins give."""

import math
from random import Random

import pytest

from fixedpage.geometry import Matrix, Rect, matrix
from tests.support.kernels import kernel_and_twin, outcome

EDGES = [0.0, 0.0, 0.0, -0.0, 1.0, 1, math.inf, math.nan]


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

    def number():
        return random.choice(EDGES) if random.random() < 0.4 else random.uniform(-9, 9)

    for _ in range(5000):
        arguments = [cls(*(number() for _ in cls._fields)) for cls in classes]
        assert outcome(kernel, *arguments) == outcome(twin, *arguments)
