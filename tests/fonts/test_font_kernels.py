"""What makes fonts quick to read gives what the slower way gives."""

import math
import random

from fontTools.cffLib import cffStandardStrings

from fixedpage.fonts import cff_strings, from_outlines
from fixedpage.geometry import Geometry
from tests.support.kernels import kernel_and_twin


def test_standard_strings_are_those_of_fonttools():
    assert cffStandardStrings == cff_strings.STANDARD_STRINGS


def test_charstrings_are_those_of_the_twin():
    kernel, twin = kernel_and_twin(from_outlines, "charstring")
    chance = random.Random(1)
    edges = [0, 107, 108, 1131, 1132, 16383, 1e9, 0.5 / 16, 1.5 / 16, math.inf, math.nan]

    def coordinate():
        units = chance.choice([0, chance.choice(edges), chance.uniform(0, 2000), chance.randrange(2000)])
        return chance.choice([1, -1]) * units / 1024

    for _ in range(2000):
        verbs = "".join(
            chance.choice("MLCZ") * chance.choice([1, 1, 2, 25]) for _ in range(chance.randrange(5))
        )
        count = 2 * len(verbs.replace("Z", "")) + 4 * verbs.count("C")
        outline = Geometry(verbs, [coordinate() for _ in range(count)])
        width = chance.choice([0, 90, 600, 2048])
        assert kernel(outline, width, 1024) == twin(outline, width, 1024), outline
