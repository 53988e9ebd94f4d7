"""Brushes as paint (XPS §13 and §18.3)."""

from collections.abc import Callable, Sequence

from fixedpage.color import Color, Interpolation
from fixedpage.containers.xml import Element
from fixedpage.errors import InputError
from fixedpage.formats.xps.read import values
from fixedpage.formats.xps.read.values import Attributes, attributes_of
from fixedpage.geometry import Geometry, Matrix, Rect
from fixedpage.images import Bitmap
from fixedpage.lower.gradient import mean_color, normalized_stops
from fixedpage.model import Image, LinearGradient, Node, Paint, RadialGradient, Spread, Stop, Tile

_SPREADS: dict[str, Spread] = {"Pad": "pad", "Repeat": "repeat", "Reflect": "reflect"}
_INTERPOLATIONS: dict[str, Interpolation] = {
    "SRgbLinearInterpolation": "sRGB",
    "ScRgbLinearInterpolation": "linearRGB",
}
_FLIPS = {
    "None": None,
    "Tile": (False, False),
    "FlipX": (True, False),
    "FlipY": (False, True),
    "FlipXY": (True, True),
}
_ABSOLUTE = {"Absolute": None}
_SLIVER = 0.01  # the side that stands in for one of no length
_ROUNDING = 0.015  # how far apart two edges may be that were each rounded to hundredths


def gradient(element: Element, transform: Matrix, read_color: Callable[[str], Color]) -> Paint:
    """A linear or radial gradient brush."""
    attributes = attributes_of(element)
    values.choice(attributes, "MappingMode", _ABSOLUTE, "Absolute")
    interpolation = values.choice(
        attributes, "ColorInterpolationMode", _INTERPOLATIONS, "SRgbLinearInterpolation"
    )
    spread = values.choice(attributes, "SpreadMethod", _SPREADS, "Pad")
    opacity = values.opacity(attributes)
    given = []
    for stop in map(attributes_of, element.iter("{*}GradientStop")):
        offset = values.number(values.required(stop, "Offset"))
        color = read_color(values.required(stop, "Color"))
        given.append(Stop(offset, color.faded(opacity)))
    if not given:
        raise InputError("A gradient has no stops.")
    stops = normalized_stops(given, interpolation)
    if transform.inverse() is None:  # XPS §18.1.3
        return mean_color(stops)
    if "StartPoint" in attributes:
        start, end = values.point(attributes, "StartPoint"), values.point(attributes, "EndPoint")
        if start == end:
            return stops[-1].color
        return LinearGradient(
            start, end, stops=stops, spread=spread, interpolation=interpolation, transform=transform
        )

    center, focus = values.point(attributes, "Center"), values.point(attributes, "GradientOrigin")
    rx, ry = (abs(values.number(values.required(attributes, name))) for name in ("RadiusX", "RadiusY"))
    if min(rx, ry) <= max(rx, ry) * 1e-12:
        return stops[-1].color
    return RadialGradient(
        (focus[0] - center[0], (focus[1] - center[1]) * rx / ry),
        (0.0, 0.0),
        rx,
        smallest_wins=True,
        stops=stops,
        spread=spread,
        interpolation=interpolation,
        transform=Matrix(1.0, 0.0, 0.0, ry / rx, *center).then(transform),
    )


def natural_image(bitmap: Bitmap) -> Image:
    """The image at its own resolution, in units of 1/96 inch (XPS §13.4.1)."""
    return Image(
        bitmap, Rect(0.0, 0.0, bitmap.width * 96 / bitmap.dpi[0], bitmap.height * 96 / bitmap.dpi[1])
    )


def tile(attributes: Attributes, content: Sequence[Node], transform: Matrix) -> Tile | None:
    """An image or visual brush."""
    for name in ("ViewboxUnits", "ViewportUnits"):
        values.choice(attributes, name, _ABSOLUTE, "Absolute")
    viewbox, viewport = (values.box(values.required(attributes, name)) for name in ("Viewbox", "Viewport"))
    flip = values.choice(attributes, "TileMode", _FLIPS, "None")
    # A box with no extent samples a line or a point, and a tile with none its average (XPS §18.7).
    viewbox = _with_area(viewbox)
    if viewbox.width <= 0 or viewbox.height <= 0:
        return None
    transform = Matrix.between(viewbox, _with_area(viewport) if flip else viewport).then(transform)
    if transform.inverse() is None:  # XPS §18.1.3
        if not flip:
            return None
        transform = Matrix.between(viewbox, Rect(0.0, 0.0, _SLIVER, _SLIVER))
    step = (viewbox.width, viewbox.height) if flip else None
    return Tile(content, viewbox, transform, step, flip or (False, False), values.opacity(attributes))


def _with_area(box: Rect) -> Rect:
    return Rect.sized(box.x0, box.y0, box.width or _SLIVER, box.height or _SLIVER)


def as_image(geometry: Geometry, brush: Tile) -> Image | None:
    """XPS has no image element, so a picture is a rectangle that its brush fits exactly."""
    image = brush.children[0] if len(brush.children) == 1 else None
    a, b, c, d, _, _ = brush.transform
    if not isinstance(image, Image) or brush.opacity < 1 or b or c or a < 0 or d < 0:
        return None
    rect = geometry.as_rect()
    if rect is None:
        return None
    across = _tolerance(rect.width, image.bitmap.width)
    down = _tolerance(rect.height, image.bitmap.height)
    for box in (image.rect, brush.cell):
        x0, y0, x1, y1 = box.transformed(brush.transform)
        if (
            max(abs(x0 - rect.x0), abs(x1 - rect.x1)) > across
            or max(abs(y0 - rect.y0), abs(y1 - rect.y1)) > down
        ):
            return None
    return Image(image.bitmap, rect)


def _tolerance(side: float, pixels: int) -> float:
    """Office rounds to hundredths, which is no error while it stays well inside one of the image's pixels."""
    return max(side * 1e-3, min(_ROUNDING, side / pixels / 4))
