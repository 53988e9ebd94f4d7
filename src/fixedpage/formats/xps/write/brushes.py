"""Paint as brushes (XPS §13). A brush is an element if it starts with "<", and else an attribute's value."""

from collections.abc import Callable, Sequence

from fixedpage.color import Color
from fixedpage.containers.xml import element_xml, enclosed
from fixedpage.errors import Log
from fixedpage.formats.xps.write import gradients, tiles
from fixedpage.formats.xps.write.colors import color_text
from fixedpage.formats.xps.write.images import ImagePart
from fixedpage.formats.xps.write.markup import box, matrix, number, point
from fixedpage.formats.xps.write.resources import Resources
from fixedpage.geometry import Geometry, Matrix, Rect
from fixedpage.memo import Memo
from fixedpage.model import Image, LinearGradient, Node, Paint, RadialGradient, Tile
from fixedpage.model.paint import AnyGradient

Coat = tuple[str, Geometry | None]
"""A brush, and the clip that limits it."""

_SPREADS = {"pad": None, "repeat": "Repeat", "reflect": "Reflect"}
_TILE_MODES = {(False, False): "Tile", (True, False): "FlipX", (False, True): "FlipY", (True, True): "FlipXY"}
_WORTH_SHARING = 2000  # characters of markup


def brush_property(tag: str, name: str, brush: str) -> tuple[str, str]:
    """The attribute or else the child that gives the element this brush."""
    return ("", f"<{tag}.{name}>{brush}</{tag}.{name}>") if brush[0] == "<" else (f' {name}="{brush}"', "")


class Brushes:
    """The brushes of one page. `visual` gives the markup of nodes at a scale."""

    def __init__(
        self, resources: Resources, log: Log, visual: Callable[[Sequence[Node], float], str]
    ) -> None:
        self.colors: dict[Color, str] = Memo(lambda color: color_text(color, resources, log), most=4096)
        self._resources = resources
        self._visual = visual
        self._keys: dict[str, str] = {}

    def coats(self, paint: Paint, area: Rect, scale: float) -> list[Coat]:
        """What to paint in turn over `area`. `scale` is in points to a user unit."""
        if isinstance(paint, Color):
            return [(self.colors[paint], None)]
        if isinstance(paint, Tile):
            brush = self.tile(paint, scale)
            return [(brush, None)] if brush else []
        assert isinstance(paint, LinearGradient | RadialGradient), "other shadings have become images"
        coats = []
        for each, clip in gradients.coats(paint, area):
            brush = self.colors[each] if isinstance(each, Color) else self._gradient(each)
            coats.append((brush, clip))
        return coats

    def shared(self, brush: str) -> str:
        """A reference in place of a large brush, so that the page holds it once however often it is used."""
        if len(brush) < _WORTH_SHARING or "&" in brush:  # libgxps cannot read a resource that has escapes
            return brush
        return f"{{StaticResource {self._keys.setdefault(brush, f'b{len(self._keys) + 1}')}}}"

    def dictionary(self) -> str:
        """The brushes that `shared` has stood in for."""
        entries = "".join(brush.replace(" ", f' x:Key="{key}" ', 1) for brush, key in self._keys.items())
        return entries and enclosed("ResourceDictionary", "", entries)

    def _gradient(self, gradient: AnyGradient) -> str:
        if isinstance(gradient, LinearGradient):
            tag = "LinearGradientBrush"
            shape = {"StartPoint": point(gradient.start), "EndPoint": point(gradient.end)}
        else:
            tag, radius = "RadialGradientBrush", number(gradient.radius)
            shape = {"Center": point(gradient.center), "GradientOrigin": point(gradient.focus)}
            shape |= {"RadiusX": radius, "RadiusY": radius}
        is_linear = gradient.interpolation == "linearRGB"
        attributes = {
            "MappingMode": "Absolute",
            **shape,
            "SpreadMethod": _SPREADS[gradient.spread],
            "ColorInterpolationMode": "ScRgbLinearInterpolation" if is_linear else None,
            "Transform": matrix(gradient.transform),
        }
        stops = "".join(
            f'<GradientStop Color="{self.colors[color]}" Offset="{number(offset)}"/>'
            for offset, color in gradient.stops
        )
        return element_xml(tag, attributes, enclosed(f"{tag}.GradientStops", "", stops))

    def image(self, image: Image, scale: float, ink: str | None = None) -> str | None:
        """The brush that shows an image once, in its place."""
        part = self._resources.images.part(image, scale, ink)
        return part and self._image(part, image.rect, Tile((), image.rect))

    def tile(self, tile: Tile, scale: float) -> str | None:
        """None if it shows nothing."""
        if tile.transform.inverse() is None:
            return None
        tile, scale = tiles.abutting(tile), scale * tile.transform.stretch
        only = tile.children[0] if len(tile.children) == 1 else None
        if isinstance(only, Image) and not only.stencil and only.rect.width and only.rect.height:
            part = self._resources.images.part(only, scale)
            return part and self._image(part, only.rect, tile)
        visual = self._visual(tile.children, scale)
        if not visual:
            return None
        # MuPDF loses copies unless the viewbox is at the origin.
        to_origin = Matrix.translation(-tile.cell.x0, -tile.cell.y0)
        content = enclosed(
            "VisualBrush.Visual", "", element_xml("Canvas", {"RenderTransform": matrix(to_origin)}, visual)
        )
        return element_xml("VisualBrush", _tiling(tile, tile.cell.transformed(to_origin)), content)

    def _image(self, part: ImagePart, rect: Rect, tile: Tile) -> str:
        pixels = Rect(0, 0, part.width, part.height)
        viewbox = pixels if tile.cell == rect else tile.cell.transformed(Matrix.between(rect, pixels))
        return element_xml(
            "ImageBrush", {"ImageSource": self._resources.image_source(part), **_tiling(tile, viewbox)}
        )


def _tiling(tile: Tile, viewbox: Rect) -> dict[str, str | None]:
    return {
        "Viewbox": box(viewbox),
        "ViewboxUnits": "Absolute",
        "Viewport": box(tile.cell),
        "ViewportUnits": "Absolute",
        "TileMode": _TILE_MODES[tile.flip] if tile.step else None,
        "Transform": matrix(tile.transform),
        "Opacity": number(max(tile.opacity, 0)) if tile.opacity < 1 else None,
    }
