"""Finding the text that shows on a page, as pieces."""

from __future__ import annotations

import math
from collections.abc import Sequence

from fixedpage.geometry import IDENTITY, Matrix, Point, Rect
from fixedpage.kernels import kernel
from fixedpage.model import Glyphs, Group, Node, Page, Path, Semantics, Tile
from fixedpage.model.traversal import bounds
from fixedpage.textlayout.bidi import is_drawn_backwards
from fixedpage.textlayout.characters import RIGHT_TO_LEFT, looks_reversed
from fixedpage.textlayout.pieces import Piece, direction, respelled
from fixedpage.textlayout.run_cutting import split
from fixedpage.textlayout.scopes import Scope, ungrouped

_MAX_SKEW_DEGREES = 2.0
"""Text that is turned no more than this is upright, as on a scanned page."""
_MIN_SIZE_POINTS, _MAX_SIZE_POINTS = 1e-6, 1e9
_MIN_ASCENT_EMS, _MAX_ASCENT_EMS, _MAX_DESCENT_EMS = 0.5, 1.2, 0.5
"""Fonts for mathematics claim several ems."""
_INK_EMS, _SIDEWAYS_INK_EMS = (0.7, 0.0), (0.4, -0.4)
"""The top and bottom of a letter over its baseline, by which it is judged to be clipped away."""
_BOLD_WEIGHT = 600
_TRAILING_SPACE_EMS = 0.25
"""How near to the end of a piece a run of spaces begins, if it belongs to it."""
_PLAIN = Semantics()


class Collector:
    """Gathers the text of a page in the order in which it is drawn."""

    def __init__(self, page: Page) -> None:
        self.pieces: list[Piece] = []
        self.descriptions: dict[str, str] = {}
        """The alternative text in or on each named group."""
        self.has_unknown_glyphs = False
        """Whether a run shows glyphs without saying what they stand for."""
        self._nodes(page.children, Scope(IDENTITY, page.rect))
        for order, piece in enumerate(self.pieces):
            piece.order = order
        self._mark_backwards_text()

    def _mark_backwards_text(self) -> None:
        unstated = []
        for piece in self.pieces:
            if not piece.rtl and not piece.text.isascii() and RIGHT_TO_LEFT.search(piece.text):
                unstated.append(piece)
        if is_drawn_backwards(" ".join(piece.text for piece in unstated)):
            for piece in unstated:
                piece.is_backwards = True

    def _nodes(self, nodes: Sequence[Node], outside: Scope) -> None:
        for node, scope, number in ungrouped(nodes, outside, (Glyphs,)):
            if type(node) is Glyphs:
                _add_run(self, node, scope, number)
            elif type(node) is Group:
                self._group(node, scope, number)
            elif type(node) is Path and type(node.fill) is Tile:
                self._tile(node, node.fill, scope, number)

    def _tile(self, path: Path, tile: Tile, outside: Scope, number: int) -> None:
        if scope := outside.in_tile(path, tile, number):
            self._nodes(tile.children, scope)

    def _group(self, group: Group, outside: Scope, number: int) -> None:
        scope = outside.in_group(group, number)
        if scope is None:
            return
        semantics = group.semantics or _PLAIN
        if semantics.alt:
            for name in scope.names:
                self.descriptions.setdefault(name, semantics.alt)
        start = len(self.pieces)
        self._nodes(group.children, scope)
        if group.mask:
            self._nodes(group.mask.children, scope._replace(is_sealed=True))
        if semantics.actual_text is not None:
            shown = self.pieces[start:] or _blank(bounds(group.children), scope)
            self.pieces[start:] = respelled(shown, semantics.actual_text)


@kernel
def _add_run(collector: Collector, run: Glyphs, scope: Scope, number: int) -> None:
    pieces = pieces_of(run, scope, number)
    if pieces is None:
        return
    collector.has_unknown_glyphs = collector.has_unknown_glyphs or run.has_unknown_glyphs
    collector.pieces += pieces
    if collector.pieces and run.text.isspace():
        _note_space(collector.pieces[-1], scope.matrix.apply(run.x, run.y))


