"""Plain text, JSON and Markdown. An independent CommonMark parser says what the Markdown means."""

import html
import json
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fixedpage.errors import Log
from fixedpage.formats.text import write_json, write_markdown, write_text
from fixedpage.geometry import Rect
from fixedpage.model import Bookmark, Destination, Link, Uri
from tests.support.text import column, document, element, named, page, rendered, run, written


def stacked(*texts):
    """A page on which each text is a line, named by itself."""
    return page(*(named(text, run(text, y=100 + 20 * at)) for at, text in enumerate(texts)))


def test_a_form_feed_parts_pages():
    assert written(write_text, document(page(run("one")), page(run("two")))) == "one\n\ftwo\n"


@pytest.mark.parametrize("write", [write_text, write_markdown, write_json])
def test_pages_without_text_are_named(write):
    log = Log()
    written(write, document(page(), page(), page(run("text")), page()), log)
    (entry,) = log.entries
    assert "no text on pages 1-2, 4" in entry.message
    assert not entry.damage


def test_glyphs_without_characters_are_reported():
    log = Log()
    assert written(write_text, document(page(run("text"), run(["", ""], y=200))), log) == "text\n"
    assert "on page 1 come without their characters" in log.entries[0].message


def test_json():
    first, second = json.loads(written(write_json, document(page(run('é "')), page()), Log()))["pages"]
    words = [
        {"text": "é", "box": [50, 92, 55, 102], "font": "Box-Regular", "size": 10},
        {"text": '"', "box": [60, 92, 65, 102], "font": "Box-Regular", "size": 10},
    ]
    box = [50, 92, 65, 102]
    assert first == {
        "number": 1,
        "width": 600,
        "height": 800,
        "has_text": True,
        "blocks": [{"role": "P", "box": box}],
        "lines": [{"text": 'é "', "box": box, "block": 0, "rtl": False, "angle": 0, "words": words}],
        "tables": [],
    }
    assert (second["has_text"], second["lines"]) == (False, [])


MARKUP = [
    *"\\`*_{}[]()<>#+-=.!|~$&;:/ a1",
    "<b>",
    "&amp;",
    "](x)",
    "```",
    "---",
    "1. ",
    "![",
    "<http://a>",
    "[a]: b",
]
TEXTS = st.lists(st.sampled_from(MARKUP), min_size=1, max_size=8).map("".join).filter(str.strip)


def shown(markup, tags):
    """The text of HTML that may have these tags and no others."""
    bare = re.sub(f"</?(?:{tags})>", " ", markup)
    assert "<" not in bare
    return "".join(html.unescape(bare).split())


@given(st.lists(TEXTS, min_size=1, max_size=3))
def test_text_stays_text_in_a_paragraph(lines):
    source = page(named("a", *column(lines)))
    assert shown(rendered(source, structure=[element("P", "a")]), "p") == "".join("".join(lines).split())


@given(st.lists(TEXTS, min_size=1, max_size=3))
def test_text_stays_text_line_by_line(lines):
    lines = [
        "x" * 60,
        *(f"{line} x" for line in lines if not re.match(r" *((\d+|\w)[.)]|-) ", line + " ")),
        "x",
    ]
    assert shown(rendered(page(*column(lines))), "p|br /") == "".join("".join(lines).split())


@given(TEXTS)
def test_text_stays_text_in_headings_items_cells_and_links(text):
    nodes = [named(name, run(name + text, y=100 + 20 * at)) for at, name in enumerate("WXYZ")]
    structure = [element("H1", "W"), element("L", element("LI", element("P", "X"))), element("P", "Z")]
    structure.insert(2, element("Table", element("TR", element("TD", "Y"))))
    source = page(*nodes, links=[Link(Rect(55, 150, 600, 170), Uri("http://a/"))])
    tags = 'h1|ul|li|table|thead|tr|th|p|a|a href="http://a/"'
    expected = "".join(name + text for name in "WXYZ").replace(" ", "")
    assert shown(rendered(source, structure=structure), tags) == expected


def test_a_link_covers_its_words_only():
    link = Link(Rect(70, 90, 115, 104), Uri("https://example.org/a b(c)?d=1&lt;"))
    assert rendered(page(run("see this page now"), links=[link])) == (
        '<p>see <a href="https://example.org/a%20b%28c%29?d=1&amp;lt;">this page</a> now</p>'
    )


