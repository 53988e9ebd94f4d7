import io
import re

import imagecodecs
import numpy as np
import pytest

import fixedpage
from fixedpage.errors import Log
from fixedpage.formats.xps.names import OPENXPS, XPS
from tests.support import outside, xps
from tests.support.editing import errors, filled, opened, picture, rewritten, square, text
from tests.support.fonts import box_font
from tests.support.profiles import ink_profile, linear_gray_profile

PROFILE = "/Documents/1/Pages/p.icc"
SAMPLE = [
    "aspose/pdf-samples-new.oxps",
    "autodesk/Tyrannosaurus.dwfx",
    "ghostpdl/colorcirc.xps",
    "handcrafted/Interleaved.xps",
    "mxdw/Zip64I_2FixedDoc_All_out.xps",
    "pdfsharp/eben-crop_example.xps",
    "tika/testXPS_various.xps",
    "wpf/WPF_WMPhotoImage_RGBText.xps",
    "wpf/WPF_ZTRANS_001_DIGITALLY_SIGNED.xps",
]


def pixels(data):
    with fixedpage.open(io.BytesIO(data)) as document:
        return [page.render(20).tobytes() for page in document.pages]


def test_openxps_gets_its_namespaces_and_relative_references():
    page = text("/f.ttf#0") + square("ContextColor /p.icc 1,0,0,0,1", 'Name="a"')
    data = xps.package(page, parts={"/f.ttf": box_font(), "/p.icc": ink_profile(4).data})
    parts = xps.parts_of(rewritten(data, dialect=OPENXPS))
    assert not any(xps.XPS.encode() in part for part in parts.values())
    expected = xps.parts_of(data)[xps.PAGE].replace(xps.XPS.encode(), xps.OPENXPS.encode())
    assert parts[xps.PAGE] == re.sub(rb"/(f\.ttf|p\.icc)", rb"../../../\1", expected)


def test_a_gray_colour_has_three_channels_in_xps_and_one_in_openxps():
    data = xps.package(square("ContextColor p.icc 1,0.5,0,0"), parts={PROFILE: linear_gray_profile().data})
    there = rewritten(data, dialect=OPENXPS)
    assert b'"ContextColor p.icc 1,0.5"' in opened(there).read(xps.PAGE)
    assert opened(rewritten(there, dialect=XPS)).read(xps.PAGE) == opened(data).read(xps.PAGE)
    assert pixels(there) == pixels(data)


def test_an_empty_language_becomes_undetermined():
    data = rewritten(xps.package(square(attributes="xml:lang=''")), dialect=OPENXPS)
    assert re.findall(rb'xml:lang="(\w*)"', opened(data).read(xps.PAGE)) == [b"en", b"und"]


def test_text_that_spells_a_namespace_is_not_changed():
    attribute = f'AutomationProperties.Name="{xps.XPS}"'
    data = rewritten(xps.package(square(attributes=attribute)), dialect=OPENXPS)
    assert attribute.encode() in opened(data).read(xps.PAGE)


def test_markup_with_relative_references_comes_back_byte_for_byte():
    extension = f'xmlns:mc="{xps.MC}" xmlns:v="urn:v" mc:Ignorable="v"'
    page = "<!-- kept -->\r\n<v:Note/>" + text("../../../f.ttf")
    data = xps.package(page, parts={"/f.ttf": box_font(), "/stray.bin": "?"}, page_attributes=extension)
    before, after = xps.parts_of(data), xps.parts_of(rewritten(rewritten(data, dialect=OPENXPS), dialect=XPS))
    assert before.keys() == after.keys()
    assert all(after[name] == before[name] for name in before if not name.endswith((".rels", "].xml")))


def test_hd_photo_and_jpeg_xr_change_only_their_content_type_and_extension():
    """S2.12."""
    image = bytes(imagecodecs.jpegxr_encode(np.zeros((16, 16, 3), np.uint8)))
    there = rewritten(xps.package(filled(picture("/a.wdp")), parts={"/a.wdp": image}), dialect=OPENXPS)
    back = opened(rewritten(there, dialect=XPS))
    assert opened(there).content_type("/a.jxr") == "image/jxr"
    assert b"a.jxr" in xps.parts_of(there)[xps.PAGE]
    assert (back.content_type("/a.wdp"), back.read("/a.wdp")) == ("image/vnd.ms-photo", image)


@pytest.mark.parametrize("first", [False, True])
def test_a_merge_of_both_dialects_has_that_of_the_first(first):
    merged = rewritten(*(xps.package(square(), openxps=each) for each in (first, not first)))
    other = xps.XPS if first else xps.OPENXPS
    assert not any(other.encode() in part for part in xps.parts_of(merged).values())


@pytest.mark.parametrize("name", SAMPLE)
def test_real_files_validate_and_draw_the_same_in_the_other_dialect_and_back(name):
    data = (outside.shared("corpus/xps") / name).read_bytes()
    own = opened(data).dialect
    there = rewritten(data, dialect=XPS if own is OPENXPS else OPENXPS, log=Log(), valid=False)
    back = rewritten(there, dialect=own, valid=False)
    assert opened(there).dialect is not own
    assert errors(there) == errors(back) == []
    assert pixels(there) == pixels(back) == pixels(data)
