"""Tables that only alignment shows, and what merely looks like one."""

import pytest

from fixedpage.color import BLACK, Color
from fixedpage.geometry import Geometry, Matrix, Rect
from fixedpage.model import Group, Path
from tests.support.text import column, lattice, layout, rule, run, table, tables, text

HEAD = ["Date", "Details", "Debit", "Credit", "Balance"]
STATEMENT = [
    HEAD,
    ["", "Brought forward", "", "", "100.00"],
    ["02 Mar", "Card payment", "45.10", "", "54.90"],
    ["", "Card payment", "4.90", "", "50.00"],
    ["03 Mar", "Salary", "", "2,100.00", "2,150.00"],
    ["", "Carried forward", "", "", "2,150.00"],
]
PROSE = [
    "This is a column of text,",
    "and it goes on for quite a",
    "few lines of plain prose,",
    "as prose does, until it is",
    "at an end, just like this.",
]


def statement(rows, y=100, leading=14):
    """Texts on the left of their columns and amounts on the right. A cell may have several lines."""
    nodes = []
    for row in rows:
        for at, cell in enumerate(row):
            for number, line in enumerate(cell.splitlines()):
                x = (50, 100)[at] if at < 2 else 160 + 70 * at - 5 * len(line)
                nodes.append(run(line, x, y + 12 * number))
        y += leading + 12 * max(cell.count("\n") for cell in row)
    return nodes


@pytest.mark.parametrize("leading", [12, 14, 28])
def test_empty_cells_keep_their_place(leading):
    assert tables(*statement(STATEMENT, leading=leading)) == [STATEMENT]


def test_plain_text_has_a_tab_for_each_column():
    assert text(*statement(STATEMENT)) == "\n".join("\t".join(row) for row in STATEMENT)


def test_debit_and_credit_stay_apart_without_a_header():
    assert tables(*statement(STATEMENT[2:5])) == [STATEMENT[2:5]]


@pytest.mark.parametrize("leading", [12, 18])
@pytest.mark.parametrize("details", ["Direct debit\nRef 88213", "Direct debit\n88213", "One\nTwo\nThree"])
@pytest.mark.parametrize("at", [2, 6])
def test_a_cell_of_several_lines_is_one(leading, details, at):
    rows = [*STATEMENT[:at], ["05 Mar", details, "80.00", "", "20.00"], *STATEMENT[at:]]
    assert tables(*statement(rows, leading=leading)) == [rows]


def test_amounts_may_be_on_the_last_line_of_their_row():
    rows = [*STATEMENT[:3], ["05 Mar", "Direct debit", "", "", ""], ["", "Ref 88213", "80.00", "", "20.00"]]
    assert tables(*statement(rows, leading=12))[0][3:] == [
        ["05 Mar", "Direct debit\nRef 88213", "80.00", "", "20.00"]
    ]


def test_an_invoice_has_its_items_as_a_table_and_its_addresses_as_text():
    addresses = column(["Bill to", "Jo Bloggs", "High Street", "London"], y=40)
    addresses += column(["Ship to", "Al Bloggs", "Low Road", "Leeds"], 300, 40)
    rows = [["Item", "Qty", "Price", "Sum"], ["Nuts", "2", "1.00", "2.00"], ["Bolts", "10", "0.50", "5.00"]]
    rows += [["", "", "Total", "7.00"]]
    nodes = (
        *addresses,
        *table(rows, y=108),
        run("Thank you for your order, and please pay within a month.", y=180),
    )
    assert tables(*nodes) == [rows]
    assert [block.role for block in layout(*nodes).blocks] == ["P", "P", "Table", "P"]


def test_two_tables_under_each_other_stay_two():
    first, second = STATEMENT[:3], [["Fee", "Kind", "Rate", "Days", "Sum"], *STATEMENT[2:5]]
    assert tables(*statement(first), *statement(second, y=160)) == [first, second]


def test_rows_in_lower_case_are_not_taken_for_wrapped_lines():
    rows = [["name", "kind", "use"], ["red fox", "wild dog", "no use"], ["old cow", "big beast", "for milk"]]
    rows += [["fat hen", "tame bird", "for eggs"]]
    assert tables(*table(rows, leading=12)) == [rows]


def test_a_wrapped_label_stays_with_its_figures():
    rows = [["Kind", "2019", "2020"], ["Land and all", "", ""], ["buildings", "5", "6"], ["Cash", "7", "8"]]
    assert tables(*table(rows, leading=12))[0][1] == ["Land and all\nbuildings", "5", "6"]


def test_a_heading_spans_the_columns_that_its_rule_does():
    body = table([["Region", "Men", "Women", "Men", "Women"], ["North", *"1234"], ["South", *"5678"]], y=114)
    headings = run("2019", 170), rule(128, 103, 240, 103), run("2020", 330), rule(288, 103, 400, 103)
    (found,) = layout(*headings, *body).tables
    spans = {cell.text: (cell.row, cell.column, cell.row_span, cell.column_span) for cell in found.cells}
    assert [spans["2019"], spans["2020"], spans["Region"]] == [(0, 1, 1, 2), (0, 3, 1, 2), (0, 0, 2, 1)]
    assert found.header_rows == 2


def test_a_currency_sign_stays_with_its_amount():
    nodes = table([["Kind", "Sum"], ["Cash", "$     12"], ["Land", "$  1,500"], ["Both", "$  1,512"]])
    assert [row[1] for row in tables(*nodes)[0]] == ["Sum", "$ 12", "$ 1,500", "$ 1,512"]


