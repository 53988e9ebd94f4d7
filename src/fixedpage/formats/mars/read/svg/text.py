"""Text in its final form: a glyph for each character unless altGlyphs says otherwise (§7.5.7)."""

import re
import unicodedata
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import pairwise

from fixedpage.containers.xml import Element
from fixedpage.fonts import Font, Style
from fixedpage.fonts.true_text import true_texts
from fixedpage.formats.mars.markup import checksum
from fixedpage.formats.mars.names import CHECK, FOLLOWS, PDF
from fixedpage.formats.mars.read.svg.alt_glyphs import Cluster, alternates
from fixedpage.formats.mars.read.svg.fonts import Face, face_of
from fixedpage.formats.mars.read.svg.paint import TINT
from fixedpage.formats.svg.names import SVG, XML_SPACE
from fixedpage.formats.svg.read import Reader, State, fill_and_stroke, values
from fixedpage.formats.svg.read.markup import text_of
from fixedpage.geometry import Matrix
from fixedpage.model import Glyphs, Group, Node

_ALTERNATES = PDF + "altGlyphs"
_PLACES = ("x", "y", "dx", "dy")
_PLACING = frozenset({*_PLACES, _ALTERNATES, "altGlyphs", CHECK, FOLLOWS})
"""A span with no other attributes looks like the text around it."""
_SPANS = (SVG + "tspan", SVG + "a")
_PRESERVED, _DEFAULT = str.maketrans("\t\r\n", "   "), str.maketrans("\t", " ", "\r\n")
_SPACES = re.compile(" {2,}")
_SIDEWAYS = 270
_GAP = -1
"""In place of a glyph, for a space that stands for a gap in a font without one."""
_GAP_EMS = 0.3


@dataclass(slots=True)
class _Run:
    """Glyphs in one font that are turned alike, in the order of their text."""

    font: Font
    angle: float
    ids: list[int] = field(default_factory=list)
    texts: list[str] = field(default_factory=list)
    xs: list[float] = field(default_factory=list)
    ys: list[float] = field(default_factory=list)

    def goes_on_at(self, x: float | None, y: float | None) -> bool:
        return y in (None, self.ys[0]) and (x is None or x >= self.xs[-1])


@dataclass(slots=True)
class _Positions:
    """The positions that one element gives, for glyphs from the one with the number `start` on."""

    start: int
    places: list[list[float]]
    """One list for each of `_PLACES`."""
    angles: list[float]


def read_text(reader: Reader, element: Element, state: State) -> list[Node]:
    return _Typesetter(reader).span(element, state)


