"""Glyph runs as text elements, with no more positions and glyph ids than they need (§7.5.7)."""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from fixedpage.formats.mars.markup import checksum
from fixedpage.formats.mars.write.svg import lines
from fixedpage.formats.mars.write.svg.fonts import Face
from fixedpage.formats.svg.write.markup import Attributes, element, escape, numbers
from fixedpage.formats.svg.write.text import clusters
from fixedpage.geometry import Point
from fixedpage.model import Glyphs
from fixedpage.textlayout.lines import TAB_EMS

_NOT_TEXT = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")
_DRIFT = 0.003
"""How far in ems a glyph may be from where the font's own advances put it, and yet need no position."""


class StyledRun(NamedTuple):
    run: Glyphs
    face: Face
    paint: Attributes

    @property
    def attributes(self) -> Attributes:
        run = self.run
        return {
            "font-family": self.face.family,
            "font-size": run.size,
            "font-weight": "bold" if run.bold else None,
            "font-style": "italic" if run.italic else None,
            "rotate": -90 if run.sideways else None,
            **self.paint,
        }


class _Cluster(NamedTuple):
    """Text, its glyphs, and where they are. A space that stands for a gap has a place but no glyph."""

    text: str
    glyphs: Sequence[int]
    places: Sequence[Point]


def text_element(line: Sequence[StyledRun]) -> str:
    """One line. Where its style changes, a span follows the one before, and moves on if that is edited."""
    if len(line) == 1:
        spans = (_span(line[0], part, {}, is_checked=False) for part in _parts(line[0].run))
        return element("text", line[0].attributes, "".join(spans)) + "\n"
    markup = []
    for index, styled in enumerate(line):
        parts = list(_parts(styled.run))
        if index + 1 < len(line) and lines.has_space_between(styled.run, line[index + 1].run):
            parts[-1].append(_Cluster(" ", (), [(lines.end_of(styled.run), styled.run.y)]))
        for part in parts:
            follows: Attributes = {"fp:follows": "true" if index and part is parts[0] else None}
            markup.append(_span(styled, part, styled.attributes | follows, is_checked=True))
    return element("text", {}, "".join(markup)) + "\n"


def _parts(run: Glyphs) -> Iterator[list[_Cluster]]:
    """The clusters in logical order, with a space in each gap. A gap as wide as a tab begins a new part."""
    origins, widths, word_starts = run.origins(), run.font.advances, lines.word_starts(run)
    part: list[_Cluster] = []
    for text, glyphs in clusters(run):
        start, before = glyphs.start, glyphs.start - 1
        if (
            part
            and not (run.rtl or run.sideways)
            and run.advances[before] - widths[run.ids[before]] > TAB_EMS
        ):
            yield part
            part = []
        elif start in word_starts:
            x, y = origins[before]
            part.append(
                _Cluster(" ", (), [(min(x + widths[run.ids[before]] * run.size, origins[start][0]), y)])
            )
        part.append(
            _Cluster(_NOT_TEXT.sub(_blank, text), run.ids[start : glyphs.stop], origins[start : glyphs.stop])
        )
    yield part[::-1] if run.rtl else part


def _blank(match: re.Match[str]) -> str:
    return " " if match[0].isspace() else ""


def _span(styled: StyledRun, part: list[_Cluster], more: Attributes, *, is_checked: bool) -> str:
    face, size = styled.face, styled.run.size
    face.glyphs.update(glyph for cluster in part for glyph in cluster.glyphs)
    digits = 4 - math.floor(math.log10(size))
    places = [place for cluster in part for place in cluster.places]
    xs, ys = ([round(place[axis], digits) for place in places] for axis in (0, 1))
    xs = xs[:1] if _is_natural(face, size, part, xs) else xs
    ys = ys[:1] if len(set(ys)) == 1 else ys
    text, chosen = "".join(cluster.text for cluster in part), _alternates(face, part)
    is_fragile = chosen or len(xs) > 1 or len(ys) > 1
    attributes: Attributes = {
        "x": numbers(xs),
        "y": numbers(ys),
        "pdf:altGlyphs": chosen,
        "fp:check": checksum(text) if is_fragile or is_checked else None,
    }
    return element("tspan", more | attributes, escape(text))


def _is_natural(face: Face, size: float, part: list[_Cluster], xs: list[float]) -> bool:
    glyphs = [glyph for cluster in part for glyph in cluster.glyphs]
    if len(glyphs) < len(xs):
        return False
    pen = xs[0]
    for glyph, x in zip(glyphs, xs, strict=True):
        if abs(x - pen) > _DRIFT * size:
            return False
        pen += face.advance(glyph) * size
    return True


def _alternates(face: Face, part: list[_Cluster]) -> str | None:
    found = [not glyphs or (len(glyphs) == 1 and face.finds(text, glyphs[0])) for text, glyphs, _ in part]
    if all(found):
        return None
    words = []
    for is_found, pairs in groupby(zip(found, part, strict=True), lambda pair: pair[0]):
        group = [cluster for _, cluster in pairs]
        if is_found:
            words.append(f"({len(group)},0)")
            continue
        for text, glyphs, _ in group:
            words += [] if len(text) == len(glyphs) == 1 else [f"({len(text)},{len(glyphs)})"]
            words += [str(face.number(glyph)) for glyph in glyphs]
    return " ".join(words)
