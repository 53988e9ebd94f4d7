"""Paragraphs, columns and tables from geometry, and reading order from structure."""

import pytest

from fixedpage.color import BLACK
from fixedpage.geometry import Geometry, Rect
from fixedpage.model import Group, MarkedContent, Name, Path, Semantics, Stroke
from tests.support.text import column, element, layout, named, run, text

LEFT = [
    "This is the left column of",
    "text, which goes on for a",
    "few lines of plain prose,",
    "and then on the other side",
]
RIGHT = [
    "of the page, where it runs",
    "on just as it did before,",
    "line after line, until it",
    "comes to an end down here.",
]


def by_line(*columns):
    return [node for row in zip(*columns, strict=True) for node in row]


def blocks(*nodes, **parts):
    return [(block.role, block.text) for block in layout(*nodes, **parts).blocks]


def test_lines_are_read_from_the_top_whatever_was_drawn_first():
    assert text(*column(LEFT)[::-1]) == "\n".join(LEFT)


def test_space_parts_paragraphs():
    assert blocks(*column([*LEFT, "", *RIGHT])) == [("P", "\n".join(LEFT)), ("P", "\n".join(RIGHT))]


def test_an_indent_begins_a_paragraph():
    lines = column([*LEFT, "ends.", "", *RIGHT[1:]])
    assert [
        block.lines[0].text for block in layout(*lines, run("Another one begins here", 65, 160)).blocks
    ] == [
        LEFT[0],
        "Another one begins here",
    ]


@pytest.mark.parametrize("drawn", [lambda a, b: a + b, lambda a, b: b + a, by_line])
def test_columns_are_read_in_turn_between_what_spans_them(drawn):
    title, foot = run("A title across both columns", 50, 60, 20), run("A note " * 8, 50, 200)
    nodes = drawn(column(LEFT), column(RIGHT, 200))
    assert [line.text for line in layout(foot, *nodes, title).lines[:-1]] == [title.text, *LEFT, *RIGHT]


def test_right_to_left_columns_begin_on_the_right():
    first, second = ["שלום עולם טוב מאוד"] * 4, ["ברוך הבא לבית שלנו"] * 4
    nodes = by_line(column([line[::-1] for line in second]), column([line[::-1] for line in first], 200))
    assert [line.text for line in layout(*nodes).lines] == first + second


def test_a_watermark_does_not_hide_the_columns():
    lines = layout(run("DRAFT", 60, 140, 90), *by_line(column(LEFT), column(RIGHT, 200))).lines
    assert [line.text for line in lines if line.text != "DRAFT"] == LEFT + RIGHT
    assert len(lines) == 9


def test_justified_lines_have_no_tabs():
    lines = [run("a line that fills it all"), run("few wide gaps", y=112, space=3.25)]
    lines += [run("two more here", y=124, space=3.25)]
    assert text(*lines) == "a line that fills it all\nfew wide gaps\ntwo more here"


@pytest.mark.parametrize("drawn", [lambda a, b: a + b, by_line])
@pytest.mark.parametrize("leading", [12, 30])
def test_a_table_is_read_by_rows(drawn, leading):
    nodes = drawn(
        column(["Apples", "Pears", "Plums"], leading=leading),
        column(["12", "7", "130"], 150, leading=leading),
    )
    assert blocks(*nodes) == [("Table", "Apples\t12\nPears\t7\nPlums\t130")]


def test_a_narrow_gap_is_a_tab_where_the_next_row_has_one():
    assert text(*by_line(column(["Monday", "1"]), column(["Tuesday", "2"], 90))) == "Monday\tTuesday\n1\t2"


@pytest.mark.parametrize(
    "rule",
    [
        Path(Geometry("ML", (77, 90, 77, 104)), stroke=Stroke(BLACK)),
        Path(Geometry.rectangle(Rect(77, 90, 140, 104)), stroke=Stroke(BLACK)),
        Path(Geometry.rectangle(Rect(77, 90, 77.5, 104)), BLACK),
    ],
)
def test_a_rule_parts_cells_that_stand_close(rule):
    assert text(run("Total"), run("due", 80)) == "Total due"
    assert text(rule, run("Total"), run("due", 80)) == "Total\tdue"


def test_a_highlight_is_no_rule():
    assert text(Path(Geometry.rectangle(Rect(77, 90, 140, 104)), BLACK), run("Total due")) == "Total due"


def test_cells_of_several_lines_are_read_whole_if_drawn_so():
    nodes = [*column(["Unit", "price"]), *column(["Sum", "due"], 150), run("1", 50, 130), run("2", 150, 130)]
    assert text(*nodes).split() == ["Unit", "price", "Sum", "due", "1", "2"]


def test_a_sentence_in_a_cell_is_read_whole_though_drawn_line_by_line():
    nodes = [run("Name", 50, 80), run("Meaning", 150, 80), run("Last", 50, 160), run("Row", 150, 160)]
    nodes += sorted([*column(["Long", "name"]), *column(LEFT, 150)], key=lambda node: node.y)
    assert " ".join(text(*nodes).split()) == f"Name Meaning Long name {' '.join(LEFT)} Last Row"


@pytest.mark.parametrize("markers", [("•", "•"), ("1.", "2."), ("(a)", "(b)"), ("*", "*"), ("1.1.", "1.2.")])
def test_list_items_keep_their_markers(markers):
    nodes = [run(markers[0], 50), *column(["The first item goes", "on below"], 76, 100)]
    nodes += [run(markers[1], 50, 124), run("Second", 76, 124)]
    assert blocks(*nodes) == [
        ("LI", f"{markers[0]} The first item goes\non below"),
        ("LI", f"{markers[1]} Second"),
    ]


def test_the_structure_gives_the_order():
    nodes = named("top", run("second")), named("low", run("first", y=300))
    assert blocks(*nodes, structure=[element("H1", "low"), element("P", "top")]) == [
        ("H1", "first"),
        ("P", "second"),
    ]


def test_text_that_the_structure_leaves_out_is_kept_in_its_place():
    foot = Group([run("foot", y=700)], semantics=Semantics(marked=MarkedContent("Artifact")))
    nodes = foot, named("body", run("body", y=300)), run("head")
    assert blocks(*nodes, structure=[element("P", "body")]) == [
        ("P", "head"),
        ("P", "body"),
        ("Artifact", "foot"),
    ]


def test_inline_elements_run_on():
    structure = [element("P", "a", element("Link", element("Span", "b")), "c")]
    nodes = named("a", run("see")), named("b", run("this", 70)), named("c", run("page", 95))
    assert text(*nodes, structure=structure) == "see this page"


def test_roles_are_mapped():
    extras = {"StructTreeRoot": {"RoleMap": {"Own": Name("H2"), "Loop": Name("Loop")}}}
    structure = [element("Own", "a"), element("Loop", "b")]
    nodes = named("a", run("Title")), named("b", run("more", y=200))
    assert blocks(*nodes, structure=structure, extras=extras) == [("H2", "Title"), ("P", "more")]


def test_an_element_has_its_actual_text():
    assert text(named("a", run("xx")), structure=[element("P", "a", actual_text="two words")]) == "two words"


def test_structured_cells_have_tabs_however_close():
    table = element(
        "Table", element("TR", element("TD", element("P", "a")), element("TD", element("P", "b")))
    )
    assert blocks(named("a", run("a")), named("b", run("b", 58)), structure=[table]) == [("Table", "a\tb")]
