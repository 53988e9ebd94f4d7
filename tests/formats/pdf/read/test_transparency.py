"""Alpha, blend modes, groups and soft masks (ISO 32000-1 §11)."""

import pytest

from tests.support.pdf import BOX_FONT, assert_drawn_alike, form, mupdf, pdf, poppler, stream

BACKDROP = "q .9 .6 .1 rg 0 0 100 40 re f .2 .4 .8 rg 0 40 100 20 re f Q "
TWO = "1 0 0 rg 10 10 50 60 re f 0 .7 .3 rg 40 30 50 60 re f "
MODES = "Multiply Screen Overlay Darken Lighten ColorDodge ColorBurn"
MODES += " HardLight SoftLight Difference Exclusion Hue Saturation Color Luminosity"
HALF, MULTIPLY = "/ca .5/CA .5", "/BM/Multiply"


def page(content, state="", xobject="null", entries=""):
    resources = f"/ExtGState<</G<<{state}>>/Off<</SMask/None>>>>/XObject<</X {xobject}>>{BOX_FONT}"
    return pdf(BACKDROP + content, resources, page=entries)


def group(content, attributes="", state="", entries="", **options):
    return form(
        content, f"/Group<</S/Transparency{attributes}>>{entries}", f"/ExtGState<</G<<{state}>>>>", **options
    )


@pytest.mark.parametrize("mode", [*(f"/{mode}" for mode in MODES.split()), "/Compatible", "[/Screen/Normal]"])
def test_blend_mode(mode):
    assert_drawn_alike(page("/G gs " + TWO, f"/BM{mode}"))


@pytest.mark.parametrize(
    "content",
    [
        TWO,
        "20 w 20 20 m 80 80 l 80 20 l 20 80 l S",
        "BT /F 90 Tf 10 10 Td (A) Tj ET",
        "80 0 0 80 10 10 cm BI /W 1/H 1/BPC 8/CS/G/F/AHx ID 20> EI",
        "80 0 0 80 10 10 cm BI /W 2/H 2/IM true/F/AHx ID 40 80> EI",
    ],
)
@pytest.mark.parametrize("state", [HALF, MULTIPLY + HALF])
def test_alpha(content, state):
    assert_drawn_alike(page("/G gs " + content, state), poppler, most=30)


@pytest.mark.parametrize("state", ["/ca .3/CA .7", "/CA .5", "/ca .8/CA .2", HALF, "/BM/Difference"])
def test_fill_and_stroke_together(state):
    assert_drawn_alike(page("/G gs 1 0 0 rg 0 1 0 RG 20 w 20 20 60 60 re B", state), mupdf)


@pytest.mark.parametrize("outer", ["", HALF, MULTIPLY])
@pytest.mark.parametrize("inner", [HALF, "/BM/Difference"])
@pytest.mark.parametrize("attributes", ["", "/I true", "/K true", "/I true/K true"])
def test_group(attributes, inner, outer):
    data = page("/G gs /X Do", outer, group("/G gs " + TWO, attributes, inner))
    assert_drawn_alike(data, mupdf)


def test_a_form_that_is_no_group_hands_alpha_to_each_object():
    assert_drawn_alike(page("/G gs /X Do", HALF, form(TWO)), poppler)


def test_a_group_blends_in_its_own_space():
    xobject = group("/G gs " + TWO, "/I true/CS/DeviceGray", HALF)
    assert_drawn_alike(page("/X Do", "", xobject), mupdf, on_screen=False)


@pytest.mark.parametrize("attributes", ["/CS/DeviceRGB", "/CS/DeviceRGB/I true", "/CS/DeviceCMYK"])
def test_page_group(attributes):
    data = page("/G gs " + TWO, "/BM/Difference", entries=f"/Group<</S/Transparency{attributes}>>")
    assert_drawn_alike(data, mupdf, on_screen="CMYK" not in attributes)


SHAPES = "1 g 20 20 30 60 re f .5 g 50 20 30 60 re f"
INVERT = "/TR<</FunctionType 2/Domain[0 1]/C0[1]/C1[0]/N 1>>"
MASKS = {
    "luminosity": f"/S/Luminosity/G{group(SHAPES, '/CS/DeviceGray')}",
    "of colours": f"/S/Luminosity/G{group(TWO, '/CS/DeviceRGB')}",
    "without a space": f"/S/Luminosity/G{group(TWO)}",
    "alpha": f"/S/Alpha/G{group('/G gs ' + TWO, '', HALF)}",
    "backdrop": f"/S/Luminosity/BC[1]/G{group(SHAPES, '/CS/DeviceGray', box='30 30 90 90')}",
    "transfer": f"/S/Luminosity{INVERT}/G{group(SHAPES, '/CS/DeviceGray')}",
    "transfer of alpha": f"/S/Alpha{INVERT}/G{group(SHAPES)}",
    "identity transfer": f"/S/Luminosity/TR/Identity/G{group(SHAPES, '/CS/DeviceGray')}",
    "matrix": f"/S/Luminosity/G{group(SHAPES, '/CS/DeviceGray', entries='/Matrix[1 .3 0 .6 0 0]')}",
    "empty": f"/S/Luminosity/BC[.5]/G{group('', '/CS/DeviceGray')}",
}


@pytest.mark.parametrize("name", MASKS)
def test_soft_mask(name):
    assert_drawn_alike(page("/G gs 5 5 90 90 re f", f"/SMask<<{MASKS[name]}>>"))


@pytest.mark.parametrize(
    "content",
    [
        "/G gs .5 0 0 .5 0 0 cm 0 0 200 150 re f",
        "1 0 0 .5 0 30 cm /G gs 0 -60 100 200 re f",
        "/G gs 0 0 100 30 re f /Off gs 0 70 100 30 re f",
        "q /G gs 0 0 100 30 re f Q 0 70 100 30 re f",
        "/G gs " + TWO,
        "/G gs 1 0 0 1 10 0 cm /X Do",
    ],
)
def test_where_a_soft_mask_applies(content):
    assert_drawn_alike(page(content, f"/SMask<<{MASKS['luminosity']}>>", group(TWO)))


def test_a_mask_inside_a_mask():
    outer = group("/G gs 1 g 0 40 100 30 re f", "/CS/DeviceGray", f"/SMask<<{MASKS['luminosity']}>>")
    assert_drawn_alike(page("/G gs 5 5 90 90 re f", f"/SMask<</S/Luminosity/G{outer}>>"))


def test_a_soft_mask_over_an_image_that_has_its_own():
    head = "/Subtype/Image/Width 1/Height 1/BitsPerComponent 8/ColorSpace/DeviceGray"
    image = stream(f"{head}/SMask{stream(head, 'z')}", "\0")
    assert_drawn_alike(page("/G gs 90 0 0 90 5 5 cm /X Do", f"/SMask<<{MASKS['luminosity']}>>", image))


@pytest.mark.parametrize("state", ["/TR" + INVERT[3:], f"/TR2[{INVERT[3:]}/Identity/Identity/Identity]"])
def test_transfer_functions(state):
    assert_drawn_alike(page("/G gs " + TWO, state.replace("/Identity", INVERT[3:].replace("N 1", "N 3"))))


def test_overprint():
    content = "1 0 0 0 k 10 10 50 60 re f /G gs 0 0 1 0 k 40 30 50 60 re f"
    assert_drawn_alike(
        page(content, "/OP true/OPM 1", entries="/Group<</S/Transparency/CS/DeviceCMYK>>"),
        mupdf,
        on_screen=False,
    )
