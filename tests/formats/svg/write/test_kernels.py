"""The kernels that spell SVG give what their twins give."""

import math
from collections import defaultdict
from dataclasses import replace
from random import Random

import pytest

from fixedpage.formats.svg.write import markup, text
from fixedpage.geometry import IDENTITY, Geometry, Matrix
from fixedpage.geometry.outline import ARITY
from tests.support.kernels import kernel_and_twin, outcome
from tests.support.svg_output import run

RARE = [0, 0.0, -0.0, 1, 0.5, 1e-9, 999999.95, 9999999.5, 0.9999999996, 1e31, -1e300, math.inf, math.nan]
LETTERS = 'ab é&<>"\t\n\x00\x7f\ud7ff\ud800\udfff\ue000\ufffd\ufffe\uffff\U0001d400'
RUN = run("A")


def value(random):
    if random.random() < 0.03:
        return random.choice(RARE)
    if random.random() < 0.2:
        return random.randint(-9999, 9999) / 2 ** random.randrange(14)  # these make ties
    return round(random.uniform(-1, 1) * 10 ** random.randint(-4, 10), random.randrange(13))


def words(random):
    return "".join(random.choices(LETTERS, k=random.randrange(4)))


def geometry(random):
    verbs = "".join(random.choices("MLCZ", k=random.randrange(5)))
    return Geometry(verbs, [value(random) for verb in verbs for _ in range(ARITY[verb])])


def matrix(random):
    return random.choice([None, IDENTITY, *[Matrix(*(value(random) for _ in range(6)))] * 8])


def attributes(random):
    return {name: random.choice([None, words(random), value(random)]) for name in ("x", "xml:lang")}


def glyph_run(random):
    def ems():
        return value(random) if random.random() < 0.05 else random.randint(-500, 4096) / 4096

    ids = [random.randrange(5) for _ in range(random.randrange(7))]
    return replace(
        RUN,
        ids=ids,
        advances=[ems() for _ in ids],
        texts=random.choice(["a" * len(ids), [words(random) for _ in ids]]),
        offsets=random.choice([None, [(ems(), ems()) for _ in ids]]),
        **{name: random.random() < 0.1 for name in ("rtl", "sideways", "italic")},
    )


@pytest.mark.parametrize(
    ("module", "name", "arguments"),
    [
        (markup, "number", lambda random: [value(random)]),
        (markup, "escape", lambda random: [words(random)]),
        (markup, "transform", lambda random: [matrix(random)]),
        (markup, "path_data", lambda random: [geometry(random)]),
        (markup, "element", lambda random: ["g", attributes(random), random.choice(["", "<g/>"])]),
        (text, "uses", lambda random: [glyph_run(random), defaultdict(str, {1: "g1", 2: "g22", 3: "g3"})]),
        (text, "character_places", lambda random: [glyph_run(random)]),
    ],
)
def test_a_kernel_equals_its_twin(module, name, arguments):
    kernel, twin = kernel_and_twin(module, name)
    random = Random(1)
    for _ in range(3000):
        given = arguments(random)
        assert outcome(kernel, *given) == outcome(twin, *given), given


@pytest.mark.parametrize("sideways", [False, True])
@pytest.mark.parametrize("italic", [False, True])
def test_glyph_space_leads_to_the_origins(sideways, italic):
    glyphs = run("Aa", sideways=sideways, italic=italic, offsets=[(0.25, 0.5), (-0.125, -0.75)])
    to_user, origins = text.glyph_space(glyphs, 1000)
    for origin, expected in zip(origins, glyphs.origins(), strict=True):
        assert to_user.apply(*origin) == pytest.approx(expected)


@pytest.mark.parametrize(("rtl", "places"), [(False, "0 40 80"), (True, "80 40 0")])
def test_the_characters_of_a_cluster_share_its_width(rtl, places):
    glyphs = replace(RUN, ids=[1, 2, 3], advances=[0.5, 0.3, 1.0], texts=["fi", "", "x"], rtl=rtl)
    assert text.character_places(glyphs) == places
