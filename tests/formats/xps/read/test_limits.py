"""Hostile packages end in a sentence that names the cause."""

import io
import struct

import pytest

import fixedpage
from fixedpage import InputError, LimitError, Limits
from tests.support.images import png_file
from tests.support.outside import shared
from tests.support.xps import DOCUMENT, PAGE, XPS, package, parts_of, zipped
from tests.support.xps_input import SQUARE, converted, glyphs, with_font

BOXES = 'ViewboxUnits="Absolute" ViewportUnits="Absolute" Viewbox="0,0,100,100"'
INK = f'<Path Fill="#000000" Data="{SQUARE}"/>'


def multiplying(levels, uses=10, viewport="0,0,100,100", mode="None"):
    """Each brush draws the one before it several times."""
    entries = '<SolidColorBrush x:Key="b0" Color="#000000"/>'
    for level in range(1, levels + 1):
        paths = f'<Path Fill="{{StaticResource b{level - 1}}}" Data="M0,0H90V90H0Z"/>' * uses
        entries += (
            f'<VisualBrush x:Key="b{level}" {BOXES} Viewport="{viewport}" TileMode="{mode}">'
            f"<VisualBrush.Visual><Canvas>{paths}</Canvas></VisualBrush.Visual></VisualBrush>"
        )
    return package(
        f"<FixedPage.Resources><ResourceDictionary>{entries}</ResourceDictionary></FixedPage.Resources>"
        f'<Path Fill="{{StaticResource b{levels}}}" Data="{SQUARE}"/>'
    )


def with_doctype():
    parts = parts_of(package(INK))
    parts[PAGE] = b'<!DOCTYPE FixedPage [<!ENTITY a SYSTEM "other.xml">]>' + parts[PAGE]
    return zipped(parts)


def claiming_gigabytes():
    data = bytearray(package(INK))
    struct.pack_into("<L", data, data.rindex(PAGE[1:].encode()) - 22, 3 << 30)
    return bytes(data)


def vast_image():
    brush = f'<ImageBrush ImageSource="/a.png" {BOXES} Viewport="0,0,100,100"/>'
    image = png_file(100_000, 100_000, 8, 0, b"")
    return package(f'<Path Data="{SQUARE}"><Path.Fill>{brush}</Path.Fill></Path>', parts={"/a.png": image})


CASES = {
    "empty": (lambda: b"", InputError, "is empty"),
    "cut": (lambda: package(INK)[:200], InputError, "truncated"),
    "foreign": (lambda: b"\x89PNG\r\n\x1a\n", InputError, "a PNG image"),
    "noise": (lambda: bytes(range(256)), InputError, "no known format"),
    "other ZIP": (lambda: zipped({"a.txt": "a"}), InputError, "holds no XPS"),
    "DTD": (with_doctype, InputError, "document type declaration"),
    "gigabytes": (claiming_gigabytes, LimitError, "'xml_bytes'"),
    "deep": (lambda: package("<Canvas>" * 300 + INK + "</Canvas>" * 300), LimitError, "'depth'"),
    "very deep": (lambda: package("<Canvas>" * 99_999 + "</Canvas>" * 99_999), LimitError, "'depth'"),
    "deep brushes": (lambda: multiplying(400, uses=1), LimitError, "'depth'"),
    "multiplying brushes": (lambda: multiplying(12), LimitError, "'nodes'"),
    "slowly multiplying brushes": (lambda: multiplying(5), LimitError, "'nodes'"),
    "multiplying flips": (lambda: multiplying(20, 1, "0,0,9,9", "FlipXY"), LimitError, "'nodes'"),
    "vast image": (vast_image, LimitError, "'pixels'"),
    "tiny dashes": (
        lambda: package('<Path Stroke="#000000" StrokeDashArray="1e-7 1e-7" Data="M0,0H100"/>'),
        LimitError,
        "tiny dashes",
    ),
}


@pytest.mark.parametrize("to", ["pdf", "png"])
@pytest.mark.parametrize("case", CASES)
def test_refusal(case, to, tmp_path):
    make, kind, cause = CASES[case]
    with pytest.raises(kind, match=cause):
        fixedpage.convert(make(), tmp_path / f"out.{to}", limits=fixedpage.Limits(work=1 << 40))
    assert not list(tmp_path.iterdir())


def test_an_entry_that_inflates_past_its_stated_size_is_damaged():
    parts = parts_of(package(INK))
    parts[PAGE] += b" " * 5_000_000
    data = bytearray(zipped(parts))
    struct.pack_into("<L", data, data.rindex(PAGE[1:].encode()) - 22, 1000)
    with pytest.raises(fixedpage.StrictError, match="damaged"):
        converted(bytes(data))


def test_a_vast_page_can_be_a_pdf_but_not_an_image():
    data = package(INK, width=10**7, height=10**7)
    assert converted(data).startswith(b"%PDF")
    with pytest.raises(LimitError, match="'pixels'"):
        converted(data, "png")


