"""Merging, from PDF to PDF, as pikepdf reads it. The two sources have the same names for everything."""

import pytest

from fixedpage.compose.unique_names import unique_names
from tests.support import xps
from tests.support.rich_pdf import converted, rich


@pytest.fixture(scope="module")
def merged():
    return converted(rich("w"), rich("x"))


def test_pages(merged):
    assert merged.texts == [[f"{word}{number}-text"] for word in "wx" for number in (1, 2, 3)]


def test_links_stay_in_their_document(merged):
    assert merged.links == [[1, 1], [2, 2], [0, 0], [4, 4], [5, 5], [3, 3]]


def test_destinations_are_unique(merged):
    pages = {name: merged.index(to[0]) for name, to in merged.destinations.items()}
    assert pages == {"top1": 0, "top2": 1, "top3": 2, "top1-2": 3, "top2-2": 4, "top3-2": 5}


def test_outline(merged):
    assert merged.outline[2:4] == [("w3-title", 2), ("x1-title", 3)]


def test_labels(merged):
    assert [page.label for page in merged.pdf.pages] == ["i", "w7", "w8", "i", "x7", "x8"]


def test_structure_keeps_its_ids_and_roles_apart(merged):
    roles = merged.root.StructTreeRoot.RoleMap
    assert [(roles[each.S], at) for each, at in merged.elements][2:4] == [("/P", 2), ("/H1", 3)]
    assert len({str(each.ID) for each, _ in merged.elements}) == 6


def test_annotations(merged):
    notes = [note for (note,) in merged.annotations("Text")]
    assert [merged.index(note.P) for note in notes] == [0, 1, 2, 3, 4, 5]
    assert notes[4].IRT.objgen == notes[3].objgen


def test_fields_of_one_name_keep_their_own_values(merged):
    assert merged.fields[::3] == [("group.field1", "w1-value", 0), ("group-2.field1", "x1-value", 3)]
    assert "/XFA" not in merged.root.AcroForm


def test_layers_keep_their_pages_and_states(merged):
    layers = merged.root.OCProperties
    used = [each.objgen for page in merged.pdf.pages[2:4] for each in page.Resources.Properties.values()]
    assert used == [each.objgen for each in layers.OCGs] == [each.objgen for each in layers.D.Order]
    assert [each.Name for each in layers.D.OFF] == ["x-layer"]


def test_threads(merged):
    assert merged.threads == [[0, 1, 2], [3, 4, 5]]


def test_embedded_files_of_one_name_are_both_kept(merged):
    files = {name: each.get_file().read_bytes() for name, each in merged.pdf.attachments.items()}
    assert files == {"data.txt": b"w", "data-2.txt": b"x"}


def test_a_file_merges_with_itself_and_pages_count_through_both():
    result = converted(rich(), rich(), pages="3-5")
    assert result.links == [[], [2, 2], []]
    assert [(name, at) for name, _, at in result.fields] == [
        ("group.field3", 0),
        ("group-2.field1", 1),
        ("group-2.field2", 2),
    ]


def test_formats_mix():
    link = '<Path Name="top1" Data="M0,0H9V9Z" Fill="#000000" FixedPage.NavigateUri="#top1"/>'
    result = converted(xps.package(link, link_targets={1: ["top1"]}), rich())
    assert result.links == [[0], [2, 2], [3, 3], [1, 1]]
    assert [page.label for page in result.pdf.pages] == ["1", "i", "w7", "w8"]
    assert result.threads == [[1, 2, 3]]


def test_a_new_name_never_takes_that_of_a_later_document():
    assert unique_names([["a"], ["a"], ["a-2"]]) == [{"a": "a"}, {"a": "a-3"}, {"a-2": "a-2"}]
