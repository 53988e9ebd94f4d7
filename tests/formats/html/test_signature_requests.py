"""Requests for a signature in the viewer and in `info` (XPS §17.2.2.3, S10.13 to S10.19)."""

import pytest
from click.testing import CliRunner

import fixedpage
from fixedpage.cli.info import command
from tests.support import editing, xps
from tests.support.xps_input import converted

INTENT = "I have read <b>all</b> of it and agree. " * 9
PLAIN = xps.package("", "", width=800, height=600)
ASKING, ID = editing.with_definition(PLAIN, signer="Ada", intent=INTENT, location="Oslo", spot=(1, 96, 192))


def test_info_lists_the_request_and_whether_it_is_answered(tmp_path):
    with fixedpage.open(ASKING) as document:
        (request,) = document.info()["signature_requests"]
    assert request == {
        "id": ID,
        "answered": False,
        "document": 1,
        "signer": "Ada",
        "intent": INTENT,
        "location": "Oslo",
        "spot": {"page": 2, "x": 96, "y": 192},
    }
    (tmp_path / "a.xps").write_bytes(editing.signed(ASKING, definition=ID))
    shown = CliRunner().invoke(command, [str(tmp_path / "a.xps")]).output
    assert all(words in shown for words in (ID, "Answered: yes", INTENT.strip(), "page 2, x 96"))


@pytest.mark.parametrize(
    ("options", "box"), [({}, "72 144 190 66"), ({"pages": "2", "paper": "1200x900pt"}, "144 288 190 66")]
)
def test_a_spot_follows_its_page(options, box):
    assert f'class="spot" data-box="{box}"' in converted(ASKING, "html", **options).decode()


def test_a_request_without_a_spot_is_only_in_the_properties():
    page = converted(editing.with_definition(PLAIN, signer="Ada")[0], "html").decode()
    assert ('class="spot"' in page, 'id="request-1"' in page) == (False, True)


def test_a_click_on_the_spot_shows_the_whole_intent_and_how_to_sign(view):
    """M10.21, S10.14 and S10.15."""
    tab = view(converted(ASKING, "html", pages="2"))
    assert all(words in tab.inner_text(".spot") for words in ("Ada", "I have read", "Oslo", "all pages"))
    tab.click(".spot")
    card = tab.inner_text("dialog #request-1:focus")
    assert INTENT.strip() in card
    assert f"--definition={ID}" in card
