"""SVG Print §5. A docstring names the conformance statements that a test is for."""

import io

import pikepdf
import pytest
from PIL import Image

from fixedpage.color import DEVICE_CMYK, IccBased, Profile, adobe_rgb_profile
from fixedpage.color.profile_writer import profile_data
from fixedpage.formats.pdf.write import write
from fixedpage.formats.svg.read import color_profiles
from tests.support.drawing import write_context
from tests.support.profiles import BLUE_LAB, RED_LAB, linear_gray_profile, lut, named_profile
from tests.support.svg_input import (
    BLUE,
    LIME,
    RED,
    data_uri,
    document_of,
    drawn,
    fills,
    marks,
    png_uri,
    square,
)

GRAY = data_uri(linear_gray_profile().data)  # in which 0.5 is sRGB 188
ADOBE = data_uri(adobe_rgb_profile().data)
NAMES = data_uri(named_profile({"Post Red": RED_LAB, "Sea": BLUE_LAB}).data)
PRESS = '<deviceColor name="press" xlink:href="urn:fixedpage:device:cmyk"/>'


def described(name, address, more=""):
    return f'<color-profile name="{name}" xlink:href="{address}" {more}/>'


def fill_of(body, **expected):
    return marks(body, **expected)[0].fill


def as_pdf(body):
    context = write_context()
    write(document_of(body), out := io.BytesIO(), context)
    return pikepdf.open(out), [entry.message for entry in context.log.entries]


def operands(pdf, operators):
    return [list(found) for found, _ in pikepdf.parse_content_stream(pdf.pages[0], operators)]


def near(*levels):
    return pytest.approx(levels, abs=3)


@pytest.mark.parametrize(
    "text",
    ["#f80", "#FF8800", "rgb(255, 136, 0)", "rgb(100%,53.3%,0%)", "rgb(300 136 -4)", "hsl(32, 100%, 50%)"],
)
def test_srgb_colours(text):
    """sRGB"""
    assert drawn(square(text)).getpixel((50, 50)) == (255, 136, 0)


@pytest.mark.parametrize("text", ["#00f8", "#0000ff88", "rgba(0,0,255,.533)", "rgb(0 0 255 / 53.3%)"])
def test_colours_with_alpha(text):
    assert fill_of(square(text)).alpha == pytest.approx(0x88 / 255, abs=1e-3)


def test_a_bad_colour_counts_as_absent():
    assert fill_of(f'<g fill="lime">{square("blurple")}</g>', warns="'blurple' of fill").hex == LIME


def test_an_icc_colour_wins_over_its_fallback():
    """ICCColorPrecedence, useICC"""
    body = described("g", GRAY) + square("red icc-color(g, 0.5)")
    assert drawn(body).getpixel((50, 50)) == near(188, 188, 188)


def test_an_icc_colour_is_inherited_through_current_color():
    body = described("g", GRAY) + f'<g color="red icc-color(g,.5)">{square("currentColor")}</g>'
    assert fill_of(body).components == (0.5,)


def with_connection_space(signature):
    data = linear_gray_profile().data
    return data_uri(data[:20] + signature + data[24:])


@pytest.mark.parametrize("function", ["icc-color(p, 0.5)", "icc-named-color(p, Sea)"])
@pytest.mark.parametrize("address", ["absent.icc", data_uri(b"no profile"), with_connection_space(b"RGB ")])
def test_a_profile_that_cannot_be_used_gives_the_fallback(tmp_path, address, function):
    """ICCColorPrecedence, ICCNamedColorPrecedence"""
    color = fill_of(described("p", address) + square(f"lime {function}"), folder=tmp_path, warns="fallback")
    assert (color.hex, color.space) == (LIME, None)


@pytest.mark.parametrize("function", ["icc-color(p, 1)", "icc-named-color(p, Sea)", "device-color(p, 1)"])
def test_an_unknown_name_gives_the_fallback(function):
    assert fill_of(square(f"lime {function}")).hex == LIME


@pytest.mark.parametrize("function", ["icc-color(g, 1, 1)", "icc-color(g, x)", "icc-named-color(n, Sky)"])
def test_arguments_that_do_not_fit_give_the_fallback(function):
    body = described("g", GRAY) + described("n", NAMES) + square(f"lime {function}")
    assert fill_of(body, warns="fallback").hex == LIME


def test_a_broken_profile_is_reported_once_for_all_its_colours():
    body = described("p", data_uri(b"junk")) + square("red icc-color(p, 0)") + square("blue icc-color(p, 1)")
    assert [mark.fill.hex for mark in marks(body, warns="icc-color of 'p'")] == [RED, BLUE]


