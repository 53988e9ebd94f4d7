"""Tables that rules and shading show."""

from fixedpage.color import BLACK, Color
from fixedpage.geometry import Geometry, Matrix, Rect
from fixedpage.model import Group, Path
from tests.support.text import column, lattice, layout, rule, run, table, tables

XS, YS = [45, 125, 205, 285], [90, 104, 118, 132]
ROWS = [["Item", "In", "Out"], ["Rent", "", "80"], ["Pay", "90", ""]]


def box(x0, y0, x1, y1, color=BLACK):
    return Path(Geometry.rectangle(Rect(x0, y0, x1, y1)), color)


def spans(*nodes):
    (found,) = layout(*nodes).tables
    return {cell.text: (cell.row, cell.column, cell.row_span, cell.column_span) for cell in found.cells}


def test_cells_have_the_boxes_that_the_rules_give():
    (found,) = layout(*lattice(XS, YS), *table(ROWS)).tables
    assert (found.rows, found.box, found.header_rows) == (ROWS, (45, 90, 285, 132), 1)
    assert found.cells[4].box == (125, 104, 205, 118)


def test_rules_may_be_rows_of_small_rectangles():
    dots = [box(x, y, x + 1, y + 0.5) for y in YS for x in range(45, 286, 2)]
    dots += [box(x, y, x + 0.5, y + 1) for x in XS for y in range(90, 133, 2)]
    assert tables(*dots, run("a"), run("b", 210), run("c", y=128), run("d", 130, 128)) == [
        [["a", "", "b"], ["c", "d", ""]]
    ]


def test_shaded_cells_need_no_rules():
    cells = [box(x, y, x + 79, y + 13, Color((0.8, 0.8, 1))) for x in XS[:2] for y in YS[:2]]
    assert tables(*cells, *table([["a", "b"], ["c", "d"]])) == [[["a", "b"], ["c", "d"]]]


def test_a_ruled_cell_keeps_all_its_lines():
    nodes = table([["Name", "Town"], ["Jo", "Leeds"], ["Bloggs", "Yorks"], ["Al", "Hull"]])
    assert tables(*lattice(XS[:3], [90, 104, 132, 146]), *nodes) == [
        [["Name", "Town"], ["Jo\nBloggs", "Leeds\nYorks"], ["Al", "Hull"]]
    ]


def test_rows_of_figures_need_no_rules_between_them():
    rows = [*ROWS, ["Tax", "1", "2"]]
    assert tables(*lattice(XS, [90, 104, 146]), *table(rows)) == [rows]


def test_missing_rules_make_spans():
    rules = [*lattice([45, 125, 285], [90, 118, 132]), rule(125, 104, 285, 104), rule(205, 104, 205, 132)]
    found = spans(
        *rules, run("Item", y=107), run("Money", 150), *table([["", "In", "Out"], ["Pay", "1", "2"]], y=114)
    )
    assert [found["Item"], found["Money"], found["2"]] == [(0, 0, 2, 1), (0, 1, 1, 2), (2, 2, 1, 1)]


def test_rows_go_on_under_a_header_that_alone_has_rules():
    rows = [["Item", "In", "Out"], ["", "EUR", "EUR"], *ROWS[1:], ["Tax", "1", "2"]]
    assert tables(*lattice(XS, YS[:3]), *table(rows))[0][-3:] == rows[-3:]
    assert len(tables(*lattice(XS, YS[:3]), *table(rows))) == 1


def test_labels_may_stand_outside_the_rules():
    rows = [["", "In", "Out"], ["Rent", "1", "80"], ["Pay", "90", "2"]]
    assert tables(*lattice(XS[1:], YS), *table(rows)) == [rows]


def test_a_turned_heading_is_in_its_cell():
    turned = Group([run("Out", 0, 0)], Matrix.rotation(-90).then(Matrix.translation(230, 100)))
    assert tables(*lattice(XS, [70, *YS[1:]]), turned, *table([["Item", "In", ""], *ROWS[1:]])) == [ROWS]


def test_a_caption_in_the_frame_is_no_row():
    nodes = *lattice([45, 285], [76, 90]), run("Table 1. Money", y=86), *lattice(XS, YS), *table(ROWS)
    assert tables(*nodes) == [ROWS]


def test_a_framed_paragraph_is_no_table():
    assert tables(*lattice([45, 285], YS), *column(["One line", "Another", "A third"], leading=14)) == []


def test_a_background_of_tiles_is_no_table():
    tiles = [box(x, y, x + 80, y + 14, Color((x / 300, y / 300, 0))) for x in XS[:3] for y in YS[:3]]
    assert tables(*tiles, *column(["Some words that run right across the tiles"] * 3, leading=14)) == []


def test_letters_that_are_shapes_under_invisible_text_are_no_rules():
    rows = [
        ["Hill Farm", "In", "Out"],
        ["Till roll", "", "80"],
        ["Bill paid", "90", ""],
        ["Mill lane", "1", "2"],
    ]
    words = table(rows, leading=12, fill=None)
    stems = [
        box(word.x + 5 * at, word.y - 7, word.x + 5 * at + 1, word.y)
        for word in words
        for at, _ in enumerate(word.text.strip())
        if word.text[at] != " "
    ]
    assert tables(*stems, *words) == [rows]


def test_a_sheet_with_ruled_headings_and_no_grid():
    rules = *lattice(XS, YS[:2]), *lattice(XS[:2], [*YS, 146, 160])
    rows = [["", "A", "B"], ["1", "A longish label", "$"], ["2", "", ""], ["3", "", "5"], ["4", "x", ""]]
    assert tables(*rules, *table(rows, x=47)) == [rows]