class _Typesetter:
    def __init__(self, reader: Reader) -> None:
        self._reader = reader
        self._x = self._y = 0.0
        self._count = 0
        self._positions: list[_Positions] = []
        self._after_space = True
        self._has_moved = False
        """An edit has moved the end of the last span."""

    def span(self, element: Element, state: State) -> list[Node]:
        nodes: list[Node] = []
        runs: list[_Run] = []
        self._set(element, element, state, nodes, runs)
        return nodes + self._drawn(runs, element, state)

    def _set(
        self, element: Element, owner: Element, state: State, nodes: list[Node], runs: list[_Run]
    ) -> None:
        """Set the content of an element in the style of `owner`."""
        places = [state.lengths(element, name) if name in element.attrib else [] for name in _PLACES]
        # The Mars Reference has the attribute without its prefix.
        chosen, text = element.get(_ALTERNATES) or element.get("altGlyphs"), element.text or ""
        self._has_moved = self._has_moved and FOLLOWS in element.attrib
        if self._has_moved and places[0]:
            places[0] = [self._x + x - places[0][0] for x in places[0]]
        if (check := element.get(CHECK)) and check != checksum(text_of(element)):
            self._has_moved = True
            # The text has been edited, so its positions and glyphs are those of other characters.
            places[:2], chosen = (sorted(places[0])[:1], places[1][:1]), None
        self._positions.append(
            _Positions(self._count, places, state.attribute(element, "rotate", values.numbers, []))
        )
        self._characters(text, chosen, element, state, runs)
        for child in element:
            if child.tag in _SPANS and _PLACING.issuperset(child.keys()):
                self._reader.spend(1, state.depth + len(self._positions))
                self._set(child, owner, state, nodes, runs)
            elif child.tag in _SPANS and (inner := self._reader.enter(child, state)):
                nodes += self._drawn(runs, owner, state)
                runs.clear()
                nodes += self._styled(child, inner, state)
            elif child.tag.startswith(SVG) and child.tag not in _SPANS:
                self._reader.foreign(child, state)
            self._characters(child.tail or "", None, element, state, runs)
        self._positions.pop()

    def _styled(self, element: Element, state: State, outer: State) -> list[Node]:
        name = PDF + ("Transform" if PDF + "Transform" in element.attrib else "transform")
        if matrix := state.attribute(element, name, values.transform, None):
            state.move(matrix)
        return self._reader.finish(element, state, Group(self.span(element, state), matrix), outer.extent)

    def _characters(
        self, text: str, chosen: str | None, element: Element, state: State, runs: list[_Run]
    ) -> None:
        if "\n" in text and text.isspace() and next(iter(element), None) is not None:
            text = ""  # Acrobat puts each span on a line of its own, whatever xml:space says.
        if not text and not chosen:
            return
        if state.style[XML_SPACE]:
            text = text.translate(_PRESERVED)
        else:
            text = _SPACES.sub(" ", text.translate(_DEFAULT)).removeprefix(" " * self._after_space)
            self._after_space = text.endswith(" ") if text else self._after_space
        face = _face(state)
        clusters = alternates(chosen, text, face) if chosen else None
        if chosen and clusters is None:
            state.source.warn("An altGlyphs attribute is malformed, and is ignored.", element)
        glyphs = [
            glyph
            for cluster in clusters or [Cluster(text, None)]
            for glyph in _glyphs(cluster, face, element, state)
        ]
        self._reader.spend(len(glyphs))
        self._place(glyphs, state.font_size, runs)

    def _place(self, glyphs: list[tuple[Font, int, str]], size: float, runs: list[_Run]) -> None:
        count = len(glyphs)
        places: list[list[float | None]] = [[None] * count for _ in _PLACES]
        angles = [0.0] * count
        for positions in self._positions:
            start = self._count - positions.start
            for place, given in zip(places, positions.places, strict=True):
                part = given[start : start + count]
                place[: len(part)] = part
            if positions.angles:
                padded = positions.angles[start : start + count] + positions.angles[-1:] * count
                angles = [angle % 360 for angle in padded[:count]]
        self._count += count

        x, y = self._x, self._y
        run = runs[-1] if runs and count and runs[-1].goes_on_at(places[0][0], places[1][0]) else None
        for (font, glyph, text), angle, new_x, new_y, dx, dy in zip(glyphs, angles, *places, strict=True):
            x, y = (x if new_x is None else new_x) + (dx or 0), (y if new_y is None else new_y) + (dy or 0)
            if glyph == _GAP:
                x += _GAP_EMS * size
                continue
            if run is None or run.font is not font or angle != run.angle or angle not in (0, _SIDEWAYS):
                runs.append(run := _Run(font, angle))
            run.ids.append(glyph)
            run.texts.append(text)
            run.xs.append(x)
            run.ys.append(y)
            x += font.advances[glyph] * size
        self._x, self._y = x, y

    def _drawn(self, runs: list[_Run], element: Element, state: State) -> list[Node]:
        size = state.font_size
        if not runs or size <= 1e-9 or not state.style["visibility"]:
            return []
        face = _face(state)
        nodes: list[Node] = []
        for run in runs:
            glyphs = _as_glyphs(run, size, face)
            if state.extent:
                state.measure(glyphs.box())
            glyphs.fill = fill_and_stroke.paint(self._reader, element, state, "fill", glyphs.box)
            glyphs.stroke = fill_and_stroke.stroke(self._reader, element, state, glyphs.box)
            drawn: list[Node] = [glyphs]
            if face.is_type3 and run.font is face.font:  # The model has these as the reader of PDF does.
                drawn = [*self._pictures(glyphs, face, state), replace(glyphs, fill=None, stroke=None)]
            elif face.svg and face.svg.drawings:
                drawn += self._pictures(glyphs, face, state)
            if run.angle not in (0, _SIDEWAYS):
                turn = Matrix.translation(-glyphs.x, -glyphs.y).then(Matrix.rotation(run.angle))
                drawn = [Group(drawn, turn.then(Matrix.translation(glyphs.x, glyphs.y)))]
            nodes += drawn
        return nodes

    def _pictures(self, glyphs: Glyphs, face: Face, state: State) -> list[Node]:
        """The glyphs of an SVG font that are drawings, as those from Type 3 fonts are."""
        font, nodes = face.svg, []
        for glyph, origin in zip(glyphs.ids, glyphs.origins(), strict=True):
            if font and glyphs.font is font.font and (drawing := font.drawings.get(glyph)) is not None:
                placing = font.to_em.then(glyphs.glyph_matrix()).then(Matrix.translation(*origin))
                inner = state.child(state.style)
                if drawing.get(PDF + "IsShapeOnly") == "true":
                    if not glyphs.fill and not glyphs.stroke:
                        continue
                    if ink := state.style["fill"].color or state.style["stroke"].color:
                        inner.style = state.style | {TINT: self._reader.color(ink, state)}
                inner.source, inner.extent = font.source, None
                inner.move(placing)
                nodes.append(
                    Group(
                        self._reader.reuse(drawing, inner, partial(self._reader.children, drawing, inner)),
                        placing,
                    )
                )
        return list(nodes)


