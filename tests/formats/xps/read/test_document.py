"""Resources, markup compatibility, and what becomes of a broken piece."""

import io

import pytest

import fixedpage
from tests.support.drawing import assert_pixels
from tests.support.xps import MC, OPENXPS, PAGE, XPS, package, parts_of, zipped
from tests.support.xps_input import BLACK, BLUE, RED, SQUARE, WHITE, assert_drawn, damage_of, glyphs

GOOD = '<Path Fill="#000000" Data="M0,0H50V50H0Z"/>'


def resources(owner, entries="", source=""):
    source = source and f'Source="{source}"'
    return (
        f"<{owner}.Resources><ResourceDictionary {source}>{entries}</ResourceDictionary></{owner}.Resources>"
    )


def solid(color):
    return f'<SolidColorBrush x:Key="b" Color="{color}"/>'


def test_the_nearest_resource_wins_and_ends_with_its_canvas():
    inner = resources("Canvas", solid(BLUE)) + '<Path Fill="{StaticResource b}" Data="M0,0H50V50H0Z"/>'
    after = '<Path Fill="{StaticResource b}" Data="M50,50H100V100H50Z"/>'
    assert_drawn(
        f"{resources('FixedPage', solid(RED))}<Canvas>{inner}</Canvas>{after}",
        {(25, 25): BLUE, (75, 75): RED},
    )


@pytest.mark.parametrize("namespace", [XPS, OPENXPS])
def test_a_remote_dictionary_holds_path_data(namespace):
    dictionary = (
        f'<ResourceDictionary xmlns="{namespace}" xmlns:x="{namespace}/resourcedictionary-key">'
        f'{solid(RED)}<PathGeometry x:Key="g" Figures="{SQUARE}"/></ResourceDictionary>'
    )
    markup = (
        resources("FixedPage", source="../a.dict")
        + '<Path Fill="{StaticResource b}" Data="{StaticResource g}"/>'
    )
    assert_drawn(
        markup, {(50, 50): RED}, parts={"/Documents/1/a.dict": dictionary}, openxps=namespace == OPENXPS
    )


def test_what_is_not_understood_draws_its_fallback():
    markup = (
        f'<mc:AlternateContent xmlns:mc="{MC}" xmlns:d="urn:3d"><mc:Choice Requires="d"><d:Brush3D/>'
        "</mc:Choice>"
        f"<mc:Fallback>{GOOD}</mc:Fallback></mc:AlternateContent>"
    )
    assert_drawn(markup, {(25, 25): BLACK})


def test_a_page_in_utf_16_with_a_fractional_size():
    parts = parts_of(package(GOOD, width="100.4", height="1e2"))
    parts[PAGE] = parts[PAGE].decode().encode("utf-16-le")
    with fixedpage.open(zipped(parts), strict=True) as document:
        assert (document.pages[0].width, document.pages[0].height) == pytest.approx((75.3, 75))
        assert_pixels(document.pages[0].render(96), {(25, 25): BLACK})


@pytest.mark.parametrize(
    ("broken", "cause"),
    [
        (f'<Path Fill="red" Data="{SQUARE}"/>', "'red' is not a colour"),
        ('<Path Fill="#ff0000" Data="M0,0 L"/>', "bad command"),
        (f'<Path Fill="{{StaticResource b}}" Data="{SQUARE}"/>', "'b' is not defined"),
        (f'<Path Fill="#ff0000" Data="{SQUARE}" RenderTransform="1,0"/>', "should be 6 numbers"),
        (glyphs("A"), "/box.ttf"),
        (glyphs("A").replace("/box.ttf", "http://example.invalid/a.ttf"), "never fetched"),
        ("<Ellipse/>", "Ellipse is not XPS"),
    ],
)
def test_only_the_broken_element_is_lost(broken, cause):
    [warning], image = damage_of(package(f"\n{broken}\n{GOOD}"))
    assert (warning.damage, warning.part, warning.line) == (True, PAGE, 2)
    assert cause in warning.message
    assert_pixels(image, {(25, 25): BLACK, (75, 75): WHITE})


def test_a_resource_cannot_use_itself():
    brush = (
        '<VisualBrush x:Key="b" ViewboxUnits="Absolute" ViewportUnits="Absolute" Viewbox="0,0,9,9" '
        'Viewport="0,0,9,9">'
        f'<VisualBrush.Visual><Path Fill="{{StaticResource b}}" Data="{SQUARE}"/></VisualBrush.Visual>'
        "</VisualBrush>"
    )
    [warning], _ = damage_of(
        package(resources("FixedPage", brush) + f'<Path Fill="{{StaticResource b}}" Data="{SQUARE}"/>')
    )
    assert "not defined before its use" in warning.message


def test_a_broken_page_keeps_its_place():
    report = fixedpage.convert(package(GOOD, "<<", GOOD), io.BytesIO(), to="pdf")
    assert (report.pages, report.damaged) == (3, True)
    assert "Page 2 is left blank" in report.warnings[0].message


def test_strict_mode_refuses_a_warning():
    with pytest.raises(fixedpage.StrictError, match="no attribute Shadow"):
        fixedpage.convert(
            package(GOOD.replace("<Path", '<Path Shadow="1"')), io.BytesIO(), to="pdf", strict=True
        )
