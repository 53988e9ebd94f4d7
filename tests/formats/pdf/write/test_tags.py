"""What a screen reader finds: text in its place (XPS M9.9), descriptions (S9.25) and links (S9.26)."""

import io

import pikepdf
import pytest
from PIL import Image as Pillow

from fixedpage.color import BLACK
from fixedpage.fonts import Font
from fixedpage.formats.pdf.write import write
from fixedpage.geometry import Geometry, Rect
from fixedpage.images import Bitmap
from fixedpage.model import (
    ContentRef,
    Destination,
    Glyphs,
    Group,
    Image,
    Link,
    MarkedContent,
    Page,
    Path,
    Semantics,
    StructureElement,
    Uri,
)
from fixedpage.model.document import LoadedDocument
from tests.support.drawing import write_context
from tests.support.fonts import GLYPH_IDS, box_font
from tests.support.tagged_pdf import broken_rules, elements, outline

FONT = Font.load(box_font())
TRIANGLE = Path(Geometry("MLLZ", (100, 100, 150, 100, 100, 150)), BLACK)
WEB = Uri("https://example.com/")


def text(characters, y, x=10, name=None):
    ids = [GLYPH_IDS[each] for each in characters]
    run = Glyphs(FONT, 10, x, y, ids, [FONT.advances[each] for each in ids], characters, BLACK)
    return meaning(run, name=name) if name else run


def meaning(*nodes, **semantics):
    return Group(nodes, semantics=Semantics(**semantics))


def element(role, *children, page=0, **more):
    return StructureElement(
        role, [ContentRef(page, c) if isinstance(c, str) else c for c in children], **more
    )


def tagged(pages, *structure, links=(), **options):
    pages = pages if isinstance(pages[0], list) else [pages]
    document = LoadedDocument([Page(300, 300, nodes, links) for nodes in pages])
    document.structure = [element("Document", *structure)]
    out = io.BytesIO()
    write(document, out, write_context()._replace(name="a.xps", language="en"), **options)
    if options.get("pdfua"):
        assert broken_rules(out.getvalue(), "ua1") == []
    return out.getvalue()


def opened(data):
    return pikepdf.open(io.BytesIO(data))


def test_text_that_no_element_names_is_read_in_its_place():
    nodes = [text("head", 10), text("foot", 290), text("one", 50, name="a"), text("stray", 90)]
    nodes += [text("lines", 102), text("two", 150, name="b"), text("more", 150, x=27)]
    data = tagged(nodes, element("P", "a"), element("P", "b"))
    assert outline(data) == 'Document(P("head") P("one") P("straylines") P("twomore") P("foot"))'


def test_pages_with_no_named_content_keep_their_order():
    pages = [[text("first", 50)], [text("second", 50, name="a")], [text("third", 50)]]
    assert outline(tagged(pages, element("P", "a", page=1))) == 'Document(P("first") P("second") P("third"))'


def test_stray_text_does_not_enter_a_table():
    table = element("Table", element("TR", element("TD", "a")))
    data = tagged([text("cell", 50, name="a"), text("after", 90)], table)
    assert outline(data) == 'Document(Table(TR(TD("cell"))) P("after"))'


def test_artifacts_and_shapes_are_not_read():
    nodes = [meaning(text("page", 10), marked=MarkedContent("Artifact")), TRIANGLE, text("one", 50, name="a")]
    assert outline(tagged(nodes, element("P", "a"))) == 'Document(P("one"))'


def test_text_in_a_transparency_group_is_tagged_there():
    nodes = [Group([text("one", 50, name="a"), TRIANGLE, text("two", 90)], opacity=0.5)]
    pdf = opened(tagged(nodes, element("P", "a"), pdfua=True))
    [form] = pdf.pages[0].Resources.XObject.values()
    assert [each.K[0].Stm.objgen for each in elements(pdf, "P")] == [form.objgen] * 2


