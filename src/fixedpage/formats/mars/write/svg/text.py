"""Glyph runs as text elements, with no more positions and glyph ids than they need (§7.5.7)."""

import math
import re
from collections.abc import Iterator
from itertools import groupby

from fixedpage.formats.mars.markup import checksum
from fixedpage.formats.mars.write.svg.fonts import Face
from fixedpage.formats.svg.write.markup import Attributes, element, escape, numbers
from fixedpage.formats.svg.write.text import Cluster, clusters
from fixedpage.geometry import Point
from fixedpage.model import Glyphs

_NOT_TEXT = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")
_DRIFT = 0.003
"""How far in ems a glyph may be from where the font's own advances put it, and yet need no position."""
_WORD_GAP = 0.15


def text_element(run: Glyphs, face: Face, paint: Attributes) -> str:
    face.glyphs.update(run.ids)
    origins = run.origins()
    attributes: Attributes = {
        "font-family": face.family,
        "font-size": run.size,
        "font-weight": "bold" if run.bold else None,
        "font-style": "italic" if run.italic else None,
        "rotate": -90 if run.sideways else None,
    }
    spans = "".join(_span(run, face, part, origins) for part in _parts(run, origins))
    return element("text", attributes | paint, spans) + "\n"


def _parts(run: Glyphs, origins: list[Point]) -> Iterator[list[Cluster]]:
    """The clusters in logical order. A gap that stands for a space begins a new span, to survive editing."""
    found = [Cluster(_NOT_TEXT.sub(_blank, text), glyphs) for text, glyphs in clusters(run)]
    if run.rtl or run.offsets:
        yield found[::-1] if run.rtl else found
        return
    start, widths = 0, run.font.advances
    for index, (_, glyphs) in enumerate(found):
        before = glyphs.start - 1
        if index and run.advances[before] - widths[run.ids[before]] > _WORD_GAP and run.texts[before] != " ":
            yield found[start:index]
            start = index
    yield found[start:]


def _blank(match: re.Match[str]) -> str:
    return " " if match[0].isspace() else ""


def _span(run: Glyphs, face: Face, part: list[Cluster], origins: list[Point]) -> str:
    digits = 4 - math.floor(math.log10(run.size))
    places = [index for cluster in part for index in cluster.glyphs]
    xs, ys = ([round(origins[index][axis], digits) for index in places] for axis in (0, 1))
    xs = xs[:1] if _is_natural(run, places, xs) else xs
    ys = ys[:1] if len(set(ys)) == 1 else ys
    text, chosen = "".join(cluster.text for cluster in part), _alternates(run, face, part)
    is_fragile = chosen or len(xs) > 1 or len(ys) > 1
    attributes: Attributes = {
        "x": numbers(xs),
        "y": numbers(ys),
        "pdf:altGlyphs": chosen,
        "fp:check": checksum(text) if is_fragile else None,
    }
    return element("tspan", attributes, escape(text))


def _is_natural(run: Glyphs, places: list[int], xs: list[float]) -> bool:
    pen, widths, most = xs[0], run.font.advances, _DRIFT * run.size
    for index, x in zip(places, xs, strict=True):
        if abs(x - pen) > most:
            return False
        pen += widths[run.ids[index]] * run.size
    return True


def _alternates(run: Glyphs, face: Face, part: list[Cluster]) -> str | None:
    found = [len(glyphs) == 1 and face.finds(text, run.ids[glyphs.start]) for text, glyphs in part]
    if all(found):
        return None
    words = []
    for is_found, pairs in groupby(zip(found, part, strict=True), lambda pair: pair[0]):
        group = [cluster for _, cluster in pairs]
        if is_found:
            words.append(f"({len(group)},0)")
            continue
        for text, glyphs in group:
            words += [] if len(text) == len(glyphs) == 1 else [f"({len(text)},{len(glyphs)})"]
            words += [str(run.ids[index]) for index in glyphs]
    return " ".join(words)
