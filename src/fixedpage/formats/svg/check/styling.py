"""CSS, scripts and animation, and the values of the properties that SVG Print adds (§3.8 to §5.1)."""

from collections.abc import Iterator

from fixedpage.containers.xml import Element, local_name
from fixedpage.formats.svg.check.rules import Report
from fixedpage.formats.svg.names import INTERPOLATIONS, PAGE, SVG
from fixedpage.formats.svg.read import Reader, SvgFile
from fixedpage.formats.svg.read.declarations import NO_DECLARATIONS
from fixedpage.formats.svg.read.non_rendering import ANIMATIONS, SCRIPTS
from fixedpage.formats.svg.read.properties import ORIENTATIONS
from fixedpage.formats.svg.read.values import quoted

PAINTS = ("fill", "stroke")
COLORED = (*PAINTS, "color", "stop-color", "solid-color", "viewport-fill")

_FACE = SVG + "font-face"  # whose attributes are descriptors with the names of properties
_CHOICES = {
    "page-orientation": ("pageOrientation", [*ORIENTATIONS, "inherit"]),
    "print-display": ("printDisplay", ["print", "noPrint"]),
    "color-interpolation": ("colorInterpolation", [*INTERPOLATIONS, "inherit"]),
}
_USES_CSS = "Content for printing should use presentation attributes, and no CSS."


def declarations(element: Element, source: SvgFile) -> Iterator[tuple[str, str]]:
    """Every property that is given for an element, in whichever way."""
    specified = Reader.cascade.specified(element, source.sheet.declarations.get(element, NO_DECLARATIONS))
    return ((name, value.strip()) for name, value in specified if name in Reader.cascade.properties)


def check_markup(root: Element, report: Report) -> None:
    pages_have_begun = False
    for element in root.iter(SVG + "*"):
        name = local_name(element)
        pages_have_begun |= element.tag == PAGE
        if name == "style" or element.get("style"):
            report.add("presentationAttributes", element, _USES_CSS)
        if name == "style" and pages_have_begun:
            report.add("CSSStylePriorToPages", element, "A style element should come before all pages.")
        if name in ANIMATIONS or name in SCRIPTS:
            report.add("noScriptOrAnimation", element, f"A printer does not run the element {name}.")
        elif any(str(attribute).startswith("on") for attribute in element.attrib):
            report.add(
                "noScriptOrAnimation", element, "A printer does not run the scripts of event attributes."
            )


def check_values(source: SvgFile, report: Report) -> None:
    if source.markup.sheets:
        report.add("presentationAttributes", None, _USES_CSS)
    for element in source.root.iter(SVG + "*"):
        for name, value in declarations(element, source):
            if name in _CHOICES:
                rule, choices = _CHOICES[name]
                if value.lower() not in map(str.lower, choices):
                    report.add(
                        rule, element, f"{name} is {quoted(value)}, and must be one of {', '.join(choices)}."
                    )
            elif name not in COLORED and element.tag != _FACE and not Reader.cascade.accepts(name, value):
                shown = name.rpartition("}")[2]
                report.add("unsupportedValue", element, f"{quoted(value)} is not a value of {shown}.")