@pytest.mark.parametrize("role", ["Figure", "P", None])
def test_a_description_reaches_one_figure(role):
    nodes = [text("one", 50, name="a"), meaning(TRIANGLE, TRIANGLE, name="f", alt="short. long help")]
    pdf = opened(tagged(nodes, element("P", "a"), *([element(role, "f")] if role else [])))
    assert [str(each.Alt) for each in elements(pdf, "Figure")] == ["short. long help"]
    assert b"help" not in pdf.pages[0].Contents.read_bytes()


def test_the_strips_of_an_image_are_one_figure():
    bitmap = Bitmap.from_pillow(Pillow.new("L", (4, 4), 90))
    strips = [Image(bitmap, Rect.sized(50, y, 100, 20)) for y in range(100, 200, 20)]
    pdf = opened(tagged([text("one", 50, name="a"), *strips], element("P", "a"), pdfua=True))
    [figure] = elements(pdf, "Figure")
    assert list(figure.A.BBox) == [50, 100, 150, 200]


@pytest.mark.parametrize("options", [{}, {"pdfa": True}, {"pdfua": True}])
def test_a_link_is_tagged_with_its_text(options):
    nodes = [meaning(text("see ", 50), text("here", 50, x=28), text(" now", 50, x=48), name="a")]
    data = tagged(nodes, element("P", "a"), links=[Link(Rect(28, 40, 48, 53), WEB)], **options)
    assert outline(data) == 'Document(P("see " Link("here") " now"))'
    pdf = opened(data)
    [annotation], [link] = pdf.pages[0].Annots, elements(pdf, "Link")
    assert (annotation.Contents, pdf.pages[0].Tabs) == ("here", "/S")
    assert link.K[-1].Obj.objgen == annotation.objgen
    assert (
        pikepdf.NumberTree(pdf.Root.StructTreeRoot.ParentTree)[annotation.StructParent].objgen == link.objgen
    )


def test_a_link_with_no_text_says_where_it_leads():
    links = [Link(Rect(0, 200, 9, 209), WEB), Link(Rect(0, 220, 9, 229), Destination(0))]
    pdf = opened(tagged([text("one", 50, name="a")], element("P", "a"), links=links, pdfua=True))
    assert [each.Contents for each in pdf.pages[0].Annots] == [WEB.address, "Page 1"]


def test_headings_start_at_one_and_skip_no_level():
    roles = ["H3", "H5", "H5", "H3", "H"]
    nodes = [text("a", 20 + 40 * number, name=str(number)) for number in range(len(roles))]
    data = tagged(nodes, *(element(role, str(number)) for number, role in enumerate(roles)), pdfua=True)
    assert outline(data) == 'Document(H1("a") H2("a") H2("a") H1("a") H1("a"))'


def test_a_ragged_table_is_filled_and_its_headers_get_a_scope():
    nodes = [text(name, 20 + 40 * number, name=name) for number, name in enumerate("abcde")]
    rows = [
        element("TR", element("TH", "a"), element("TH", "b", row_span=9)),
        element("TR", element("TD", "c", column_span=2), element("TD", "d")),
        element("TR", element("P", "e")),
    ]
    data = tagged(nodes, element("Table", *rows), pdfua=True)
    assert (
        outline(data) == 'Document(Table(TR(TH("a") TH("b") TD()) TR(TD("c") TD("d")) TR(TD(P("e")) TD())))'
    )
    pdf = opened(data)
    assert [(each.A.Scope, each.A.get("/RowSpan")) for each in elements(pdf, "TH")] == [
        ("/Column", None),
        ("/Column", 3),
    ]


def test_misplaced_and_unknown_roles_are_mended():
    nodes = [text(name, 20 + 40 * number, name=name) for number, name in enumerate("abcd")]
    structure = [element("TD", "a"), element("L", "b"), element("Odd", "c"), element("Note", "d")]
    data = tagged(nodes, *structure, pdfua=True)
    assert outline(data) == 'Document(Div("a") L(LI(LBody("b"))) NonStruct("c") Note("d"))'
