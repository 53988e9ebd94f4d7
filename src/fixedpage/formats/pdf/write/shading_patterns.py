"""Paints with gradients and meshes: as a shading pattern, or straight into the clip (ISO 32000-1 §8.7.4)."""

from collections.abc import Sequence
from dataclasses import replace

from fixedpage.color import DEVICE_GRAY, Color
from fixedpage.formats.pdf.write import syntax
from fixedpage.formats.pdf.write.canvas import Canvas, cover, covering, with_clearance
from fixedpage.formats.pdf.write.color_spaces import is_archivable, with_colorants
from fixedpage.formats.pdf.write.content_stream import ContentStream
from fixedpage.formats.pdf.write.paints import alpha_as_gray, opaque, uniform_alpha
from fixedpage.formats.pdf.write.shadings import Shading, shading_value
from fixedpage.formats.pdf.write.xobjects import form_entries
from fixedpage.geometry import Rect
from fixedpage.lower.gradient import gradient_bands, plain_gradient
from fixedpage.lower.gradient_spaces import common_space, inked_stops
from fixedpage.model import FunctionShading, Group, Mask, MeshShading, Path, Stop
from fixedpage.model.paint import AnyGradient

_MAX_GRADIENT_BANDS = 32
_FINEST_RING = 0.3  # in the page's units
_SHADING_PATTERN = 2  # PatternType


def set_shading_pattern(content: ContentStream, shading: Shading, *, stroking: bool, coverage: float) -> bool:
    """Make the shading the current colour. False if one pattern cannot express it."""
    alpha = uniform_alpha(shading)
    if alpha is None or _is_empty(shading):
        return False
    if isinstance(shading, AnyGradient):
        shading = plain_gradient(_in_output_space(content, shading), content.box)
    if isinstance(shading, FunctionShading):
        content.corrections.charge(shading, shading.domain.transformed(shading.transform), content.state)
    matrix = content.corrections.shading_matrix(shading.transform, content.state).then(content.state.matrix)
    pattern = {"PatternType": _SHADING_PATTERN, "Shading": _dictionary(content, shading), "Matrix": matrix}
    content.set_pattern(pattern, stroking=stroking)
    content.set_alpha(alpha * coverage)
    return True


def fill_with_shading(canvas: Canvas, shading: Shading, area: Rect) -> None:
    """Paint at least `area`. The caller has set the clip."""
    if isinstance(shading, AnyGradient):
        _fill_with_gradient(canvas, shading, area)
    elif shading.opacity < 1:
        solid = Path(covering(area), shading._replace(opacity=1.0))
        canvas.draw([Group([solid], opacity=shading.opacity)])
    else:
        _shade(canvas, shading, area, 1.0)


def _fill_with_gradient(canvas: Canvas, gradient: AnyGradient, area: Rect) -> None:
    content = canvas.content
    alphas = {stop.color.alpha for stop in gradient.stops}
    if alphas == {1.0} or uniform_alpha(gradient) is not None:
        finest = _FINEST_RING / (content.to_page().stretch or 1.0)
        bands = gradient_bands(_in_output_space(content, gradient), area, _MAX_GRADIENT_BANDS, finest)
        if len(bands) == 1 and not bands[0].background:
            _shade(canvas, bands[0], area, max(alphas))
        else:
            _shade_bands(canvas, bands, area)
        return
    # A shading has no alpha of its own, so a group supplies it.
    shape = covering(area)
    colors = [Path(shape, opaque(gradient))]
    if len(alphas) == 1:
        canvas.draw([Group(colors, opacity=max(alphas), isolated=True)])
    else:
        mask = Mask([Path(shape, alpha_as_gray(gradient))], "luminosity", DEVICE_GRAY)
        canvas.draw([Group(colors, mask=mask)])


def _in_output_space(content: ContentStream, gradient: AnyGradient) -> AnyGradient:
    """The gradient with stops in the colour space that they share, if the output can have it, or in sRGB."""
    space = common_space(gradient.stops)
    if gradient.ramp or not content.corrections.keeps_color_spaces or not space:
        return gradient
    is_allowed = not content.file.purpose.archival or is_archivable(space)
    if is_allowed and (stops := inked_stops(gradient)):
        return replace(gradient, stops=stops, interpolation="sRGB")
    return replace(gradient, stops=[Stop(at, Color(color.rgb, color.alpha)) for at, color in gradient.stops])


def _shade_bands(canvas: Canvas, bands: Sequence[AnyGradient], area: Rect) -> None:
    """The bands overlap. They are one group, or the earlier would show along the clip's anti-aliased edge."""
    box = with_clearance(area)
    group = canvas.on(canvas.content.inner(box))
    for band in bands:
        _shade(group, band, area, 1.0)
    canvas.content.paint_xobject(group.content.stream(form_entries(box, {"I": True})))


def _shade(canvas: Canvas, shading: Shading, area: Rect, alpha: float) -> None:
    content, corrections = canvas.content, canvas.content.corrections
    if shading.background:
        cover(canvas, area, shading.background)
    if _is_empty(shading):
        return
    corrections.charge(shading, area, content.state)
    content.set_alpha(alpha)
    name = content.resource("Shading", content.file.objects.add(_dictionary(content, shading)))
    content.save()
    for clip in corrections.shading_clips(shading, area):
        content.clip(clip)
    matrix = corrections.shading_matrix(shading.transform, content.state)
    content.emit(f"{syntax.numbers(matrix)} cm {name} sh")
    content.restore()


def _dictionary(content: ContentStream, shading: Shading) -> object:
    if content.file.purpose.archival:
        if not isinstance(shading, AnyGradient):
            shading = shading._replace(space=with_colorants(shading.space))
        elif ramp := shading.ramp:
            shading = replace(shading, ramp=ramp._replace(space=with_colorants(ramp.space)))
    return shading_value(shading, keep_inks=content.corrections.keeps_color_spaces)


def _is_empty(shading: Shading) -> bool:
    return isinstance(shading, MeshShading) and not shading.pieces
