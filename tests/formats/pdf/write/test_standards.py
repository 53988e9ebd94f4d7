"""PDF/A and PDF/UA: an independent checker passes what a file claims, and it claims no more."""

import io

import pikepdf
import pytest

import fixedpage
from tests.support.fonts import box_font, with_tables
from tests.support.outside import ROOT, shared
from tests.support.pdf import HELVETICA, indirect, mupdf, pdf, stream
from tests.support.tagged_pdf import broken_rules, claims, elements, outline, written
from tests.support.xps_input import glyphs, with_font

LEVELS = ["2b", "2u", "2a", "3b"]
TEXT = "BT/F 9 Tf 9 50 Td(Hello)Tj ET"
DRAWING = '<Path Fill="#000000" Data="M20,40L80,40 50,90Z"/>'
TAGGED = "/StructTreeRoot<</K[10 0 R]>>"
FILE = "<</Type/Filespec/F(a.csv)/Desc(Figures)/AFRelationship/Data/EF<</F{}>>>>".format(
    stream("/Subtype/text#2Fcsv", "1,2")
)


@pytest.fixture
def named(tmp_path):
    def save(data, name="report.xps"):
        (tmp_path / name).write_bytes(data)
        return tmp_path / name

    return save


def opened(data):
    return pikepdf.open(io.BytesIO(data))


def spaces(data, family):
    """Each colour space of a family, with the document that keeps it alive."""
    found = []
    document = opened(data)
    pending = list(document.objects)
    while pending:
        each = pending.pop()
        if isinstance(each, pikepdf.Array) and len(each) and each[0] == family:
            found.append((document, each))
        elif isinstance(each, pikepdf.Dictionary | pikepdf.Stream):
            pending += [item for item in each.values() if not getattr(item, "is_indirect", True)]
    return found


def tint(color):
    return f"<</FunctionType 2/Domain[0 1]/N 1/C0[1 1 1]/C1[{color}]>>"


@pytest.mark.parametrize("level", [None, *LEVELS])
def test_every_level_passes_the_checker_with_pdfua(level):
    data, _, _ = written(ROOT / "examples/example.oxps", pdfa_level=level, pdfua=True, language="en")
    assert claims(data) == (level, "1")
    assert broken_rules(data, "ua1") == []
    assert not level or broken_rules(data, level) == []


@pytest.mark.parametrize(
    "name", ["xps/tika/testXPS_various.xps", "xps/qualitylogic/mb04.xps", "pdf/pdfjs/standard_fonts.pdf"]
)
def test_real_files_pass_the_checker(name):
    data, _, _ = written(shared("corpus/" + name), pdfa_level="2a", pdfua=True, language="en", pages="1")
    assert broken_rules(data, "2a") == broken_rules(data, "ua1") == []


def test_the_checker_can_fail():
    data, _, _ = written(with_font(glyphs("A")), pdfa=True)
    assert broken_rules(data, "2b") == []
    assert "PDFUA1-STRUCT-TREE-ROOT-001" in broken_rules(data, "ua1")


def test_an_unknown_level_is_refused():
    with pytest.raises(fixedpage.UsageError, match="2b, 2u, 2a, 3b"):
        written(with_font(""), pdfa_level="1b")


def test_the_layout_gives_tags_to_a_file_that_has_none(named):
    lines = [glyphs("some words of the body text", 20, y, 10) for y in (80, 92, 104)]
    source = named(with_font(glyphs("Title", 20, 40, 24) + "".join(lines), width=400, height=400))
    data, warnings, _ = written(source, pdfua=True)
    assert outline(data).startswith('Document(H1("Title") P("some words')
    document = opened(data)
    assert (document.Root.Lang, document.docinfo.Title, warnings) == ("en", "report.xps", "")
    assert document.Root.ViewerPreferences.DisplayDocTitle


@pytest.mark.parametrize(
    ("stated", "expected"), [("fr", "fr"), ("", "de-CH"), ("und", "de-CH"), ("?", "de-CH")]
)
def test_the_option_stands_in_for_a_missing_language(stated, expected):
    data, _, _ = written(pdf(TEXT, HELVETICA, catalog=f"/Lang({stated})"), pdfa_level="2a", language="de-CH")
    document = opened(data)
    assert document.Root.Lang == expected


