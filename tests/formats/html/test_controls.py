"""Moving about in the viewer, with mouse, keyboard and fingers."""

import pytest

import fixedpage
from fixedpage.geometry import Rect
from fixedpage.model import Name, PageFrame
from tests.support.outside import ROOT
from tests.support.signing import identity
from tests.support.viewer import book, current, frame_of, html, on_screen, show, watched

PHONE = {"viewport": {"width": 390, "height": 800}, "is_mobile": True, "has_touch": True}


def top_of_view(tab):
    return tab.locator("#view").bounding_box()["y"] + 16


def test_keys_turn_pages(tab):
    for key, number in [("n", 2), ("ArrowRight", 3), ("p", 2), ("End", 12), ("ArrowLeft", 11), ("Home", 1)]:
        tab.keyboard.press(key)
        assert current(tab) == number
    tab.keyboard.type("g7\n")
    assert frame_of(tab, 7)["y"] == pytest.approx(top_of_view(tab), abs=1)
    tab.keyboard.type("gx\n")
    assert current(tab) == 7
    tab.keyboard.press("PageDown")
    tab.keyboard.press("PageDown")
    tab.locator("#thumbnails a[aria-current][href='#page-8']").wait_for(state="attached")


def test_zoom_and_fit(tab):
    tab.keyboard.type("g7\n")
    tab.select_option("#zoom", "1")
    assert (current(tab), frame_of(tab, 7)["width"]) == (7, 800)
    tab.click("#zoom-in")
    assert frame_of(tab, 7)["width"] == pytest.approx(880, abs=0.1)
    assert tab.locator("#zoom option:checked").text_content() == "110%"
    tab.keyboard.press("f")
    sheet = frame_of(tab, 7)
    assert (sheet["y"], sheet["y"] + sheet["height"]) == pytest.approx((top_of_view(tab), 720 - 16), abs=1)
    tab.keyboard.press("w")
    room = tab.evaluate("pages.view.clientWidth") - 32
    assert [frame_of(tab, number)["width"] for number in (5, 7)] == pytest.approx([room, room], abs=1)


def test_the_wheel_zooms_about_the_pointer(tab):
    tab.select_option("#zoom", "2")
    point = on_screen(tab, 300, 150)
    tab.mouse.move(*point)
    tab.keyboard.down("Control")
    tab.mouse.wheel(0, -100)
    tab.keyboard.up("Control")
    tab.locator("#other-zoom:checked").wait_for(state="attached")
    assert frame_of(tab)["width"] > 1700
    assert on_screen(tab, 300, 150) == pytest.approx(point, abs=2)


def test_a_link_leads_to_its_place_and_back(tab):
    assert tab.get_attribute("#page-1 a[target]", "href") == "https://example.org/"
    tab.mouse.click(*on_screen(tab, 100, 310))
    assert on_screen(tab, 0, 200, 8)[1] == pytest.approx(top_of_view(tab), abs=1)
    tab.go_back()
    tab.locator("#thumbnails a[aria-current][href='#page-1']").wait_for(state="attached")


def test_an_address_can_name_a_page(view):
    assert current(view(book(), "#page=9")) == 9


def test_outline_and_thumbnails(tab):
    tab.click(".twisty")
    tab.click("text=Deep")
    assert current(tab) == 10
    tab.click("#show-thumbnails")
    tab.click("#thumbnails a[href='#page-9'] .sheet:has(svg)")
    assert current(tab) == 9
    tab.keyboard.press("ArrowDown")
    assert current(tab) == 10


def test_everything_can_be_reached_without_a_mouse(tab):
    def tab_to(selector, key="Tab"):
        for _ in range(20):
            tab.keyboard.press(key)
            if tab.locator(f"{selector}:focus").count():
                return
        pytest.fail(f"{selector} was not reached")

    tab_to("#page-1 a[href='#page-8']")
    tab.keyboard.press("Enter")
    assert (current(tab), tab.locator("#page-8:focus").count()) == (8, 1)
    tab_to("#outline a", "Shift+Tab")
    tab.keyboard.press("Enter")
    assert current(tab) == 1
    tab_to("#show-properties", "Shift+Tab")
    tab.keyboard.press("Enter")
    assert tab.is_visible("dialog")
    tab.keyboard.press("Escape")
    assert tab.is_hidden("dialog")


