"""CSV and XLSX. Python's csv module and openpyxl say what the files hold."""

import csv
import io

import openpyxl
import pytest

import fixedpage
from fixedpage.errors import Log
from fixedpage.formats.spreadsheet import csv as csv_format
from fixedpage.formats.spreadsheet import xlsx
from fixedpage.model import WriteContext
from tests.support.text import document, element, named, page, run, table, written

HEAD = ["Date", "In", "Out", "Sum"]
ROWS = [["1 May", "5.00", "", "5.00"], ["2 May", "", "1.00", "4.00"], ["3 May", "", "2.00", "2.00"]]
MORE = [["4 May", "", "0.50", "1.50"], ["5 May", "", "0.50", "1.00"], ["6 May", "", "1.00", "0.00"]]


def csv_rows(*pages, **parts):
    text = written(csv_format.write, document(*pages, **parts))
    assert text.startswith("\ufeff")
    return list(csv.reader(io.StringIO(text[1:], newline="")))


def workbook(*pages, **parts):
    out = io.BytesIO()
    xlsx.write(document(*pages, **parts), out, WriteContext(Log(strict=True), None))
    return openpyxl.load_workbook(out)


def stated(texts):
    """A page and a structure for a table of one column."""
    nodes = [named(str(at), run(text, y=100 + 20 * at)) for at, text in enumerate(["head", *texts])]
    rows = [element("TR", element("TD", str(at))) for at in range(len(nodes))]
    return page(*nodes), [element("Table", *rows)]


def test_an_empty_line_parts_tables():
    source = page(*table([HEAD, *ROWS]), *table([HEAD, *MORE], y=400))
    assert csv_rows(source) == [HEAD, *ROWS, [], HEAD, *MORE]
    book = workbook(source)
    assert book.sheetnames == ["Table 1", "Table 2"]
    assert list(book["Table 2"].values)[:2] == [tuple(HEAD), ("4 May", None, 0.5, 1.5)]


@pytest.mark.parametrize("head", [[HEAD], []])
def test_a_table_goes_on_across_pages_with_its_columns(head):
    first = page(*table([HEAD, *ROWS], y=650), run("Page 1", y=780))
    second = page(run("Statement", y=30), *table([*head, *MORE]))
    assert csv_rows(first, second) == [HEAD, *ROWS, *MORE]


@pytest.mark.parametrize("title", [run("Table 2. Savings", y=80), run("Savings", y=80, size=14)])
def test_a_table_with_a_title_of_its_own_is_another(title):
    pages = page(*table([HEAD, *ROWS], y=650)), page(title, *table([HEAD, *MORE]))
    assert csv_rows(*pages) == [HEAD, *ROWS, [], HEAD, *MORE]


def test_a_row_of_the_structure_goes_on_across_pages():
    first = page(named("a", run("key")), named("b", run("It begins", 100)))
    second = page(
        named("b", run("and ends.", 100)), named("c", run("x", y=120)), named("d", run("y", 100, 120))
    )
    rows = [
        element("TR", element("TD", "a"), element("TD", "b", (1, "b"))),
        element("TR", element("TD", (1, "c")), element("TD", (1, "d"))),
    ]
    assert csv_rows(first, second, structure=[element("Table", *rows)]) == [
        ["key", "It begins\nand ends."],
        ["x", "y"],
    ]


@pytest.mark.parametrize("write", [csv_format.write, xlsx.write])
def test_no_table_is_reported(write):
    log = Log()
    write(document(page(run("Just words"))), io.BytesIO(), WriteContext(log, None))
    assert "No table" in log.entries[0].message


FORMULAS = [
    "=1+1",
    "+A1",
    "-A1",
    "@SUM(A1)",
    "-1+1",
    "＝1",
    "-2+3+cmd|x",
    "{=A1}",
    "<r><t>a</t></r>",
    "http://a/",
]


def test_no_cell_of_csv_is_a_formula():
    source, structure = stated([*FORMULAS[:7], "a;=1+1", "-80.00", "-1,234", "+5%", "-"])
    assert [row[0] for row in csv_rows(source, structure=structure)[1:]] == [
        *("'" + text for text in FORMULAS[:7]),
        *("a;'=1+1", "-80.00", "-1,234", "+5%", "-"),
    ]


