"""The requirements of PDF/A-2b (ISO 19005-2) that can be seen in a file's objects, by clause."""

import io
import re

import pikepdf
import pytest
from fontTools.ttLib import TTFont
from PIL import ImageCms

import fixedpage
from tests.support.outside import ROOT, shared
from tests.support.profiles import ink_profile
from tests.support.xps_input import SQUARE, as_pdf, glyphs, with_font

SOURCES = {
    "example": lambda: ROOT / "examples/example.oxps",
    "missing glyph": lambda: with_font(glyphs("A?")),
    "brushes": lambda: shared("corpus/xps/qualitylogic/mb04.xps"),
    "tagged": lambda: shared("corpus/xps/tika/testXPS_various.xps"),
    "form": lambda: next(shared("corpus/mars").glob("*/9_Form.pdfxml")),
    "unembedded fonts": lambda: shared("corpus/pdf/pdfjs/standard_fonts.pdf"),
}
FORBIDDEN_KEYS = {
    "/TR",
    "/TR2",
    "/HTP",
    "/OPI",
    "/Alternates",
    "/PS",
    "/AA",
    "/JavaScript",
    "/XFA",
    "/EF",
    "/Encrypt",
}


@pytest.fixture(scope="module", params=SOURCES)
def data(request):
    out = io.BytesIO()
    fixedpage.convert(SOURCES[request.param](), out, to="pdf", pdfa=True, pages="1")
    return out.getvalue()


@pytest.fixture
def pdf(data):
    return pikepdf.open(io.BytesIO(data))


def dictionaries(pdf):
    pending = [each for each in pdf.objects if isinstance(each, pikepdf.Object)]
    while pending:
        each = pending.pop()
        if isinstance(each, pikepdf.Dictionary | pikepdf.Stream):
            yield each
            each = list(each.values())
        if isinstance(each, list | pikepdf.Array):
            pending += [item for item in each if isinstance(item, pikepdf.Object) and not item.is_indirect]


def test_6_1_file_structure(data, pdf):
    assert re.match(rb"%PDF-1\.[0-7]\n%[\x80-\xff]{4}", data)
    assert data.endswith(b"%%EOF\n")
    assert len(pdf.trailer.ID) == 2
    assert pdf.check_pdf_syntax() == []
    assert not any("LZW" in str(each.get("/Filter")) for each in dictionaries(pdf))


def test_6_2_3_output_intent(pdf):
    [intent] = pdf.Root.OutputIntents
    profile = ImageCms.ImageCmsProfile(io.BytesIO(intent.DestOutputProfile.read_bytes())).profile
    assert (intent.S, profile.xcolor_space, profile.device_class) == ("/GTS_PDFA1", "RGB ", "mntr")
    assert profile.version < 5


def test_6_2_4_device_cmyk_has_a_default_space(pdf):
    owners = [each for each in dictionaries(pdf) if "/Resources" in each]
    assert owners
    assert all(each.Resources.ColorSpace.DefaultCMYK[1].N == 4 for each in owners)


def test_6_2_5_to_6_5_nothing_forbidden(pdf):
    for each in dictionaries(pdf):
        assert not FORBIDDEN_KEYS & set(each.keys()) or each.get("/S") in ("/Alpha", "/Luminosity")
        assert not each.get("/Interpolate")


def test_6_2_11_fonts_are_embedded_with_their_widths(pdf):
    fonts = [each for each in dictionaries(pdf) if each.get("/Type") == "/Font"]
    assert fonts
    for font in fonts:
        assert font.Subtype in ("/Type0", "/CIDFontType0", "/CIDFontType2")
        if font.Subtype == "/CIDFontType0":
            assert font.FontDescriptor.FontFile3.Subtype == "/CIDFontType0C"
        elif font.Subtype == "/CIDFontType2":
            program = TTFont(io.BytesIO(font.FontDescriptor.FontFile2.read_bytes()))
            assert font.CIDToGIDMap == "/Identity"
            for first, widths in zip(list(font.W)[::2], list(font.W)[1::2], strict=True):
                assert first > 0  # .notdef must not be shown
                for glyph, width in enumerate(widths, first):
                    advance = program["hmtx"][program.getGlyphName(glyph)][0]
                    assert float(width) == pytest.approx(advance * 1000 / program["head"].unitsPerEm, abs=1)


def test_6_3_annotations_are_printed_links(pdf):
    assert {(str(each.Subtype), int(each.F)) for each in pdf.pages[0].get("/Annots", [])} <= {("/Link", 4)}


def test_6_6_metadata(pdf):
    xmp = pdf.open_metadata()
    assert xmp.pdfa_status == "2B"
    assert "/Filter" not in pdf.Root.Metadata
    assert xmp["pdf:Producer"] == str(pdf.docinfo.Producer)
    assert xmp.get("dc:title") == (str(pdf.docinfo.Title) if "/Title" in pdf.docinfo else None)


@pytest.mark.parametrize("pdfa", [False, True])
def test_6_2_4_no_undescribed_colorants(pdfa):
    markup = f'<Path Data="{SQUARE}" Fill="ContextColor /a.icc 1,0.9,0,0.3,0,0.1,0.5"/>'
    pdf = as_pdf(with_font(markup, parts={"/a.icc": ink_profile(6).data}), pdfa=pdfa)
    spaces = pdf.pages[0].Resources.ColorSpace.values()
    assert any(space[0] == "/DeviceN" for space in spaces) != pdfa
