import pytest

from fixedpage.errors import InputError, LimitError, Log
from fixedpage.formats.mars.read import read_folder
from fixedpage.model import ContentRef, Destination, PageRef, ReadContext, StructureElement
from fixedpage.model.traversal import placed_nodes
from fixedpage.model.values import as_dictionary, direct
from tests.support import mars


@pytest.fixture
def rich():
    return mars.opened(mars.zipped(list(mars.seeds())[1]))


def test_heights_are_flipped(rich):
    assert rich.outline[0].target == Destination(1, 1, 2, ["XYZ", 1, 98, None])
    assert rich.destinations["top"].view == ["FitH", 90]
    assert as_dictionary(rich.page(0).extras["Annots"][0])["Rect"] == [10, 70, 60, 90]


def test_a_popup_is_listed_after_its_parent(rich):
    _, note, popup = rich.page(0).extras["Annots"]
    assert (as_dictionary(note)["Popup"], as_dictionary(popup)["Parent"]) == (popup, note)


def test_a_field_and_its_widget_are_one_object(rich):
    widget = rich.page(0).extras["Annots"][0]
    assert as_dictionary(rich.extras["AcroForm"])["Fields"] == [widget]
    assert mars.plain(widget).items() >= {"FT": "/Tx", "T": "name", "V": "Ada", "DA": "/Helv 9 Tf"}.items()


def test_a_value_that_the_appearance_lacks_is_drawn(rich):
    look = direct(as_dictionary(rich.page(0).extras["Annots"][0])["AP"]["N"])
    assert [leaf.node.text for leaf in placed_nodes(look.children)] == ["Ada"]


def test_a_form_gets_the_fonts_that_it_names(rich):
    assert mars.plain(rich.extras["AcroForm"])["DR"]["Font"]["Helv"]["BaseFont"] == "/Helvetica"


def test_beads_form_a_ring(rich):
    (bead,) = rich.page(0).extras["B"]
    entries = as_dictionary(bead)
    assert entries["N"] == entries["V"] == as_dictionary(entries["T"])["F"] == bead
    assert entries["P"] == PageRef(0)


def test_extension_data_may_contain_itself(rich):
    assert mars.plain(rich.extras["Extra"]) == [1, {"Same": "up 0"}]


def test_embedded_files_are_attachments(rich):
    assert [item[:3] for item in rich.attachments()] == [("file", "a.txt", b"attached")]


def test_foreign_xml_becomes_strings():
    data = mars.package(backbone='<x:note xmlns:x="urn:x" a="1">hi</x:note>')
    assert mars.opened(data).extras["UserXML"] == {
        "XMLExtension": '<x:note xmlns:x="urn:x" a="1">hi</x:note>'
    }


def test_foreign_xml_may_have_a_relative_namespace_name():
    document = mars.opened(mars.package(backbone='<x:note xmlns:x="relative">hi</x:note>'))
    assert b'<x:note xmlns:x="relative">hi</x:note>' in mars.unzipped(mars.written(document))["backbone.xml"]


def test_structure_is_sorted_by_node_names_across_pages():
    more = {
        "page/0/struct.xml": (
            '<Structure><Elem Path="/1" Tag="Sect"/><MCR Path="/1/10" ref="pg.svg#a"/></Structure>'
        ),
        "page/1/struct.xml": mars.xml(
            "Structure", '<Elem Path="/1" Tag="Sect" Alt="all"/><MCR Path="/1/9.5" ref="pg.svg#b"/>'
        ),
    }
    structure = mars.opened(mars.package("", "", more=more)).structure
    assert structure == [StructureElement("Sect", [ContentRef(1, "b"), ContentRef(0, "a")], alt="all")]


def test_a_stale_cache_does_not_mislead():
    files = list(mars.seeds())[1]
    files["cache/names.xml"] = files["cache/names.xml"].replace("top", "gone")
    assert list(mars.opened(mars.zipped(files)).destinations) == ["top"]


