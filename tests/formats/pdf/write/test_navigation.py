"""Links, the outline, properties and structure, from XPS (XPS §16)."""

import io
import subprocess

import pikepdf
import pytest

import fixedpage
from tests.support.outside import program, shared
from tests.support.tagged_pdf import written
from tests.support.xps import DOCUMENT, OPC, PAGE, SEQUENCE, XPS, package
from tests.support.xps_input import as_pdf, glyphs, operators, with_font

STRUCTURE = f"{XPS}/documentstructure"
SECOND_PAGE = PAGE.replace("1.fpage", "2.fpage")


def link(uri, more=""):
    return f'<Path Fill="#000000" Data="M8,4H48V24H8Z" FixedPage.NavigateUri="{uri}" {more}/>'


def destination(pdf, target):
    """The index of the page, and the point."""
    if not hasattr(target, "as_list") or target._type_name != "array":
        names = list(pdf.Root.Names.Dests.Names)
        target = names[names.index(target) + 1]
    return [page.objgen for page in pdf.pages].index(target[0].objgen), float(target[2]), float(target[3])


def test_a_web_link_covers_its_path():
    pdf = as_pdf(
        package(f'<Canvas RenderTransform="2,0,0,1,0,0">{link("https://example.com/ä (1)")}</Canvas>')
    )
    [annotation] = pdf.pages[0].Annots
    assert str(annotation.A.URI) == "https://example.com/%C3%A4%20(1)"
    assert [float(each) for each in annotation.Rect] == [12, 57, 72, 72]


def test_a_canvas_passes_its_link_to_its_children():
    pdf = as_pdf(with_font(f'<Canvas FixedPage.NavigateUri="mailto:a@example.com">{glyphs("A")}</Canvas>'))
    assert [str(each.A.URI) for each in pdf.pages[0].Annots] == ["mailto:a@example.com"]


@pytest.mark.parametrize(
    "uri", ["javascript:alert(1)", "file:///etc/passwd", "program.exe", "\\\\host\\share"]
)
def test_other_links_are_not_live(uri):
    data, warnings, _ = written(package(link(uri)))
    pdf = pikepdf.open(io.BytesIO(data))
    assert "/Annots" not in pdf.pages[0]
    assert "left out" in warnings


def test_a_link_to_a_nearby_document_is_kept():
    pdf = as_pdf(package(link("manual.pdf")))
    assert pdf.pages[0].Annots[0].A.URI == "manual.pdf"


def test_links_by_name_and_by_page_number():
    first = link("../FixedDocument.fdoc#there") + link(f"{SEQUENCE}#3")
    pdf = as_pdf(package(first, link("", 'Name="there"'), "", link_targets={2: ["there"]}))
    assert [destination(pdf, each.Dest) for each in pdf.pages[0].Annots] == [(1, 6, 72), (2, 0, 75)]


def test_a_link_to_another_document_takes_its_name_and_not_ours():
    other = (
        f'<FixedDocument xmlns="{XPS}"><PageContent Source="/other.fpage"><PageContent.LinkTargets>'
        '<LinkTarget Name="a"/></PageContent.LinkTargets></PageContent></FixedDocument>'
    )
    references = f'<DocumentReference Source="{DOCUMENT}"/><DocumentReference Source="/other.fdoc"/>'
    parts = {
        SEQUENCE: f'<FixedDocumentSequence xmlns="{XPS}">{references}</FixedDocumentSequence>',
        "/other.fdoc": other,
        "/other.fpage": f'<FixedPage xmlns="{XPS}" Width="100" Height="100" xml:lang="en" Name="a"/>',
    }
    pdf = as_pdf(
        package(link("/other.fdoc#a") + link("#a", 'Name="a"'), parts=parts, link_targets={1: ["a"]})
    )
    assert [destination(pdf, each.Dest)[0] for each in pdf.pages[0].Annots] == [1, 0]


def test_outline_levels_become_a_tree():
    rows = [(1, "One (é)"), (3, "Deep"), (1, "Two")]
    entries = "".join(
        f'<OutlineEntry OutlineLevel="{level}" Description="{title}" OutlineTarget="{SEQUENCE}#1"/>'
        for level, title in rows
    )
    structure = (
        f'<DocumentStructure xmlns="{STRUCTURE}"><DocumentStructure.Outline><DocumentOutline xml:lang="en">'
        f"{entries}</DocumentOutline></DocumentStructure.Outline></DocumentStructure>"
    )
    pdf = as_pdf(
        package(
            parts={"/a.struct": structure}, relationships={DOCUMENT: [("documentstructure", "/a.struct")]}
        )
    )
    outline = pdf.open_outline().root
    assert [(each.title, [child.title for child in each.children]) for each in outline] == [
        ("One (é)", ["Deep"]),
        ("Two", []),
    ]


