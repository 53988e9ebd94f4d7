"""Spot and wide-gamut colours under `context_colors` (XPS §15.2.4, §15.2.5, §15.3.6)."""

import io

import pikepdf
import pytest
from PIL import Image as Pillow
from PIL import ImageCms

import fixedpage
from fixedpage.color import (
    D50,
    DEVICE_CMYK,
    DEVICE_GRAY,
    DEVICE_RGB,
    Calculator,
    Color,
    DeviceN,
    Exponential,
    IccBased,
    Indexed,
    Lab,
    Separation,
    adobe_rgb_profile,
)
from fixedpage.errors import Log
from fixedpage.formats.xps.names import OPENXPS, XPS
from fixedpage.formats.xps.write import write
from fixedpage.geometry import Geometry, Rect
from fixedpage.images import Bitmap, Planes, Samples
from fixedpage.model import Image, Path
from fixedpage.model.traversal import placed_nodes
from tests.support.drawing import write_context
from tests.support.xps_input import converted
from tests.support.xps_output import assert_conforms, document_of, elements, named, reopened, written

BOX = Rect(0, 0, 100, 100)
LAB = Lab(D50, range=(-128, 127, -128, 127))
GREEN = Separation(
    "Vivid Green C", LAB, Exponential((0.0, 1.0), (100.0, 0.0, 0.0), (60.0, -100.0, 30.0), 1.0)
)
ADOBE = IccBased(adobe_rgb_profile())
both_dialects = pytest.mark.parametrize("dialect", [XPS, OPENXPS], ids=str)


def inks(count):
    """Red falls with the first ink, green with the last, and blue stays."""
    code = f"{{ 1 exch sub {count} 1 roll {'pop ' * (count - 2)} 1 exch sub exch 1 }}"
    tint = Calculator((0.0, 1.0) * count, (0.0, 1.0) * 3, code.encode())
    return DeviceN(tuple(f"Ink {number}" for number in range(count)), DEVICE_RGB, tint)


def kept(*nodes, dialect=OPENXPS, log=None):
    out = io.BytesIO()
    context = write_context()._replace(log=log or Log(strict=True))
    write(document_of(list(nodes)), out, context, dialect=dialect, context_colors=True)
    assert_conforms(out.getvalue())
    return out.getvalue()


def square(space, *components):
    return Path(Geometry.rectangle(BOX), Color.of(space, components))


def first_leaf(data):
    return next(placed_nodes(reopened(data).page(0).children)).node


@both_dialects
def test_a_spot_colour_keeps_its_name_and_tint_through_xps_and_back_to_pdf(dialect):
    """M8.33 to M8.37."""
    data = kept(square(GREEN, 0.6), dialect=dialect)
    color = first_leaf(data).fill
    assert (color.space.name, color.components) == ("Vivid Green C", (0.6,))
    assert color.rgb == pytest.approx(GREEN.to_srgb([0.6]), abs=0.01)
    pdf = pikepdf.open(io.BytesIO(converted(data)))
    assert [space[1] for space in pdf.pages[0].Resources.ColorSpace.values()] == ["/Vivid Green C"]


def test_little_cms_finds_the_tint_in_the_profile_beyond_srgb():
    """M8.19."""
    (profile,) = named(kept(square(GREEN, 1.0), square(GREEN, 0.5)), ".icm").values()
    solid = Pillow.new("L", (1, 1), 255)
    as_it_is = ImageCms.Flags.NOWHITEONWHITEFIXUP  # Else it takes the highest gray for white.
    target = ImageCms.createProfile("LAB")
    lab = ImageCms.profileToProfile(solid, io.BytesIO(profile), target, 1, "LAB", flags=as_it_is)
    assert lab.getpixel((0, 0)) == pytest.approx((60 * 2.55, 128 - 100, 128 + 30), abs=2)


