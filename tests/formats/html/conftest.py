import pytest

from tests.support.browser import chromium
from tests.support.viewer import book, html, show, watched


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="module")
def _window(browser):
    with watched(browser) as tab:
        yield tab


@pytest.fixture
def view(_window, tmp_path):
    """Opens a model document or a finished file in a window of 1280 by 720 pixels."""

    def view(source, fragment="", **options):
        data = source if isinstance(source, bytes) else html(source, **options)
        return show(_window, tmp_path / f"{len(list(tmp_path.iterdir()))}.html", data, fragment)

    yield view
    faults = _window.faults[:]
    _window.faults.clear()
    assert faults == []


@pytest.fixture
def tab(view):
    return view(book(), name="book.xps")
