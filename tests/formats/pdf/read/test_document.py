"""Navigation, structure, layers, metadata and extras, read and rewritten (ISO 32000-1 §8.11, §12, §14)."""

import io
from datetime import datetime, timedelta, timezone

import pikepdf
import pytest

import fixedpage
from fixedpage.annotations.on_page import with_appearances
from fixedpage.model import Attachment, ContentRef, Destination, NamedDestination, ObjectRef, Uri
from fixedpage.model.traversal import groups, placed_nodes
from tests.support.pdf import (
    HELVETICA,
    assert_drawn_alike,
    form,
    indirect,
    mupdf,
    opened,
    pdf,
    rewritten,
    stream,
)

PAGE = " 0 0 100 100 re f "
WORD = " BT /F 9 Tf 9 9 Td (word) Tj ET "
both = pytest.mark.parametrize("through", [bytes, rewritten], ids=["read", "rewritten"])


def objects(data):
    return pikepdf.open(io.BytesIO(data))


def link(entries):
    return f"/Annots[{indirect(f'<</Subtype/Link/Rect[30 20 10 10]{entries}>>')}]"


@both
@pytest.mark.parametrize(
    ("entries", "target"),
    [
        ("/A<</S/URI/URI(page.html)>>", Uri("https://example.org/a/page.html")),
        ("/Dest[4 0 R/XYZ 10 70 null]", Destination(1, 10, 30, ["XYZ", 10, 70, None])),
        ("/Dest[4 0 R/FitH 70]", Destination(1, None, 30, ["FitH", 70])),
        ("/A<</S/GoTo/D[4 0 R/FitR 1 2 3 4]>>", Destination(1, 1, 96, ["FitR", 1, 2, 3, 4])),
        ("/A<</S/Named/N/LastPage>>", Destination(1)),
        ("/Dest(there)", NamedDestination("there")),
    ],
)
def test_link(through, entries, target):
    data = pdf(["", ""], page=link(entries), catalog="/URI<</Base(https://example.org/a/)>>")
    assert opened(through(data)).page(0).links == [((10, 80, 30, 90), target, True)]


@pytest.mark.parametrize(
    ("key", "catalog"),
    [
        ("/old", "/Dests<</old<</D[4 0 R/Fit]>>>>"),
        *(
            (
                key,
                f"/Names<</Dests<</Kids[{indirect(f'<</Limits[{key}{key}]/Names[{key}[4 0 R/Fit]]>>')}]>>>>",
            )
            for key in ("(plain)", "(caf\xe9)", "<feff0041>", "<feff0416>", "<7f9fad01>", "<efbbbfc3a9>")
        ),
    ],
)
def test_a_named_destination_is_still_found_by_its_key(key, catalog):
    with objects(rewritten(pdf(["", ""], page=link(f"/Dest{key}"), catalog=catalog))) as result:
        wanted = result.pages[0].Annots[0].Dest
        names = list(result.Root.Names.Dests.Names)
        found = dict(zip(map(bytes, names[::2]), names[1::2], strict=True))[bytes(wanted)]
        assert found[0].objgen == result.pages[1].obj.objgen


@both
def test_outline(through):
    items = {
        10: "<</First 11 0 R/Last 13 0 R>>",
        11: "<</Title<feff0416>/Next 13 0 R/First 12 0 R/Count 1/Dest[3 0 R/Fit]/F 2/C[1 0 0]>>",
        12: "<</Title(Script)/A<</S/JavaScript/JS(1)>>>>",
        13: "<</Title(\x84)/Next 11 0 R/A<</S/URI/URI(mailto:a@example.org)>>>>",
    }
    first, second = opened(through(pdf(catalog="/Outlines 10 0 R", objects=items))).outline
    assert (first.title, first.target.page, first.is_open, first.extras) == (
        "Ж",
        0,
        True,
        {"F": 2, "C": [1, 0, 0]},
    )
    assert first.children[0].extras == {"A": {"S": "JavaScript", "JS": b"1"}}
    assert (second.title, second.target) == ("—", Uri("mailto:a@example.org"))


