"""The Fast Static Subset of SVG (§7). What lies outside it is only ignored by viewers, so it is a warning."""

import re
from collections.abc import Iterator

from fixedpage.containers.xml import Element, local_name
from fixedpage.formats.mars.check.inspection import Inspection
from fixedpage.formats.mars.markup import attributes
from fixedpage.formats.mars.names import PDF
from fixedpage.formats.mars.table.protocols import Severity
from fixedpage.formats.svg.names import SVG, XLINK_HREF, XML_ID

_ELEMENT_NAMES = """g defs symbol use path rect circle ellipse line polyline polygon text tspan image clipPath
    mask pattern linearGradient radialGradient stop font font-face font-face-src font-face-uri font-face-name
    glyph missing-glyph hkern vkern color-profile Props"""
_ELEMENTS = frozenset(SVG + name for name in _ELEMENT_NAMES.split())
"""Table 15."""
_UNSUPPORTED_NAMES = """style class color display visibility filter text-anchor stop-opacity font
    font-size-adjust vector-effect viewport-fill solid-color pointer-events marker marker-start marker-mid
    marker-end letter-spacing word-spacing"""
_UNSUPPORTED = frozenset(_UNSUPPORTED_NAMES.split())
_NUMERIC = frozenset({"d", "points", "transform", "x", "y", "width", "height", "font-size", "stroke-width"})
_EXPONENT = re.compile(r"[\d.][eE][-+]?\d")
_UNIT = re.compile(r"\d(?:%|p[txc]|[cm]m|in|e[mx])")
_LOCAL_NAME = re.compile(r"url\(\s*#([^)\s]+)|-color\(\s*(?!url\(|Device)([^,)\s]+)")

_Fault = tuple[Severity, str, str]
"""The severity, the rule and the message."""


def check(inspection: Inspection, name: str, root: Element) -> None:
    """Each fault is reported where it first occurs in the file."""
    reported: set[str] = set()
    defined: set[str | None] = set()
    profiles = {element.get("name", "") for element in root.iter(SVG + "color-profile")}
    everywhere = inspection.ids[name] | profiles
    for element in root.iter():
        for severity, rule, message in _faults(element, root, defined, everywhere):
            if message not in reported:
                reported.add(message)
                inspection.add(severity, rule, name, message, element)
        defined.update(element.get(key) for key in ("id", XML_ID, "ID", "Name", "name"))


def _faults(
    element: Element, root: Element, defined: set[str | None], everywhere: set[str]
) -> Iterator[_Fault]:
    is_unknown = element.tag.startswith(SVG) and element.tag not in _ELEMENTS and element is not root
    if is_unknown and next(element.iterancestors(PDF + "*", SVG + "Props"), None) is None:
        tag = local_name(element)
        yield "warning", "7.10", f"The {tag} element is not supported here, and viewers ignore it."
    for attribute, text in attributes(element).items():
        yield from _attribute_faults(element, root, attribute, text)
        for label in _local_names(attribute, text):
            if label not in defined:
                when = " before it is used" if label in everywhere else ""
                yield "error", "7.4", f"{label} must be defined{when}."


def _attribute_faults(element: Element, root: Element, attribute: str, text: str) -> Iterator[_Fault]:
    if attribute in _UNSUPPORTED and element.tag.startswith(SVG):
        yield "warning", "7.7", f"The attribute {attribute} is not supported, and viewers ignore it."
    elif attribute in _NUMERIC and (_EXPONENT.search(text) or _UNIT.search(text)):
        yield "warning", "7.7", f"The numbers in {attribute} should have no exponent and no unit."
    elif attribute == "font-family" and "," in text:
        yield "error", "7.7", "Only one font-family may be named."
    elif attribute == PDF + "BlendMode" and text != "Normal" and root.get("enable-background") != "new":
        yield "error", "7.5.1", 'With blend modes, the root must have enable-background="new".'
    elif attribute == "unicode" and len(text) > 1:
        yield "error", "7.4", "A glyph of an SVG font must stand for only one character."


def _local_names(attribute: str, text: str) -> Iterator[str]:
    """The definitions of the same file that an attribute uses."""
    if "(" in text:
        yield from map("".join, _LOCAL_NAME.findall(text))
    if attribute == XLINK_HREF and text.startswith("#"):
        yield text[1:]