def test_pdfua_is_not_claimed_without_a_language(named):
    data, warnings, _ = written(named(pdf(TEXT, HELVETICA), "a.pdf"), pdfua=True, pdfa_level="2a")
    assert claims(data) == ("2a", None)
    assert "--language" in warnings


def test_pdfua_is_not_claimed_without_a_title():
    data, warnings, _ = written(pdf(TEXT, HELVETICA), pdfua=True, language="en")
    assert claims(data) == (None, None)
    assert "no title" in warnings


@pytest.mark.parametrize("level", ["2u", "2a"])
def test_unknown_glyphs_leave_only_level_b(level, named):
    nameless = with_tables(box_font(), {"cmap": None, "post": None})
    unknown = glyphs("", more='Indices="2;3"').replace('UnicodeString=""', "")
    data, warnings, _ = written(
        named(with_font("", unknown, font=nameless)), pdfa_level=level, pdfua=True, language="en"
    )
    assert claims(data) == ("2b", None)
    assert "glyphs on page 2" in warnings
    assert broken_rules(data, "2b") == []


def test_figures_without_a_description_are_listed(named):
    described = DRAWING.replace("/>", ' AutomationProperties.Name="A triangle"/>')
    source = named(with_font(*(glyphs("A") + each for each in (DRAWING, DRAWING, described, DRAWING))))
    data, warnings, _ = written(source, pdfua=True, language="en")
    assert "3 figures need a description, on pages 1-2, 4." in warnings
    document = opened(data)
    assert [each.Alt == "A triangle" for each in elements(document, "Figure")] == [False, False, True, False]
    with pytest.raises(fixedpage.StrictError):
        written(source, pdfua=True, language="en", strict=True)
    data, warnings, notes = written(source, pdfa_level="2a", language="en")
    document = opened(data)
    assert ("3 figures" in notes, warnings) == (True, "")
    assert [each.get("/Alt") for each in elements(document, "Figure")] == [None, None, "A triangle", None]


def test_a_link_element_keeps_its_annotation_in_pdfa():
    objects = {
        10: "<</S/Link/Pg 3 0 R/K[0<</Type/OBJR/Obj 11 0 R>>]>>",
        11: "<</Subtype/Link/Rect[9 48 40 60]/Contents(Greeting)/A<</S/URI/URI(https://example.com/)>>>>",
    }
    source = pdf(
        f"/Link<</MCID 0>>BDC {TEXT} EMC", HELVETICA, page="/Annots[11 0 R]", catalog=TAGGED, objects=objects
    )
    document = opened(written(source, pdfa=True)[0])
    [link], [annotation] = elements(document, "Link"), document.pages[0].Annots
    assert (link.K[0], link.K[1].Obj.objgen, annotation.Contents) == (0, annotation.objgen, "Greeting")


@pytest.mark.parametrize("level", ["2b", "3b"])
@pytest.mark.parametrize("place", ["names", "element", "content"])
def test_6_8_only_level_3_has_embedded_files(place, level):
    files = f"/AF[{indirect(FILE)}]"
    source = pdf(
        f"/P<</MCID 0>>BDC /Formula/M BDC {TEXT} EMC EMC",
        f"{HELVETICA}/Properties<</M<</A 1{files * (place == 'content')}>>>>",
        catalog=TAGGED + f"/Names<</EmbeddedFiles<</Names[(a){indirect(FILE)}]>>>>" * (place == "names"),
        objects={10: f"<</S/P/Pg 3 0 R/K 0{files * (place == 'element')}>>"},
    )
    data, warnings, _ = written(source, pdfa_level=level)
    document = opened(data)
    kept = [each for each in document.objects if isinstance(each, pikepdf.Dictionary) and "/EF" in each]
    found = [(each.UF, each.Desc, each.AFRelationship, each.EF.F.read_bytes()) for each in kept]
    assert found == ([("a.csv", "Figures", "/Data", b"1,2")] if level == "3b" else [])
    assert ("--pdfa-level 3b" in warnings) == (level == "2b")
    assert broken_rules(data, level) == []


