import contextlib
import random

import imagecodecs
import numpy as np
import pytest

from fixedpage import color
from fixedpage.color import (
    DEVICE_CMYK,
    Color,
    DeviceN,
    IccBased,
    Profile,
    Separation,
    context_color,
    pdf_space,
)
from fixedpage.color.profile_writer import profile_data
from fixedpage.errors import InputError
from tests.support import profiles
from tests.support.profiles import BLUE_LAB, RED_LAB, ink_profile, inks, lut, named_profile

SRGB = imagecodecs.cms_profile("srgb")


def by_littlecms(values, source, source_space, target=SRGB, target_space="rgb"):
    pixels = (np.array([values]) * 65535).round().astype(np.uint16)
    no_optimising = 0x100
    options = {"colorspace": source_space, "outcolorspace": target_space, "intent": 1, "flags": no_optimising}
    return imagecodecs.cms_transform(pixels, source, target, **options)[0] / 65535


def points(channels):
    return np.random.default_rng(1).random((200, channels))


@pytest.mark.parametrize("kind", ["mft1", "mft2", "mAB "])
@pytest.mark.parametrize("channels", [2, 3, 6, 8])
def test_tables(kind, channels):
    expected = [color.lab_to_srgb(inks(*point)) for point in points(channels) * 0.6]
    actual = IccBased(ink_profile(channels, kind)).to_srgb_array(points(channels) * 0.6)
    assert actual == pytest.approx(np.array(expected), abs=0.02)


@pytest.mark.parametrize(
    ("make", "space"),
    [
        (color.srgb_profile, "rgb"),
        (color.adobe_rgb_profile, "rgb"),
        (color.cmyk_profile, "cmyk"),
        (lambda: ink_profile(4, "mAB ", signature=b"CMYK"), "cmyk"),
    ],
)
def test_littlecms_agrees(make, space):
    profile, values = make(), points(len(space))
    difference = abs(IccBased(profile).to_srgb_array(values) - by_littlecms(values, profile.data, space))
    assert np.percentile(difference, 99) < 2 / 255


def test_cmyk_profile_matches_device_cmyk_both_ways():
    data, values = color.cmyk_profile().data, points(4)
    rgb = DEVICE_CMYK.to_srgb_array(values)
    assert abs(by_littlecms(values, data, "cmyk") - rgb).mean() < 1 / 255
    assert abs(DEVICE_CMYK.to_srgb_array(by_littlecms(rgb, SRGB, "rgb", data, "cmyk")) - rgb).mean() < 3 / 255


def test_srgb_is_recognised_by_its_numbers():
    assert Profile.load(SRGB).is_srgb
    assert color.srgb_profile().is_srgb
    assert not color.adobe_rgb_profile().is_srgb


@pytest.mark.parametrize(
    ("intent", "lightness"),
    [("perceptual", 30), (None, 50), ("RelativeColorimetric", 50), ("Saturation", 70)],
)
def test_intent_chooses_the_table(intent, lightness):
    tags = {f"A2B{n}": lut("mft2", 2, lambda *_, n=n: (30 + 20 * n, 0, 0)) for n in range(3)}
    space = IccBased(Profile.load(profile_data("Three", b"prtr2CLRLab ", tags)), intent)
    assert color.srgb_to_lab(space.to_srgb((0, 0)))[0] == pytest.approx(lightness, abs=0.01)


def test_darkest_ink_is_black_unless_the_intent_is_absolute():
    tags = {"A2B0": lut("mft2", 4, inks)}
    profile = Profile.load(profile_data("Press", b"prtrCMYKLab ", tags))
    lightness = [
        color.srgb_to_lab(IccBased(profile, i).to_srgb([1] * 4))[0] for i in (None, "absolute-colorimetric")
    ]
    assert lightness[0] < 6
    assert lightness[1] == pytest.approx(20, abs=0.5)


@pytest.mark.parametrize("channels", [2, 3, 4, 6])
def test_n_channels_become_device_n(channels):
    names = ("Cyan", "Magenta", "Yellow", "Black", "Orange", "Green")[:channels]
    space = IccBased(ink_profile(channels, names=names))
    held = pdf_space(space)
    assert isinstance(held, DeviceN)
    assert held.names == names
    assert abs(held.to_srgb_array(points(channels)) - space.to_srgb_array(points(channels))).mean() < 1 / 255


