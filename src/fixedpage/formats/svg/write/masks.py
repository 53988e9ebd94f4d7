"""Masks and stencils for SVG 1.1, which has only luminance masks.

An alpha mask is the luminance mask of the same drawing in white. A luminosity mask is turned gray,
since PDF and SVG weigh the primaries differently.
"""

import io
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from fixedpage.color import DEVICE_RGB, WHITE, Color
from fixedpage.geometry import Geometry, Rect
from fixedpage.images import Bitmap
from fixedpage.lower.gradient import srgb_stops
from fixedpage.model import Group, Image, LinearGradient, Mask, Node, Paint, Path, RadialGradient, Stop, Tile


def as_luminance(mask: Mask, area: Rect) -> list[Node]:
    """The drawing whose luminance over `area` is the mask."""
    bleach = _Bleach(to_white=mask.kind == "alpha")
    nodes = bleach.nodes(mask.children)
    if mask.kind == "luminosity" and mask.backdrop:
        space, components = mask.space or DEVICE_RGB, mask.backdrop
        backdrop = Color.of(space, components if len(components) == space.channels else components[:1] * 3)
        if any(backdrop.rgb):
            nodes.insert(0, Path(Geometry.rectangle(area), bleach.color(backdrop)))
    return nodes


def without_stencil(image: Image, paint: Paint) -> Node:
    """A stencil as an image in its colour, or else as its paint through a mask."""
    color = paint if isinstance(paint, Color) else WHITE
    indexed = image.bitmap.pillow().convert("L").point(lambda gray: int(gray < 128))
    indexed.putpalette(bytes.fromhex(color.hex[1:]) * 2)
    file = io.BytesIO()
    indexed.save(file, "PNG", bits=1, transparency=0)
    inked = replace(image, bitmap=Bitmap.load(file.getvalue()), stencil=None)
    if isinstance(paint, Color):
        return Group([inked], opacity=paint.alpha)
    return Group([Path(Geometry.rectangle(image.rect), paint)], mask=Mask([inked], "luminosity"))


class _Bleach(NamedTuple):
    """Takes the colour out of a drawing, and leaves its alpha."""

    to_white: bool

    def nodes(self, nodes: Iterable[Node]) -> list[Node]:
        return [self.node(node) for node in nodes]

    def node(self, node: Node) -> Node:
        if isinstance(node, Group):
            return replace(
                node, children=self.nodes(node.children), blend="Normal" if self.to_white else node.blend
            )
        if isinstance(node, Image):
            return replace(node, stencil=self.paint(node.stencil)) if node.stencil else self.image(node)
        stroke = node.stroke and replace(node.stroke, paint=self.paint(node.stroke.paint))
        return replace(node, fill=node.fill and self.paint(node.fill), stroke=stroke)

    def color(self, color: Color) -> Color:
        red, green, blue = color.rgb
        gray = 1.0 if self.to_white else 0.3 * red + 0.59 * green + 0.11 * blue  # ISO 32000-1 §11.5.3
        return Color((gray, gray, gray), color.alpha)

    def paint(self, paint: Paint) -> Paint:
        if isinstance(paint, Color):
            return self.color(paint)
        if isinstance(paint, Tile):
            return replace(paint, children=self.nodes(paint.children))
        if isinstance(paint, LinearGradient | RadialGradient):
            stops = [Stop(offset, self.color(color)) for offset, color in srgb_stops(paint)]
            background = paint.background and self.color(paint.background)
            return replace(paint, stops=stops, interpolation="sRGB", background=background, ramp=None)
        return paint

    def image(self, image: Image) -> Node:
        bitmap = image.bitmap
        if self.to_white and not bitmap.has_alpha:
            return Path(Geometry.rectangle(image.rect), WHITE)
        pixels = bitmap.pillow()
        if pixels.mode == "L":
            return image
        if self.to_white:
            pixels = pixels.point([255] * 768 + list(range(256)) if pixels.mode == "RGBA" else [255] * 768)
        else:
            pixels = pixels.convert("LA").convert("RGBA") if bitmap.has_alpha else pixels.convert("L")
        return replace(image, bitmap=Bitmap.from_pillow(pixels))
