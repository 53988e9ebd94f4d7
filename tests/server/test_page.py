"""The page in real Chromium."""

import base64
import io
import zipfile
from contextlib import contextmanager

import openpyxl
import pypdfium2
import pytest

import fixedpage
from tests.support.browser import chromium
from tests.support.outside import ROOT, module
from tests.support.server import svg, until

EXAMPLE = ROOT / "examples/example.oxps"
PHONE = {"viewport": {"width": 360, "height": 740}, "is_mobile": True, "has_touch": True}
_DROP = """([name, text]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], name));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@contextmanager
def opened(browser, server, **options):
    """Any error, and any request for something that is not the server's, fails the test."""
    tab, faults = browser.new_page(**options), []
    own = (server.address, "blob:", "data:")
    tab.on("console", lambda message: "status of 422" in message.text or faults.append(message.text))
    tab.on("pageerror", lambda error: faults.append(error))
    tab.on("request", lambda request: request.url.startswith(own) or faults.append(request.url))
    tab.on("filechooser", lambda chooser: None)  # intercepting takes a moment to start, and a key is quicker
    try:
        tab.goto(server.address)
        yield tab
    finally:
        tab.close()
    assert faults == []


@pytest.fixture
def tab(browser, server):
    with opened(browser, server) as tab:
        yield tab


def choose(tab, **files):
    tab.set_input_files(
        "#chooser", [{"name": name, "mimeType": "", "buffer": data} for name, data in files.items()]
    )


def viewer(tab):
    frame = tab.frame_locator("iframe")
    until(frame.locator("#page-1 .drawing").count)  # asked afresh, since the frame moves to another process
    return frame


def downloaded(tab, action):
    with tab.expect_download() as download:
        action()
    return download.value.suggested_filename, download.value.path().read_bytes()


def test_by_keyboard_alone(tab):
    tab.keyboard.press("Tab")
    with tab.expect_file_chooser() as chooser:
        tab.keyboard.press("Enter")
    chooser.value.set_files(EXAMPLE)
    assert "Hello" in viewer(tab).locator("#page-1").text_content()
    for key in ("Tab", "Tab", "Tab", "ArrowLeft"):  # the file, its button to remove it, and the formats
        tab.keyboard.press(key)
    assert tab.text_content("#download") == "Download text"
    name, data = downloaded(tab, lambda: tab.keyboard.press("Enter"))
    assert (name, b"Hello" in data) == ("example.txt", True)
    assert tab.text_content("#status") == "example.txt is ready."
    for key in ("Shift+Tab", "Enter"):
        tab.keyboard.press(key)
    assert tab.locator(".empty #chooser:focus").count() == 1


def test_the_viewer_works_and_saves_a_pdf(tab):
    tab.set_input_files("#chooser", EXAMPLE)
    frame = viewer(tab)
    frame.locator("#toggle-sidebar").click()
    frame.locator("#outline a[href='#page-2']").first.click()
    assert frame.locator("#page-number").input_value() != "1"
    name, data = downloaded(tab, frame.get_by_label("Save as PDF").click)
    assert name == "example.pdf"
    assert "Hello" in pypdfium2.PdfDocument(data)[0].get_textpage().get_text_range()


def test_several_files_with_their_troubles_give_a_zip(tab):
    locked = io.BytesIO()
    fixedpage.convert(svg("three"), locked, to="pdf", encrypt="secret")
    choose(tab, locked=locked.getvalue(), broken=b"no document")
    for password, words in [("wrong", "That password is wrong."), ("secret", "1 page")]:
        tab.get_by_label("Password of locked").fill(password)
        tab.keyboard.press("Enter")
        tab.locator("#files", has_text=words).wait_for()
    damaged = svg("two", '<image width="9" height="9" href="&lt;b>gone.png"/>')
    tab.evaluate(_DROP, ["<i>damaged.svg", damaged.decode()])
    viewer(tab)
    tab.get_by_text("Images").click()
    name, data = downloaded(tab, lambda: tab.click("#download"))
    assert (name, zipfile.ZipFile(io.BytesIO(data)).namelist()) == (
        "documents.zip",
        ["locked.png", "_i_damaged.png"],
    )
    assert "without 1 file" in tab.text_content("#status")
    _, broken, dropped = tab.locator("#files > li").all_text_contents()
    assert "Not converted." in broken
    assert all(words in dropped for words in ("<i>damaged.svg", "Something is missing.", "<b>gone.png"))


def test_a_scan_is_made_searchable(tab):
    module("tesserocr")
    picture = io.BytesIO()
    fixedpage.convert(svg("Invoice total"), picture, to="png", dpi=300)
    address = "data:image/png;base64," + base64.b64encode(picture.getvalue()).decode()
    choose(tab, scan=svg("", f'<image width="200" height="100" href="{address}"/>'))
    tab.locator(".note", has_text="tick “Make searchable”").wait_for()
    tab.check("#ocr")
    _, data = downloaded(tab, lambda: tab.click("#download"))
    assert pypdfium2.PdfDocument(data)[0].get_textpage().get_text_range().split() == ["Invoice", "total"]


def test_on_a_phone_a_table_becomes_excel(browser, server):
    rows = [("Item", "Price"), ("Tea", "2"), ("Milk", "3")]
    table = '<path d="M5 5H195V95H5ZM5 35H195M5 65H195M100 5V95" fill="none" stroke="black"/>'
    for n, (left, right) in enumerate(rows):
        table += f'<text x="10" y="{25 + 30 * n}">{left}</text><text x="110" y="{25 + 30 * n}">{right}</text>'
    with opened(browser, server, **PHONE) as tab:
        choose(tab, **{"long name " * 9: svg("", table)})
        viewer(tab)
        assert tab.evaluate("document.documentElement.scrollWidth") == 360
        for control in tab.locator("fieldset label, #download, .remove").all():
            assert min(control.bounding_box()[side] for side in ("width", "height")) >= 44
        tab.get_by_text("Excel", exact=True).tap()
        _, data = downloaded(tab, lambda: tab.tap("#download"))
    assert list(openpyxl.load_workbook(io.BytesIO(data)).active.values)[1:] == [("Tea", 2), ("Milk", 3)]
