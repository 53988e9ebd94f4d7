"""The viewer, used in real Chromium. Any message on the console or request for another file fails a test."""

import io
from contextlib import contextmanager

import numpy as np
import pypdfium2
import pytest

from fixedpage.formats.html.write import write
from fixedpage.geometry import Rect
from fixedpage.model import Bookmark, Destination, Group, Image, Link, Page, Properties, Semantics, Uri
from fixedpage.model.document import LoadedDocument
from tests.support.browser import chromium, screenshot
from tests.support.drawing import assert_pixels, write_context
from tests.support.svg_output import ALL_SCENES, RED, at_96_dpi, bitmap, box, page, run

PHONE = {"viewport": {"width": 390, "height": 800}, "is_mobile": True, "has_touch": True}
COPY = """() => {
    const clipboardData = new DataTransfer();
    document.body.dispatchEvent(new ClipboardEvent("copy", { clipboardData, bubbles: true }));
    return clipboardData.getData("text/plain");
}"""


def html(document, **options):
    out = io.BytesIO()
    write(document, out, write_context(), **options)
    return out.getvalue()


def book(count=12):
    links = [
        Link(Rect(50, 300, 150, 320), Destination(7, y=200)),
        Link(Rect(50, 400, 150, 420), Uri("https://example.org/")),
    ]
    picture = Group(
        [Image(bitmap("RGB", [RED]), Rect(300, 300, 400, 400))], semantics=Semantics(alt="A red square")
    )
    pages = [
        Page(
            600,
            800,
            [run("second line here", 50, 124, 20), run(f"This is leaf {n + 1}", 50, 100, 20), picture],
            links * (n == 0),
        )
        for n in range(count)
    ]
    pages[4] = Page(800, 400, [run("Cafe au lait", 50, 100, 20, texts="Café au lait")])
    document = LoadedDocument(pages)
    document.properties = Properties(title="A book", author="Ada")
    document.outline = [
        Bookmark("Start", Destination(0), [Bookmark("Deep", Destination(9))]),
        Bookmark("Rest"),
    ]
    return document


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@contextmanager
def shown(browser, path, data, **options):
    path.write_bytes(data)
    tab, faults = browser.new_page(**options), []
    tab.set_default_timeout(20_000)
    tab.on("console", lambda message: faults.append(message.text))
    tab.on("pageerror", lambda error: faults.append(error))
    tab.on(
        "request",
        lambda request: request.url.startswith((path.as_uri(), "data:")) or faults.append(request.url),
    )
    tab.goto(path.as_uri())
    tab.wait_for_selector("#page-1 .drawing")
    yield tab
    tab.close()
    assert faults == []


@pytest.fixture
def tab(browser, tmp_path):
    with shown(browser, tmp_path / "book.html", html(book(), name="book.xps")) as tab:
        yield tab


def current(tab):
    return int(tab.input_value("#page-number"))


def on_screen(tab, x, y, number=1, width=600):
    """Where a point of a page is in the window."""
    frame = tab.locator(f"#page-{number}").bounding_box()
    return frame["x"] + x * frame["width"] / width, frame["y"] + y * frame["width"] / width


def test_every_scene_is_drawn(browser, tmp_path):
    document = LoadedDocument([page(*nodes) for nodes, _ in ALL_SCENES.values()])
    window = {"width": 700, "height": 200 * len(ALL_SCENES)}
    with shown(browser, tmp_path / "scenes.html", html(document), viewport=window) as tab:
        tab.select_option("#zoom", "1")
        tab.locator(".page .drawing").nth(len(ALL_SCENES) - 1).wait_for()
        tab.evaluate("artwork.ready().then(() => {})")
        picture = screenshot(tab)
        for number, (_, points) in enumerate(ALL_SCENES.values(), 1):
            x, y = map(round, on_screen(tab, 0, 0, number))
            assert_pixels(picture.crop((x, y, x + 160, y + 160)), at_96_dpi(points))


def test_selecting_and_copying(tab):
    tab.mouse.dblclick(*on_screen(tab, 130, 95))
    assert tab.evaluate(COPY) == "leaf"
    tab.mouse.move(*on_screen(tab, 20, 95))
    tab.mouse.down()
    tab.mouse.move(*on_screen(tab, 400, 200), steps=6)
    tab.mouse.up()
    assert tab.evaluate(COPY) == "This is leaf 1\nsecond line here"
    tab.keyboard.press("Control+a")
    assert tab.evaluate(COPY).endswith("This is leaf 12\nsecond line here")


def test_search_highlights_the_words_themselves(tab):
    tab.keyboard.press("Control+f")
    tab.keyboard.type("LEAF")
    tab.locator("#matches", has_text="1 of 11").wait_for()
    tab.evaluate("artwork.ready().then(() => {})")
    _, top = on_screen(tab, 0, 0)
    red, _, blue = np.moveaxis(np.asarray(screenshot(tab), int)[: round(top) + 300], -1, 0)
    columns = np.flatnonzero((red - blue > 60).any(axis=0))
    # "This is " is 4 ems wide and "leaf" 2.
    assert [columns[0], columns[-1]] == pytest.approx([on_screen(tab, x, 0)[0] for x in (130, 170)], abs=2)
    tab.keyboard.press("Shift+Enter")
    assert (tab.text_content("#matches"), current(tab)) == ("11 of 11", 12)
    for phrase, result in [("cafe au", "1 of 1"), ("3 second", "1 of 1"), ("(.*", "No matches")]:
        tab.fill("#query", phrase)
        tab.keyboard.press("Enter")
        assert tab.text_content("#matches") == result