def test_no_cell_of_a_workbook_is_a_formula_a_link_or_markup():
    source, structure = stated(FORMULAS)
    cells = workbook(source, structure=structure).active["A"][1:]
    assert [(cell.value, cell.data_type, cell.hyperlink) for cell in cells] == [
        (text, "s", None) for text in FORMULAS
    ]


def test_cells_that_span_are_merged():
    nodes = [
        named(name, run(name, x, y)) for name, x, y in [("12.5", 50, 100), ("a", 50, 120), ("b", 90, 120)]
    ]
    rows = (
        element("TR", element("TD", "12.5", column_span=2)),
        element("TR", element("TD", "a"), element("TD", "b")),
    )
    sheet = workbook(page(*nodes), structure=[element("Table", *rows)]).active
    assert ([str(each) for each in sheet.merged_cells.ranges], sheet["A1"].value) == (["A1:B1"], 12.5)


@pytest.mark.parametrize(
    ("text", "others", "value", "shown_as"),
    [
        ("42", [], 42, "0"),
        ("-7.50", [], -7.5, "0.00"),
        ("80.00-", [], -80, "0.00"),
        ("0.125", [], 0.125, "0.000"),
        ("12,5", [], 12.5, "0.0"),
        ("2,100.00", [], 2100, "#,##0.00"),
        ("2.100,00", [], 2100, "#,##0.00"),
        ("1,234,567", [], 1234567, "#,##0"),
        ("1,23,456.00", [], 123456, "#,##0.00"),
        ("15 455", [], 15455, "#,##0"),
        ("1,234", ["9,999.50"], 1234, "#,##0"),
        ("1,234", ["0,5"], 1.234, "0.000"),
        ("14.9%", [], 0.149, "0.0%"),
        ("$5.00", [], 5, '"$"0.00'),
        ("($5.00)", [], -5, '"$"0.00;("$"0.00)'),
    ],
)
def test_numbers_that_are_beyond_doubt(text, others, value, shown_as):
    source, structure = stated([text, *others])
    cell = workbook(source, structure=structure).active["A2"]
    assert (cell.value, cell.number_format) == (value, shown_as)


@pytest.mark.parametrize(
    "texts",
    [
        ["007"],
        ["98765", "01234"],
        ["4111111111111111"],
        ["1234567890"],
        ["0.1234567890123456"],
        ["1,234"],
        ["1.234"],
        ["1,234", "1,5", "1,000.00"],
        ["4.6.0"],
        ["192.168.100.200"],
        ["+4412345"],
        ["612 345 678"],
        ["(0.4)"],
        ["1e5"],
        ["05/03"],
        ["1."],
        ["١٢"],
    ],
)
def test_what_stays_text(texts):
    source, structure = stated(texts)
    assert workbook(source, structure=structure).active["A2"].value == texts[0]


def drawn(*tables):
    drawing = fixedpage.Drawing()
    canvas = drawing.add_page((600, 800))
    for number, rows in enumerate(tables):
        for down, row in enumerate(rows):
            for across, text in enumerate(row):
                canvas.text(50 + 80 * across, 100 + 300 * number + 16 * down, text)
    out = io.BytesIO()
    drawing.save(out, to="xps")
    return out.getvalue()


def test_each_table_can_have_a_file(tmp_path):
    report = fixedpage.convert(drawn([HEAD, *ROWS], [HEAD, *MORE]), tmp_path / "new" / "t-{table:02}.csv")
    assert [path.name for path in report.files] == ["t-01.csv", "t-02.csv"]
    assert report.files[1].read_text("utf-8-sig").splitlines() == [",".join(row) for row in (HEAD, *MORE)]


@pytest.mark.parametrize("name", ["{table}.pdf", "{page}-{table}.csv"])
def test_a_file_for_each_table_is_only_for_whole_tables(tmp_path, name):
    with pytest.raises(fixedpage.UsageError, match="csv and xlsx"):
        fixedpage.convert(drawn([HEAD, *ROWS]), tmp_path / name)
