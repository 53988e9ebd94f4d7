"""Plain text that keeps the page's columns."""

from functools import partial

from fixedpage.formats.text import write_text
from tests.support.text import column, document, page, run, table, written


def spaced(*nodes):
    return written(partial(write_text, layout=True), document(page(*nodes))).splitlines()


def test_columns_and_empty_cells_keep_their_places():
    nodes = *table([["Item", "In", "Out"], ["Rent", "", "80"]], width=40, leading=12), run("End", 60, 137)
    assert spaced(*nodes) == ["Item    In      Out", "Rent            80", "", "  End"]


def test_amounts_stay_flush_right():
    nodes = *column(["a", "b", "c"]), run("1.00", 100), run("100.00", 90, 112), run("10.00", 95, 124)
    assert spaced(*nodes) == ["a         1.00", "b       100.00", "c        10.00"]


def test_small_letters_push_the_whole_next_column_along():
    nodes = run("a" * 12, size=4), run("one", 90), run("b", y=112), run("two", 90, 112)
    first, second = spaced(*nodes)
    assert first.index("one") == second.index("two") == 14


def test_columns_of_prose_stand_side_by_side():
    left, right = ["some words to be read"] * 5, ["and others after them"] * 5
    assert spaced(*column(left), *column(right, 200)) == [f"{left[0]:30}{right[0]}"] * 5