def test_page_labels():
    tree = f"<</Kids[{indirect('<</Nums[0<</S/r/St 3>>]>>')}{indirect('<</Nums[2<</S/A/P(x-)>>]>>')}]>>"
    with objects(rewritten(pdf([""] * 3, catalog=f"/PageLabels{tree}"))) as result:
        assert [page.label for page in result.pages] == ["iii", "iv", "x-A"]


@both
def test_properties(through):
    info = indirect("<</Title<feff0416>/Author(Ann)/CreationDate(D:20010203040506-05'30')/Mood(fine)>>")
    found = opened(through(pdf(trailer=f"/Info{info}", catalog="/Lang(de)"))).properties
    assert (found.title, found.author, found.language, found.other) == ("Ж", "Ann", "de", {"Mood": "fine"})
    assert found.created == datetime(2001, 2, 3, 4, 5, 6, tzinfo=timezone(-timedelta(hours=5.5)))


@both
def test_properties_from_xmp(through):
    packet = (
        '<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:d="http://purl.org/dc/elements/1.1/">'
        "<r:Description><d:creator><r:Seq><r:li>Ann</r:li><r:li>Bo</r:li>"
        "</r:Seq></d:creator></r:Description></r:RDF>"
    )
    found = opened(through(pdf(catalog=f"/Metadata{stream('', packet)}"))).properties
    assert (found.author, found.xmp) == ("Ann, Bo", packet.encode())


@both
def test_print_settings(through):
    data = pdf(catalog="/ViewerPreferences<</Duplex/DuplexFlipShortEdge/NumCopies 3>>")
    settings = opened(through(data)).print_settings()
    assert (settings.duplex, settings.copies) == ("short-edge", 3)


@both
def test_attachments(through):
    def file(name):
        content = stream("/Subtype/text#2fplain/Filter/ASCIIHexDecode", name.encode().hex())
        return f"<</F({name})/EF<</F{content}>>>>"

    page = f"/Annots[<</Subtype/FileAttachment/Rect[0 0 9 9]/FS{file('b')}>>]"
    data = pdf(page=page, catalog=f"/Names<</EmbeddedFiles<</Names[(key){file('a')}]>>>>")
    assert [*opened(through(data)).attachments()] == [
        Attachment("file", n, n.encode(), "text/plain") for n in "ab"
    ]


def test_fields_annotations_and_threads_keep_their_references():
    numbered = {
        10: "<</FT/Tx/T(name)/V(Ann)/Kids[11 0 R]>>",
        11: f"<</Subtype/Widget/Rect[0 0 9 9]/Parent 10 0 R/P 3 0 R/AP<</N{form(PAGE)}>>>>",
        12: "<</F 13 0 R>>",
        13: "<</T 12 0 R/N 13 0 R/V 13 0 R/P 3 0 R/R[0 0 9 9]>>",
    }
    catalog = (
        "/AcroForm<</Fields[10 0 R]>>/Threads[12 0 R]/OpenAction[3 0 R/Fit]/Own#20Key[1.5/a#2fb(\\(\xff)]"
    )
    data = pdf(page="/Annots[11 0 R null]/B[13 0 R]/Trans<</S/Fly>>", catalog=catalog, objects=numbered)
    with objects(rewritten(data)) as result, objects(data) as original:
        page, root = result.pages[0].obj, result.Root
        [widget] = page.Annots
        assert root.AcroForm.Fields[0].Kids[0].objgen == widget.objgen
        assert widget.P.objgen == root.OpenAction[0].objgen == root.Threads[0].F.N.P.objgen == page.objgen
        assert (widget.Parent.V, page.Trans.S, page.B[0].objgen) == ("Ann", "/Fly", root.Threads[0].F.objgen)
        assert root["/Own Key"] == original.Root["/Own Key"]


def test_the_fonts_of_a_form_stay_as_they_are_so_that_it_can_be_filled():
    font = f"<</Subtype/TrueType/BaseFont/X/FontDescriptor<</FontFile2{stream('/Length1 4', 'font')}>>>>"
    with objects(rewritten(pdf(catalog=f"/AcroForm<</Fields[]/DR<</Font<</X{font}>>>>>>"))) as result:
        assert result.Root.AcroForm.DR.Font.X.FontDescriptor.FontFile2.read_bytes() == b"font"


