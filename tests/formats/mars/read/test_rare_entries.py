"""Entries of the schemas that Acrobat's samples do not use."""

import io

import pytest

from fixedpage.errors import Log
from fixedpage.formats.mars.check import check
from fixedpage.model import PageRef
from fixedpage.model.traversal import groups
from tests.support import mars
from tests.support.drawing import assert_pixels, render

SQUARE = '<rect xmlns="http://www.w3.org/2000/svg" width="10" height="5" fill="#00f"/>'


def twice(data):
    """The document as it is read, and after it has been written again."""
    return mars.opened(data), mars.opened(mars.written(mars.opened(data)))


@pytest.mark.parametrize(
    "normal",
    [
        f'<Graphic BBox="0 0 10 10">{mars.svg(SQUARE)}</Graphic>',
        f'<Graphic BBox="0 0 10 10">{SQUARE}</Graphic>',
        mars.svg(SQUARE, 'width="10" height="10"'),
    ],
    ids=["svg", "fragment", "no Graphic"],
)
def test_clause_9_an_appearance_may_be_inline(normal):
    stamp = (
        f'<Stamp Rect="10 50 50 10" Flags="Print"><Appearance><Normal>{normal}</Normal></Appearance></Stamp>'
    )
    data = mars.package(more={"page/0/pg.svg.ann": mars.xml("Annotations", stamp)})
    assert check(io.BytesIO(data)) == []
    for document in twice(data):
        assert "UserXML" not in str(mars.plain(document.page(0).extras["Annots"]))
        assert_pixels(render(document), {(30, 20): "#0000ff", (30, 40): "#ffffff"})


def embedded(content, more=None):
    listing = mars.xml("EmbeddedFiles", f'<EmbeddedFile Key="k" Name="a">{content}</EmbeddedFile>')
    return mars.package(
        backbone='<EmbeddedFiles src="file/l"/>', more={"file/l": listing, "file/a": "A", "file/u": "U"}
    )


def specification(document):
    return mars.plain(document.extras["Names"])["EmbeddedFiles"]["Names"][1]


def test_ufiledata_is_a_unicode_name_or_a_second_file():
    """The schema embedded_files.rnc (appendix A)."""
    for document in twice(embedded('<FileData src="a"/><UFileData>größe</UFileData>')):
        assert specification(document)["UF"] == "größe"
    for document in twice(embedded('<FileData src="a"/><UFileData src="u"/>')):
        assert {key: file["stream"] for key, file in specification(document)["EF"].items()} == {
            "F": b"A",
            "UF": b"U",
        }


def test_clause_4_5_4_an_outside_stream_is_reported_and_its_reference_kept():
    outside = '<File Name="far.bin"/><FileFilters><Filter>LZWDecode</Filter></FileFilters>'
    data = embedded(f"<FileData>{outside}</FileData>")
    for _ in range(2):
        stream = specification(document := mars.opened(data, log := Log()))["EF"]["F"]
        assert (stream["stream"], stream["F"]["F"], stream["FFilter"]) == (b"", "far.bin", "/LZWDecode")
        assert [(entry.rule, entry.damage) for entry in log.entries] == [("4.5.4", True)]
        data = mars.written(document)


def test_clause_5_12_a_name_may_have_no_graphic():
    more = {"a.xml": mars.xml("AnnotationAppearances", '<NoGraphic Key="none"/>')}
    data = mars.written(mars.opened(mars.package(backbone='<AnnotationAppearances src="a.xml"/>', more=more)))
    assert b'<NoGraphic Key="none"/>' in mars.unzipped(data)["annotation_appearances.xml"]


def test_an_output_intent_keeps_its_name():
    """The schema backbone.rnc (appendix A)."""
    intent = '<OutputIntent Name="Press" Subtype="GTS_PDFX" OutputConditionIdentifier="x"/>'
    for document in twice(mars.package(backbone=f"<OutputIntents>{intent}</OutputIntents>")):
        assert mars.plain(document.extras["OutputIntents"])[0]["Name"] == "Press"


def test_clause_5_9_start_may_be_on_the_list_of_labels():
    labels = '<PageLabels Start="1"><PageLabel Style="Numeric"/><PageLabel Prefix="lost"/></PageLabels>'
    document = mars.opened(mars.package("", "", backbone=labels), log := Log())
    assert mars.plain(document.extras["PageLabels"]) == {"Nums": [1, {"S": "/D"}]}
    assert [entry.message for entry in log.entries] == ["A <PageLabel> is left out, since it has no Start."]


def test_clause_16_3_page_src_places_an_element_without_content():
    element = '<Elem Path="/1" Tag="Figure" Page_src="../1/info.xml"/>'
    for document in twice(mars.package("", "", more={"page/0/struct.xml": mars.xml("Structure", element)})):
        assert document.structure[0].extras["Pg"] == PageRef(1)


def test_table_20_the_graphics_state_of_a_shade_pattern():
    state = '<pdf:ExtGState Overprint="true" OverprintMode="1" StrokeAdjust="false"/>'
    pattern = f'<pdf:ShadePattern Name="p" Shader="sh">{state}</pdf:ShadePattern>'
    content = f'<defs>{mars.AXIAL}{pattern}</defs><circle r="9" fill="#000 device-color(p)"/><circle r="3"/>'
    for document in twice(mars.package(content)):
        (group,) = (group for group in groups(document.page(0).children) if group.print_state)
        assert (group.print_state, len(group.children)) == ({"OP": True, "OPM": 1, "SA": False}, 1)