def test_a_named_colour_wins_over_its_fallback():
    """ICCNamedColorPrecedence, useICCNamed"""
    body = described("n", NAMES) + square("lime icc-named-color(n, Post Red)")
    assert drawn(body).getpixel((50, 50)) == near(255, 0, 0)


def test_the_last_description_of_a_name_counts():
    body = described("p", ADOBE) + described("p", GRAY) + square("red icc-color(p, 0.5)")
    assert fill_of(body).space.channels == 1


def test_a_rule_wins_over_an_element():
    """colorProfileCSSBeforeElement"""
    rule = f"<style>@color-profile {{name: p; src: url({GRAY}); rendering-intent: saturation}}</style>"
    space = fill_of(rule + described("p", ADOBE) + square("red icc-color(p, 0.5)")).space
    assert space == IccBased(linear_gray_profile(), "Saturation")


def test_an_element_stands_in_for_a_rule_whose_profile_is_missing(tmp_path):
    rule = "<style>@color-profile {name: p; src: url(absent.icc)}</style>"
    assert fill_of(rule + described("p", GRAY) + square("red icc-color(p, 0.5)"), folder=tmp_path).space


@pytest.mark.parametrize(
    "description",
    [
        described("p", ADOBE, 'local="ID"'),
        f"<style>@color-profile {{name: p; src: local('ID') url({ADOBE})}}</style>",
    ],
    ids=["element", "rule"],
)
def test_an_installed_profile_comes_first(tmp_path, monkeypatch, description):
    """localColorProfilesFirst"""
    data = linear_gray_profile().data
    (tmp_path / "gray.icc").write_bytes(data[:84] + b"\xab" * 16 + data[100:])
    monkeypatch.setattr(color_profiles, "_LOCAL_FOLDERS", (str(tmp_path),))
    installed, absent = (
        description.replace('"ID"', "'ID'").replace("'ID'", f"'{d * 16}'") for d in ("AB", "CD")
    )
    assert fill_of(installed + square("red icc-color(p, 0.5)")).space.channels == 1
    assert fill_of(absent + square("red icc-color(p, 0, 0, 0)")).space.channels == 3


@pytest.mark.parametrize("name", ["sRGB", "srgb"])
def test_the_name_srgb_cannot_be_redefined(name):
    assert fill_of(described(name, GRAY) + square(f"red icc-color({name}, 0, 0, 1)")).hex == BLUE


def profile_by_intent():
    """Its three tables give lightness 20, 50 and 80, which is sRGB 48, 119 and 198."""
    tables = {
        f"A2B{n}": lut("mft2", 3, lambda *rgb, n=n: (20 + 30 * n if any(rgb) else 0, 0, 0)) for n in range(3)
    }
    return Profile.load(profile_data("Intents", b"scnrRGB Lab ", tables))


@pytest.mark.parametrize(
    ("intent", "level", "in_pdf"),
    [
        ("perceptual", 48, "/Perceptual"),
        ("relative-colorimetric", 119, "/RelativeColorimetric"),
        ("saturation", 198, "/Saturation"),
        ("absolute-colorimetric", 119, "/AbsoluteColorimetric"),
    ],
)
def test_the_rendering_intent_chooses_the_table_and_reaches_the_pdf(intent, level, in_pdf):
    """renderingIntentPerceptual, renderingIntentSaturation"""
    body = described("p", data_uri(profile_by_intent().data), f'rendering-intent="{intent}"')
    body += square("red icc-color(p, 1, 1, 1)")
    assert [value * 255 for value in fill_of(body).rgb] == near(level, level, level)
    pdf, _ = as_pdf(body)
    states = pdf.pages[0].Resources.get("/ExtGState", {})
    assert [in_pdf] in operands(pdf, "ri") + [[state.get("/RI")] for _, state in states.items()]


def image_with(more="", **options):
    return (
        f'<image width="100" height="100" href="{png_uri(Image.new("L", (2, 2), 128), **options)}" {more}/>'
    )


@pytest.mark.parametrize(
    ("value", "embedded", "level"),
    [
        ("auto", False, 128),
        ("auto", True, 188),
        ("sRGB", True, 128),
        ("g", False, 188),
        ("unknown", True, 188),
        (f"url({GRAY})", False, 188),
    ],
    ids=lambda value: str(value)[:8],
)
def test_the_color_profile_property(value, embedded, level):
    options = {"icc_profile": linear_gray_profile().data} if embedded else {}
    body = described("g", GRAY) + f'<g color-profile="{value}">{image_with(**options)}</g>'
    assert drawn(body).getpixel((50, 50)) == near(level, level, level)


