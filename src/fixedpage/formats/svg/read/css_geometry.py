"""Geometry that is given in CSS (SVG 2 §7). It is never inherited, so it can stand in for attributes."""

import re
from functools import lru_cache

from fixedpage.containers.xml import Element
from fixedpage.formats.svg.names import SVG
from fixedpage.formats.svg.read.declarations import Declarations, parse_declarations

_BOX = ("x", "y", "width", "height")
_NAMES = {
    SVG + "rect": (*_BOX, "rx", "ry"),
    SVG + "image": _BOX,
    SVG + "foreignObject": _BOX,
    SVG + "circle": ("cx", "cy", "r"),
    SVG + "ellipse": ("cx", "cy", "rx", "ry"),
    SVG + "path": ("d",),
}
_PATH = re.compile(r"""path\(\s*["']([^"']*)["']\s*\)|none""")


def set_geometry(element: Element, sheet: Declarations) -> None:
    """Move what CSS says of an element's geometry into its attributes."""
    if element.tag in _NAMES:
        for name, value in _declared(element.tag, sheet, element.get("style", "")):
            element.set(name, value)


@lru_cache(maxsize=1024)
def _declared(tag: str, sheet: Declarations, style: str) -> tuple[tuple[str, str], ...]:
    inline, found = parse_declarations(style), {}
    for name, value in (*sheet.normal, *inline.normal, *sheet.important, *inline.important):
        if name in _NAMES[tag] and (value := " ".join(value.split())).isprintable():
            path = _PATH.fullmatch(value) if name == "d" else None
            found[name] = path[1] or "" if path else value
    return tuple(found.items())
