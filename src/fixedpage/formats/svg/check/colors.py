"""Paint, colour profiles and device colours (SVG Print §5.2 to §5.4)."""

from collections.abc import Mapping

from fixedpage.containers.xml import Element
from fixedpage.formats.svg.check.rules import Report
from fixedpage.formats.svg.check.styling import COLORED, PAINTS, declarations
from fixedpage.formats.svg.names import RENDERING_INTENTS, SVG
from fixedpage.formats.svg.read import ColorValue, SvgFile, values
from fixedpage.formats.svg.read.colors import color_value, paint_value
from fixedpage.formats.svg.read.markup import href

_ANIMATED = ("freeze", "remove")  # an animation has a fill attribute of its own
_WIDE = ("inherit", "initial", "unset")


def check(source: SvgFile, report: Report) -> None:
    profiles = {"sRGB"}
    for rule in source.sheet.color_profiles:
        profiles.add(_check_profile(rule.descriptors, None, report))
    for element in source.root.iter(SVG + "color-profile"):
        profiles.add(
            _check_profile({str(name): str(value) for name, value in element.items()}, element, report)
        )
    devices = set()
    for element in source.root.iter(SVG + "deviceColor"):
        devices.add(element.get("name", ""))
        if not element.get("name") or not href(element):
            report.add("deviceColor", element, "A deviceColor element must have a name and an xlink:href.")
    names = {"icc-color": profiles, "icc-named-color": profiles, "device-color": devices}
    seen = set()
    for element in source.root.iter(SVG + "*"):
        for declaration in declarations(element, source):
            if declaration not in seen:
                seen.add(declaration)
                _check_declaration(*declaration, names, element, report)


def _check_profile(said: Mapping[str, str], element: Element | None, report: Report) -> str:
    """Gives the profile's name."""
    name, intent = said.get("name", "").strip("\"'"), said.get("rendering-intent", "auto")
    if intent not in RENDERING_INTENTS:
        report.add("colorProfile", element, f"{values.quoted(intent)} is not a rendering intent.")
    if element is not None and element.find(SVG + "*") is not None:
        report.add("colorProfile", element, "A color-profile element must be empty.")
    if not name:
        report.add("colorProfileName", element, "A colour profile without a name cannot be used.")
    elif name.lower() == "srgb":
        report.add(
            "colorProfileName", element, "The name sRGB is predefined, so this colour profile is ignored."
        )
    return name


def _check_declaration(
    name: str, text: str, names: Mapping[str, set[str]], element: Element, report: Report
) -> None:
    shown = values.quoted(text)
    if name == "color-profile" and text not in ("auto", "inherit") and not text.startswith("url("):
        if text.lower() == "srgb" and text != "sRGB":
            report.add("colorProfileName", element, f"{shown} should be written sRGB.")
        elif text not in names["icc-color"]:
            report.add("unknownColorName", element, f"No colour profile has the name {shown}.")
    if (
        name not in COLORED
        or text in _WIDE + _ANIMATED
        or "var(" in text
        or (name, text) == ("viewport-fill", "none")
    ):
        return
    try:
        color, address, _ = paint_value(text) if name in PAINTS else (color_value(text), None, None)
        if color:
            _check_arguments(color)
    except ValueError:
        report.add("paintSyntax", element, f"{shown} is not a value of {name}.")
        return
    if address is not None and not address.startswith("#"):
        report.add("localPaintServer", element, f"The paint server in {shown} must be in the same file.")
    if color and color.function in names:
        if text.lower().startswith(color.function):
            report.add("sRGBFallback", element, f"{shown} must begin with an sRGB colour.")
        if color.arguments[0] not in names[color.function]:
            message = f"Nothing has the name {values.quoted(color.arguments[0])}, so the sRGB colour is used."
            report.add("unknownColorName", element, message)


def _check_arguments(color: ColorValue) -> None:
    """Raises `ValueError`."""
    if color.function == "icc-color":
        values.numbers(" ".join(color.arguments[1:]))
    if color.function and not all(color.arguments):
        raise ValueError(color.function)
