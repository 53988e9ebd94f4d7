"""The viewer in Firefox."""

import base64

import numpy as np
import pypdfium2

from fixedpage.geometry import Rect
from fixedpage.model import Image, Page
from fixedpage.model.document import LoadedDocument
from tests.support.firefox import firefox
from tests.support.server import until
from tests.support.svg_output import bitmap, run
from tests.support.viewer import html


def test_it_searches_and_its_own_print_command_has_every_picture(tmp_path):
    colors = [(20 * n, 0, 255) for n in range(10)]
    pages = [
        Page(
            600, 800, [run(f"leaf {n}", 50, 100, 20), Image(bitmap("RGB", [color]), Rect(200, 300, 400, 500))]
        )
        for n, color in enumerate(colors)
    ]
    (tmp_path / "a.html").write_bytes(html(LoadedDocument(pages)))
    with firefox(tmp_path) as browser:
        browser.call("Navigate", url=(tmp_path / "a.html").as_uri())
        until(lambda: browser.evaluate("document.querySelectorAll('#shared image').length") == len(colors))
        assert browser.evaluate("document.querySelector('#page-10 .drawing')") is None
        printed = pypdfium2.PdfDocument(base64.b64decode(browser.call("Print")))
        browser.evaluate("document.getElementById('query').value = 'LEAF 9'")
        browser.evaluate("document.getElementById('toggle-search').click()")
        assert browser.evaluate("document.querySelectorAll('#page-10 .matches .current').length") == 1
    assert [sheet.get_textpage().get_text_range() for sheet in printed] == [f"leaf {n}" for n in range(10)]
    middles = [sheet.render(0.1).to_pil().convert("RGB").getpixel((30, 40)) for sheet in printed]
    assert np.abs(np.array(middles) - colors).max() <= 2
