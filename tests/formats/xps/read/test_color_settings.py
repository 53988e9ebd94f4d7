"""The colour settings of a PrintTicket (XPS §15.4 to §15.6)."""

import pikepdf
import pytest

import fixedpage
from fixedpage.color import cmyk_profile
from fixedpage.color.profile_writer import profile_data
from fixedpage.errors import Log
from fixedpage.model.traversal import placed_nodes
from tests.support import editing, profiles, xps
from tests.support.tickets import feature, parameter, ticket
from tests.support.xps_input import SQUARE, as_pdf, converted
from tests.support.xps_output import reopened

_TABLES = {f"{way}{intent}": cmyk_profile().tag(f"{way}0") for way in ("A2B", "B2A") for intent in "012"}
PRESS = profile_data("Press", b"prtrCMYKLab ", _TABLES)
CYAN, MAGENTA = "ContextColor /press.icc 1,1,0,0,0", "ContextColor /press.icc 1,0,1,0,0"
HALF_BLACK = f'<Path Data="{SQUARE}" Fill="#80000000"/>'
IN_PRESS = feature("PageBlendColorSpace", "ICCProfile", Uri="/press.icc")


def packaged(*pages, settings, parts=None):
    """The ticket is on the first page, or on the job if there is only one."""
    source = xps.PAGE if len(pages) > 1 else xps.SEQUENCE
    parts = {"/press.icc": PRESS, "/a.ticket": ticket(settings).replace("Laser 5", "Laser"), **(parts or {})}
    return xps.package(*pages, parts=parts, relationships={source: [("printticket", "/a.ticket")]})


def gradient(first, last, mode="SRgbLinearInterpolation"):
    stops = f'<GradientStop Color="{first}" Offset="0"/><GradientStop Color="{last}" Offset="1"/>'
    return (
        f'<Path Data="{SQUARE}"><Path.Fill><LinearGradientBrush MappingMode="Absolute" StartPoint="0,0" '
        f'EndPoint="100,0" ColorInterpolationMode="{mode}"><LinearGradientBrush.GradientStops>{stops}'
        "</LinearGradientBrush.GradientStops></LinearGradientBrush></Path.Fill></Path>"
    )


def fill(data):
    return next(placed_nodes(reopened(data).page(0).children)).node.fill


def test_transparency_is_blended_in_scrgb_on_the_page_that_asks():
    """S8.9. Half of white's light is 187 in sRGB."""
    data = packaged(HALF_BLACK, HALF_BLACK, settings=feature("PageBlendColorSpace", "scRGB"))
    with fixedpage.open(data) as document:
        grays = [page.render(24).getpixel((12, 12))[0] for page in document.pages]
    assert grays == pytest.approx([187, 127], abs=2)


@pytest.mark.parametrize(
    ("option", "first", "mode", "expected"),
    [
        ("scRGB", CYAN, "SRgbLinearInterpolation", "linearRGB"),
        ("sRGB", CYAN, "ScRgbLinearInterpolation", "sRGB"),
        ("scRGB", "#00ffff", "SRgbLinearInterpolation", "sRGB"),
        ("sRGB", "sc#0,1,1", "ScRgbLinearInterpolation", "linearRGB"),
    ],
)
def test_the_setting_counts_for_a_gradient_only_if_no_stop_is_rgb(option, first, mode, expected):
    """M8.25."""
    data = packaged(gradient(first, MAGENTA, mode), settings=feature("PageBlendColorSpace", option))
    assert fill(data).interpolation == expected


def test_a_profile_is_the_blending_space_of_gradients_and_of_the_pdf_page():
    """S8.12 and O8.8."""
    data = packaged(gradient(CYAN, MAGENTA), settings=IN_PRESS)
    assert dict(fill(data).stops)[0.5].components == pytest.approx((0.5, 0.5, 0, 0))
    pdf = as_pdf(data)
    assert pdf.pages[0].Group.CS[1].read_bytes() == PRESS


def test_other_colours_are_converted_to_the_blending_space():
    gray = {"/gray.icc": profiles.linear_gray_profile().data}
    data = packaged(gradient("ContextColor /gray.icc 1,1,0,0", MAGENTA), settings=IN_PRESS, parts=gray)
    assert dict(fill(data).stops)[0.5].components == pytest.approx((0, 0.5, 0, 0), abs=0.03)


def test_a_profile_that_is_not_for_output_is_ignored():
    """M8.28."""
    data = packaged(gradient(CYAN, MAGENTA), settings=IN_PRESS, parts={"/press.icc": cmyk_profile().data})
    assert len(fill(data).stops) == 2
    pdf = as_pdf(data)
    assert "/Group" not in pdf.pages[0]


def test_an_edit_keeps_the_profile_that_only_a_ticket_names():
    edited = editing.rewritten((packaged("", "", settings=IN_PRESS), [0]))
    assert xps.parts_of(edited)["/press.icc"] == PRESS


@pytest.mark.parametrize(("usage", "is_intent"), [("OverrideDeviceDefault", True), ("MatchToDefault", False)])
def test_a_device_profile_that_overrides_becomes_the_output_intent(usage, is_intent):
    """S8.11, and M8.27 for a device that is not known."""
    settings = feature("PageDeviceColorSpaceUsage", usage) + parameter(
        "PageDeviceColorSpaceProfileURI", "/press.icc"
    )
    pdf = as_pdf(packaged(editing.square(CYAN), settings=settings))
    intents = [intent.DestOutputProfile.read_bytes() for intent in pdf.Root.get("/OutputIntents", [])]
    assert intents == [PRESS] * is_intent


@pytest.mark.parametrize(("name", "separation"), [(" Marks ", "All"), ("marks", "Marks")])
def test_the_imposition_colour_is_on_all_separations(name, separation):
    """M8.22, M8.24 and M8.29."""
    tags = {"A2B1": profiles.lut("mft2", 1, profiles.inks), "clrt": profiles.colorant_table(["Marks"])}
    parts = {"/marks.icc": profile_data("Marks", b"scnrGRAYLab ", tags)}
    markup = editing.square("ContextColor /marks.icc 1,1,0,0")
    data = packaged(markup, settings=parameter("DocumentImpositionColor", name), parts=parts)
    pdf = as_pdf(data)
    (space,) = pdf.pages[0].Resources.ColorSpace.values()
    assert (space[0], space[1]) == ("/Separation", f"/{separation}")
    plain = packaged(markup, settings="", parts=parts)
    assert converted(data, "png", dpi=12) == converted(plain, "png", dpi=12)


def test_the_rendering_intent_is_for_what_has_no_profile():
    """S8.13."""
    data = packaged(
        editing.square() + editing.square(CYAN), settings=feature("PageICMRenderingIntent", "Photographs")
    )
    pdf = as_pdf(data, print_layout=True)
    states = pdf.pages[0].Resources.ExtGState
    chosen = [states[operands[0]].RI for operands, _ in pikepdf.parse_content_stream(pdf.pages[0], "gs")]
    assert chosen == ["/Perceptual", "/RelativeColorimetric"]


def test_a_signature_covers_the_profile_that_only_a_ticket_names():
    data = editing.signed(packaged("", settings=IN_PRESS), log=Log())
    swapped = editing.replaced(data, "/press.icc", b"Press", b"Other")
    assert (editing.states(data), editing.states(swapped)) == (["valid"], ["broken"])
