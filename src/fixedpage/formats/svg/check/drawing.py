"""The elements and values of static SVG, which SVG Print §2 builds on."""

from collections.abc import Callable

from fixedpage.containers.xml import Element, local_name
from fixedpage.formats.svg.check.rules import Report
from fixedpage.formats.svg.names import SVG
from fixedpage.formats.svg.read import values
from fixedpage.formats.svg.read.non_rendering import NOT_DRAWN
from fixedpage.formats.svg.read.path_data import parse_path
from fixedpage.formats.svg.read.shapes import OUTLINES

_PLACED = {
    *OUTLINES,
    *(
        SVG + name
        for name in ("svg", "use", "symbol", "image", "textArea", "foreignObject", "mask", "pattern")
    ),
    *(SVG + name for name in ("marker", "linearGradient", "radialGradient")),
}
_OTHERS = """g a switch pageSet page masterPage text tspan tref textPath tbreak altGlyph altGlyphItem glyphRef
glyph missing-glyph hkern vkern font-face-src font-face-uri font-face-name font-face-format definition-src"""
_KNOWN = {*NOT_DRAWN, *_PLACED, *(SVG + name for name in _OTHERS.split())}
_NOT_LOOKED_INTO = {SVG + name for name in ("filter", "metadata", "foreignObject")}


def _length(text: str) -> bool:
    return text == "auto" or bool(values.length(text))


def _size(text: str) -> bool:
    return text == "auto" or values.length(text).value >= 0


_SYNTAX: dict[str, Callable[[str], bool]] = {
    **dict.fromkeys(["x", "y", "x1", "y1", "x2", "y2", "cx", "cy", "fx", "fy"], _length),
    **dict.fromkeys(["width", "height", "r", "rx", "ry", "markerWidth", "markerHeight"], _size),
    **dict.fromkeys(["gradientTransform", "patternTransform"], lambda text: bool(values.transform(text))),
    "d": lambda text: parse_path(text).complete,
    "points": lambda text: len(values.numbers(text)) % 2 == 0,
    "viewBox": lambda text: text == "none" or bool(values.view_box(text)),
    "preserveAspectRatio": lambda text: bool(values.aspect(text)),
}
"""Each says whether a value is right, or raises `ValueError`."""


def check(root: Element, report: Report) -> None:
    waiting = [root]
    while waiting:
        element = waiting.pop()
        if element.tag not in _KNOWN:
            report.add("unsupportedElement", element, f"{local_name(element)} is no element of static SVG.")
        elif element.tag not in _NOT_LOOKED_INTO:
            waiting += element.iterchildren(SVG + "*", reversed=True)
        for name, text in element.items() if element.tag in _PLACED else ():
            if name in _SYNTAX and not _is_right(_SYNTAX[str(name)], str(text).strip()):
                report.add(
                    "unsupportedValue", element, f"{values.quoted(str(text))} is not a value of {name!s}."
                )


def _is_right(syntax: Callable[[str], bool], text: str) -> bool:
    try:
        return syntax(text)
    except ValueError:
        return False
