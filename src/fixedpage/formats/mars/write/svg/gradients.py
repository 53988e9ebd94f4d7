"""Gradients in the forms that Mars has: those of SVG, and shaders. Both have one opacity throughout."""

from collections.abc import Hashable

from fixedpage.color import DEVICE_GRAY, Color
from fixedpage.formats.pdf.write.paints import alpha_as_gray, opaque
from fixedpage.formats.pdf.write.shadings import Shading
from fixedpage.formats.svg.write.gradients import is_cone as has_outer_focus
from fixedpage.formats.svg.write.gradients import repainted
from fixedpage.geometry import Geometry, Matrix, Rect
from fixedpage.lower.gradient import gradient_bands, is_cone
from fixedpage.model import (
    FunctionShading,
    Glyphs,
    Group,
    Mask,
    MeshShading,
    Paint,
    Path,
    RadialGradient,
    Tile,
)
from fixedpage.model.paint import AnyGradient
from fixedpage.model.traversal import groups, paints

_MAX_GRADIENT_BANDS = 32


def even_alpha(gradient: AnyGradient) -> float | None:
    """The alpha that all of a gradient has, if there is one."""
    colors = [stop.color for stop in gradient.stops] + ([gradient.background] if gradient.background else [])
    return colors[0].alpha if all(color.alpha == colors[0].alpha for color in colors) else None


def expressible(paint: Paint, area: Rect) -> Paint:
    """Turn a gradient that SVG lacks into bands, since shaders neither repeat nor follow the cones of XPS."""
    if not isinstance(paint, AnyGradient) or is_svg_gradient(paint):
        return paint
    bands = gradient_bands(paint, area, _MAX_GRADIENT_BANDS)
    if len(bands) == 1 or not area.width or not area.height:
        return bands[0]
    cover = area.padded(max(area.width, area.height) / 16)
    shapes = [Path(Geometry.rectangle(cover), opaque(band)) for band in bands]
    return Tile(shapes, cover, opacity=paint.stops[0].color.alpha)


def is_svg_gradient(gradient: AnyGradient) -> bool:
    if is_cone(gradient) or gradient.ramp or gradient.background or not all(gradient.extend):
        return False
    if isinstance(gradient, RadialGradient):
        return not gradient.focal_radius and not has_outer_focus(gradient)
    return True


def masked(leaf: Path | Glyphs, area: Rect) -> Group:
    """Stops have no opacity here (table 15), so that of a leaf's only gradient becomes a mask."""
    (gradient,) = paints(leaf)
    assert isinstance(gradient, AnyGradient)
    cover = Geometry.rectangle(area.padded(max(area.width, area.height) / 16))
    mask = Mask([Path(cover, alpha_as_gray(gradient))], "luminosity", DEVICE_GRAY)
    return Group([repainted(leaf, opaque(gradient))], mask=mask)


def shading_key(paint: Shading) -> Hashable:
    """Equal for the placements of one shading, whose large parts are shared and so are known by identity."""
    if isinstance(paint, MeshShading):
        return id(paint.pieces), id(paint.function), paint.space, paint.background
    if isinstance(paint, FunctionShading):
        return id(paint.function), paint.domain, paint.space, paint.background
    if isinstance(paint, RadialGradient):
        geometry: Hashable = paint.focus, paint.focal_radius, paint.center, paint.radius
    else:
        geometry = paint.start, paint.end
    background = paint.background and paint.background.with_alpha(1.0)
    return id(paint.ramp or paint.stops), geometry, tuple(paint.extend), background


def shared_shadings(root: Group) -> set[Hashable]:
    """The keys of the shadings that a drawing places in several ways."""
    placements: dict[Hashable, set[Matrix]] = {}
    for group in groups([root]):
        for leaf in group.children:
            for paint in () if isinstance(leaf, Group) else paints(leaf):
                if not isinstance(paint, Color | Tile):
                    placements.setdefault(shading_key(paint), set()).add(paint.transform)
    return {key for key, matrices in placements.items() if len(matrices) > 1}
