"""PageICMRenderingIntent (XPS §15.6), as the rendering intent of PDF's graphics state."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from fixedpage.color import Color, IccBased, Indexed
from fixedpage.compose.view import DocumentView
from fixedpage.errors import InputError
from fixedpage.model import Glyphs, Gradient, Group, Image, Name, Node, Page, Path
from fixedpage.model.traversal import paints

_DEFAULT = "RelativeColorimetric"
_INTENTS = {
    "AbsoluteColorimetric": "AbsoluteColorimetric",
    "Photographs": "Perceptual",
    "BusinessGraphics": "Saturation",
}


class WithRenderingIntents(DocumentView):
    """Each page has the rendering intent that its print settings ask for."""

    def page(self, index: int) -> Page:
        page = super().page(index)
        features = self.print_settings(index).features or {}
        intent = _INTENTS.get(features.get("PageICMRenderingIntent", ""))
        if intent is None:
            return page
        return replace(
            page, children=[Group(_exempting_profiles(page.children), print_state={"RI": Name(intent)})]
        )


def _exempting_profiles(nodes: Sequence[Node]) -> list[Node]:
    """The setting is not for what has a profile of its own (S8.13)."""
    result: list[Node] = []
    for node in nodes:
        if isinstance(node, Group):
            node = replace(node, children=_exempting_profiles(node.children))
        elif _has_profile(node):
            node = Group([node], print_state={"RI": Name(_DEFAULT)})
        result.append(node)
    return result


def _has_profile(leaf: Path | Glyphs | Image) -> bool:
    spaces = []
    if isinstance(leaf, Image):
        with suppress(InputError):  # It is reported when it is written.
            space = leaf.bitmap.planes().color.space
            spaces.append(space.base if isinstance(space, Indexed) else space)
    colors = []
    for paint in paints(leaf):
        if isinstance(paint, Gradient):
            colors += [stop.color for stop in paint.stops]
        elif isinstance(paint, Color):
            colors.append(paint)
    return any(isinstance(space, IccBased) for space in [*spaces, *(color.space for color in colors)])