def test_core_properties_reach_info_and_xmp():
    core = (
        f'<coreProperties xmlns="{OPC}/metadata/core-properties" xmlns:dc="http://purl.org/dc/elements/1.1/" '
        'xmlns:t="http://purl.org/dc/terms/"><dc:title>a) &lt;/b&gt; 字</dc:title><dc:creator>Me</dc:creator>'
        "<t:created>2006-05-04T03:02:01Z</t:created></coreProperties>"
    )
    relationships = {"/": [(f"{OPC}/relationships/metadata/core-properties", "/a.psmdcp")]}
    pdf = as_pdf(package(parts={"/a.psmdcp": core}, relationships=relationships))
    xmp = pdf.open_metadata()
    assert str(pdf.docinfo.Title) == xmp["dc:title"] == "a) </b> 字"
    assert (str(pdf.docinfo.Author), xmp["dc:creator"]) == ("Me", ["Me"])
    assert str(pdf.docinfo.CreationDate) == "D:20060504030201+00'00'"
    assert str(pdf.Root.Lang) == "en"


def tagged(*fragments):
    """Each page has the named runs a and b, a figure f, and an unnamed footer."""
    figure = '<Path Name="f" AutomationProperties.Name="A square" Fill="#000000" Data="M0,60H9V69H0Z"/>'
    page = glyphs("A", more='Name="a"') + glyphs("B", y=50, more='Name="b"') + figure + glyphs("Z", y=95)
    parts = {
        f"/{number}.frag": f'<StoryFragments xmlns="{STRUCTURE}"><StoryFragment StoryName="s" '
        'FragmentType="Content">'
        f"{fragment}</StoryFragment></StoryFragments>"
        for number, fragment in enumerate(fragments)
    }
    related = {
        name: [("storyfragments", part)] for name, part in zip((PAGE, SECOND_PAGE), parts, strict=False)
    }
    return as_pdf(with_font(*[page] * len(fragments), parts=parts, relationships=related))


def named(kind, name):
    return f'<{kind}Structure><NamedElement NameReference="{name}"/></{kind}Structure>'


def tree(element):
    """Roles, with a star for each piece of content."""
    kids = [tree(kid) if not isinstance(kid, int) and "/S" in kid else "*" for kid in element.K]
    return f"{str(element.S)[1:]}({' '.join(kids)})"


@pytest.mark.parametrize(("between", "expected"), [("", "P(* *)"), ("<StoryBreak/>", "P(*)")])
def test_a_paragraph_continues_on_the_next_page(between, expected):
    pdf = tagged(named("Paragraph", "a") + between, named("Paragraph", "b"))
    assert tree(pdf.Root.StructTreeRoot.K[0]).startswith(f"Document(Art({expected} ")


def test_lists_tables_figures_and_unnamed_text():
    item = (
        f'<ListStructure><ListItemStructure Marker="a">{named("Paragraph", "b")}</ListItemStructure>'
        "</ListStructure>"
    )
    cell = f'<TableCellStructure ColumnSpan="2">{named("Figure", "f")}</TableCellStructure>'
    table = (
        f"<TableStructure><TableRowGroupStructure><TableRowStructure>{cell}</TableRowStructure>"
        "</TableRowGroupStructure></TableStructure>"
    )
    pdf = tagged(item + table)
    document = pdf.Root.StructTreeRoot.K[0]
    assert tree(document) == "Document(Art(L(LI(Lbl(*) LBody(P(*)))) Table(TBody(TR(TD(Figure(*))))) P(*)))"
    cell = document.K[0].K[1].K[0].K[0].K[0]
    assert (cell.A.ColSpan, str(cell.K[0].Alt)) == (2, "A square")
    assert [each for each in operators(pdf) if each in ("BDC", "BMC")] == ["BDC", "BDC", "BDC", "BDC"]


def test_poppler_reads_the_structure_of_a_word_document(tmp_path):
    fixedpage.convert(shared("corpus/xps/tika/testXPS_various.xps"), tmp_path / "a.pdf")
    run = subprocess.run(
        [program("pdfinfo"), "-struct-text", tmp_path / "a.pdf"], capture_output=True, text=True
    )
    lines = [line.strip() for line in run.stdout.splitlines()]
    assert run.stderr == ""
    assert lines[:2] == ["Document", "Art"]
    assert lines.count("P (block)") == 6  # its StoryFragments have five, and leave out one caption
    assert lines[lines.index('"tika_link"') - 1].startswith("Link")