@pytest.mark.parametrize("place", ["content", "element"])
def test_6_6_2_3_no_foreign_xmp(place):
    metadata = "/Metadata" + stream("/Type/Metadata/Subtype/XML", "<foreign/>")
    source = pdf(
        f"/P<</MCID 0>>BDC /Placed/M BDC {TEXT} EMC EMC",
        f"{HELVETICA}/Properties<</M<</Deep<</A 1{metadata * (place == 'content')}>>>>>>",
        catalog=TAGGED,
        objects={10: f"<</S/P/Pg 3 0 R/K 0{metadata * (place == 'element')}>>"},
    )
    assert b"<foreign/>" in written(source)[0]
    assert b"<foreign/>" not in written(source, pdfa=True)[0]


@pytest.mark.parametrize(
    "attributes",
    ["", "<</Subtype/NChannel/Process<</ColorSpace/DeviceCMYK/Components[/Cyan/Magenta/Yellow/Black]>>>>"],
)
def test_6_2_4_3_and_6_2_4_4_the_space_of_a_shading_is_described(attributes):
    transform = stream("/FunctionType 4/Domain[0 1 0 1]/Range[0 1 0 1 0 1 0 1]", "{0 0}")
    space = f"[/DeviceN[/Cyan/Gold]/DeviceCMYK{transform}{attributes}]"
    function = "<</FunctionType 2/Domain[0 1]/N 1/C0[0 1]/C1[1 0]>>"
    shading = f"/Shading<</S<</ShadingType 2/Coords[0 0 99 0]/ColorSpace{space}/Function{function}>>>>"
    data, _, _ = written(pdf("/S sh", shading), pdfa=True)
    [(_, array)] = spaces(data, "/DeviceN")
    assert array[4].Colorants.Gold[1] == "/Gold"
    assert not attributes or array[4].Process.ColorSpace[0] == "/ICCBased"
    assert broken_rules(data, "2b") == []


def test_6_2_4_4_one_separation_name_has_one_definition():
    colorants = f"<</Colorants<</Gold[/Separation/Gold/DeviceRGB{tint('0 1 0')}]>>>>"
    resources = (
        f"/ColorSpace<</N[/DeviceN[/Gold]/DeviceRGB{tint('0 1 0')}{colorants}]"
        f"/A[/Separation/Gold/DeviceRGB{tint('1 0 0')}]/B[/Separation/Gold/DeviceRGB{tint('0 0 1')}]>>"
    )
    content = " ".join(f"/{name} cs 1 scn {30 * at} 0 30 99 re f" for at, name in enumerate("NAB"))
    data, warnings, _ = written(pdf([content, content], resources), pdfa=True)
    definitions = {(str(each[1]), tuple(each[3].C1)) for _, each in spaces(data, "/Separation")}
    assert definitions == {("/Gold", (1, 0, 0)), ("/Gold (variant 2)", (0, 0, 1))}
    assert [mupdf(data).getpixel((x, 50)) for x in (45, 75)] == [(255, 0, 0), (0, 0, 255)]
    assert "spot colour Gold" in warnings
    assert broken_rules(data, "2b") == []


@pytest.mark.parametrize(
    "source",
    [
        pdf(page="/MediaBox[0 0 2 99]"),
        pdf(trailer=f"/Info<</Subject({'a' * 40_000})>>"),
        pdf(f"/{'a' * 128} MP"),
    ],
    ids=["page", "string", "name"],
)
def test_6_1_13_pdfa_is_not_claimed_beyond_its_limits(source):
    data, warnings, _ = written(source, pdfa=True)
    assert claims(data) == (None, None)
    assert "not marked as PDF/A" in warnings


def test_a_stream_that_ends_in_a_carriage_return_keeps_its_length():
    file = "<</F(a)/EF<</F{}>>>>".format(stream("", "a\r"))
    data, _, _ = written(pdf(catalog=f"/Names<</EmbeddedFiles<</Names[(a){file}]>>>>"), pdfa_level="3b")
    document = opened(data)
    assert document.attachments["a"].get_file().read_bytes() == b"a\r"
    assert broken_rules(data, "3b") == []