def test_one_colour_of_many_inks_is_exact():
    original = context_color(ink_profile(8), (0.1, 0, 0.9, 0.45, 0.2, 0, 0.8, 0.15), 0.5)
    held = color.pdf_color(original)
    assert (held.components, held.alpha, held.space.channels) == ((0.1, 0.9, 0.45, 0.2, 0.8, 0.15), 0.5, 6)
    expected = color.lab_to_srgb(inks(*original.components))
    assert held.space.to_srgb(held.components) == pytest.approx(expected, abs=1 / 255)


def test_what_pdf_holds_is_left_alone():
    space = color.Indexed(IccBased(color.adobe_rgb_profile()), b"abc")
    assert pdf_space(space) is space


def test_named_colour():
    profile = named_profile({"185": RED_LAB}, b"INK ", b" C")
    tint = color.named_color(profile, "ink 185 c", 0.8)
    assert (tint.hex, tint.space.name, tint.components) == ("#ff3333", "INK 185 C", (0.8,))
    assert color.named_color(profile, "185").hex == "#ff0000"
    assert color.named_color(profile, "186") is None


def test_duotone_of_named_colours():
    duotone = context_color(named_profile({"Red": RED_LAB, "Blue": BLUE_LAB}), (0.8, 0.5))
    assert duotone.space.names == ("Red", "Blue")
    assert duotone.rgb == pytest.approx((0.5, 0.1, 0.2), abs=0.005)


def test_gray_profile_with_a_tint_table_is_a_spot_colour():
    tags = {"kTRC": profiles.LINE, "A2B1": lut("mft2", 1, lambda t: RED_LAB if t else (100, 0, 0))}
    spot = context_color(Profile.load(profile_data("Signal red", b"prtrGRAYLab ", tags)), (1,))
    assert (spot.hex, spot.space.name) == ("#ff0000", "Signal red")


def test_a_dark_spot_colour_is_not_stretched_to_black():
    tags = {"A2B1": lut("mft2", 1, lambda t: (100 - 80 * t, -30 * t, -30 * t))}
    spot = context_color(Profile.load(profile_data("Teal", b"prtrGRAYLab ", tags)), (1,))
    assert spot.rgb == pytest.approx(color.lab_to_srgb((20, -30, -30)), abs=0.01)


def test_colorant_table_names_spot_colours():
    profile = ink_profile(4, names=["Gold", "Silver", "Pink", "Teal"], signature=b"CMYK")
    spot = context_color(profile, (0, 0.4, 0, 0))
    assert isinstance(spot.space, Separation)
    assert (spot.space.name, spot.components) == ("Silver", (0.4,))
    assert spot.space.to_srgb((0.4,)) == pytest.approx(color.lab_to_srgb(inks(0, 0.4, 0, 0)), abs=0.004)


def test_padding_and_clamping():
    gray = profiles.linear_gray_profile()
    assert context_color(gray, (0.5, 0, 0), 7) == Color.of(IccBased(gray), (0.5,))
    assert context_color(gray, (0.5,)).hex == "#bcbcbc"
    assert context_color(ink_profile(3, names=["Gold", "", ""]), (2,)).components == (1,)


@pytest.mark.parametrize("components", [(), (1, 1), (1, 1, 1, 1)])
def test_components_must_fit(components):
    with pytest.raises(InputError):
        context_color(color.srgb_profile(), components)


@pytest.mark.parametrize(
    ("components", "expected"),
    [((0.2, 1), "#333333"), ((1, 0.5, 0), "#ffbc00"), ((0, 0, 0, 0, 1), "#ffffff")],
)
def test_defaults_without_a_profile(components, expected):
    assert context_color(None, components).hex == expected


def test_only_a_cut_through_colour_data_makes_a_profile_unusable():
    tags = {"kTRC": profiles.LINE, "dmnd": bytes(8)}
    data = profile_data("Gray", b"mntrGRAYXYZ ", tags)
    assert Profile.load(data[:-4]).channels == 1
    with pytest.raises(InputError, match="cut short"):
        Profile.load(data[:-12])


@pytest.mark.filterwarnings("error")
def test_damaged_profiles_raise_only_input_errors():
    chance, usable = random.Random(1), 0
    originals = [ink_profile(3, kind, ["a", "b", "c"]) for kind in ("mft2", "mAB ")]
    for profile in [*originals, color.adobe_rgb_profile(), named_profile({"a": RED_LAB})] * 150:
        data = bytearray(profile.data)
        for _ in range(3):
            data[chance.randrange(len(data))] = chance.choice([0, 1, 128, 255])
        with contextlib.suppress(InputError):
            assert all(0 <= value <= 1 for value in context_color(Profile.load(data), (0.5, 0, 0)).rgb)
            usable += 1
    assert 0 < usable < 600
