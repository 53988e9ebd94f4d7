"""Which thin strokes are written as outlines.

In XPS and SVG a line thinner than a pixel looks pale (XPS §18.1.4), but PDF paints every pixel that a
stroke touches. An outline keeps it pale, and costs many times what a stroke does. So a page with a lot of
line work keeps its strokes, and so do rules and hairlines, which are meant to be seen.
"""

from functools import cached_property

from fixedpage.geometry import Matrix
from fixedpage.model import Page, Path
from fixedpage.model.traversal import placed_nodes

_HAIRLINE, _THIN = 0.04, 0.2  # points
_LITTLE_LINE_WORK = 1000  # segments
_MAX_SEGMENTS_OUTLINED = 8 * _LITTLE_LINE_WORK  # with those in tiles and masks


class ThinLines:
    def __init__(self, page: Page) -> None:
        self._page = page
        self._outlined = 0

    def needs_outline(self, path: Path, to_page: Matrix) -> bool:
        stroke, geometry = path.stroke, path.geometry
        if not stroke or stroke.dashes or not _HAIRLINE < stroke.width * to_page.stretch < _THIN:
            return False
        if geometry.verbs == "ML" or geometry.is_rect or not self._has_little_line_work:
            return False
        self._outlined += len(geometry.verbs)
        return self._outlined <= _MAX_SEGMENTS_OUTLINED

    @cached_property
    def _has_little_line_work(self) -> bool:
        paths = (leaf.node for leaf in placed_nodes(self._page.children) if isinstance(leaf.node, Path))
        return sum(len(path.geometry.verbs) for path in paths if path.stroke) <= _LITTLE_LINE_WORK