def test_keyboard_and_zoom(tab):
    for key, number in [("n", 2), ("ArrowRight", 3), ("p", 2), ("End", 12), ("Home", 1)]:
        tab.keyboard.press(key)
        assert current(tab) == number
    tab.keyboard.type("g7\n")
    tab.select_option("#zoom", "1")
    assert (current(tab), tab.locator("#page-7").bounding_box()["width"]) == (7, 800)
    tab.click("#zoom-in")
    assert tab.locator("#page-7").bounding_box()["width"] == pytest.approx(880, abs=0.1)
    tab.keyboard.press("f")
    sheet, view = tab.locator("#page-7").bounding_box(), tab.locator("#view").bounding_box()
    assert (sheet["y"], sheet["height"]) == pytest.approx((view["y"] + 16, view["height"] - 32), abs=1)


def test_links_outline_and_thumbnails(tab):
    assert tab.get_attribute("#page-1 a[target]", "href") == "https://example.org/"
    tab.mouse.click(*on_screen(tab, 100, 310))
    assert on_screen(tab, 0, 200, 8)[1] == pytest.approx(tab.locator("#view").bounding_box()["y"] + 16, abs=1)
    tab.go_back()
    tab.locator("#thumbnails a[aria-current][href='#page-1']").wait_for(state="attached")
    tab.click(".twisty")
    tab.click("text=Deep")
    assert current(tab) == 10
    tab.click("#show-thumbnails")
    tab.click("#thumbnails a[href='#page-9'] .sheet:has(svg)")
    assert current(tab) == 9


def test_printing_gives_every_page_at_its_true_size(tab):
    printed = pypdfium2.PdfDocument(tab.pdf(prefer_css_page_size=True))
    sizes = [(600, 800)] * 4 + [(800, 400)] + [(600, 800)] * 7
    assert np.array([sheet.get_size() for sheet in printed]) == pytest.approx(np.array(sizes), abs=1)
    last = printed[11]
    assert_pixels(
        last.render().to_pil().convert("RGB"),
        {(303, 303): RED, (397, 397): RED, (58, 92): (0, 0, 0), (403, 350): (255,) * 3},
    )
    assert "leaf 12" in last.get_textpage().get_text_range()


def test_a_screen_reader_gets_text_and_figures_of_pages_not_yet_drawn(tab):
    assert tab.locator("#page-12 .drawing").count() == 0
    spoken = tab.get_by_role("group", name="Page 12").aria_snapshot()
    assert "This is leaf 12 second line here" in spoken
    assert 'img "A red square"' in spoken


def test_properties_and_signatures(browser, tmp_path):
    signature = {"signer": "Ada", "time": "2020-01-02", "state": "broken", "reason": "A page was changed."}
    with shown(
        browser, tmp_path / "signed.html", html(book(), signatures=[signature], name="book.xps")
    ) as tab:
        tab.click("text=Signature broken")
        words = tab.inner_text("dialog")
        assert all(word in words for word in ["book.xps", "212 × 282 mm", *signature.values()])


def test_on_a_phone(browser, tmp_path):
    with shown(browser, tmp_path / "book.html", html(book()), **PHONE) as tab:
        assert 370 < tab.locator("#page-1").bounding_box()["width"] < 390
        assert tab.evaluate("document.documentElement.scrollWidth") == 390
        tab.tap("#toggle-sidebar")
        tab.tap("text=Start")
        assert tab.is_hidden("#sidebar")


def test_of_500_pages_only_those_in_sight_are_drawn(browser, tmp_path):
    with shown(browser, tmp_path / "long.html", html(book(500))) as tab:
        tab.keyboard.press("End")
        tab.wait_for_selector("#page-1 .drawing", state="detached")
        assert current(tab) == 500
        assert 1 <= tab.locator(".page .drawing").count() <= 4


def test_a_document_cannot_inject_anything(browser, tmp_path):
    nasty = "\"'></script></title><!--<img src=x onerror=console.log(1)>$title$pages"
    group = Group(
        [run("A", texts=[nasty]), run("A" * len(nasty), y=100, size=1, texts=nasty)],
        semantics=Semantics(alt=nasty),
    )
    targets = [Uri("javascript:console.log(1)"), Uri("https://example.org/" + nasty)]
    document = LoadedDocument(
        [page(group, links=[Link(Rect(0, 0, 9, 9), t) for t in targets], language=nasty)]
    )
    document.properties = Properties(title=nasty, other={nasty: nasty})
    document.outline = [Bookmark(nasty, targets[0], [Bookmark(nasty)])]
    data = html(document, name=nasty, signatures=[dict.fromkeys(["signer", "state"], nasty)])
    with shown(browser, tmp_path / "nasty.html", data) as tab:
        assert tab.title() == nasty
        assert nasty in tab.text_content(".layer")
        assert tab.locator("img, [onerror], a[href^='javascript']").count() == 0


def test_images_and_fonts_are_stored_once_and_restricted_fonts_never():
    data = html(book())
    assert (data.count(b"data:image/png"), data.count(b'class="font"')) == (1, 1)
    assert b'class="font"' not in html(LoadedDocument([page(run("A", fs_type=2), box(RED))]))