def test_an_appearance_in_a_default_resource_font():
    appearance = stream("/Subtype/Form/BBox[0 0 40 20]/Matrix[0 1 -1 0 0 0]", f"/Tx BMC{WORD}EMC")
    annotation = f"<</Subtype/Widget/FT/Tx/T(a)/Rect[10 10 50 90]/AP<</N{appearance}>>>>"
    catalog = f"/AcroForm<</Fields[10 0 R]/DR<<{HELVETICA}>>>>"
    page = opened(rewritten(pdf(page="/Annots[10 0 R]", catalog=catalog, objects={10: annotation}))).page(0)
    [leaf] = placed_nodes(with_appearances(page).children)
    assert (leaf.node.text, leaf.node.font.descriptor.name) == ("word", "Helvetica")


def layered(content, resources="", config="/OFF[11 0 R]", page=""):
    layers = {10: "<</Type/OCG/Name(On)>>", 11: "<</Type/OCG/Name(Off)>>"}
    catalog = f"/OCProperties<</OCGs[10 0 R 11 0 R]/D<<{config}>>>>"
    return pdf("0 0 9 9 re f " + content, resources, page=page, catalog=catalog, objects=layers)


def membership(entries):
    return indirect(f"<</Type/OCMD{entries}>>")


@pytest.mark.parametrize(
    "layer",
    [
        "10 0 R",
        "11 0 R",
        *(
            membership(f"/OCGs[10 0 R 11 0 R]/P/{policy}")
            for policy in ("AllOn", "AnyOn", "AllOff", "AnyOff")
        ),
        membership("/VE[/And 10 0 R[/Not 11 0 R]]"),
        membership("/VE[/Or 11 0 R[/Not 10 0 R]]"),
    ],
    ids=range(8),
)
def test_layer(layer):
    assert_drawn_alike(layered(f"/OC/L BDC{PAGE}EMC", f"/Properties<</L {layer}>>"))


def test_base_state():
    content = "/OC/A BDC 0 50 50 50 re f EMC /OC/B BDC 50 0 50 50 re f EMC"
    assert_drawn_alike(layered(content, "/Properties<</A 10 0 R/B 11 0 R>>", "/BaseState/OFF/ON[11 0 R]"))


def test_a_hidden_layer_still_changes_the_state():
    assert_drawn_alike(layered("/OC/L BDC 1 0 0 rg EMC 20 20 50 50 re f", "/Properties<</L 11 0 R>>"))


@pytest.mark.parametrize("layer", ["10 0 R", "11 0 R"])
def test_a_form_and_an_annotation_on_a_layer(layer):
    annotation = f"/Annots[<</Subtype/Stamp/Rect[60 60 90 90]/OC {layer}/AP<</N{form(PAGE)}>>>>]"
    data = layered("/X Do", f"/XObject<</X{form('20 20 30 30 re f', f'/OC {layer}')}>>", page=annotation)
    assert_drawn_alike(data, mupdf)


def test_a_hidden_layer_can_be_turned_on_again():
    with objects(rewritten(layered(f"/OC/L BDC{PAGE}EMC", "/Properties<</L 11 0 R>>"))) as result:
        result.Root.OCProperties.D.OFF = []
        result.save(file := io.BytesIO())
    assert mupdf(file.getvalue()).getpixel((50, 50)) == (0, 0, 0)


@both
def test_marked_content(through):
    content = f"/Artifact<</Type/Pagination>>BDC /Span/P BDC{WORD}EMC EMC /Point MP"
    content += f"/Span<</ActualText()>>BDC{WORD}EMC"
    data = pdf(content, f"{HELVETICA}/Properties<</P<</ActualText(text)/Lang(fr)/Alt(said)>>>>")
    found = [group.semantics for group in groups(opened(through(data)).page(0).children) if group.semantics]
    assert sorted(each.marked for each in found if each.marked) == [
        ("Artifact", {"Type": "Pagination"}),
        ("Point", None),
    ]
    replaced = {(each.actual_text, each.language, each.alt) for each in found if each.actual_text is not None}
    assert replaced == {("text", "fr", "said"), ("", None, None)}


