import io

import pytest

import fixedpage
from tests.support.pdf import form, pdf, stream

DRAWN = ["oxps", "svg", "html", "png"]
BOX = "10 10 50 50 re f "
FADED = "/ExtGState<</G<</ca 0.5>>>>"
UNKNOWN_GLYPH = "/Font<</F<</Subtype/Type1/BaseFont/Rare/Encoding<</Differences[65/squiggle]>>>>>>"


def warnings(data, to, **options):
    report = fixedpage.convert(data, io.BytesIO(), to=to, **options)
    return " ".join(warning.message for warning in report.warnings)


@pytest.mark.parametrize("to", [*DRAWN, "pdf", "mars", "txt"])
def test_a_missing_font_is_reported_only_where_it_is_drawn(to):
    found = warnings(pdf("BT /F 9 Tf 9 9 Td (AB) Tj ET", UNKNOWN_GLYPH), to)
    assert "Rare is not embedded" in found if to in DRAWN else not found


def test_a_missing_font_is_reported_for_pdfa_but_not_for_unseen_text():
    assert "Rare is not embedded" in warnings(pdf("BT /F 9 Tf (A) Tj ET", UNKNOWN_GLYPH), "pdf", pdfa=True)
    assert not warnings(pdf("BT 3 Tr /F 9 Tf (A) Tj ET", UNKNOWN_GLYPH), "oxps")


def blended(space, content):
    return pdf(content + BOX, FADED, page=f"/Group<</S/Transparency/CS/{space}>>")


@pytest.mark.parametrize("to", DRAWN)
def test_blending_spaces_are_reported(to):
    assert "instead of CMYK" in warnings(blended("DeviceCMYK", "/G gs "), to)
    group = form("1 0 0 rg " + BOX, "/Group<</S/Transparency/I true/CS/DeviceGray>>")
    assert "in gray" in warnings(pdf("/X Do", f"/XObject<</X{group}>>"), to)


@pytest.mark.parametrize(
    ("space", "content"), [("DeviceCMYK", ""), ("DeviceGray", "/G gs 0.5 g "), ("DeviceRGB", "/G gs ")]
)
def test_a_blending_space_that_changes_nothing_is_not_reported(space, content):
    assert not warnings(blended(space, content), "oxps")


@pytest.mark.parametrize("to", ["oxps", "svg"])
def test_transfer_functions_are_reported(to):
    negative = "/ExtGState<</G<</TR<</FunctionType 2/Domain[0 1]/C0[1]/C1[0]/N 1>>>>>>"
    assert "transfer functions" in warnings(pdf("/G gs " + BOX, negative), to)


@pytest.mark.parametrize("to", ["oxps", "svg"])
def test_a_finer_mask_does_not_smooth_an_image(to):
    entries = "/Subtype/Image/ColorSpace/DeviceGray/BitsPerComponent 8/Width {0}/Height {1}"
    mask = stream(entries.format(50, 50), b"\0" + b"\xff" * 2499)
    image = stream(entries.format(2, 1) + f"/SMask{mask}", b"\0\xff")
    out = io.BytesIO()
    fixedpage.convert(pdf("100 0 0 100 0 0 cm /X Do", f"/XObject<</X{image}>>"), out, to=to)
    with fixedpage.open(out.getvalue()) as document:
        picture = document.pages[0].render(dpi=72).convert("L")
    assert [picture.getpixel((x, 50)) for x in (45, 55)] == [0, 255]
