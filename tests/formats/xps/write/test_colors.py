import io
from dataclasses import replace

import pytest
from PIL import Image as Pillow
from PIL import ImageCms

from fixedpage.color import (
    DEVICE_CMYK,
    DEVICE_GRAY,
    DEVICE_RGB,
    Color,
    Exponential,
    IccBased,
    Indexed,
    Separation,
    adobe_rgb_profile,
    cmyk_profile,
    scrgb,
    srgb_profile,
)
from fixedpage.errors import Log
from fixedpage.formats.xps.names import OPENXPS
from fixedpage.formats.xps.write import images
from fixedpage.geometry import Geometry, Rect
from fixedpage.images import Bitmap, Planes, Samples
from fixedpage.lower.gradient import ramp_stops
from fixedpage.model import Group, Image, LinearGradient, Page, Path, Ramp, Stream
from tests.support.drawing import assert_pixels, render
from tests.support.profiles import ink_profile, linear_gray_profile
from tests.support.xps_output import document_of, elements, libgxps, mupdf, named, written

PRESS = ink_profile(4, signature=b"CMYK")


def filled(paint, rect=(0, 0, 100, 100)):
    return Path(Geometry.rectangle(Rect(*rect)), paint)


def fill_of(data):
    (path,) = elements(data, "Path")
    return path.get("Fill")


@pytest.mark.parametrize(
    ("color", "text"),
    [
        (Color((1, 0.5, 0)), "#FF8000"),
        (Color((0, 0, 1), 0.2), "#330000FF"),
        (Color.of(IccBased(srgb_profile()), (1, 0, 0)), "#FF0000"),
        (Color.of(IccBased(linear_gray_profile()), (0.5,)), "#BCBCBC"),
        (Color.of(IccBased(adobe_rgb_profile()), (0, 0, 0)), "#000000"),
        (Color.of(IccBased(adobe_rgb_profile()), (1, 1, 1)), "#FFFFFF"),
        (scrgb(1.5, 0.000001, -0.25, 0.5), "sc#0.5,1.5,0,-0.25"),
    ],
)
def test_colours_without_a_profile(color, text):
    assert fill_of(written([filled(color)])) == text


@pytest.mark.parametrize(
    ("color", "profile", "values"),
    [
        (Color.of(IccBased(PRESS), (0, 1, 0.25, 0), 0.5), PRESS, "0.5,0,1,0.25,0"),
        (Color.of(DEVICE_CMYK, (0, 0, 0, 1)), cmyk_profile(), "1,0,0,0,1"),
        (
            Color.of(Indexed(DEVICE_CMYK, bytes([0, 0, 0, 0, 255, 0, 0, 0])), (1,)),
            cmyk_profile(),
            "1,1,0,0,0",
        ),
    ],
)
def test_context_colours(color, profile, values):
    data = written([filled(color)])
    keyword, uri, numbers = fill_of(data).split()
    assert (keyword, numbers) == ("ContextColor", values)
    assert named(data, ".icm") == {uri: profile.data}


@pytest.mark.parametrize("dialect", [{}, {"dialect": OPENXPS}])
def test_libgxps_finds_the_profile(dialect):
    assert libgxps(written([filled(Color.of(DEVICE_CMYK, (0, 1, 1, 0)))], **dialect))


@pytest.mark.parametrize(
    "color",
    [Color.of(IccBased(adobe_rgb_profile()), (0, 1, 0.25)), Color.of(IccBased(ink_profile(6)), (0.5,) * 6)],
)
def test_other_icc_colours_become_srgb_so_that_libgxps_draws_the_page(color):
    log = Log()
    data = written([filled(color)], log=log)
    assert fill_of(data) == color.hex.upper()
    assert "nearest sRGB" in log.entries[0].message
    assert libgxps(data)


def cmyk_image(space=DEVICE_CMYK, data=bytes([255, 0, 0, 0, 0, 51, 0, 255]), alpha=None, **entries):
    planes = Planes(Samples(2, 1, 8, space, data, **entries), alpha)
    return Image(Bitmap.from_planes(planes), Rect(0, 0, 100, 100))


@pytest.mark.parametrize(
    ("image", "profile"),
    [
        (cmyk_image(), cmyk_profile()),
        (cmyk_image(IccBased(PRESS)), PRESS),
        (cmyk_image(data=bytes([0, 255, 255, 255, 255, 204, 255, 0]), decode=(1, 0) * 4), cmyk_profile()),
        (cmyk_image(Indexed(DEVICE_CMYK, bytes([0, 51, 0, 255, 255, 0, 0, 0])), b"\1\0"), cmyk_profile()),
    ],
)
def test_a_cmyk_image_keeps_its_inks_and_profile(image, profile):
    data = written([image])
    (tiff,) = (Pillow.open(io.BytesIO(each)) for each in named(data, ".tif").values())
    assert (tiff.mode, tiff.tobytes()) == ("CMYK", bytes([255, 0, 0, 0, 0, 51, 0, 255]))
    assert tiff.info["icc_profile"] == profile.data


