"""The colours and borders that annotations describe (ISO 32000-1 §12.5.2, §12.5.4)."""

from collections.abc import Sequence
from typing import NamedTuple

from fixedpage.color import DEVICE_CMYK, DEVICE_GRAY, DEVICE_RGB, Color
from fixedpage.geometry import Geometry, Point, Rect
from fixedpage.model import Dictionary, Node, Path, Stroke, Value
from fixedpage.model.typed_values import as_floats, as_name, as_number
from fixedpage.model.values import as_dictionary, as_list, direct

_SPACES = {1: DEVICE_GRAY, 3: DEVICE_RGB, 4: DEVICE_CMYK}


def device_color(components: Sequence[float]) -> Color | None:
    space = _SPACES.get(len(components))
    return Color.of(space, [min(max(value, 0.0), 1.0) for value in components]) if space else None


def gray(level: float) -> Color:
    return Color.of(DEVICE_GRAY, [level])


def color_of(value: Value, default: Color | None = None) -> Color | None:
    """An empty array is transparent, and an absent one is `default`."""
    return default if direct(value) is None else device_color(as_floats(value))


class Border(NamedTuple):
    width: float
    style: str
    """S (solid), D (dashed), B (bevelled), I (inset) or U (underline)."""
    dashes: tuple[float, ...]

    @staticmethod
    def of(annotation: Dictionary) -> "Border":
        if entries := as_dictionary(annotation.get("BS")):
            width, style = as_number(entries.get("W"), 1.0), as_name(entries.get("S"))
            is_dashed = style == "D" or (not style and "D" in entries)
            dashes = (as_floats(entries.get("D")) or (3.0,)) if is_dashed else ()
        else:
            third, fourth = [*as_list(annotation.get("Border"))[2:], None, None][:2]
            width, style, dashes = as_number(third, 1.0), "S", as_floats(fourth)
        is_valid = sum(dashes) > 0 and min(dashes) >= 0
        return Border(max(width, 0.0), style or "S", dashes * (1 + len(dashes) % 2) if is_valid else ())

    def stroke(self, color: Color | None) -> Stroke | None:
        return Stroke(color, self.width, dashes=self.dashes) if color and self.width else None


def painted(geometry: Geometry, fill: Color | None, stroke: Stroke | None = None) -> list[Node]:
    return [Path(geometry, fill, stroke)] if geometry.verbs and (fill or stroke) else []


def through(points: Sequence[Point], *, closed: bool = False) -> Geometry:
    verbs = "M" + "L" * (len(points) - 1) + "Z" * closed if points else ""
    return Geometry(verbs, [value for point in points for value in point])


def points_of(value: Value) -> list[Point]:
    numbers = as_floats(value)
    return list(zip(numbers[::2], numbers[1::2], strict=False))


def inset(rect: Rect, margin: float) -> Rect:
    """The rectangle shrunk on all sides, at most to a line."""
    x, y = min(margin, rect.width / 2), min(margin, rect.height / 2)
    return Rect(rect.x0 + x, rect.y0 + y, rect.x1 - x, rect.y1 - y)


def inner_rect(annotation: Dictionary, rect: Rect) -> Rect:
    """The rectangle less its RD. Acrobat and other viewers take the second number for the bottom."""
    left, bottom, right, top = (*as_floats(annotation.get("RD")), 0.0, 0.0, 0.0, 0.0)[:4]
    inner = Rect(rect.x0 + left, rect.y0 + bottom, rect.x1 - right, rect.y1 - top)
    return inner if inner.width > 0 and inner.height > 0 else rect
