"""The viewer in real Chromium. Any message on the console or request for another file fails a test."""

import io
from contextlib import contextmanager

from fixedpage.formats.html.write import write
from fixedpage.geometry import Rect
from fixedpage.model import Bookmark, Destination, Group, Image, Link, Page, Properties, Semantics, Uri
from fixedpage.model.document import LoadedDocument
from tests.support.drawing import write_context
from tests.support.svg_output import RED, bitmap, run

_COPY = """() => {
    const clipboardData = new DataTransfer();
    document.body.dispatchEvent(new ClipboardEvent("copy", { clipboardData, bubbles: true }));
    return clipboardData.getData("text/plain");
}"""


def html(document, name="", signatures=()):
    out = io.BytesIO()
    write(document, out, write_context()._replace(name=name, signatures=lambda: signatures))
    return out.getvalue()


def book(count=12):
    """Pages of 600 by 800 points with two lines and a picture. The fifth is 800 by 400."""
    links = [
        Link(Rect(50, 300, 150, 320), Destination(7, y=200)),
        Link(Rect(50, 108, 112, 128), Uri("https://example.org/")),
    ]
    picture = Group(
        [Image(bitmap("RGB", [RED]), Rect(300, 300, 400, 400))], semantics=Semantics(alt="A red square")
    )
    pages = [
        Page(600, 800, [run("second line here", 50, 124, 20), run(f"This is leaf {n}", 50, 100, 20), picture])
        for n in range(1, count + 1)
    ]
    pages[0].links = links
    pages[4] = Page(800, 400, [run("Cafe au lait", 50, 100, 20, texts="Café au lait")])
    document = LoadedDocument(pages)
    document.properties = Properties(title="A book", author="Ada")
    deep = Bookmark("Deep", Destination(9))
    document.outline = [Bookmark("Start", Destination(0), [deep]), Bookmark("Rest")]
    return document


@contextmanager
def watched(browser, **options):
    """A tab. Its `faults` must stay empty."""
    tab = browser.new_page(**options)
    tab.faults = []
    tab.set_default_timeout(30_000)
    tab.on("console", lambda message: tab.faults.append(message.text))
    tab.on("pageerror", lambda error: tab.faults.append(error))
    tab.on("request", lambda request: _is_own(request) or tab.faults.append(request.url))
    try:
        yield tab
    finally:
        tab.close()
    assert tab.faults == []


def _is_own(request):
    return request.url.startswith("data:") or (
        request.url.startswith("file:") and request.is_navigation_request()
    )


def show(tab, path, data, fragment=""):
    path.write_bytes(data)
    tab.goto(path.as_uri() + fragment)
    settle(tab)
    return tab


def settle(tab):
    """Wait until the current page is drawn, with its fonts and images."""
    tab.wait_for_function("() => pages.state.current?.drawing && pages.state.current.isPlaced")
    tab.evaluate("artwork.ready().then(() => new Promise(requestAnimationFrame))")


def current(tab):
    return int(tab.input_value("#page-number"))


def copied(tab):
    return tab.evaluate(_COPY)


def frame_of(tab, number=1):
    return tab.locator(f"#page-{number}").bounding_box()


def on_screen(tab, x, y, number=1, width=600):
    """Where a point of a page is in the window."""
    frame = frame_of(tab, number)
    return frame["x"] + x * frame["width"] / width, frame["y"] + y * frame["width"] / width