def test_viewers_show_a_cmyk_image():
    data = written([replace(cmyk_image(), interpolate=False)])
    red, green, blue = mupdf(data).getpixel((45, 50))
    assert red < 20 and green > 160 and blue > 220  # cyan, whether or not this MuPDF was built with ICC
    assert libgxps(data)


def test_a_cmyk_image_with_a_mask_becomes_srgb_with_a_warning():
    log = Log()
    assert not named(written([cmyk_image(alpha=Samples(2, 1, 8, DEVICE_GRAY, b"\0\xff"))], log=log), ".tif")
    assert "became sRGB" in log.entries[0].message


@pytest.mark.parametrize(
    ("profile", "alpha", "interpolate", "is_lost"),
    [
        (adobe_rgb_profile(), None, True, False),
        (adobe_rgb_profile(), None, False, True),
        (adobe_rgb_profile(), Samples(2, 1, 8, DEVICE_GRAY, b"\0\xff"), True, True),
        (srgb_profile(), Samples(2, 1, 8, DEVICE_GRAY, b"\0\xff"), True, False),
    ],
    ids=["plain", "enlarged", "masked", "masked sRGB"],
)
def test_an_image_that_loses_its_profile_says_so(profile, alpha, interpolate, is_lost):
    planes = Planes(Samples(2, 1, 8, IccBased(profile), bytes(range(6))), alpha)
    log = Log()
    data = written(
        [Image(Bitmap.from_planes(planes), Rect(0, 0, 100, 100), interpolate=interpolate)], log=log
    )
    (png,) = (Pillow.open(io.BytesIO(each)) for name, each in named(data, ".png").items() if "Images" in name)
    assert (png.info.get("icc_profile") == profile.data) == (not is_lost and not profile.is_srgb)
    assert ["became sRGB" in entry.message for entry in log.entries] == [True] * is_lost


def test_profiles_do_not_swamp_many_small_cmyk_images(monkeypatch):
    monkeypatch.setattr(images, "_SPARE_BYTES", 2 * len(cmyk_profile().data))
    log = Log()
    assert len(named(written([cmyk_image(data=bytes([n] * 8)) for n in range(4)], log=log), ".tif")) == 2
    assert "too many" in log.entries[0].message


def test_a_spot_colour_becomes_its_alternate_with_a_warning():
    gold = Separation("Gold", DEVICE_CMYK, Exponential((0, 1), (0, 0, 0, 0), (0, 0.2, 1, 0), 1))
    log = Log()
    assert fill_of(written([filled(Color.of(gold, (0.5,)))], log=log)).endswith(" 1,0,0.1,0.5,0")
    assert "Spot colours" in log.entries[0].message


@pytest.mark.parametrize(
    ("state", "word"), [({"op": True}, "overprinting"), ({"TR": {"FunctionType": 2}}, "transfer functions")]
)
def test_print_state_that_would_show_is_reported(state, word):
    log = Log()
    written([Group([filled(Color((0, 0, 0)))], print_state=state)], log=log)
    assert word in log.entries[0].message


def intent(profile):
    return {"OutputIntents": [{"DestOutputProfile": Stream({}, profile.data)}]}


def test_device_colours_are_those_of_the_output_intent():
    values = (0.8, 0.4, 0.2)
    pixel = Pillow.new("RGB", (1, 1), (204, 102, 51))
    ramp = Ramp(DEVICE_RGB, Exponential((0, 1), values, values, 1))
    nodes = [
        filled(Color.of(DEVICE_RGB, values), (0, 0, 30, 100)),
        filled(LinearGradient((0, 0), (100, 0), stops=ramp_stops(ramp), ramp=ramp), (30, 0, 60, 100)),
        Image(Bitmap.from_pillow(pixel), Rect(60, 0, 100, 100)),
    ]
    profile = adobe_rgb_profile()
    expected = ImageCms.profileToProfile(pixel, io.BytesIO(profile.data), ImageCms.createProfile("sRGB"))
    points = [(15, 50), (45, 50), (80, 50)]
    data = written(
        document_of(nodes, Page(100, 100, nodes, extras=intent(srgb_profile())), extras=intent(profile))
    )
    assert_pixels(render(data), dict.fromkeys(points, expected.getpixel((0, 0))), tolerance=3)
    assert_pixels(render(data, 1), dict.fromkeys(points, "#cc6633"), tolerance=3)
