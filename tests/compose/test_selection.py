"""Selections, from PDF to PDF, as pikepdf reads them."""

import re
from functools import cache

import pytest

import fixedpage
from fixedpage.compose.selection import select
from fixedpage.errors import UsageError
from fixedpage.model import Attachment, Bookmark, Destination, NamedDestination, Ref, Uri
from tests.support.rich_pdf import Examined, converted, rich
from tests.support.text import document, element, page


@cache
def taken(pages):
    return converted(rich(), pages=pages)


def test_pages_come_in_the_order_asked_for():
    assert taken("3,1").texts == [["w3-text"], ["w1-text"]]


def test_links_follow_their_pages_or_go():
    assert taken("3,1").links == [[1, 1], []]


def test_destinations():
    result = taken("3,1")
    assert {name: [result.index(to[0]), *to[1:]] for name, to in result.destinations.items()} == {
        "top1": [1, "/XYZ", 20, 260, None],
        "top3": [0, "/XYZ", 20, 260, None],
    }


def test_outline():
    assert taken("3,1").outline == [("w1-title", 1), ("w3-title", 0)]


def test_pages_keep_their_labels():
    assert [page.label for page in taken("3,1").pdf.pages] == ["w8", "i"]


def test_structure_is_read_in_the_new_order():
    assert [(each.Alt, at) for each, at in taken("3,1").elements] == [("w3-alt", 0), ("w1-alt", 1)]


def test_a_link_stays_in_its_element():
    result = taken("3,1")
    assert result.elements[0][0].K[1].Obj.objgen == result.annotations("Link")[0][0].objgen


def test_fields():
    assert taken("3,1").fields == [("group.field1", "w1-value", 1), ("group.field3", "w3-value", 0)]


def test_a_thread_skips_the_pages_that_are_gone():
    assert taken("3,1").threads == [[1, 0]]


def test_a_reply_keeps_the_note_that_it_answers():
    (first,), (second,) = taken("2-3").annotations("Text")
    assert second.IRT.objgen == first.objgen
    assert first.get("/IRT") is None


def test_layers_and_embedded_files_stay():
    result = taken("3")
    (layer,) = result.root.OCProperties.OCGs
    assert [each.objgen for each in result.pdf.pages[0].Resources.Properties.values()] == [layer.objgen]
    assert result.pdf.attachments["data.txt"].get_file().read_bytes() == b"w"


def test_the_document_opens_at_its_page_if_that_is_left():
    assert "/OpenAction" not in taken("3,1").root
    assert taken("2-3").index(taken("2-3").root.OpenAction[0]) == 0


@pytest.mark.parametrize(("pages", "kept"), [("3,1", {b"1", b"3"}), ("2", {b"2"}), ("3", {b"3"})])
def test_nothing_of_a_dropped_page_is_in_the_file(pages, kept):
    assert set(re.findall(rb"w(\d)-", taken(pages).everything)) == kept


def test_a_repeated_page_has_annotations_of_its_own():
    result = taken("1,2,1")
    assert [result.index(note.P) for (note,) in result.annotations("Text")] == [0, 1, 2]
    assert [at for _, _, at in result.fields] == [0, 2, 1]
    assert [(each.get("/ID"), at) for each, at in result.elements] == [("id0", 0), ("id1", 1), (None, 2)]
    assert result.links == [[1, 1], [], [1, 1]]


def test_splitting(tmp_path):
    fixedpage.split(rich(), tmp_path / "{page}.pdf")
    parts = [Examined(path.read_bytes()) for path in sorted(tmp_path.iterdir())]
    assert [part.outline for part in parts] == [[(f"w{number}-title", 0)] for number in (1, 2, 3)]


def test_the_work_of_splitting_grows_with_the_pages_and_no_faster():
    class Counted(Destination):
        looks = 0

        @property
        def page(self):
            Counted.looks += 1
            return self[0]

    def looks(count):
        Counted.looks = 0
        places = {str(at): Counted(at) for at in range(count)}
        outline = [Bookmark(name, NamedDestination(name)) for name in places]
        source = document(*[page()] * count, destinations=places, outline=outline)
        assert all(len(select(source, [at]).outline) == 1 for at in range(count))
        return Counted.looks

    assert looks(100) == 10 * looks(10) > 0


def test_a_field_is_loaded_once_however_many_selections_reach_it():
    loads = []

    def parent():
        return Ref("parent", load=lambda: loads.append(1) or {"Kids": widgets})

    widgets = [Ref(str(at), {"Parent": parent()}) for at in range(5)]
    pages = [page(extras={"Annots": [widget]}) for widget in widgets]
    source = document(*pages, extras={"AcroForm": {"Fields": [parent()]}})
    for at in range(5):
        (widget,) = select(source, [at]).page(0).extras["Annots"]
        assert widget.value["Parent"].value == {"Kids": [widget]}
    assert len(loads) == 1


def test_a_bookmark_stays_for_its_children_and_one_that_leads_outside_always():
    outline = [
        Bookmark("Part", Destination(0), [Bookmark("In", Destination(1))]),
        Bookmark("Web", Uri("http://a")),
    ]
    assert select(document(page(), page(), outline=outline), [1]).outline == [
        Bookmark("Part", None, [Bookmark("In", Destination(0), [])]),
        Bookmark("Web", Uri("http://a"), []),
    ]


def test_a_row_keeps_its_cells_in_their_columns():
    structure = [element("TR", element("TD", "a", column_span=2), element("TD", (1, "b")))]
    assert select(document(page(), page(), structure=structure), [1]).structure == [
        element("TR", element("TD", column_span=2), element("TD", "b"))
    ]


def test_thumbnails_do_not_show_dropped_pages():
    attached = [Attachment("thumbnail", "1.png", b""), Attachment("file", "a", b"")]
    source = document(page(), page(), attachments=lambda: iter(attached))
    assert list(select(source, [1]).attachments()) == attached[1:]


def test_a_page_that_is_not_there_is_refused():
    with pytest.raises(UsageError, match="no page 2"):
        select(document(page()), [1])