@pytest.mark.parametrize("to", ["pdf", "png", "svg", "txt", "html", "mars"])
def test_nesting_up_to_the_limit_converts(to):
    opening = '<Canvas RenderTransform="1,0,0,1,0.01,0" Clip="M0,0H99V99H0Z">'
    data = package(opening * 250 + INK + "</Canvas>" * 250)
    assert fixedpage.convert(data, io.BytesIO(), to=to).pages == 1


def test_a_limit_can_be_raised_and_lowered():
    deep = package("<Canvas>" * 300 + INK + "</Canvas>" * 300)
    assert converted(deep, limits=Limits(depth=400))
    with pytest.raises(LimitError, match="more than 5 nodes"):
        converted(package(INK * 6), limits=Limits(nodes=5))


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("EncryptedWithProperties.xps", "rights-managed"),
        ("EncryptedWithoutProperties.xps", "rights-managed"),
        ("Invalid_1.xps", "damaged"),
    ],
)
def test_unreadable_files(name, cause):
    with pytest.raises(InputError, match=cause):
        fixedpage.convert(shared("corpus/unreadable") / name, io.BytesIO(), to="pdf")


def test_a_truncated_print_job_gives_its_first_pages():
    report = fixedpage.convert(shared("corpus/unreadable/truncated-35925_1_3.xps"), io.BytesIO(), to="pdf")
    assert report.damaged and "truncated" in report.warnings[0].message


def listed(times):
    content = '<PageContent Source="Pages/1.fpage"/>' * times
    return package(INK, parts={DOCUMENT: f'<FixedDocument xmlns="{XPS}">{content}</FixedDocument>'})


def reused(resource, attribute, times=1000):
    uses = f'<Path {attribute}="{{StaticResource r}}"/>' * times
    return package(
        f"<FixedPage.Resources><ResourceDictionary>{resource}</ResourceDictionary></FixedPage.Resources>{uses}"
    )


def gradient(stops, end):
    rows = "".join(f'<GradientStop Offset="{n / stops}" Color="#{n % 2}00000"/>' for n in range(stops))
    return (
        f'<LinearGradientBrush x:Key="r" StartPoint="0,0" EndPoint="{end},0" SpreadMethod="Repeat">'
        f"<LinearGradientBrush.GradientStops>{rows}</LinearGradientBrush.GradientStops></LinearGradientBrush>"
    )


FILLED = f'Data="{SQUARE}" Fill'
COSTLY = {
    "Listed 5,000 times": lambda: listed(5000),
    "every use of its resources": lambda: reused(
        f'<PathGeometry x:Key="r" Figures="M0,0{"h1" * 5000}"/>', "Data"
    ),
    "path data": lambda: package(f'<Path Data="M0,0{"h1" * 1_000_000}"/>'),
    "gradient stops": lambda: reused(gradient(5000, 100), FILLED, 1),
    "repeating gradients": lambda: reused(gradient(2, 0.1), FILLED),
    "glyphs": lambda: with_font(glyphs("A" * 100_000)),
    "tiny dashes": lambda: package(
        '<Path Stroke="#000000" StrokeThickness="50" StrokeDashArray="1e-4" Data="M0,0H100"/>'
    ),
}


@pytest.mark.parametrize("cause", COSTLY)
def test_work_counts_as_nodes(cause):
    with pytest.raises(LimitError, match=cause):
        converted(COSTLY[cause](), limits=Limits(nodes=100_000))


def dictionary_in_a_dictionary():
    start = f'<ResourceDictionary xmlns="{XPS}" xmlns:x="{XPS}/resourcedictionary-key">'
    inner = '<ResourceDictionary Source="/b.dict"/>'
    canvas = f'<Canvas x:Key="a"><Canvas.Resources>{inner}</Canvas.Resources></Canvas>'
    return package(
        '<FixedPage.Resources><ResourceDictionary Source="/a.dict"/></FixedPage.Resources>'
        f'<Path Data="{SQUARE}"><Path.Fill><VisualBrush {BOXES} Viewport="0,0,9,9" '
        'Visual="{StaticResource a}"/></Path.Fill></Path>',
        parts={
            "/a.dict": f"{start}{canvas}</ResourceDictionary>",
            "/b.dict": f"{start}</ResourceDictionary>",
        },
    )


@pytest.mark.parametrize(
    ("data", "rule"),
    [
        (listed(2), "M3.6"),
        (with_font(glyphs("{}")), "M5.2"),
        (with_font(glyphs("{A")), "M5.7"),
        (with_font(glyphs("A", more='IsSideways="true" BidiLevel="1"')), "M5.15"),
        (
            package(
                '<Path><Path.Data><PathGeometry Figures="M0,0"><PathFigure StartPoint="0,0"/></PathGeometry>'
                "</Path.Data></Path>"
            ),
            "M4.3",
        ),
        (dictionary_in_a_dictionary(), "M7.5"),
        (
            package('<Path Data="M0,0"><Path.Data><PathGeometry/></Path.Data></Path>'),
            "M2.74",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_guess_is_never_silent(data, rule):
    assert [each.rule for each in fixedpage.convert(data, io.BytesIO(), to="pdf").warnings] == [rule]
