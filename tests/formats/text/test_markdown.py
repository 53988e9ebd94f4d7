"""What Markdown keeps of a page that has no structure. An independent parser says what it means."""

import html
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image as Pillow

from fixedpage.color import BLACK
from fixedpage.geometry import Geometry, Rect
from fixedpage.images import Bitmap
from fixedpage.model import Image, Path
from tests.support.text import column, element, named, page, rendered, run, table

BITMAP = Bitmap.from_pillow(Pillow.new("RGB", (2, 2), "red"))


@pytest.mark.parametrize(
    "bullet", [lambda box: Image(BITMAP, box), lambda box: Path(Geometry.rounded_rectangle(box, 2, 2), BLACK)]
)
def test_bullets_may_be_pictures_or_shapes(bullet):
    nodes = bullet(Rect(40, 95, 44, 99)), *column(["one goes", "on", "two"]), bullet(Rect(40, 119, 44, 123))
    assert rendered(page(*nodes)) == "<ul><li>one goes on</li><li>two</li></ul>"


def test_an_initial_is_no_marker():
    assert rendered(page(run("M. Brillat-Savarin says so"))) == "<p>M. Brillat-Savarin says so</p>"
    assert rendered(page(run("M. Brillat says so", space=1.1))).startswith("<p>")
    assert rendered(page(*column(["A. One", "B. Two"]))) == "<ul><li>A. One</li><li>B. Two</li></ul>"


def test_a_list_of_contents_is_a_list():
    nodes = run("Scope ........... 1"), run("Terms ....... 2", 70, 112), run("Index .......... 14", y=124)
    assert (
        rendered(page(*nodes)) == "<ul><li>Scope … 1<ul><li>Terms … 2</li></ul></li><li>Index … 14</li></ul>"
    )
    tabbed = table([["Scope", "1"], ["Terms", "2"], ["Index", "14"]], width=300)
    assert rendered(page(*tabbed)) == "<ul><li>Scope … 1</li><li>Terms … 2</li><li>Index … 14</li></ul>"


def test_bold_and_italic():
    nodes = run("a"), run("big cat", 60, bold=True), run(",", 95), run("fed", 105, italic=True)
    assert rendered(page(*nodes)) == "<p>a <strong>big cat</strong>, <em>fed</em></p>"


@given(
    st.lists(
        st.tuples(st.sampled_from(["a", "(a)", "*", "_a", " ", "a.", "漢"]), st.booleans(), st.booleans()),
        max_size=6,
    )
)
def test_emphasis_marks_the_right_letters_and_adds_no_text(parts):
    nodes, x = [run("X")], 55
    for text, bold, italic in parts:
        nodes.append(run(text, x, bold=bold, italic=italic))
        x += 5 * len(text)
    markup = rendered(page(named("p", *nodes)), structure=[element("P", "p")])
    bare = html.unescape(re.sub("<.*?>|<br />| ", "", markup))
    assert bare == "X" + "".join(text for text, _, _ in parts).replace(" ", "")
    in_bold = "".join(re.findall("<strong>(.*?)</strong>", markup))
    assert in_bold.count("a") == sum(text.count("a") for text, bold, _ in parts if bold)


def with_margins(number, *nodes):
    return page(run("The report", y=30), *nodes, run(f"Page {number}", y=780))


def test_running_heads_do_not_interrupt_a_paragraph():
    first = with_margins(1, *column(["It begins here and", "it goes on and on"], y=600))
    second = with_margins(2, *column(["over the page, to", "end."], y=200))
    assert "<p>It begins here and it goes on and on over the page, to end.</p>" in rendered(first, second)


def test_running_heads_do_not_interrupt_a_table():
    head = ["Day", "In", "Out"]
    first = with_margins(1, *table([head, ["Mon", "1", ""], ["Tue", "", "2"]], y=650))
    second = with_margins(2, *table([head, ["Wed", "3", ""], ["Thu", "", "4"]], y=130), run("After", y=400))
    markup = rendered(first, second)
    assert re.findall("<t[hd]>(.*?)</t[hd]>", markup) == [
        *head,
        *["Mon", "1", "", "Tue", "", "2", "Wed", "3", "", "Thu", "", "4", ""][:-1],
    ]
    assert markup.endswith("</table><p>Page 1</p><p>The report</p><p>After</p><p>Page 2</p>")


def test_dashes_that_begin_several_lines_are_bullets():
    assert rendered(page(*column(["– one", "– two"]))) == "<ul><li>one</li><li>two</li></ul>"
    assert rendered(page(run("– an aside"))) == "<p>– an aside</p>"


def test_the_first_bullet_may_be_merged_into_strips_of_an_image():
    strips = [Image(BITMAP, Rect(40, y, 200, y + 2)) for y in (94, 96, 98)]
    nodes = *strips, Image(BITMAP, Rect(40, 107, 44, 111)), *column(["one", "two"])
    assert rendered(page(*nodes)) == "<ul><li>one</li><li>two</li></ul>"


def test_a_shape_that_is_not_painted_is_no_bullet():
    unpainted = Path(Geometry.rectangle(Rect(40, 95, 44, 99)), None)
    assert rendered(page(unpainted, run("one"))) == "<p>one</p>"
