import pytest

from fixedpage.errors import UsageError
from fixedpage.geometry import Matrix
from fixedpage.model import Group
from fixedpage.textlayout.search import search
from tests.support.text import column, document, page, run


def found(query, *nodes, **options):
    return list(search(document(page(*nodes)), query, **options))


def test_matches_have_their_page_and_the_box_of_their_letters():
    source = document(page(run("nothing")), page(run("a haystack")))
    ((index, text, (box,)),) = search(source, "STACK")
    assert (index, text, *box) == (1, "stack", 75, 92, 100, 102)


def test_case_can_count():
    assert [match.boxes[0].x0 for match in found("Ab", run("ab Ab"), case_sensitive=True)] == [65]


def test_a_match_over_two_lines_has_two_boxes():
    (match,) = found("two  three", *column(["one two", "three four"]))
    assert (match.text, match.boxes) == ("two three", [(70, 92, 85, 102), (50, 104, 75, 114)])


@pytest.mark.parametrize(
    ("query", "lines"),
    [
        ("hyphenated", ["a hyphen-", "ated word"]),
        ("well-known", ["a well-", "known word"]),
        ("it's", ["it’s"]),
        ("fit", ["\ufb01t"]),
        ("\ufb01t", ["fit"]),
        ("café", [["c", "a", "f", "e\u0301"]]),
        ("文字", ["这是中文", "字符的行"]),
        ("1+1 (a)", ["1+1 (a)"]),
    ],
)
def test_a_query_is_found_however_it_is_typeset(query, lines):
    assert len(found(query, *column(lines))) == 1


def test_right_to_left_text_is_found_in_logical_order():
    (match,) = found("של", run("םלוע םולש"))
    assert match.boxes == [(85, 92, 95, 102)]


def test_the_box_of_turned_text():
    (match,) = found("cd", Group([run("abcd", 0, 0)], Matrix(0, 1, -1, 0, 100, 100)))
    assert match.boxes[0] == pytest.approx((98, 110, 108, 120))


def test_a_regular_expression_sees_line_ends_as_spaces():
    assert [match.text for match in found(r"\d+ kg|x*", *column(["it is 12", "kg or 7 kg"]), regex=True)] == [
        "12 kg",
        "7 kg",
    ]


@pytest.mark.parametrize(("query", "regex"), [("", False), ("  ", False), ("\u200b", False), ("(", True)])
def test_a_senseless_query_is_refused(query, regex):
    with pytest.raises(UsageError):
        found(query, regex=regex)
