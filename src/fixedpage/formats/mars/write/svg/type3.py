"""Type 3 fonts as SVG fonts (table 37), in the form that the Mars Reference gives them.

The model has such text as one drawing for each glyph, followed by a run of invisible glyphs. A drawing is
taken for a glyph if it stands at that glyph's origin, so the page looks the same whatever it came from.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, fields, replace
from typing import NamedTuple, TypeGuard

from fixedpage.color import BLACK, Color
from fixedpage.fonts import Font
from fixedpage.formats.mars.write.svg.fonts import Face
from fixedpage.formats.svg.write.markup import Attributes, element, numbers
from fixedpage.geometry import IDENTITY, Matrix
from fixedpage.model import Glyphs, Group, Image, Node, Path
from fixedpage.model.traversal import bounds, groups

_UNITS_PER_EM = 1000
_AT_ORIGIN = 0.5
"""In those units."""
_DIGITS = 6
_FACES_TRIED = 8
"""Glyphs that bring their own colours make a new font for each set of colours."""


class _Shape(NamedTuple):
    """The content of a glyph element."""

    markup: str = ""
    box: str = "0 0 0 0"
    has_colors: bool = False


class Type3Face(Face):
    def __init__(self, font: Font, family: str) -> None:
        super().__init__(font, family)
        self.shapes: dict[int, _Shape] = {}
        self._numbers: dict[int, int] = {}

    def takes(self, shapes: dict[int, _Shape]) -> bool:
        return all(self.shapes.get(glyph, shape) == shape for glyph, shape in shapes.items())

    def add(self, shapes: dict[int, _Shape]) -> None:
        self.shapes |= shapes
        for glyph in shapes:
            self._numbers.setdefault(glyph, len(self._numbers) + 1)

    def advance(self, glyph: int) -> float:
        return max(round(self.font.advances[glyph] * _UNITS_PER_EM), 0) / _UNITS_PER_EM

    def number(self, glyph: int) -> int:
        return self._numbers[glyph]

    def has_ink(self, glyph: int) -> bool:
        return bool(self.shapes[glyph].markup)

    def definition(self) -> str:
        metrics: Attributes = {
            "font-family": self.family,
            "units-per-em": _UNITS_PER_EM,
            "ascent": round(self.font.ascent * _UNITS_PER_EM),
            "descent": round(self.font.descent * _UNITS_PER_EM),
        }
        lines = [element("font-face", metrics), element("glyph", {"glyph-name": ".notdef", "pdf:HWidth": 0})]
        texts = {glyph: text for text, glyph in self.cmap.items()}
        for glyph, shape in self.shapes.items():
            width = round(self.advance(glyph) * _UNITS_PER_EM)
            attributes: Attributes = {
                "glyph-name": f"g{self.number(glyph)}",
                "unicode": texts.get(glyph),
                "horiz-adv-x": width,
                "pdf:HWidth": width,
                "pdf:BBox": shape.box,
                "pdf:IsShapeOnly": "false" if shape.has_colors else "true",
            }
            lines.append(element("glyph", attributes, shape.markup and "\n" + shape.markup))
        matrix = numbers(Matrix.scaling(1 / _UNITS_PER_EM))
        return element("font", {"horiz-adv-x": 0, "pdf:Matrix": matrix}, "\n".join(["", *lines, ""]))


@dataclass(slots=True)
class Type3Glyphs(Glyphs):
    """A run whose glyphs have become those of an SVG font."""

    face: Type3Face | None = None


class Type3Fonts:
    """The SVG fonts of one file. `draw` gives the markup of a glyph, in black if it is only a shape."""

    def __init__(self, draw: Callable[[Node, bool], str]) -> None:
        self._draw = draw
        self._faces: dict[Font, list[Type3Face]] = {}
        self._count = 0
        self._drawn: dict[tuple[object, ...], tuple[Sequence[Node], _Shape, Color | None]] = {}

    def definitions(self) -> list[str]:
        """The font elements so far. They take no more glyphs."""
        faces, self._faces = self._faces, {}
        return [face.definition() for each in faces.values() for face in each]

    def absorbed(self, nodes: Iterable[Node]) -> list[Node]:
        """The nodes, with the drawings of glyphs taken into the runs that follow them."""
        found: list[Node] = []
        waiting: list[Node] = []  # Text in two directions has all its drawings before its first run.
        for node in [*nodes, None]:
            if node is not None and _invisible_runs(node):
                waiting.append(node)
                continue
            taken = [self._absorb(each, found) for each in reversed(waiting)]
            for each in reversed(taken):
                _append(found, each)
            waiting = []
            if node is not None:
                found.append(node)
        return found

    def _absorb(self, node: Node, before: list[Node]) -> Node:
        outer = node.transform if isinstance(node, Group) else None
        runs = [self._run(run, outer or IDENTITY, before) for run in reversed(_invisible_runs(node))]
        if not isinstance(node, Group):
            return runs[0]
        return (
            replace(node, children=runs[::-1]) if any(isinstance(run, Type3Glyphs) for run in runs) else node
        )

    def _run(self, run: Glyphs, outer: Matrix, before: list[Node]) -> Glyphs:
        """Takes the drawings of the run off the end of `before`, unless they do not make a font."""
        is_known_blank = run.font in self._faces and run.text.isspace()
        if not is_known_blank and not (before and _is_placement(before[-1])):
            return run
        to_user = Matrix.scaling(1 / _UNITS_PER_EM).then(run.glyph_matrix())
        shapes: dict[int, _Shape] = {}
        inks: set[Color] = set()
        left = len(before)
        for glyph, origin in zip(run.ids[::-1], run.origins()[::-1], strict=True):
            space = to_user.then(Matrix.translation(*origin)).then(outer)
            shape, ink = _Shape(), None
            if left and (placed := _in_glyph_space(before[left - 1], space)):
                shape, ink = self._shape(placed)
                left -= 1
            if shapes.setdefault(glyph, shape) != shape:
                return run
            inks.update([ink] if ink else [])
        if len(inks) > 1 or (left == len(before) and not is_known_blank):
            return run
        if (face := self._face(run.font, dict(reversed(shapes.items())))) is None:
            return run
        del before[left:]
        taken = Type3Glyphs(*(getattr(run, field.name) for field in fields(Glyphs)))
        taken.fill, taken.face = next(iter(inks), BLACK), face
        return taken

    def _shape(self, placed: Group) -> tuple[_Shape, Color | None]:
        key = placed.transform, *map(id, placed.children)
        if key not in self._drawn:
            ink, box = _only_ink(placed), bounds([placed])
            shape = _Shape(self._draw(placed, ink is not None), numbers(box or (0, 0, 0, 0)), ink is None)
            self._drawn[key] = placed.children, shape, ink  # While the nodes are held, their ids stay theirs.
        return self._drawn[key][1:]

    def _face(self, font: Font, shapes: dict[int, _Shape]) -> Type3Face | None:
        faces = self._faces.setdefault(font, [])
        face = next((face for face in faces if face.takes(shapes)), None)
        if face is None and len(faces) < _FACES_TRIED:
            self._count += 1
            faces.append(face := Type3Face(font, f"T{self._count}"))
        if face:
            face.add(shapes)
        return face


def _is_placement(node: Node) -> bool:
    """Whether it is a group that only moves its children."""
    return (
        isinstance(node, Group)
        and node.transform is not None
        and node == Group(node.children, node.transform)
    )


def _invisible_runs(node: Node) -> list[Glyphs]:
    """The node, or the children that it only moves, if they are nothing but invisible text."""
    nodes = node.children if isinstance(node, Group) and _is_placement(node) else [node]
    runs = []
    for run in nodes:
        if type(run) is not Glyphs or run.fill or run.stroke or not run.ids or run.bold or run.italic:
            return []
        runs.append(run)
    return runs


def _append(nodes: list[Node], node: Node) -> None:
    """Runs that are turned alike were parted only by their drawings."""
    last = nodes[-1] if nodes else None
    if _is_turned_text(last) and _is_turned_text(node) and last.transform == node.transform:
        nodes[-1] = replace(last, children=[*last.children, *node.children])
    else:
        nodes.append(node)


def _is_turned_text(node: Node | None) -> TypeGuard[Group]:
    return (
        isinstance(node, Group)
        and _is_placement(node)
        and any(isinstance(run, Type3Glyphs) for run in node.children[-1:])
    )


def _in_glyph_space(node: Node, space: Matrix) -> Group | None:
    """The node as the content of a glyph, if it stands at the origin of `space`."""
    inverse = space.inverse()
    if not isinstance(node, Group) or not node.transform or not inverse or not _is_placement(node):
        return None
    a, b, c, d, e, f = node.transform.then(inverse)
    if not abs(e) + abs(f) < _AT_ORIGIN or not all(map(_may_be_in_glyph, groups(node.children))):
        return None
    largest = max(map(abs, (a, b, c, d))) or 1.0
    a, b, c, d = (
        float(f"{each:.{_DIGITS}g}") if abs(each) > largest / 10**_DIGITS else 0.0 for each in (a, b, c, d)
    )
    return Group(node.children, Matrix(a, b, c, d))


def _may_be_in_glyph(group: Group) -> bool:
    """What belongs to the structure or to a layer must stay on the page."""
    semantics = group.semantics
    return semantics is None or (semantics.name is None and semantics.layer is None)


def _only_ink(drawing: Group) -> Color | None:
    """The one opaque colour that all of a drawing has, if there is one."""
    inks = set()
    for group in groups([drawing]):
        if group.is_composited:
            return None
        for leaf in group.children:
            if isinstance(leaf, Path | Glyphs):
                paints = [leaf.fill, leaf.stroke and leaf.stroke.paint]
            elif isinstance(leaf, Image) and leaf.stencil:
                paints = [leaf.stencil]
            elif isinstance(leaf, Image):
                return None
            else:
                continue
            for paint in filter(None, paints):
                if not isinstance(paint, Color) or paint.alpha < 1:
                    return None
                inks.add(paint)
    return inks.pop() if len(inks) == 1 else None