@both_dialects
@pytest.mark.parametrize("tints", [(0.5, 0.25), (0.5, 0.0, 0.0, 0.0, 0.25), (0.5, 0.1, 0.1, 0.25)])
def test_several_inks_share_a_profile_that_names_those_in_use(tints, dialect):
    """XPS §15.2.4."""
    color = first_leaf(kept(square(inks(len(tints)), *tints), dialect=dialect)).fill
    assert color.space.names == tuple(f"Ink {number}" for number, tint in enumerate(tints) if tint)
    assert color.rgb == pytest.approx((0.5, 0.75, 1.0), abs=0.01)


def test_a_wide_gamut_colour_keeps_its_profile():
    color = first_leaf(kept(square(ADOBE, 0.0, 1.0, 0.0))).fill
    assert (color.space.profile, color.components) == (ADOBE.profile, (0.0, 1.0, 0.0))


def test_a_lab_colour_beyond_srgb_becomes_scrgb():
    """XPS §15.2.2."""
    (path,) = elements(kept(square(LAB, 60, -100, 30)), "Path")
    _, red, green, _ = map(float, path.get("Fill").removeprefix("sc#").split(","))
    assert red < -0.1 < 0.3 < green


def test_without_the_option_the_warning_names_it():
    log = Log()
    written([square(GREEN, 0.1), square(ADOBE, 0.0, 1.0, 0.0)], log=log)
    assert ["--context-colors" in entry.message for entry in log.entries] == [True, True]


def test_a_name_that_is_not_ascii_is_changed_with_a_warning():
    """M8.36."""
    log = Log()
    data = kept(square(Separation("Grün", LAB, GREEN.tint), 1.0), log=log)
    assert (first_leaf(data).fill.space.name, len(log.entries)) == ("Gr?n", 1)


def test_the_option_reaches_the_writer():
    pdf = pikepdf.new()
    page = pdf.add_blank_page(page_size=(50, 50))
    tint = pikepdf.Dictionary(FunctionType=2, Domain=[0, 1], C0=[1, 1, 1], C1=[1, 0.5, 0], N=1)
    space = [pikepdf.Name.Separation, pikepdf.Name.Gold, pikepdf.Name.DeviceRGB, tint]
    page.Resources = pikepdf.Dictionary(ColorSpace=pikepdf.Dictionary(S=space))
    page.Contents = pdf.make_stream(b"/S cs 1 sc 0 0 50 50 re f")
    pdf.save(source := io.BytesIO())
    assert first_leaf(converted(source.getvalue(), "oxps", context_colors=True)).fill.space.name == "Gold"
    with pytest.raises(fixedpage.UsageError, match="context_colors"):
        converted(source.getvalue(), "png", context_colors=True)


@both_dialects
@pytest.mark.parametrize("is_masked", [False, True])
@pytest.mark.parametrize(
    ("space", "pixel"),
    [
        (GREEN, [77]),
        (Indexed(inks(2), bytes([0, 0, 128, 64])), [1]),
        (inks(4), [128, 0, 0, 64]),
        (inks(5), [128, 0, 0, 0, 64]),
        (ADOBE, [60, 200, 90]),
        (DEVICE_CMYK, [200, 0, 30, 0]),
    ],
    ids=["spot", "duotone", "four inks", "five inks", "wide RGB", "CMYK"],
)
def test_an_image_keeps_its_channels_without_a_warning(space, pixel, is_masked, dialect):
    alpha = Samples(16, 16, 8, DEVICE_GRAY, bytes([100]) * 256) if is_masked else None
    bitmap = Bitmap.from_planes(Planes(Samples(16, 16, 8, space, bytes(pixel) * 256), alpha))
    data = kept(Image(bitmap, BOX), dialect=dialect)
    shown = first_leaf(data).bitmap.pillow().convert("RGBA").getpixel((8, 8))
    assert shown == pytest.approx(bitmap.pillow().convert("RGBA").getpixel((8, 8)), abs=6)
    assert [finding for finding in fixedpage.validate(data) if finding.rule in ("S2.12", "S8.17")] == []
    if is_masked or space not in (ADOBE, DEVICE_CMYK):
        assert "ColorConvertedBitmap" in elements(data, "ImageBrush")[0].get("ImageSource")
