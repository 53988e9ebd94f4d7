import io

import pytest
from lxml import etree

from fixedpage.color import BLACK
from fixedpage.compose.concatenation import concatenate
from fixedpage.compose.selection import select
from fixedpage.errors import LimitError, Log
from fixedpage.formats.mars.check import check
from fixedpage.geometry import Geometry, Rect
from fixedpage.model import (
    Attachment,
    Bookmark,
    ContentRef,
    Destination,
    Group,
    Link,
    Name,
    NamedDestination,
    ObjectRef,
    Page,
    PageFrame,
    Path,
    Properties,
    Ref,
    Semantics,
    Stream,
    StructureElement,
    Uri,
)
from fixedpage.model.document import LoadedDocument
from fixedpage.model.structure import content_refs
from fixedpage.model.traversal import groups, placed_nodes
from fixedpage.model.values import as_dictionary
from tests.support import mars

DOT = Path(Geometry.rectangle(Rect(1, 2, 3, 4)), BLACK)


def back(document, version="0.9", log=None):
    data = mars.written(document, version, log)
    assert check(io.BytesIO(data)) == []
    return mars.opened(data)


def rich():
    return mars.opened(mars.zipped(list(mars.seeds())[1]))


@pytest.mark.parametrize(("version", "media_type"), [("0.8", b"x-mars"), ("0.9", b"pdfxml")])
def test_the_magic_number(version, media_type):
    data = mars.written(mars.document_of(), version)
    assert data[30:].startswith(b"mimetypeapplication/vnd.adobe." + media_type + b"PK")
    assert mars.opened(data).format == f"Mars {version}"


def test_the_same_input_gives_the_same_bytes():
    assert mars.written(rich()) == mars.written(rich())


def test_everything_survives_being_written_again():
    before, after = rich(), back(rich())
    assert mars.plain(after.extras) == mars.plain(before.extras)
    assert mars.plain(after.page(0).extras) == mars.plain(before.page(0).extras)
    assert (after.outline, after.destinations) == (before.outline, before.destinations)


def test_frames_and_boxes():
    frame = PageFrame(Rect(-10, 20, 200, 300), Rect(0, 30, 100, 230), 270, 2.5)
    page = back(LoadedDocument([Page(*frame.size, [DOT], trim_box=Rect(5, 5, 50, 50), frame=frame)])).page(0)
    assert page.frame == frame
    assert page.trim_box == pytest.approx((5, 5, 50, 50))
    (leaf,) = placed_nodes(page.children)
    assert leaf.node.geometry.transformed(leaf.matrix).bounds() == pytest.approx((1, 2, 3, 4))


@pytest.mark.parametrize("version", ["0.8", "0.9"])
def test_links_and_bookmarks(version):
    targets = [Uri("https://example.org/"), NamedDestination("Größe")]
    links = [
        Link(Rect(1, 2, 3, 4), target)
        for target in [*targets, Uri("javascript:alert(1)"), Destination(1, 5, 6)]
    ]
    document = LoadedDocument([Page(100, 100, links=links), Page(100, 300)])
    document.destinations = {"Größe": Destination(1, 7, 8)}
    document.outline = [Bookmark("shut", None, [Bookmark("open", targets[1], [Bookmark("<leaf>")], True)])]
    log = Log()
    found = back(document, version, log)
    assert ["A link" in entry.message for entry in log.entries] == [True]
    assert [link.target for link in found.page(0).links] == [
        *targets,
        Destination(1, 5, 6, ["XYZ", 5, 294, None]),
    ]
    assert found.destinations["Größe"][:3] == (1, 7, 8)
    assert found.outline == [
        Bookmark("shut", None, [Bookmark("open", targets[1], [Bookmark("<leaf>", None, [])], True)])
    ]


def annotation(key, subtype, **entries):
    return Ref(key, {"Subtype": Name(subtype), "Rect": [0, 0, 9, 9], **entries})


