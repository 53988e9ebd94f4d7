"""The writer's kernels give what their Python twins give."""

import math
from random import Random

import pytest

from fixedpage.formats.pdf.write import syntax
from fixedpage.geometry import Geometry, Rect
from tests.support.kernels import kernel_and_twin

EDGES = [
    0.0,
    -0.0,
    1,
    0.001,
    0.01,
    0.1,
    0.99999996,
    9999998.5,
    9999999.5,
    1e7,
    0.00048828125,
    1234.5625,
    math.inf,
    math.nan,
]


def number(random):
    value = random.uniform(-10, 10) * 10 ** random.randint(-6, 9)
    return random.choice([value, round(value, 2), float(f"{value:.7e}"), round(value), random.choice(EDGES)])


def test_numbers():
    kernel, _ = kernel_and_twin(syntax, "numbers")
    _, twin = kernel_and_twin(syntax, "number")
    random = Random(1)
    values = [number(random) for _ in range(50_000)]
    assert kernel(values).split(" ") == [twin(value) for value in values]


@pytest.mark.parametrize("name", ["path", "area"])
def test_paths(name):
    kernel, twin = kernel_and_twin(syntax, name)
    random = Random(2)
    for _ in range(2000):
        coords = [number(random) for _ in range(12)]
        for geometry in (Geometry("MLCZM", coords), Geometry.rectangle(Rect(*coords[:4]))):
            assert kernel(geometry) == twin(geometry)
