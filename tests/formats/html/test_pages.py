"""What the viewer's pages show, say and print."""

import numpy as np
import pypdfium2
import pytest

import fixedpage
from fixedpage.fonts import Font
from fixedpage.geometry import Rect
from fixedpage.model import (
    Bookmark,
    ContentRef,
    Group,
    Image,
    Link,
    Name,
    Page,
    Properties,
    Semantics,
    StructureElement,
    Uri,
)
from fixedpage.model.document import LoadedDocument
from tests.support.browser import MOST_STRAYS, chromium, screenshot, strays
from tests.support.drawing import assert_pixels
from tests.support.fonts import box_font
from tests.support.outside import shared
from tests.support.svg_output import ALL_SCENES, BLACK, BLUE, RED, WHITE, at_96_dpi, bitmap, box, page, run
from tests.support.text import table
from tests.support.viewer import book, copied, current, frame_of, html, on_screen, settle, show, watched


@pytest.fixture(scope="module")
def browser():
    """As it runs when it finds a screen reader."""
    with chromium("--force-renderer-accessibility") as browser:
        yield browser


def highlighted(tab, number=1):
    """The first and last column of a page, in points, in which anything is highlighted."""
    settle(tab)
    red, _, blue = np.moveaxis(np.asarray(screenshot(tab), int)[110:400], -1, 0)
    columns, frame = np.flatnonzero((red - blue > 60).any(axis=0)), frame_of(tab, number)
    return [(column - frame["x"]) * 600 / frame["width"] for column in (columns[0], columns[-1] + 1)]


def structured():
    """A heading, a figure, a table with an empty cell, and a list."""
    places = {"Prices": (50, 60), "Tea": (50, 120), "hot": (200, 120), "2": (350, 120), "Milk": (50, 150)}
    places |= {"3": (350, 150), "one": (50, 220), "two": (50, 250)}
    nodes = [Group([run(text, *at, 20)], semantics=Semantics(name=text)) for text, at in places.items()]
    nodes.append(Group([box(RED, 50, 70, 90, 90)], semantics=Semantics(name="logo")))

    def element(role, *children, **options):
        parts = [ContentRef(0, child) if isinstance(child, str) else child for child in children]
        return StructureElement(role, parts, **options)

    rows = [[["Tea"], ["hot"], ["2"]], [["Milk"], [], ["3"]]]
    document = LoadedDocument([Page(600, 800, nodes, language="de")])
    document.structure = [
        element("H1", "Prices"),
        element("Figure", "logo", alt="A logo"),
        element("Table", *(element("TR", *(element("TD", *cell) for cell in row)) for row in rows)),
        element("L", element("LI", "one"), element("LI", "two")),
    ]
    return document


def test_every_scene_is_drawn(browser, tmp_path):
    document = LoadedDocument([page(*nodes) for nodes, _ in ALL_SCENES.values()])
    with watched(browser, viewport={"width": 700, "height": 180 * len(ALL_SCENES) + 99}) as tab:
        show(tab, tmp_path / "scenes.html", html(document))
        tab.select_option("#zoom", "1")
        tab.evaluate("pages.all.forEach((page) => pages.goTo(page.number))")
        settle(tab)
        picture = screenshot(tab)
        for number, (_, points) in enumerate(ALL_SCENES.values(), 1):
            x, y = map(round, on_screen(tab, 0, 0, number))
            assert_pixels(picture.crop((x, y, x + 160, y + 160)), at_96_dpi(points))


@pytest.mark.parametrize(
    "name",
    [
        "xps/qualitylogic-oxps/mb09.oxps",
        "pdf/pdfjs/structure_simple.pdf",
        "mars/adobe/1_ProductOverview.pdfxml",
        "svgprint/cairo/cairo-habibi-rotated.svg",
    ],
)
def test_a_real_file_looks_like_our_picture_of_it(name, view, tmp_path):
    with fixedpage.open(shared(f"corpus/{name}")) as document:
        document.save(tmp_path / "real.html", pages="1")
        expected = document.pages[0].render(96).crop((0, 0, 600, 600))
    tab = view((tmp_path / "real.html").read_bytes())
    tab.select_option("#zoom", "1")
    settle(tab)
    x, y = map(round, on_screen(tab, 0, 0))
    assert strays(expected, screenshot(tab).crop((x, y, x + 600, y + 600))) <= MOST_STRAYS


def test_selecting_and_copying(tab):
    tab.mouse.dblclick(*on_screen(tab, 140, 95))
    assert copied(tab) == "leaf"
    for start, end, text in [
        ((20, 95), (400, 200), "This is leaf 1\nsecond line here"),
        ((400, 95), (129, 95), "leaf 1"),
    ]:
        tab.mouse.move(*on_screen(tab, *start))
        tab.mouse.down()
        tab.mouse.move(*on_screen(tab, *end), steps=3)
        tab.mouse.up()
        assert copied(tab) == text
    tab.keyboard.press("Control+a")
    assert copied(tab).endswith("second line here\n\nThis is leaf 12\nsecond line here")