def test_annotations_keep_their_order_and_their_replies():
    first = annotation("1", "Text")
    listed = [first, annotation("2", "Link"), annotation("3", "Text", IRT=first), annotation("4", "Novel")]
    found = back(mars.document_of(page_extras={"Annots": listed})).page(0).extras["Annots"]
    assert [as_dictionary(item)["Subtype"] for item in found] == ["Text", "Link", "Text", "Novel"]
    assert as_dictionary(found[2])["IRT"] == found[0]


@pytest.mark.parametrize(
    ("type", "value", "texts"),
    [
        ("Tx", "a\r\n<b>", ["a\r\n<b>"]),
        ("Btn", Name("Yes"), ["Yes"]),
        ("Ch", ["a", "b"], ["a", "b"]),
        ("Sig", {"Name": "Ada"}, []),
        ("Tx", "\1", []),
    ],
)
def test_values_go_to_xfdf_if_they_can(type, value, texts):
    widgets = [annotation(key, "Widget") for key in "ab"]
    inner = Ref("inner", {"T": "inner", "V": value, "Kids": widgets})
    form = {"Fields": [Ref("outer", {"T": "outer", "FT": Name(type), "Kids": [inner]})], "CO": [inner]}
    data = mars.written(mars.document_of(page_extras={"Annots": widgets}, extras={"AcroForm": form}))
    values = etree.fromstring(mars.unzipped(data)["form/form_data.xfdf"]).findall(
        ".//{*}field/{*}field/{*}value"
    )
    assert [element.text for element in values] == texts
    found = mars.opened(data)
    (field,) = as_dictionary(found.extras["AcroForm"])["CO"]
    assert mars.plain(as_dictionary(field)["V"]) == mars.plain(value)
    assert as_dictionary(field)["Kids"] == found.page(0).extras["Annots"]


def test_the_font_of_a_form_is_obfuscated():
    program = b"OTTO" + bytes(40)
    font = {
        "Type": Name("Font"),
        "Subtype": Name("Type1"),
        "FontDescriptor": {"FontFile3": Stream({}, program)},
    }
    data = mars.written(mars.document_of(extras={"AcroForm": {"Fields": [], "DR": {"Font": {"F": font}}}}))
    assert program not in mars.unzipped(data).values()
    found = mars.plain(mars.opened(data).extras)["AcroForm"]["DR"]["Font"]["F"]
    assert found["FontDescriptor"]["FontFile3"] == {"stream": program}


def test_xfa_and_the_folders_of_a_portfolio():
    top = Ref("top", {"Type": Name("Folder"), "ID": 0, "Name": ""})
    last = Ref("last", {"Type": Name("Folder"), "ID": 2, "Name": "b", "Parent": top})
    top.value["Child"] = Ref(
        "first", {"Type": Name("Folder"), "ID": 1, "Name": "a", "Parent": top, "Next": last}
    )
    form = {"Fields": [], "XFA": ["preamble", Stream({}, b"<xdp>"), "template", Stream({}, b"<t/>")]}
    extras = {"Collection": {"Type": Name("Collection"), "Folders": top}, "AcroForm": form}
    assert mars.plain(back(mars.document_of(extras=extras)).extras) == mars.plain(extras)


def test_a_name_tree_of_no_known_kind_does_not_displace_the_others():
    script = {"Names": ["a", {"Type": Name("Action"), "S": Name("JavaScript"), "JS": "run()"}]}
    extras = {"Names": {"JavaScript": script, "Novel": {"Names": ["a", 1]}}}
    data = mars.written(mars.document_of(extras=extras))
    assert b"run()" in mars.unzipped(data)["script/javascripts.xml"]
    assert mars.plain(mars.opened(data).extras) == mars.plain(extras)


def test_a_long_chain_of_extension_data():
    chain = None
    for number in range(2000):
        chain = Ref(str(number), {"Next": chain, "Number": number})
    chain, length = back(mars.document_of(extras={"Chain": chain})).extras["Chain"], 0
    while chain:
        chain, length = as_dictionary(chain).get("Next"), length + 1
    assert length == 2000


@pytest.mark.parametrize(
    ("kept", "is_markup"), [('<x:a xmlns:x="urn:x"></x:a>', True), ("<Pages></Pages>", False)]
)
def test_only_foreign_xml_becomes_markup_again(kept, is_markup):
    data = mars.written(mars.document_of(extras={"UserXML": {"XMLExtension": kept}}))
    assert (b"XMLExtension" not in mars.unzipped(data)["backbone.xml"]) == is_markup
    assert mars.plain(mars.opened(data).extras) == {"UserXML": {"XMLExtension": kept}}