def test_signatures_and_rights_are_facts():
    signature = (
        '<Signature Id="s"><SignedInfo><Reference URI="backbone.xml"/>'
        "</SignedInfo><KeyName>Ada</KeyName></Signature>"
    )
    more = {
        "META-INF/signatures.xml": f"<signatures>{signature}</signatures>",
        "META-INF/rights.xml": "<r><print>no</print></r>",
    }
    assert mars.opened(mars.package(more=more)).facts() == {
        "signatures": [{"id": "s", "signer": "Ada", "covers": ["backbone.xml"], "state": "not verified"}],
        "rights": ["print: no"],
    }


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        ({"META-INF/encryption.xml": "<encryption><EncryptedData/></encryption>"}, "encrypted"),
        ({"backbone.xml": None, "page/0/pg.svg": None}, "no backbone.xml"),
        ({"backbone.xml": "<PDF", "page/0/pg.svg": None}, "not well-formed"),
        ({"backbone.xml": mars.xml("PDF", "", 'Version="0.8.0"')}, "no pages"),
    ],
)
def test_refusals(more, cause):
    with pytest.raises(InputError, match=cause):
        mars.opened(mars.package(more=more))


@pytest.mark.parametrize("name", ["page/0/pg.svg", "page/0/info.xml"])
@pytest.mark.parametrize("data", [None, "<broken"])
def test_a_broken_page_costs_only_itself(name, data):
    log = Log()
    document = mars.opened(mars.package('<circle r="1"/>', '<circle r="1"/>', more={name: data}), log)
    is_found_again = (name, data) == ("page/0/info.xml", None)
    assert [len(page.children) for page in document.pages()] == [int(is_found_again), 1]
    assert [entry.damage for entry in log.entries] == [True]


@pytest.mark.parametrize("source", ["https://example.invalid/a", "../../outside", "link"])
def test_nothing_outside_a_folder_is_read(tmp_path, source):
    (tmp_path / "outside").write_text("secret")
    for name, text in mars.files(backbone=f'<Data type="stream" src="{source}"/>').items():
        (path := tmp_path / "in" / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
    (tmp_path / "in/link").symlink_to(tmp_path / "outside")
    log = Log()
    assert direct(read_folder(tmp_path / "in", ReadContext(log)).extras.get("Data")) is None
    assert [entry.damage for entry in log.entries] == [True]


@pytest.mark.parametrize(
    "parts",
    [
        {"backbone": '<A type="array" ID="a" ref="#a"/>'},
        {
            "more": {
                "page/0/pg.svg": mars.svg(
                    '<defs><pdf:Indexed Name="c" Base="c" HiVal="0" LookupTableSrc="/mimetype"/>'
                    '</defs><circle r="1" fill="#000 device-color(c,0)"/>'
                )
            }
        },
    ],
)
def test_cycles_are_damage(parts):
    log = Log()
    mars.written(mars.opened(mars.package(**parts), log), log=log)
    assert any(entry.damage and "itself" in entry.message for entry in log.entries)


def test_bookmarks_that_multiply_are_read_once():
    levels = "".join(
        f'<Bookmark ID="b{n}"><Bookmark ref="#b{n + 1}"/><Bookmark ref="#b{n + 1}"/></Bookmark>'
        for n in range(60)
    )
    more = {"b.xml": mars.xml("Bookmarks", levels + '<Bookmark ID="b60"><Bookmark ref="#b0"/></Bookmark>')}
    assert len(mars.opened(mars.package(backbone='<Bookmarks src="b.xml"/>', more=more)).outline) == 61


def test_a_structure_path_is_limited():
    more = {"page/0/struct.xml": f'<Structure><Elem Tag="P" Path="{"/1" * 300}"/></Structure>'}
    with pytest.raises(LimitError, match="structure tree"):
        _ = mars.opened(mars.package(more=more)).structure


def test_a_button_without_an_appearance_gets_one():
    widget = '<Widget ID="w" Rect="0 0 90 20"><AppearanceCharacteristics Caption="Send"/></Widget>'
    form = (
        '<AcroForm><Fields><Button Name="b" Flags="PushButton" Widget_ref="page/0/a#w"/></Fields></AcroForm>'
    )
    data = mars.package(
        backbone=form, info='<Annotations src="a"/>', more={"page/0/a": mars.xml("Annotations", widget)}
    )
    (button,) = mars.opened(data).page(0).extras["Annots"]
    look = direct(as_dictionary(button)["AP"]["N"])
    assert [leaf.node.text for leaf in placed_nodes(look.children)] == ["Send"]