@pytest.mark.parametrize(
    "address", ["javascript:alert(1)", "file:///etc/passwd", "data:text/html,x", "a.exe"]
)
def test_only_web_and_mail_links_are_live(address):
    assert rendered(page(run("here"), links=[Link(Rect(0, 0, 600, 800), Uri(address))])) == "<p>here</p>"


def test_the_topmost_link_counts():
    links = [Link(Rect(0, 0, 600, 800), Uri("http://a/")), Link(Rect(68, 90, 90, 104), Destination(0))]
    assert rendered(page(run("one two"), links=links)) == '<p><a href="http://a/">one</a> two</p>'


def test_an_exclamation_before_a_link_makes_no_image():
    link = Link(Rect(65, 90, 115, 104), Uri("https://example.org/"))
    assert (
        rendered(page(run("hi!there"), links=[link])) == '<p>hi!<a href="https://example.org/">there</a></p>'
    )


def item(label, body, *more):
    return element("LI", element("Lbl", label), element("LBody", element("P", body), *more))


def test_lists_nest():
    nodes = [
        named(name, run(name, x, y)) for name, x, y in [("3.", 50, 100), ("one", 70, 100), ("•", 70, 112)]
    ]
    nodes += [
        named(name, run(name, x, y)) for name, x, y in [("in", 90, 112), ("4.", 50, 124), ("two", 70, 124)]
    ]
    structure = [element("L", item("3.", "one", element("L", item("•", "in"))), item("4.", "two"))]
    assert rendered(page(*nodes), structure=structure) == (
        '<ol start="3"><li>one<ul><li>in</li></ul></li><li>two</li></ol>'
    )


def test_untagged_lists_nest_by_their_indent():
    nodes = run("• one"), run("◦ inner", 70, 112), run("• two", 50, 124)
    assert rendered(page(*nodes)) == "<ul><li>one<ul><li>inner</li></ul></li><li>two</li></ul>"


def cells(markup):
    return [re.findall("<t[hd]>(.*?)</t[hd]>", row) for row in markup.split("<tr>")[1:]]


def test_spanned_cells_leave_the_others_in_their_columns():
    rows = [
        element("TR", element("TH", "a", column_span=2), element("TH", "b")),
        element("TR", element("TD", "c", row_span=2), element("TD", "d"), element("TD", "e")),
        element("TR", element("TD", element("P", "f"), element("P", "g")), element("TD", "h")),
    ]
    assert cells(rendered(stacked(*"abcdefgh"), structure=[element("Table", *rows)])) == [
        ["a", "", "b"],
        ["c", "d", "e"],
        ["", "f<br>g", "h"],
    ]


def test_an_untagged_table_keeps_its_columns():
    nodes = [
        *column(["Item", "Nut", "Bolt"]),
        *column(["Size", "", "8"], 120),
        *column(["Sum", "2", "3"], 200),
    ]
    nodes.sort(key=lambda node: node.y)
    assert cells(rendered(page(*nodes))) == [["Item", "Size", "Sum"], ["Nut", "", "2"], ["Bolt", "8", "3"]]


def test_a_paragraph_runs_on_past_the_foot_of_its_page():
    first = page(named("a", run("It begins")), run("Page 1", y=700))
    structure = [element("P", "a", (1, "b"))]
    assert rendered(first, page(named("b", run("and ends."))), structure=structure) == (
        "<p>It begins and ends.</p><p>Page 1</p>"
    )


def test_a_figure_is_its_description():
    source = page(named("f", alt="A [red] cat"), named("p", run("text")))
    assert written(
        write_markdown, document(source, structure=[element("Figure", "f"), element("P", "p")])
    ) == ("![A \\[red\\] cat]()\n\ntext\n")


def test_the_outline_makes_headings():
    outline = [Bookmark("Part", None, [Bookmark("Scope", Destination(0))])]
    assert (
        rendered(page(run("1.1 Scope"), run("text", y=200)), outline=outline)
        == "<h2>1.1 Scope</h2><p>text</p>"
    )


def test_large_letters_make_headings_unless_the_structure_has_some():
    source = page(named("a", run("Title", y=60, size=20)), run("Part", y=100, size=14), run("a b c d", y=130))
    assert rendered(source) == "<h1>Title</h1><h2>Part</h2><p>a b c d</p>"
    assert rendered(source, structure=[element("H3", "a")]) == "<h3>Title</h3><p>Part</p><p>a b c d</p>"