def _face(state: State) -> Face:
    """Only the first of several families counts (table 12)."""
    style = state.style
    return face_of(
        state.source, next(iter(style["font-family"]), ""), Style(style["font-weight"], style["font-style"])
    )


def _glyphs(cluster: Cluster, face: Face, element: Element, state: State) -> list[tuple[Font, int, str]]:
    font, find = face.font, face.glyph
    if cluster.glyphs is not None:
        return [(font, glyph, "" if place else cluster.text) for place, glyph in enumerate(cluster.glyphs)]
    glyphs = []
    for character in cluster.text:
        glyph = find(character)
        if not glyph and character == " " and CHECK in element.attrib:
            glyphs.append((font, _GAP, character))
            continue
        if glyph or face.has_missing_glyph:
            glyphs.append((font, glyph or 0, character))
            continue
        other = face.stand_in(character)
        is_blank = unicodedata.category(character)[0] in "ZC"
        glyphs.append((other, other.glyphs[character] or (other.glyphs[" "] if is_blank else 0), character))
        if not is_blank and not other.glyphs[character]:
            state.source.warn("No font has some characters of a text, which are drawn as boxes.", element)
        elif not is_blank and not font.descriptor:
            state.source.warn(
                f"The font {face.name} lacks some characters, which are drawn in another.", element
            )
    return glyphs


def _as_glyphs(run: _Run, size: float, face: Face) -> Glyphs:
    """Right-to-left text may come in either order, and the model has it from the left."""
    starts = [index for index, text in enumerate(run.texts) if text or not index]
    characters = "".join(run.texts)
    kinds = set() if characters.isascii() else set(map(unicodedata.bidirectional, characters))
    steps = [run.xs[after] - run.xs[before] for before, after in pairwise(starts)]
    is_reversed = 2 * sum(step < 0 for step in steps) > len(steps)
    if is_reversed:
        order = [
            at for start, end in reversed(list(pairwise([*starts, len(run.ids)]))) for at in range(start, end)
        ]
        run.ids, run.texts = [run.ids[at] for at in order], [run.texts[at] for at in order]
        run.xs, run.ys = [run.xs[at] for at in order], [run.ys[at] for at in order]
    xs, ys, is_sideways = run.xs, run.ys, run.angle == _SIDEWAYS
    advances = [(after - before) / size for before, after in pairwise(xs)]
    advances.append(1.0 if is_sideways else run.font.advances[run.ids[-1]])
    offsets = [(0.0, (y - ys[0]) / size) for y in ys] if ys.count(ys[0]) < len(ys) else None
    rtl = is_reversed or ("L" not in kinds and not kinds.isdisjoint(("R", "AL")))
    return Glyphs(
        run.font,
        size,
        xs[0],
        ys[0],
        run.ids,
        advances,
        true_texts(run.font, run.ids, run.texts),
        offsets=offsets,
        rtl=rtl,
        sideways=is_sideways,
        bold=face.bold,
        italic=face.italic,
        font_extras=face.extras if run.font is face.font else None,
    )