def test_what_only_the_info_dictionary_says_goes_into_the_xmp():
    first = back(mars.document_of(properties=Properties("Old", "Ada", producer="P"))).properties
    found = back(
        mars.document_of(properties=first._replace(title="New", other={"Job no": "7"}, language="de"))
    ).properties
    assert (found.title, found.author, found.producer, found.other, found.language) == (
        "New",
        "Ada",
        "P",
        {"Job no": "7"},
        "de",
    )
    assert b"Old" not in found.xmp


def test_structure():
    link = annotation("link", "Link")
    marked = [Group([DOT], semantics=Semantics("a")) for _ in range(2)]
    cells = [
        StructureElement("TD", [ContentRef(0, "a"), ObjectRef(0, link)], row_span=2),
        StructureElement("TD"),
    ]
    document = mars.document_of(
        *marked, page_extras={"Annots": [link]}, structure=[StructureElement("TR", cells)]
    )
    found = back(document)
    page, (full, empty) = found.page(0), found.structure[0].children
    assert full.children == [
        *(ContentRef(0, each.semantics.name) for each in page.children),
        ObjectRef(0, *page.extras["Annots"]),
    ]
    assert (full.row_span, empty) == (2, StructureElement("TD"))


def assert_structure_is_whole(document, count):
    references = list(content_refs(document.structure))
    assert len(references) == count
    for page, name in references:
        assert name in [
            group.semantics.name for group in groups(document.page(page).children) if group.semantics
        ]


def test_merging_keeps_destinations_unique_and_structure_whole():
    merged = back(concatenate([rich(), rich()]))
    assert sorted(destination.page for destination in merged.destinations.values()) == [0, 2]
    assert [field.value["V"] for field in as_dictionary(merged.extras["AcroForm"])["Fields"]] == [
        "Ada",
        "Ada",
    ]
    assert_structure_is_whole(merged, 2)


@pytest.mark.parametrize(("indices", "count"), [([1, 0], 1), ([1], 0)])
def test_splitting_keeps_what_belongs_to_the_pages(indices, count):
    part = back(select(rich(), indices))
    assert [destination.page for destination in part.destinations.values()] == [1] * count
    assert_structure_is_whole(part, count)


def test_foreign_files_are_kept_and_left_over_pages_are_not():
    kept = {"notes.txt": b"1", "file/loose.bin": b"2", "acme/data.xml": b"3"}
    source = mars.opened(mars.package(more=kept | {"page/7/pg.svg": b"deleted"}))
    files = mars.unzipped(mars.written(source))
    assert files.items() >= kept.items()
    assert b"deleted" not in files.values()


def test_a_foreign_file_cannot_leave_the_package_or_replace_the_backbone():
    names = ["/../../evil", "/backbone.xml"]
    document = mars.document_of(attachments=lambda: [Attachment("foreign", name, b"x") for name in names])
    attached = mars.opened(mars.written(document, log=Log())).attachments()
    assert sorted(item.name for item in attached) == ["/_/_/evil", "/backbone-2.xml"]


def test_losing_signatures_is_said():
    log = Log()
    mars.written(mars.opened(mars.package(more={"META-INF/signatures.xml": "<s><Signature/></s>"})), log=log)
    assert "Signatures" in log.entries[0].message


def test_an_order_of_layers_that_multiplies_is_not_spelled_out():
    order = Ref("end", [])
    for number in range(60):
        order = Ref(str(number), [order, order])
    assert (
        len(mars.written(mars.document_of(extras={"OCProperties": {"OCGs": [], "D": {"Order": order}}})))
        < 5000
    )


def test_an_endless_chain_of_actions_is_over_the_limit():
    action = None
    for number in range(5000):
        action = Ref(str(number), {"S": Name("Named"), "Next": action})
    with pytest.raises(LimitError, match="depth"):
        mars.written(mars.document_of(extras={"OpenAction": action}))
