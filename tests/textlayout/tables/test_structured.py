"""Tables that the structure states."""

from tests.support.text import element, layout, named, run, tables, text


def cells(*placed):
    return [named(name, run(name, x, y)) for name, x, y in placed]


def row(*names, role="TD"):
    return element("TR", *(element(role, name) if name else element(role) for name in names))


def test_empty_cells_and_header_rows_are_as_stated():
    nodes = cells(("a", 50, 100), ("b", 100, 100), ("c", 100, 120))
    structure = [element("Table", row("a", "b", role="TH"), row("", "c"))]
    (found,) = layout(*nodes, structure=structure).tables
    assert (found.rows, found.header_rows) == ([["a", "b"], ["", "c"]], 1)
    assert found.cells[2].box == (50, 112, 55, 122)
    assert text(*nodes, structure=structure) == "a\tb\n\tc"


def test_cells_that_a_spreadsheet_leaves_out_are_told_from_where_the_others_stand():
    title = "A title that runs across the columns"
    nodes = cells((title, 50, 80), ("Item", 50, 100), ("In", 100, 100), ("Out", 150, 100))
    nodes += cells(("Rent", 50, 112), ("80", 155, 112), ("Pay", 50, 124), ("90", 100, 124))
    structure = [element("Table", row(title), row("Item", "In", "Out"), row("Rent", "80"), row("Pay", "90"))]
    assert text(*nodes, structure=structure) == f"{title}\n\nItem\tIn\tOut\nRent\t\t80\nPay\t90\t"


def test_a_table_in_a_cell_is_that_cells_text():
    nodes = cells(("a", 50, 100), ("b", 100, 100), ("c", 150, 100))
    outer = element("TR", element("TD", "a"), element("TD", element("Table", row("b", "c"))))
    assert tables(*nodes, structure=[element("Table", outer)]) == [[["a", "b c"]]]


def test_a_span_beyond_all_reason_is_cut_short():
    wide = element("TR", element("TD", "a", row_span=10**9, column_span=10**9), element("TD", "b"))
    (found,) = layout(*cells(("a", 50, 100), ("b", 100, 100)), structure=[element("Table", wide)]).tables
    assert (found.row_count, found.column_count) == (1, 1001)


def test_a_table_that_was_made_with_tabs_is_found_in_its_paragraphs():
    lines = ["Item      Sum", "Nuts      12", "Bolts     7"]
    nodes = cells(("Before", 50, 40), *((line, 50, 100 + 12 * at) for at, line in enumerate(lines)))
    structure = [element("P", name) for name in ("Before", *lines)]
    assert text(*nodes, structure=structure) == "Before\n\nItem\tSum\nNuts\t12\nBolts\t7"
