"""What the modules that draw one kind of thing need of the painter that calls them."""

from collections.abc import Sequence
from typing import Protocol

from fixedpage.color import Color
from fixedpage.formats.pdf.write.content_stream import ContentStream
from fixedpage.geometry import Geometry, Rect
from fixedpage.model import Node, Path

_CLEARANCE = 1 / 16  # of the longer side


class Canvas(Protocol):
    """A content stream that any node can be drawn on."""

    content: ContentStream

    def draw(self, nodes: Sequence[Node]) -> None: ...

    def on(self, content: ContentStream) -> "Canvas":
        """A canvas for the stream of a form or pattern."""
        ...


def with_clearance(area: Rect) -> Rect:
    """A rectangle whose edges lie well outside `area`, so that only the clip is anti-aliased."""
    return area.padded(max(area.width, area.height) * _CLEARANCE)


def covering(area: Rect) -> Geometry:
    """A shape to fill, in order to paint all of a clip whose bounds are `area`."""
    return Geometry.rectangle(with_clearance(area))


def cover(canvas: Canvas, area: Rect, color: Color) -> None:
    """Paint at least `area` in one colour. The caller has set the clip."""
    if visible := area.intersection(canvas.content.visible()):
        canvas.draw([Path(covering(visible), color)])