def tagged(kids, content, resources="", page="", root=""):
    catalog = (
        f"/MarkInfo<</Marked true>>/StructTreeRoot{indirect(f'<</Type/StructTreeRoot/K[{kids}]{root}>>')}"
    )
    link = {10: "<</Subtype/Link/Rect[0 0 9 9]/StructParent 5>>"}
    return pdf(content, HELVETICA + resources, page=page, catalog=catalog, objects=link)


def element(role, kids, entries=""):
    return indirect(f"<</S/{role}/Pg 3 0 R/K[{kids}]{entries}>>")


def texts(document, item):
    """The structure as nested lists of roles and the text that they hold."""
    if isinstance(item, ContentRef):
        placed = placed_nodes(document.page(item.page).children)
        names = {
            id(leaf.node): leaf.node.text
            for leaf in placed
            if any(g.semantics and g.semantics.name == item.name for g in leaf.groups)
        }
        return "".join(names.values())
    return (
        "annotation"
        if isinstance(item, ObjectRef)
        else [item.role, *(texts(document, c) for c in item.children)]
    )


def marked(mcid, text):
    return f" /P<</MCID {mcid}>>BDC BT /F 9 Tf 9 {9 + 20 * mcid} Td ({text}) Tj ET EMC "


@both
def test_structure(through):
    inner = form(marked(0, "form"), "", HELVETICA)
    kids = f"1{element('Link', '<</Type/OBJR/Obj 10 0 R>>0')}<</Type/MCR/MCID 0/Stm{inner}>>"
    content = marked(0, "zero") + marked(1, "one") + "/X Do"
    document = opened(
        through(
            tagged(
                element("Own", kids),
                content,
                f"/XObject<</X{inner}>>",
                "/Annots[10 0 R]",
                "/RoleMap<</Own/P>>",
            )
        )
    )
    assert texts(document, document.structure[0]) == ["Own", "one", ["Link", "annotation", "zero"], "form"]
    assert document.extras["StructTreeRoot"] == {"RoleMap": {"Own": "P"}}


@both
def test_attributes_of_elements(through):
    entries = "/Alt(said)/ActualText(is)/Lang(fr)/ID(x)/T(title)/C/Wide/A[<</O/Table/RowSpan 2>>0]"
    root = "/ClassMap<</Wide<</O/Table/ColSpan 3>>>>"
    [cell] = opened(through(tagged(element("TD", "0", entries), marked(0, "a"), root=root))).structure
    assert (cell.alt, cell.actual_text, cell.language, cell.row_span, cell.column_span) == (
        "said",
        "is",
        "fr",
        2,
        3,
    )
    assert (cell.extras["ID"], cell.extras["T"], cell.extras["C"]) == (b"x", b"title", "Wide")


@both
def test_content_that_is_an_artifact_already_is_not_marked_twice(through):
    data = tagged(element("P", "0"), f"/Artifact<</Type/Page>>BDC{WORD}EMC" + marked(0, "a"))
    found = [group.semantics for group in groups(opened(through(data)).page(0).children) if group.semantics]
    assert [each.marked for each in found if each.marked] == [("Artifact", {"Type": "Page"})]


SIGNED = pdf(
    catalog="/AcroForm<</Fields[10 0 R]/XFA[]>>",
    objects={10: "<</FT/Sig/T(Boss)/V<</ByteRange[0 1 2 3]/Name(Ann)/M(D:20010203)>>>>"},
)


def test_rewriting_warns_that_it_breaks_a_signature():
    [warning] = fixedpage.convert(SIGNED, io.BytesIO(), to="pdf").warnings
    assert "signatures are not valid" in warning.message


def test_facts():
    facts = opened(SIGNED).facts()
    assert facts == {
        "form": "AcroForm and XFA",
        "signatures": [{"field": "Boss", "signer": "Ann", "time": "2001-02-03T00:00:00"}],
    }


def test_a_bare_host_name_is_a_web_address():
    [found] = opened(pdf(page=link("/A<</S/URI/URI(www.example.org/a)>>"))).page(0).links
    assert found.target == Uri("http://www.example.org/a")