def test_a_profile_that_does_not_fit_an_image_is_ignored():
    body = described("p", ADOBE) + image_with('color-profile="p"')
    assert drawn(body, warns="color-profile of an image").getpixel((50, 50)) == near(128, 128, 128)


def test_an_image_takes_the_intent_of_its_own_profile():
    """renderingIntentAuto"""
    data = profile_by_intent().data
    address = png_uri(Image.new("RGB", (2, 2), "white"), icc_profile=data[:67] + b"\2" + data[68:])
    body = f'<image width="100" height="100" href="{address}"/>'
    assert drawn(body).getpixel((50, 50)) == near(198, 198, 198)
    pdf, _ = as_pdf(body)
    assert [image.Intent for image in pdf.pages[0].Resources.XObject.values()] == ["/Saturation"]


def test_an_image_takes_the_intent_of_a_description():
    """SVG Print §5.3.3."""
    body = described("p", data_uri(profile_by_intent().data), 'rendering-intent="saturation"')
    address = png_uri(Image.new("RGB", (2, 2), "white"))
    body += f'<image width="100" height="100" color-profile="p" href="{address}"/>'
    assert drawn(body).getpixel((50, 50)) == near(198, 198, 198)


def test_a_known_device_gives_its_colour():
    color = fill_of(PRESS + square("red device-color(press, 0.1, 0.2, 0.3, 0.4)"))
    assert (color.space, color.components) == (DEVICE_CMYK, (0.1, 0.2, 0.3, 0.4))


def test_an_unknown_device_is_ignored():
    device = '<deviceColor name="inks" xlink:href="http://www.example.com/pressInks"/>'
    assert fill_of(device + square("lime device-color(inks, 11,55,66,77,0,0,88)")).hex == LIME


@pytest.mark.parametrize("more", ['fill-opacity="0.5"', 'opacity="0.5"'])
def test_a_device_colour_is_composited_as_its_fallback(more):
    assert fill_of(PRESS + square("red device-color(press, 1, 0, 0, 0)", more=more)).hex == RED


def test_a_device_colour_in_a_faded_group_is_its_fallback():
    """SVG Print §5.2.4."""
    content = square("red device-color(press, 1, 0, 0, 0)", more='id="a"')
    device, faded = marks(f'{PRESS}{content}<g opacity="0.5"><use href="#a"/></g>')
    assert (device.fill.space, faded.fill.space, faded.fill.hex) == (DEVICE_CMYK, None, RED)


@pytest.mark.parametrize("more", ["", 'color-profile="p"'])
def test_an_image_keeps_the_intent_of_a_profile_without_tables(more):
    """renderingIntentAuto"""
    data = linear_gray_profile().data
    pdf, _ = as_pdf(described("p", GRAY) + image_with(more, icc_profile=data[:67] + b"\3" + data[68:]))
    assert [image.Intent for image in pdf.pages[0].Resources.XObject.values()] == ["/AbsoluteColorimetric"]


def test_an_icc_colour_reaches_the_pdf_with_its_profile():
    pdf, warnings = as_pdf(described("p", ADOBE) + square("red icc-color(p, 0.25, 0.5, 0.75)"))
    ((name,),) = operands(pdf, "cs")
    family, stream = pdf.pages[0].Resources.ColorSpace[name]
    assert (family, stream.read_bytes(), warnings) == ("/ICCBased", adobe_rgb_profile().data, [])
    assert operands(pdf, "sc scn") == [[0.25, 0.5, 0.75]]


def test_a_named_colour_reaches_the_pdf_as_a_spot_colour():
    pdf, _ = as_pdf(described("n", NAMES) + square("none", more='stroke="lime icc-named-color(n, Post Red)"'))
    ((name,),) = operands(pdf, "CS")
    assert list(pdf.pages[0].Resources.ColorSpace[name])[:2] == ["/Separation", pikepdf.Name("/Post Red")]
    assert operands(pdf, "SC SCN") == [[1]]


def gradient(space, first, last):
    stops = f'<stop stop-color="{first}"/><stop offset="1" stop-color="{last}"/>'
    server = f'<linearGradient id="g" x2="1.01" color-interpolation="{space}">{stops}</linearGradient>'
    return server + square("url(#g)")


