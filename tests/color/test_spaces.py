import pickle
import subprocess
import sys

import numpy as np
import pytest

from fixedpage import color
from fixedpage.color import D50, D65, DEVICE_CMYK, DEVICE_GRAY, DEVICE_RGB, Color, Exponential
from fixedpage.errors import InputError
from tests.support.profiles import RED_LAB

TO_RED = Exponential((0, 1), (1, 1, 1), (1, 0, 0), 1)
CASES = [
    (DEVICE_GRAY, (0.2,), (51, 51, 51)),
    (DEVICE_RGB, (2, -1, 0.2), (255, 0, 51)),
    (color.CalGray(D65, gamma=1), (0.5,), (188, 188, 188)),
    (color.LINEAR_RGB, (0.5, 0, 1), (188, 0, 255)),
    (color.CalRGB(D65, gamma=(2, 2, 2), matrix=color.LINEAR_RGB.matrix), (0.5, 0, 1), (137, 0, 255)),
    (color.Lab(D50), RED_LAB, (255, 0, 0)),
    (color.Indexed(DEVICE_RGB, b"\1\2\3\4\5\6"), (9,), (4, 5, 6)),
    (color.Separation("Red", DEVICE_RGB, TO_RED), (0.8,), (255, 51, 51)),
    (color.DeviceN(("Red",), DEVICE_RGB, TO_RED, {"Subtype": "DeviceN"}), (1,), (255, 0, 0)),
    (color.IccBased(color.adobe_rgb_profile()), (0.5, 0.25, 0.25), (146, 62, 62)),
]


@pytest.mark.parametrize(("space", "components", "expected"), CASES)
def test_srgb_value(space, components, expected):
    assert np.array(space.to_srgb(components)) * 255 == pytest.approx(expected, abs=1)
    assert space.to_srgb_array(np.array([[components]], np.float32))[0, 0] * 255 == pytest.approx(
        expected, abs=1
    )


@pytest.mark.parametrize(("space", "components"), [case[:2] for case in CASES])
def test_colours_can_be_hashed_and_pickled(space, components):
    value = Color.of(space, components)
    assert {value} == {pickle.loads(pickle.dumps(value))}


def test_device_spaces_stay_singletons():
    assert pickle.loads(pickle.dumps(DEVICE_CMYK)) is DEVICE_CMYK


@pytest.mark.parametrize(
    ("inks", "expected"),  # as MuPDF shows them
    [
        ((1, 0, 0, 0), (0, 174, 239)),
        ((0, 1, 0, 0), (236, 0, 140)),
        ((0, 0, 1, 0), (255, 242, 0)),
        ((0, 0, 0, 1), (35, 31, 32)),
        ((0, 0, 0, 0.5), (147, 149, 152)),
        ((1, 1, 1, 1), (0, 0, 0)),
    ],
)
def test_cmyk_looks_as_in_viewers(inks, expected):
    assert np.array(DEVICE_CMYK.to_srgb(inks)) * 255 == pytest.approx(expected, abs=2)
    assert DEVICE_CMYK.to_srgb_array(np.array(inks)) * 255 == pytest.approx(expected, abs=2)


def test_bare_paper_is_white():
    assert DEVICE_CMYK.to_srgb((0, 0, 0, 0)) == (1, 1, 1)


def test_wrong_number_of_components():
    with pytest.raises(InputError, match="2 components"):
        Color.of(DEVICE_RGB, (0, 0))


def test_alpha_and_hex():
    assert Color((1, 0.5, 0), 0.5).faded(0.5) == Color((1, 0.5, 0)).with_alpha(0.25)
    assert Color((1, 0.5, 0)).hex == "#ff8000"


@pytest.mark.parametrize(
    ("interpolation", "expected"),
    [("sRGB", "#808080"), ("linearRGB", "#bcbcbc"), ("Lab", "#777777"), ("LCHab", "#777777")],
)
def test_middle_gray(interpolation, expected):
    assert color.mix(color.BLACK, color.WHITE, 0.5, interpolation).hex == expected


def test_hue_takes_the_shorter_way():
    a, b = (Color(color.lab_to_srgb((60, -20, sign * 20))) for sign in (1, -1))
    assert color.srgb_to_lab(color.mix(a, b, 0.5, "LCHab").rgb) == pytest.approx((60, -28.28, 0), abs=0.01)


def test_lab_mixes_before_clipping():
    a, b = (Color.of(color.Lab(D50, range=(-128, 127) * 2), (50, value, 0)) for value in (-120, 120))
    assert color.mix(a, b, 0.5, "Lab").hex == "#777777"


def test_profiled_colours_mix_before_clipping():
    green = Color.of(color.IccBased(color.adobe_rgb_profile()), (0, 1, 0))  # L*a*b* 83.2, -129.1, 87.2
    opposite = Color.of(color.Lab(D50, range=(-130, 130) * 2), (83.2, 129.1, -87.2))
    assert color.mix(green, opposite, 0.5, "Lab").rgb == pytest.approx([207 / 255] * 3, abs=0.01)


def test_scrgb_mixes_before_clamping():
    assert color.mix(color.scrgb(2, 0, 0), color.scrgb(0, 0, 0), 0.5, "linearRGB").hex == "#ff0000"


@pytest.mark.parametrize("interpolation", ["sRGB", "linearRGB", "Lab", "LCHab"])
def test_pixels_come_back(interpolation):
    rgb = np.random.default_rng(1).random((50, 3))
    there = color.to_space_array(rgb, interpolation)
    assert 0 <= there.min() < there.max() <= 1
    assert color.from_space_array(there, interpolation) == pytest.approx(rgb, abs=1e-4)


def test_plain_colours_need_no_numpy():
    code = "import sys, fixedpage.color as c; c.Color.of(c.DEVICE_CMYK, [.5] * 4); c.srgb_profile().is_srgb; "
    subprocess.run(
        [sys.executable, "-c", code + "assert not {'numpy', 'PIL'} & set(sys.modules)"], check=True
    )
