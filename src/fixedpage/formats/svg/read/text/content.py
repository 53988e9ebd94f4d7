"""The characters of a text element, the spans that they lie in, and the positions given for them."""

import re
import unicodedata
from collections.abc import Sequence

from fixedpage.containers.xml import Element
from fixedpage.errors import InputError
from fixedpage.formats.svg.names import SVG, XML_SPACE
from fixedpage.formats.svg.read import values
from fixedpage.formats.svg.read.base_reader import Reader
from fixedpage.formats.svg.read.markup import href, text_of
from fixedpage.formats.svg.read.properties import IS_TINY, PRESERVING
from fixedpage.formats.svg.read.state import State
from fixedpage.formats.svg.read.text import alt_glyph
from fixedpage.formats.svg.read.text.font_faces import faces_of
from fixedpage.formats.svg.read.text.spans import TEXT_PATH, Cluster, Piece, Span, Text, truncate

_SPANS = {SVG + name for name in ("tspan", "tref", "textPath", "altGlyph", "a")}
_SPACES = re.compile(" {2,}")
_INITIAL = re.compile(r"(?<!\S)\w")
_PRESERVED = str.maketrans("\t\r\n", "   ")
_DEFAULT = str.maketrans("\t", " ", "\r\n")
_NO_TEXT = "\N{OBJECT REPLACEMENT CHARACTER}"


def collect(reader: Reader, element: Element, state: State) -> Text:
    collector = _Collector(reader)
    collector.add_span(Span(element, state, None, 0))
    text = collector.finish()
    reader.spend(len(text.characters))
    text.clear_positions()
    if element.tag != SVG + "textArea":
        for span in text.spans:
            _add_positions(text, span)
        if not text.characters.isascii():
            _keep_marks_attached(text)
    return text


def _keep_marks_attached(text: Text) -> None:
    """A mark has no position of its own (SVG 1.1 §10.5). In an SVG font it is a glyph like any other."""
    for piece in text.pieces:
        for at in range(max(piece.start, 1), piece.end):
            is_mark = unicodedata.category(text.characters[at]) in ("Mn", "Me")
            if is_mark and not faces_of(piece.span.state)[0].svg:
                text.xs[at] = text.ys[at] = None


def _add_positions(text: Text, span: Span) -> None:
    """An inner span comes later, and so overrides the lists of those around it (SVG 1.1 §10.5)."""
    element, state, start, room = span.element, span.state, span.start, span.end - span.start
    if room <= 0:
        return
    if element.tag == TEXT_PATH:
        text.ys[start : span.end] = [0.0, *[None] * (room - 1)]
        text.xs[start] = (text.xs[start] or 0.0) if start == 0 else 0.0
        return
    xs, ys, dxs, dys = (
        state.lengths(element, name)[:room] if name in element.attrib else []
        for name in ("x", "y", "dx", "dy")
    )
    if text.is_vertical:
        xs, ys, dxs, dys = ys, [-x for x in xs], dys, [-dx for dx in dxs]
    if any(outer.element.tag == TEXT_PATH for outer in span.lineage()):
        ys = []
    text.xs[start : start + len(xs)] = xs
    text.ys[start : start + len(ys)] = ys
    text.dxs[start : start + len(dxs)] = dxs
    text.dys[start : start + len(dys)] = dys
    if angles := state.attribute(element, "rotate", values.numbers, None):
        text.angles[start : span.end] = (angles + angles[-1:] * room)[:room]


def cased(data: str, transform: str) -> str:
    """As the property text-transform makes it."""
    if transform == "capitalize":
        return _INITIAL.sub(lambda letter: letter[0].upper(), data)
    if transform == "uppercase":
        return data.upper()
    return data.lower() if transform == "lowercase" else data


class _Collector:
    """Handles white space as SVG Tiny 1.2 §10.10 says. Outside it a line break is a space, as in browsers."""

    def __init__(self, reader: Reader) -> None:
        self._reader = reader
        self._text = Text("", [], [], set())
        self._parts: list[str] = []
        self._count = 0
        self._after_space = True
        self._loose_end = False

    def add_span(self, span: Span) -> None:
        self._text.spans.append(span)
        element = span.element
        self._add_characters(
            self._referenced(span) if element.tag == SVG + "tref" else element.text or "", span
        )
        for child in element:
            if child.tag == SVG + "tbreak":
                self._text.breaks.add(self._count)
                self._add_piece(" ", span)
                self._after_space, self._loose_end = True, False
            elif self._is_span(child, span) and (state := self._reader.enter(child, span.state)):
                span.parts.append(inner := Span(child, state, span, self._count))
                self.add_span(inner)
            if child.tail:
                self._add_characters(child.tail, span)
        span.end = self._count

    def _is_span(self, element: Element, parent: Span) -> bool:
        if element.tag != TEXT_PATH:
            return element.tag in _SPANS
        if any(outer.element.tag == TEXT_PATH for outer in parent.lineage()):
            parent.state.source.warn("A textPath element inside another is ignored.", element)
            return False
        if not href(element) and not element.get("path"):
            parent.state.source.damage("A textPath element has no path, and is left out.", element)
            return False
        return True

    def _referenced(self, span: Span) -> str:
        try:
            data = text_of(span.state.source.find(href(span.element), span.state.page)[1])
        except InputError as error:
            span.state.source.report(error, span.element)
            return ""
        self._reader.spend(len(data))
        return data

    def _add_characters(self, data: str, span: Span) -> None:
        style = span.state.style
        preserve = style[XML_SPACE] or style["white-space-collapse"] in PRESERVING
        if preserve:
            data = data.translate(_PRESERVED)
        else:
            data = _SPACES.sub(" ", data.translate(_DEFAULT if style[IS_TINY] else _PRESERVED))
            data = data.removeprefix(" ") if self._after_space else data
        data = cased(data, style["text-transform"])
        clusters = None
        if span.element.tag == SVG + "altGlyph":
            clusters = alt_glyph.clusters_of(self._reader, data, span.element, span.state)
        if clusters:
            data = "".join(cluster.text or _NO_TEXT for cluster in clusters)
        if data:
            self._add_piece(data, span, clusters)
            self._after_space = data[-1] == " "
            self._loose_end = self._after_space and not preserve and not clusters

    def _add_piece(self, data: str, span: Span, clusters: Sequence[Cluster] | None = None) -> None:
        piece = Piece(span, self._count, self._count + len(data), clusters)
        self._parts.append(data)
        self._count = piece.end
        span.parts.append(piece)
        self._text.pieces.append(piece)

    def finish(self) -> Text:
        self._text.characters = "".join(self._parts)
        if self._loose_end:
            truncate(self._text, self._count - 1)
        return self._text