# Halfway between the colours, worked out with the formulas of CIE 15 and IEC 61966-2-1.
HALFWAY = [
    ("auto", "black", "white", (128, 128, 128)),
    ("sRGB", "red", "blue", (128, 0, 128)),
    ("linearRGB", "red", "blue", (188, 0, 188)),
    ("CIE-Lab", "black", "white", (119, 119, 119)),
    ("CIE-Lab", "red", "blue", (193, 0, 136)),
    ("CIE-LCHab", "red", "blue", (245, 0, 134)),
]


@pytest.mark.parametrize(("space", "first", "last", "expected"), HALFWAY)
def test_gradients_interpolate_in_the_chosen_space(space, first, last, expected):
    """colorInterpolation"""
    assert drawn(gradient(space, first, last)).getpixel((50, 50)) == near(*expected)


def test_icc_stops_are_interpolated_in_srgb_by_default():
    body = described("p", GRAY) + gradient("sRGB", "red icc-color(p, 0)", "red icc-color(p, 1)")
    assert drawn(body).getpixel((50, 50)) == near(128, 128, 128)


def test_stops_beyond_srgb_are_interpolated_unclipped_in_lab():
    body = gradient("CIE-Lab", "green cielab(50, -120, 0)", "red cielab(50, 120, 0)")
    assert drawn(body).getpixel((50, 50)) == pytest.approx((119, 119, 119), abs=6)


def test_device_stops_are_interpolated_as_their_fallback():
    body = PRESS + gradient("sRGB", "red device-color(press,1,1,1,1)", "blue device-color(press,1,1,1,1)")
    assert drawn(body).getpixel((50, 50)) == near(128, 0, 128)


def page_by_pdfium(pdf):
    import pypdfium2

    pdf.save(out := io.BytesIO())
    return pypdfium2.PdfDocument(out.getvalue())[0].render(scale=4 / 3).to_pil().convert("RGB")


@pytest.mark.parametrize(("space", "first", "last", "expected"), HALFWAY)
@pytest.mark.parametrize("opacity", ["opacity", "fill-opacity"])
def test_compositing_happens_in_the_chosen_space(opacity, space, first, last, expected):
    """colorInterpolation"""
    pdf, _ = as_pdf(square(first) + square(last, more=f'{opacity}=".5" color-interpolation="{space}"'))
    assert page_by_pdfium(pdf).getpixel((50, 50)) == near(*expected)


def test_the_child_decides_how_it_is_composited():
    child = square("black", more='opacity=".5" color-interpolation="sRGB"')
    pdf, warnings = as_pdf(f'<g color-interpolation="linearRGB">{square("white")}{child}</g>')
    assert (page_by_pdfium(pdf).getpixel((50, 50)), warnings) == (near(128, 128, 128), [])


def test_only_the_region_that_is_composited_in_another_space_is_flattened():
    veil = square("black", 20, 'x="40" y="40" opacity=".5" color-interpolation="linearRGB"')
    pdf, (warning,) = as_pdf(square("yellow") + veil)
    (image,) = (each for _, each in pdf.pages[0].Resources.XObject.items() if each.Subtype == "/Image")
    assert "linearRGB" in warning
    assert image.Width <= 20 * 4  # four pixels to a point, of which the veil is 15 and the page 75 wide
    assert [1, 1, 0] in operands(pdf, "rg")


def test_a_profile_on_one_page_is_not_seen_from_another():
    shape = square("lime icc-color(p, 0.5)")
    document = document_of(
        f"<pageSet><page>{described('p', GRAY)}{shape}</page><page>{shape}</page></pageSet>"
    )
    assert fills(document) == [["#bcbcbc"], [LIME]]


def test_the_profile_of_an_image_may_be_a_bare_address():
    image = f'<image width="100" height="100" href="{png_uri(Image.new("L", (1, 1), 128))}"'
    assert drawn(f'{image} color-profile="{GRAY}"/>').getpixel((50, 50)) == near(188, 188, 188)


@pytest.mark.parametrize("inks", ["", "[]", "[1]", '["A"]', '["A", "B"]', "[" * 5000])
def test_inks_that_are_ill_described_give_the_fallback(inks):
    device = (
        '<deviceColor name="d" href="urn:fixedpage:device:inks" xmlns:f="urn:fixedpage:svg" '
        f"f:inks='{inks}' f:alternate='urn:fixedpage:device:rgb' f:steps='2' f:samples='AAAA'/>"
    )
    assert fill_of(device + square("lime device-color(d, 1)"), warns="how its inks look").hex == LIME
