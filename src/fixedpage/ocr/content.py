"""What a page has that may be letters, and where it has text already."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from fixedpage.color import Color
from fixedpage.fonts.true_text import UNKNOWN
from fixedpage.geometry import IDENTITY, Geometry, Matrix, Rect
from fixedpage.model import Glyphs, Group, Image, Node, Page, Paint, Path, Tile
from fixedpage.model.traversal import bounds

_WIDE_GAP = 1.0  # ems


class Outline(NamedTuple):
    """A filled shape, and the transform from its space to page space."""

    geometry: Geometry
    matrix: Matrix
    glyph: tuple[str, int] | None = None
    """The font's key and the id, for a glyph of unknown meaning."""


class Content:
    """Takes a page apart."""

    def __init__(self, page: Page) -> None:
        self.outlines: list[Outline] = []
        self.texts: list[tuple[Rect, Matrix]] = []
        """Where there is text, visible or not: a box in which it runs to the right, and its transform."""
        self.image_dpi = 0.0
        """The resolution of the sharpest image."""
        self.area: Rect | None = None
        """Around all that could show letters."""
        self.has_pictures = False
        """Whether it has anything but filled shapes that could show letters: images, tiles or strokes."""
        self.page_outline = Geometry.rectangle(page.rect)
        self._page_rect = page.rect
        self.without_text = self._nodes(page.children, IDENTITY)
        """The page's nodes, less its text."""

    def _nodes(self, nodes: Sequence[Node], matrix: Matrix) -> list[Node]:
        kept = []
        for node in nodes:
            if rest := self._node(node, matrix):
                kept.append(rest)
        return kept

    def _node(self, node: Node, matrix: Matrix) -> Node | None:
        if isinstance(node, Group):
            return self._group(node, matrix)
        if isinstance(node, Glyphs):
            return self._glyphs(node, matrix)
        if isinstance(node, Image):
            self._image(node, matrix)
            return node
        return self._path(node, matrix)

    def _group(self, group: Group, outside: Matrix) -> Node | None:
        matrix = group.transform.then(outside) if group.transform else outside
        if group.semantics and group.semantics.hidden:
            return None
        if group.semantics and group.semantics.actual_text is not None:
            if box := bounds(group.children):
                self.texts.append((box, matrix))
            return None
        if group.clip and not group.clip.is_rect:
            self._outline(Outline(group.clip, matrix))
        if group.mask:
            self._nodes(group.mask.children, matrix)
        children = self._nodes(group.children, matrix)
        return replace(group, children=children, semantics=None) if children else None

    def _glyphs(self, run: Glyphs, matrix: Matrix) -> Node | None:
        if not is_unknown(run):
            self.texts += [(box, matrix) for box in _phrases(run)]
            return None
        if not _shows(run.fill) and not run.stroke:
            return None
        shape = run.glyph_matrix()
        for glyph, (x, y) in zip(run.ids, run.origins(), strict=True):
            to_page = shape._replace(e=x, f=y).then(matrix)
            self._outline(Outline(run.font.outline(glyph), to_page, (run.font.key, glyph)))
        return run if any(map(run.font.has_ink, run.ids)) else None

    def _image(self, image: Image, matrix: Matrix) -> None:
        self.has_pictures = True
        self._include(image.rect, matrix)
        if inches := abs(image.rect.width) * matrix.stretch / 72:
            self.image_dpi = max(self.image_dpi, image.bitmap.width / inches)

    def _path(self, path: Path, matrix: Matrix) -> Node:
        if _shows(path.fill):
            self._outline(Outline(path.geometry, matrix))
        is_rule = path.geometry.is_rect or path.geometry.verbs == "ML"
        if (path.stroke and not is_rule) or isinstance(path.fill, Tile):
            self.has_pictures = True
            self._include(path.geometry.bounds(), matrix)
        if isinstance(path.fill, Tile):
            children = self._nodes(path.fill.children, path.fill.transform.then(matrix))
            return replace(path, fill=replace(path.fill, children=children))
        return path

    def _outline(self, outline: Outline) -> None:
        if outline.geometry.verbs:
            self.outlines.append(outline)
            self._include(outline.geometry.bounds(), outline.matrix)

    def _include(self, box: Rect | None, matrix: Matrix) -> None:
        if box and (shown := self._page_rect.intersection(box.transformed(matrix))):
            self.area = shown.union(self.area)


def is_unknown(run: Glyphs) -> bool:
    """Whether the document does not say what most of these glyphs stand for."""
    text = "".join(run.text.split())
    return 2 * text.count(UNKNOWN) > len(text) or not text


def _phrases(run: Glyphs) -> Iterator[Rect]:
    """The boxes of a run, parted where it leaps or has several spaces. Shapes may stand in such a gap."""
    box, widths = run.box(), run.font.advances
    if run.sideways or (max(run.advances) < _WIDE_GAP and "  " not in run.text):
        yield box
        return
    phrase = None
    for glyph, text, (x, _) in zip(run.ids, run.texts, run.origins(), strict=True):
        if not text.isspace():
            if phrase and x - phrase.x1 > _WIDE_GAP * run.size:
                yield phrase
                phrase = None
            phrase = box._replace(x0=x, x1=x + widths[glyph] * run.size).union(phrase)
    if phrase:
        yield phrase


def _shows(paint: Paint | None) -> bool:
    return paint is not None and not (isinstance(paint, Color) and not paint.alpha)