@kernel
def pieces_of(run: Glyphs, scope: Scope, number: int) -> list[Piece] | None:
    """Those that show of the run with this number in its scope. None if no text has such a size."""
    matrix = scope.matrix
    stretch = math.hypot(matrix.a, matrix.b)
    em = run.size * stretch
    size = run.size * abs(matrix.determinant) / stretch if stretch else 0.0
    if not (_MIN_SIZE_POINTS < size < _MAX_SIZE_POINTS and _MIN_SIZE_POINTS < em < _MAX_SIZE_POINTS):
        return None
    font = run.font.descriptor.name if run.font.descriptor else run.font.postscript_name
    slope = math.degrees(math.atan2(matrix.b, matrix.a)) % 360 if matrix.b or matrix.a < 0 else 0.0
    angle = _snapped(slope)
    cos, sin = direction(angle)
    # To align Latin text on the right, some producers spell it backwards and have it run leftwards.
    rtl = run.rtl and not looks_reversed(run.text)
    ascent, descent = _ascent_and_descent(run)
    address, style = scope.address_of(number), run.font.style
    is_bold = run.bold or style.weight >= _BOLD_WEIGHT

    def extent(left: float, right: float, drop: float, above: float, below: float) -> Rect:
        x, y, unit = run.x, run.y + drop * run.size, run.size
        return _transformed(x + left * unit, y - above * unit, x + right * unit, y - below * unit, matrix)

    pieces = []
    for clusters, first_glyph, drop, space_before, space_after in split(run):
        box = extent(clusters[0][1], max(cluster[2] for cluster in clusters), drop, ascent, descent)
        count = len(clusters)
        if not scope.clip.contains(box):
            above, below = _SIDEWAYS_INK_EMS if run.sideways else _INK_EMS
            clusters = [c for c in clusters if _overlap(scope.clip, extent(c[1], c[2], drop, above, below))]
            if not clusters:
                continue
            box = extent(clusters[0][1], max(cluster[2] for cluster in clusters), drop, ascent, descent)
        start = clusters[0][1]
        x, y = origin = matrix.apply(run.x + start * run.size, run.y + drop * run.size)
        clusters = [(text, (left - start) * em, (right - start) * em) for text, left, right in clusters]
        piece = Piece(
            clusters=clusters,
            text="".join([cluster[0] for cluster in clusters]),
            left=x * cos + y * sin,
            width=max(cluster[2] for cluster in clusters),
            baseline=y * cos - x * sin,
            angle=angle,
            size=size,
            em=em,
            origin=origin,
            slope=slope,
            box=box,
            font=font,
            rtl=rtl,
            is_cut=len(clusters) < count,
            is_recognized=run.recognized,
            names=scope.names,
            is_artifact=scope.is_artifact,
            address=address,
            first_glyph=0 if scope.is_sealed else first_glyph,
            is_bold=is_bold,
            is_italic=run.italic or style.italic,
            is_invisible=run.fill is None and run.stroke is None,
            space_before=space_before,
            space_after=space_after,
        )
        if math.isfinite(sum(box) + piece.left + piece.baseline + piece.width):
            pieces.append(piece)
    return pieces


def _ascent_and_descent(run: Glyphs) -> tuple[float, float]:
    if run.sideways:
        return 0.5, -0.5
    ascent = min(max(run.font.ascent, _MIN_ASCENT_EMS), _MAX_ASCENT_EMS)
    descent = min(max(run.font.descent, -_MAX_DESCENT_EMS), 0.0)
    return ascent, descent


def _snapped(slope: float) -> float:
    quarter = round(slope / 90) * 90
    return float((quarter if abs(slope - quarter) <= _MAX_SKEW_DEGREES else round(slope)) % 360)


def _transformed(x0: float, y0: float, x1: float, y1: float, matrix: Matrix) -> Rect:
    a, b, c, d, e, f = matrix
    if b or c or a < 0 or d < 0:
        return Rect(x0, y0, x1, y1).transformed(matrix)
    return Rect(a * x0 + e, d * y0 + f, a * x1 + e, d * y1 + f)


def _overlap(one: Rect, other: Rect) -> bool:
    has_area = one.x0 < one.x1 and one.y0 < one.y1
    return has_area and one.x0 < other.x1 and other.x0 < one.x1 and one.y0 < other.y1 and other.y0 < one.y1


def _note_space(piece: Piece, at: Point) -> None:
    """A run of nothing but spaces belongs to the piece that it follows."""
    cos, sin = direction(piece.angle)
    x, y = at[0] * cos + at[1] * sin, at[1] * cos - at[0] * sin
    is_at_end = abs(x - piece.right) < _TRAILING_SPACE_EMS * piece.em
    if is_at_end and abs(y - piece.baseline) < _TRAILING_SPACE_EMS * piece.size:
        piece.space_after = True


def _blank(area: Rect | None, scope: Scope) -> list[Piece]:
    """Room for the actual text of a drawing that has no glyphs."""
    box = area and area.transformed(scope.matrix).intersection(scope.clip)
    if not box or box.width <= 0 or box.height <= 0:
        return []
    size, origin = box.height, (box.x0, box.y1 - box.height / 5)
    frame = box.x0, box.width, origin[1], 0.0, size, size, origin, 0.0
    return [Piece((), "", *frame, box, "", False, scope.names, scope.is_artifact, scope.address)]