def test_dragging_past_the_edge_selects_onwards(tab):
    tab.mouse.move(*on_screen(tab, 20, 95))
    tab.mouse.down()
    tab.mouse.move(700, 790)
    tab.wait_for_function("() => getSelection().toString().includes('leaf 2')")
    tab.mouse.up()
    assert copied(tab).startswith("This is leaf 1\nsecond line here\n\nThis is leaf 2")


def test_a_table_copies_with_tabs(view):
    tab = view(structured())
    tab.keyboard.press("Control+a")
    assert copied(tab) == "Prices\n\nTea\thot\t2\nMilk\t\t3\n\none\ntwo"


def test_empty_cells_at_the_ends_of_rows_are_copied(view):
    rows = [["", "In", "Out"], ["Pay", "90", ""], ["", "3", "4"], ["Tax", "1", "2"]]
    tab = view(LoadedDocument([Page(600, 800, table(rows))]))
    tab.keyboard.press("Control+a")
    assert copied(tab) == "\n".join("\t".join(row) for row in rows)


def test_search_highlights_the_words_themselves(tab):
    tab.keyboard.press("Control+f")
    tab.keyboard.type("LEAF")
    tab.locator("#matches", has_text="1 of 11").wait_for()
    assert highlighted(tab) == pytest.approx([130, 170], abs=1.5)  # "This is " is 4 ems wide and "leaf" 2.
    tab.keyboard.press("Shift+Enter")
    assert (tab.text_content("#matches"), current(tab)) == ("11 of 11", 12)
    for phrase, result in [("cafe au", "1 of 1"), ("3 second", "1 of 1"), ("(.*", "No matches")]:
        tab.fill("#query", phrase)
        tab.keyboard.press("Enter")
        assert tab.text_content("#matches") == result


def test_a_word_is_found_across_a_hyphen_and_a_line(view):
    tab = view(
        LoadedDocument(
            [
                Page(
                    600,
                    800,
                    [run("a long docua", 50, 100, 20, texts="a long docu-"), run("ment here", 50, 124, 20)],
                )
            ]
        )
    )
    tab.keyboard.type("/document\n")
    assert tab.text_content("#matches") == "1 of 1"


def test_right_to_left_text_is_found_and_copied_as_it_is_read(view):
    line = run("גבא בב", 100, 100, 20, rtl=True)
    tab = view(LoadedDocument([Page(600, 800, [line])]))
    tab.keyboard.press("Control+a")
    assert copied(tab) == "בב אבג"
    tab.evaluate("getSelection().empty()")
    tab.keyboard.press("/")
    tab.fill("#query", "אבג")
    tab.keyboard.press("Enter")
    assert highlighted(tab) == pytest.approx([100, 100 + 20 * sum(line.advances[:3])], abs=1.5)


def test_a_scan_says_that_it_has_no_text(view):
    tab = view(LoadedDocument([page(box(RED))]))
    tab.keyboard.type("/a\n")
    assert tab.text_content("#matches") == "No text to search"


def test_printing_gives_every_page_at_its_true_size(view):
    sizes = [(595.276, 841.89)] * 6 + [(841.89, 595.276), (612, 792), (200.4, 100.7), (1224, 792)]
    pages = [Page(*size, [run(f"leaf {n}", 50, 100, 20)]) for n, size in enumerate(sizes)]
    pages[-1].children += [Image(bitmap("RGB", [BLUE]), Rect(300, 300, 1224, 792))]
    printed = pypdfium2.PdfDocument(view(LoadedDocument(pages)).pdf(prefer_css_page_size=True))
    assert np.array([sheet.get_size() for sheet in printed]) == pytest.approx(np.array(sizes), abs=1)
    points = {(302, 302): BLUE, (1221, 789): BLUE, (297, 350): WHITE, (350, 297): WHITE, (55, 95): BLACK}
    assert_pixels(printed[9].render().to_pil().convert("RGB"), points)
    assert printed[9].get_textpage().get_text_range() == "leaf 9"


def test_the_print_button_draws_all_pages_first(tab):
    tab.evaluate(
        "() => { print = () => (document.title = document.querySelectorAll('.page .drawing').length); }"
    )
    tab.click("#print")
    tab.wait_for_function("() => document.title === '12'")
    tab.evaluate("dispatchEvent(new Event('afterprint'))")
    tab.wait_for_selector("#page-12 .drawing", state="detached")


