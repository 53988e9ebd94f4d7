"""The altGlyphs attribute (§7.5.7)."""

import re
from typing import NamedTuple

from fixedpage.formats.mars.read.svg.fonts import Face

_TOKEN = re.compile(r"\(\s*(\d{1,9})\s*(?:,\s*(\d{1,9})\s*)?\)|([^\s()]+)|\S", re.ASCII)


class Cluster(NamedTuple):
    text: str
    glyphs: list[int] | None
    """None if each character is left to the font."""


def alternates(value: str, text: str, face: Face) -> list[Cluster] | None:
    """None if the attribute is malformed. Where there is no text at all, glyphs need none (example 9)."""
    tokens = _TOKEN.findall(value)[::-1]
    clusters, at = [], 0
    while tokens:
        characters, count = int(bool(text)), 1
        if tokens[-1][0]:
            first, second, _ = tokens.pop()
            characters, count = int(first), int(second or 1)
        if count > len(tokens) or at + characters > len(text):
            return None
        glyphs = [_glyph(tokens.pop()[2], face) for _ in range(count)]
        if -1 in glyphs:
            return None
        clusters.append(Cluster(text[at : at + characters], glyphs or None))
        at += characters
    return [*clusters, Cluster(text[at:], None)]


def _glyph(word: str, face: Face) -> int:
    """A glyph by its id, or one of an SVG font by its address or name. -1 if there is none."""
    if word.isascii() and word.isdecimal() and len(word) < 6 and int(word) < face.font.glyph_count:
        return int(word)
    if not (font := face.svg):
        return -1
    if places := font.source.ids.get(word.rpartition("#")[2]):
        return font.ids.get(next(iter(places.values())), -1)
    named = font.source.keep(
        (font, "names"), lambda: {glyph.get("glyph-name"): id for glyph, id in font.ids.items()}
    )
    return named.get(word, -1)
