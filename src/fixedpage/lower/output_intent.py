"""Device colours as the device that a PDF's output intent describes shows them (ISO 32000-2 §14.11.5).

Where a format has no output intent, each such colour must carry the profile itself.
"""

from collections.abc import Sequence
from dataclasses import replace

from fixedpage.color import (
    DEVICE_CMYK,
    DEVICE_GRAY,
    DEVICE_RGB,
    Color,
    ColorSpace,
    DeviceN,
    IccBased,
    Indexed,
    Profile,
    Separation,
)
from fixedpage.errors import InputError
from fixedpage.images import Bitmap
from fixedpage.lower.gradient import ramp_stops
from fixedpage.memo import Memo
from fixedpage.model import Dictionary, Gradient, Group, Image, Node, Page, Paint, Stream, Tile, WriteContext
from fixedpage.model.values import as_dictionary, as_list, direct

_DEVICES = {"GRAY": DEVICE_GRAY, "RGB": DEVICE_RGB, "CMYK": DEVICE_CMYK}


def with_output_intent(page: Page, catalog: Dictionary, context: WriteContext) -> Page:
    """The page with its own intent's profile, or else the document's, in place of that device's space."""
    for intent in as_list(page.extras.get("OutputIntents") or catalog.get("OutputIntents")):
        stream = direct(as_dictionary(intent).get("DestOutputProfile"))
        if not isinstance(stream, Stream):
            continue
        try:
            profile = Profile.load(stream.data)
        except InputError as error:
            context.log.warn(f"{error} The output intent was ignored.")
            continue
        if profile.is_srgb or profile.signature not in _DEVICES:
            break
        return replace(page, children=_Calibrator(profile, context).nodes(page.children))
    return page


class _Calibrator:
    def __init__(self, profile: Profile, context: WriteContext) -> None:
        self._device, self._calibrated = _DEVICES[profile.signature], IccBased(profile)
        self._limits = context.limits
        self._colors = Memo(self._color)
        self._bitmaps = Memo(self._bitmap)

    def nodes(self, nodes: Sequence[Node]) -> list[Node]:
        return [self._node(node) for node in nodes]

    def _node(self, node: Node) -> Node:
        if isinstance(node, Group):
            return replace(node, children=self.nodes(node.children))
        if isinstance(node, Image):
            if node.stencil:
                return replace(node, stencil=self._paint(node.stencil))
            return replace(node, bitmap=self._bitmaps[node.bitmap])
        stroke = node.stroke and replace(node.stroke, paint=self._paint(node.stroke.paint))
        return replace(node, fill=node.fill and self._paint(node.fill), stroke=stroke)

    def _paint(self, paint: Paint) -> Paint:
        if isinstance(paint, Color):
            return self._colors[paint]
        if isinstance(paint, Tile):
            return replace(paint, children=self.nodes(paint.children))
        background = paint.background and self._colors[paint.background]
        if not isinstance(paint, Gradient):
            return paint._replace(space=self._space(paint.space), background=background)
        if paint.ramp is None or (space := self._space(paint.ramp.space)) == paint.ramp.space:
            return paint
        ramp = paint.ramp._replace(space=space)
        return replace(
            paint, ramp=ramp, stops=ramp_stops(ramp, paint.stops[0].color.alpha), background=background
        )

    def _space(self, space: ColorSpace) -> ColorSpace:
        if isinstance(space, Indexed):
            return replace(space, base=self._space(space.base))
        if isinstance(space, Separation | DeviceN):
            return replace(space, alternate=self._space(space.alternate))
        return self._calibrated if space is self._device else space

    def _color(self, color: Color) -> Color:
        space = color.space and self._space(color.space)
        return Color.of(space, color.components, color.alpha) if space and space != color.space else color

    def _bitmap(self, bitmap: Bitmap) -> Bitmap:
        try:
            planes = bitmap.planes()
        except InputError:
            return bitmap  # it is reported when it is written
        space = self._space(planes.color.space)
        if space == planes.color.space:
            return bitmap
        return Bitmap.from_planes(replace(planes, color=replace(planes.color, space=space)), self._limits)
