"""The Fast Static Subset of SVG (§7). What lies outside it is only ignored by viewers, so it is a warning."""

import re

from fixedpage.containers.xml import Element, local_name
from fixedpage.formats.mars.check.inspection import Inspection
from fixedpage.formats.mars.markup import attributes
from fixedpage.formats.mars.names import PDF
from fixedpage.formats.svg.names import SVG, XLINK_HREF, XML_ID

_ELEMENTS = frozenset(
    SVG + name
    for name in (
        *("g", "defs", "symbol", "use", "path", "rect", "circle", "ellipse", "line", "polyline", "polygon"),
        *(
            "text",
            "tspan",
            "image",
            "clipPath",
            "mask",
            "pattern",
            "linearGradient",
            "radialGradient",
            "stop",
        ),
        *("font", "font-face", "font-face-src", "font-face-uri", "font-face-name", "glyph", "missing-glyph"),
        *("hkern", "vkern", "color-profile", "Props"),
    )
)
"""Table 15."""
_UNSUPPORTED = frozenset(
    {
        *(
            "style",
            "class",
            "color",
            "display",
            "visibility",
            "filter",
            "text-anchor",
            "stop-opacity",
            "font",
        ),
        *("font-size-adjust", "vector-effect", "viewport-fill", "solid-color", "pointer-events", "marker"),
        *("marker-start", "marker-mid", "marker-end", "letter-spacing", "word-spacing"),
    }
)
_NUMERIC = frozenset({"d", "points", "transform", "x", "y", "width", "height", "font-size", "stroke-width"})
_EXPONENT = re.compile(r"[\d.][eE][-+]?\d")
_UNIT = re.compile(r"\d(?:%|p[txc]|[cm]m|in|e[mx])")
_LOCAL_NAME = re.compile(r"url\(\s*#([^)\s]+)|-color\(\s*(?!url\(|Device)([^,)\s]+)")


def check(inspection: Inspection, name: str, root: Element) -> None:
    """Each fault is reported where it first occurs in the file."""
    reported: set[str] = set()

    def report(is_error: bool, rule: str, message: str, element: Element) -> None:
        if message not in reported:
            reported.add(message)
            inspection.add("error" if is_error else "warning", rule, name, message, element)

    defined: set[str | None] = set()
    everywhere = inspection.ids[name] | {
        element.get("name", "") for element in root.iter(SVG + "color-profile")
    }
    for element in root.iter():
        tag, parent = local_name(element), element.getparent()
        is_in_resource = next(element.iterancestors(PDF + "*", SVG + "Props"), None) is not None
        if (
            element.tag.startswith(SVG)
            and element.tag not in _ELEMENTS
            and parent is not None
            and not is_in_resource
        ):
            report(False, "7.10", f"The {tag} element is not supported here, and viewers ignore it.", element)
        for attribute, text in attributes(element).items():
            if attribute in _UNSUPPORTED and element.tag.startswith(SVG):
                report(
                    False,
                    "7.7",
                    f"The attribute {attribute} is not supported, and viewers ignore it.",
                    element,
                )
            elif attribute in _NUMERIC and (_EXPONENT.search(text) or _UNIT.search(text)):
                report(
                    False, "7.7", f"The numbers in {attribute} should have no exponent and no unit.", element
                )
            elif attribute == "font-family" and "," in text:
                report(True, "7.7", "Only one font-family may be named.", element)
            elif (
                attribute == PDF + "BlendMode" and text != "Normal" and root.get("enable-background") != "new"
            ):
                report(
                    True, "7.5.1", 'With blend modes, the root must have enable-background="new".', element
                )
            elif attribute == "unicode" and len(text) > 1:
                report(True, "7.4", "A glyph of an SVG font must stand for only one character.", element)
            used = ["".join(found) for found in _LOCAL_NAME.findall(text)] if "(" in text else []
            for label in [*used, *([text[1:]] if attribute == XLINK_HREF and text[:1] == "#" else [])]:
                if label not in defined:
                    report(
                        True,
                        "7.4",
                        f"{label} must be defined{' before it is used' * (label in everywhere)}.",
                        element,
                    )
        defined.update(element.get(key) for key in ("id", XML_ID, "ID", "Name", "name"))