def test_a_typed_report_has_rules_and_leaders_of_characters():
    lines = ["ITEM          IN    OUT", "-" * 23, "Cash ......   12      3", "Land ...... 1500   2000"]
    assert tables(*column(lines)) == [[["ITEM", "IN", "OUT"], ["Cash", "12", "3"], ["Land", "1500", "2000"]]]


def test_a_table_beside_prose_leaves_it_alone():
    rows = [["Kind", "Sum"], ["Cash", "12"], ["Land", "15"], ["Both", "27"]]
    nodes = *column(PROSE), *table(rows, 250, leading=12)
    assert tables(*nodes) == [rows]
    assert "\n".join(PROSE) in text(*nodes)


@pytest.mark.parametrize("angle", [90, 180, 270])
def test_a_turned_table_is_read_upright(angle):
    matrix = Matrix.translation(-250, -130).then(Matrix.rotation(angle)).then(Matrix.translation(300, 400))
    (found,) = layout(Group(statement(STATEMENT), matrix)).tables
    assert found.rows == STATEMENT
    assert all(cell.box.padded(2).contains(line.box) for cell in found.cells for line in cell.lines)


def test_a_right_to_left_table_begins_on_the_right():
    rows = [["שם", "סכום"], ["לחם", "12"], ["חלב", "7"]]
    drawn = [[cell if cell.isdigit() else cell[::-1] for cell in row[::-1]] for row in rows]
    assert tables(*table(drawn)) == [rows]


NO_TABLES = {
    "prose in columns": table(list(zip(PROSE, PROSE, PROSE, strict=True)), width=160, leading=12),
    "short paragraphs": table(list(zip(PROSE[:3], PROSE[2:], strict=True)), width=160, leading=12),
    "justified prose around a picture": [
        *column(["scales well in", "proxy servers", "array, the more", "needed there"]),
        *column(["that the  more", "added to   the", "ask them  what", "period of time"], 200),
    ],
    "contents": table([["Scope", "1"], ["Terms", "3"], ["Rules", "3"], ["Index", "12"]], width=300),
    "numbered contents": table([["1", "Scope", "1"], ["1.1", "Terms", "3"], ["2", "Rules", "7"]]),
    "leaders": column(["Preface ........ ii", "Scope .......... 1", "Terms ......... 14"]),
    "a list": table([["1.", "One thing"], ["2.", "Another"], ["3.", "A third"], ["4.", "The last"]]),
    "labels": table([["Name:", "Jo"], ["Born:", "1990"], ["Town:", "Leeds"], ["Code:", "12"]]),
    "a running head": table([["Report", "Chapter 1", "Page 3"], ["Draft", "", "May 2020"]], y=30, width=200),
    "the axes of a chart": [
        *table([[str(n), str(n * 5)] for n in (40, 30, 20, 10)], width=200, leading=30),
        *(rule(65, y, 245, y) for y in (97, 127, 157, 187)),
    ],
    "a bar chart": [
        *table([[str(n), str(n * 5)] for n in (40, 30, 20, 10)], width=200, leading=30),
        *(Path(Geometry.rectangle(Rect(x, x, x + 10, 190)), BLACK) for x in (100, 120, 140, 160)),
    ],
}


@pytest.mark.parametrize("name", NO_TABLES)
def test_what_is_no_table(name):
    assert tables(*NO_TABLES[name]) == []


def test_rising_counts_under_a_header_are_no_list_of_contents():
    rows = [["Fruit", "Count"], ["Apples", "3"], ["Pears", "7"], ["Plums", "12"]]
    assert tables(*table(rows)) == [rows]


def test_a_running_head_and_foot_close_to_a_table_are_no_rows():
    head, foot = (
        table([["Bank", "", "", "", "Page 2"]], y=65, width=90),
        table([["Printed", "", "", "", "1 May"]], y=205, width=90),
    )
    assert tables(*head, *statement(STATEMENT), *foot) == [STATEMENT]


def test_a_gap_within_a_heading_makes_no_column():
    rows = [["Land", "Sum  due"], ["Peru", "1,000.00"], ["Mali", "2,000.00"], ["Cuba", "3,000.00"]]
    assert tables(*table(rows)) == [[["Land", "Sum due"], *rows[1:]]]


def test_descriptions_in_lower_case_are_no_prose():
    rows = [
        HEAD,
        *([f"0{day} Mar", "card payment to a shop", "1.00", "", f"{day}.00"] for day in range(1, 7)),
    ]
    assert tables(*statement(rows, leading=12)) == [rows]


def band(top, bottom):
    return Path(Geometry.rectangle(Rect(45, top, 445, bottom)), Color((0.9, 0.9, 0.9)))


DECORATIONS = {
    "a shaded header": [band(90, 104)],
    "stripes": [band(90, 104), band(118, 132), band(158, 172)],
    "a rule under each row": [rule(45, y, 445, y) for y in (104, 118, 132, 158, 172, 186)],
    "a frame": lattice([45, 445], [90, 104, 186]),
    "ruled columns": lattice([45, 95, 240, 305, 375, 445], [90, 104, 186]),
    "ruled columns and a total": lattice([45, 95, 240, 305, 375, 445], [90, 104, 172, 186]),
    "a ruled header": lattice([45, 95, 240, 305, 375, 445], [90, 104]),
    "a frame around the page": lattice([20, 580], [20, 780]),
}


@pytest.mark.parametrize("name", DECORATIONS)
def test_a_statement_reads_the_same_however_it_is_decorated(name):
    rows = [*STATEMENT[:3], ["", "Direct debit\nRef 88213", "4.90", "", "50.00"], *STATEMENT[4:]]
    assert tables(*DECORATIONS[name], *statement(rows)) == [rows]
