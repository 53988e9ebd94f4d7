"""Elements, numbers and path data as text."""

import math
import re
from collections.abc import Mapping

from fixedpage.containers.xml import DECLARATION, element_xml
from fixedpage.geometry import Geometry, Matrix, Point, Rect

UNITS_PER_POINT = 96 / 72
TO_UNITS = Matrix.scaling(UNITS_PER_POINT)
TRANSPARENT = "#00FFFFFF"
"""A fill that shows nothing. What has no fill at all cannot be selected or clicked."""

_LARGEST = 1e30
_LANGUAGE = re.compile(r"[a-zA-Z]{1,8}(?:-[a-zA-Z0-9]{1,8})*")
# Seven digits are what consumers keep (XPS §18.1.2).
_STEPS = str.maketrans(
    {"M": "M%.7g,%.7g ", "L": "L%.7g,%.7g ", "C": "C%.7g,%.7g %.7g,%.7g %.7g,%.7g ", "Z": "Z "}
)

Attributes = Mapping[str, object]


def part(tag: str, namespace: str, content: str, attributes: Attributes | None = None) -> bytes:
    return (DECLARATION + element_xml(tag, {"xmlns": namespace, **(attributes or {})}, content)).encode()


def _bounded(value: float) -> float:
    return max(-_LARGEST, min(_LARGEST, value)) + 0.0


def number(value: float) -> str:
    return f"{_bounded(value):.7g}"


def coordinate(value: float) -> str:
    """For a required attribute, where libgxps takes -1 to mean that it is missing."""
    text = number(value)
    return "-1.000001" if text == "-1" else text


def point(place: Point) -> str:
    return ",".join(map(coordinate, place))


def matrix(transform: Matrix) -> str | None:
    """None for the identity. It gets more digits, as an error here moves edges across pixel boundaries."""
    text = ",".join(f"{_bounded(value):.10g}" for value in transform)
    return None if text == "1,0,0,1,0,0" else text


def box(rect: Rect) -> str:
    return ",".join(map(number, (rect.x0, rect.y0, rect.width, rect.height)))


def figures(geometry: Geometry) -> str:
    """The abbreviated syntax (XPS §11.2.3), for a geometry that is not empty."""
    template = geometry.verbs.translate(_STEPS)[:-1]
    data = template % tuple(geometry.coords)
    if "e" in data or "n" in data:
        # libxml2 misjudges a curve with exponents, and they are mostly rounding noise anyway.
        coords = list(map(_bounded, geometry.coords))
        decimals = min(max(7 - math.floor(math.log10(max(map(abs, coords)))), 1), 30)
        data = template.replace(".7g", "s") % tuple(
            f"{each:z.{decimals}f}".rstrip("0").rstrip(".") for each in coords
        )
    return data if geometry.even_odd or geometry.is_rect else "F1 " + data


def language(tag: str | None) -> str | None:
    """The tag, if it is well formed."""
    tag = (tag or "").strip().replace("_", "-")
    return tag if _LANGUAGE.fullmatch(tag) else None