def test_the_accessibility_tree_has_every_page_and_names_every_control(tab):
    assert tab.locator("#page-12 .drawing").count() == 0
    nodes = tab.context.new_cdp_session(tab).send("Accessibility.getFullAXTree")["nodes"]
    found = [
        (node["role"]["value"], node["name"]["value"])
        for node in nodes
        if "name" in node and not node["ignored"]
    ]
    expected = [
        ("group", "Page 12"),
        ("StaticText", "This is leaf 12"),
        ("link", "second"),
        ("link", "Page 8"),
    ]
    assert set(expected) <= set(found)
    assert found.count(("image", "A red square")) == 11
    assert all(name for role, name in found if role in ("button", "link", "textbox", "combobox", "image"))


def test_a_screen_reader_gets_the_structure(view):
    tab = view(structured())
    assert tab.get_attribute(".layer", "lang") == "de"
    assert [line.strip() for line in tab.locator(".layer").aria_snapshot().splitlines()] == [
        '- heading "Prices" [level=2]',
        '- img "A logo"',
        "- table:",
        '- row "Tea hot 2":',
        *(line for text in ("Tea", "hot", "2") for line in _cell(text)),
        '- row "Milk 3":',
        *_cell("Milk"),
        "- cell",
        *_cell("3"),
        "- list:",
        *(line for text in ("one", "two") for line in ("- listitem:", f"- paragraph: {text}")),
    ]


def _cell(text):
    return [f'- cell "{text}":', f'- paragraph: "{text}"' if text.isdigit() else f"- paragraph: {text}"]


def test_without_scripts_the_text_can_be_read(browser, tmp_path):
    (tmp_path / "book.html").write_bytes(html(book()))
    with watched(browser, java_script_enabled=False) as tab:
        tab.goto((tmp_path / "book.html").as_uri())
        line = tab.get_by_text("This is leaf 1", exact=True).bounding_box()
        ink = screenshot(tab).crop((line["x"], line["y"], line["x"] + 99, line["y"] + line["height"]))
        assert np.asarray(ink).min() < 99


def test_a_document_cannot_inject_anything(view):
    nasty = "\"'></script></style></title><!--<img src=x onerror=console.log(1)>$title$pages"
    lettered = run("A" * len(nasty), y=100, size=1, texts=nasty)
    lettered.font = Font.load(box_font(family=nasty))
    group = Group([run("A", texts=[nasty]), lettered], semantics=Semantics(alt=nasty, language=nasty))
    addresses = [
        "javascript:console.log(1)",
        " javascript:1",
        "data:text/html,x",
        "file:///x",
        "//example.org",
    ]
    targets = [*map(Uri, addresses), Uri("https://example.org/" + nasty)]
    note = {"Subtype": Name("Text"), "Contents": nasty.encode(), "T": nasty.encode()}
    links = [Link(Rect(0, 0, 120, 120), target) for target in targets]
    document = LoadedDocument([page(group, links=links, language=nasty, extras={"Annots": [note]})])
    document.format = nasty
    document.properties = Properties(title=nasty, other={nasty: nasty})
    document.outline = [Bookmark(nasty, target, [Bookmark(nasty)]) for target in targets]
    tab = view(document, name=nasty, signatures=[dict.fromkeys(["signer", "state", "reason"], nasty)])
    assert tab.title() == nasty
    assert all(nasty in tab.text_content(part) for part in (".layer", "#outline", "#comments", "dialog"))
    assert tab.locator("img, [onerror]").count() == 0
    assert tab.locator("script:not([type]), style").count() == 2
    leads = tab.locator("a:not([href^='#page-'])").evaluate_all(
        "links => links.map((a) => a.getAttribute('href'))"
    )
    assert leads == [targets[-1].address] * 2


def test_the_policy_would_stop_a_script_that_got_in(view):
    data = html(book()).replace(b"</main>", b"</main><script>document.title = 'taken'</script>")
    tab = view(data)
    assert tab.title() == "A book"
    assert "Content Security Policy" in tab.faults.pop()


def test_images_and_fonts_are_stored_once():
    data = html(book())
    assert (data.count(b"data:image/png"), data.count(b'class="font"')) == (1, 1)
    assert html(book()) == data


@pytest.mark.parametrize("fs_type", [0x2, 0x100, 0x200])
def test_a_font_that_may_not_be_embedded_is_drawn_as_shapes(fs_type, view):
    data = html(LoadedDocument([page(run("AB", fs_type=fs_type))]))
    assert b'class="font"' not in data
    tab = view(data)
    assert_pixels(screenshot(tab), {tuple(map(round, on_screen(tab, 25, 40, width=120))): BLACK})
    assert tab.text_content(".layer").strip() == "AB"
