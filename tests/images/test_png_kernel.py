"""The kernel that parts colour from alpha gives what its Python twin gives."""

from random import Random

from fixedpage.images.read import png
from tests.support.kernels import kernel_and_twin, outcome


def test_split_rows():
    kernel, twin = kernel_and_twin(png, "split_rows")
    random = Random(1)
    for _ in range(500):
        width, height = random.randint(1, 9), random.randrange(5)
        layout = png._Layout(width, height, random.choice([8, 8, 16]), random.choice([6, 6, 4]), False)
        rows = memoryview(random.randbytes(height * layout.stride(width) + random.choice([0, 0, 0, 3])))
        assert outcome(kernel, rows, layout) == outcome(twin, rows, layout)