def test_comments_are_listed(view):
    document = book()
    note = {"Subtype": Name("Text"), "Rect": [50, 480, 70, 500], "Contents": b"Too\rlong", "T": b"Bob"}
    noted = document.page(2)
    noted.frame, noted.extras = PageFrame(*[Rect(0, 0, 600, 800)] * 2), {"Annots": [note]}
    tab = view(document)
    tab.click("#show-comments")
    assert tab.inner_text("#comments").split("\n") == ["Page 3 · Bob", "", "Too", "long"]
    tab.click("#comments a")
    assert on_screen(tab, 0, 300, 3)[1] == pytest.approx(top_of_view(tab), abs=1)


def test_properties_and_a_broken_signature(view):
    signature = {"signer": "Eve", "time": "2020-01-02", "state": "broken", "reason": "A page was changed."}
    tab = view(book(), signatures=[signature], name="book.xps")
    tab.click("text=Signature broken")
    words = tab.inner_text("dialog")
    assert all(word in words for word in ["book.xps", "Ada", "212 × 282 mm", *signature.values()])


def test_a_signed_package_shows_its_signer(view, tmp_path):
    (tmp_path / "key.pem").write_bytes(identity("Grace").pem)
    fixedpage.sign(ROOT / "examples/example.oxps", tmp_path / "signed.oxps", key=tmp_path / "key.pem")
    fixedpage.convert(tmp_path / "signed.oxps", tmp_path / "signed.html")
    tab = view((tmp_path / "signed.html").read_bytes())
    tab.click("text=Signature unconfirmed")
    assert "Grace" in tab.inner_text(".signature")


def test_on_a_phone(browser, tmp_path):
    with watched(browser, **PHONE) as tab:
        show(tab, tmp_path / "book.html", html(book()))
        assert [frame_of(tab, number)["width"] for number in (1, 5)] == pytest.approx([378, 378], abs=1)
        assert tab.evaluate("[document.documentElement.scrollWidth, pages.view.scrollWidth]") == [390, 390]
        assert min(button.bounding_box()["height"] for button in tab.locator("button:visible").all()) >= 44
        tab.tap("#toggle-sidebar")
        tab.tap("text=Start")
        assert tab.is_hidden("#sidebar")

        session = tab.context.new_cdp_session(tab)
        for kind, spread in [("touchStart", 40), *(("touchMove", reach) for reach in (60, 70, 80))]:
            fingers = [{"id": n, "x": 195 + sign * spread, "y": 300} for n, sign in enumerate((-1, 1))]
            session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
        session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        assert frame_of(tab)["width"] == pytest.approx(2 * 378, abs=3)
        assert tab.evaluate("visualViewport.scale") == 1


def test_of_500_pages_only_those_in_sight_are_drawn(view):
    tab = view(book(500))
    tab.keyboard.press("s")
    for key in [*"n" * 8, "End"]:
        tab.keyboard.press(key)
    tab.wait_for_function(
        "() => document.querySelectorAll('.page .drawing').length <= 4 && !pages.all[8].drawing"
    )
    assert (current(tab), tab.locator("#page-500 .drawing").count()) == (500, 1)
    tab.keyboard.type("/leaf 250\n")
    assert (tab.text_content("#matches"), current(tab)) == ("1 of 1", 250)


def test_the_first_page_needs_nothing_that_follows_it(view):
    data = html(book())
    tab = view(data[: data.index(b'<section id="page-2"')])
    assert tab.locator("#page-1 .drawing text").count() == 2


def test_page_labels_are_shown_and_can_be_typed(view):
    document = book()
    styles = [0, {"S": Name("r")}, 3, {"S": Name("D")}, 11, {"P": b'"><img src=x>'}]
    document.extras = {"PageLabels": {"Nums": styles}}
    tab = view(document)
    for typed, label, place in [
        ("II", "ii", "(2 of 12)"),
        ("2", "2", "(5 of 12)"),
        ("12", '"><img src=x>', "(12 of 12)"),
    ]:
        tab.keyboard.type(f"g{typed}\n")
        assert (tab.input_value("#page-number"), tab.text_content("#page-count")) == (label, place)
    assert tab.locator("#thumbnails a").all_text_contents()[2:4] == ["iii", "1"]
    assert tab.locator("img").count() == 0


def test_unseen_text_is_placed_once_scrolling_stops(view):
    tab = view(book(60))
    at_once = """() => new Promise((resolve) => {
        pages.on("shown", (page) => page.number > 20 && resolve(Boolean(page.isPlaced)));
        pages.view.scrollTop = 30000;
    })"""
    assert not tab.evaluate(at_once)
    tab.wait_for_function("() => pages.state.current.isPlaced && pages.state.current.number > 20")
