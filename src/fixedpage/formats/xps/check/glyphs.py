"""How the attributes of a Glyphs element must agree with each other and with the font (XPS §12.1)."""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from fixedpage.formats.xps.check.findings import Faults
from fixedpage.formats.xps.check.fonts import Face
from fixedpage.formats.xps.check.values import BIDI_LEVEL, CARET_STOPS

_CLUSTER = r"\((\d{1,9})(?::(\d{1,9}))?\)"
_MAPPING = re.compile(rf"(?:\A|;)\s*+(?>{_CLUSTER})?+(\d*+)\s*+(?>,([^,;]*+))?+", re.ASCII)
_GLYPH = re.compile(r"[;)]\s*+0*(\d{1,20})", re.ASCII)
_NO_GLYPH = re.compile(r";\s*+(?!\d)", re.ASCII)
_CONTROL_MARK = re.compile("[\0-\x1f\x7f\u200b-\u200f\u202a-\u202e]")
_CONSUMER_GLYPHS = 5000  # table 18-1


class _Mapping(NamedTuple):
    cluster: tuple[int, int] | None
    has_glyph: bool
    has_advance: bool


def glyph_faults(attributes: dict[str, str], face: Face | None) -> Faults:
    """`face` is None if the font cannot be read."""
    text = attributes.get("UnicodeString", "").removeprefix("{}")
    written = attributes.get("Indices", "").strip()
    indices = written.rstrip(";")  # empty entries at the end say nothing
    if not text and not indices:
        yield "M5.2", "Glyphs must have a UnicodeString or Indices that is not empty."
    elif not text:
        yield "S5.5", "Glyphs should have a UnicodeString, so that its text can be found and read aloud."
    elif not indices and _CONTROL_MARK.search(text):
        yield "S5.2", "A UnicodeString with control marks should come with Indices."
    level = attributes.get("BidiLevel", "0")
    is_sideways = attributes.get("IsSideways", "").strip().lower() in ("true", "1")
    if is_sideways and BIDI_LEVEL.accepts(level) and float(level) % 2:
        yield "M5.15", "BidiLevel must be even when IsSideways is true."

    units, entries = len(text.encode("utf-16-le")) // 2, indices.count(";") + bool(indices)
    if "(" in indices or units > len(text) or entries > units:
        yield from _cluster_faults(indices, text, units)
    elif text and written.count(";") > units:  # one semicolon may close the last entry
        yield "M5.4", f"Indices maps {written.count(';')} code units, but UnicodeString has only {units}."
    if max(units, entries) > _CONSUMER_GLYPHS:
        yield "S11.8", f"A Glyphs element should have at most {_CONSUMER_GLYPHS:,} glyphs."
    if face:
        highest = max(map(int, _GLYPH.findall(";" + indices)), default=0)
        if highest >= face.glyph_count:
            yield "M5.24 M5.4", f"Indices has the glyph {highest}, but the font has only {face.glyph_count}."
        if text and not face.has_cmap and _NO_GLYPH.search(";" + indices):
            yield "M2.55", "The font has no character map of table 9-8, so Indices must give every glyph."
    if not text.isascii():
        yield from _caret_faults(text, attributes.get("CaretStops", ""))
    if "DeviceFontName" in attributes:
        if entries != units or "(" in indices:
            yield "M5.19", "With DeviceFontName, Indices must have one glyph per character and no clusters."
        if entries < units or not all(each.has_advance for each in _mappings(indices)):
            yield "M5.20", "With DeviceFontName, Indices must give every glyph's advance."


def _mappings(indices: str) -> Iterator[_Mapping]:
    for match in _MAPPING.finditer(indices) if indices else ():
        units, glyphs, glyph, advance = match.groups()
        yield _Mapping((int(units), int(glyphs or 1)) if units else None, bool(glyph), bool(advance))


def _cluster_faults(indices: str, text: str, units: int) -> Faults:
    encoded = text.encode("utf-16-be")
    used = owed = 0
    one_to_one, lacks_glyph, splits_pair = True, False, False
    for mapping in _mappings(indices):
        if mapping.cluster or not owed:
            cluster_units, owed = mapping.cluster or (1, 1)
            one_to_one = (cluster_units, owed) == (1, 1)
            used += cluster_units
            splits_pair = splits_pair or (used < units and 0xDC <= encoded[2 * used] <= 0xDF)
        owed = max(0, owed - 1)
        lacks_glyph = lacks_glyph or (not mapping.has_glyph and not (one_to_one and used <= units))
    if units and used > units:
        yield "M5.4", f"Indices maps {used} code units, but UnicodeString has only {units}."
    if lacks_glyph or owed:
        yield "M5.5", "Indices must give the glyph wherever one character does not stand for one glyph."
    if splits_pair or any(0xDC <= high <= 0xDF for high in encoded[2 * used :: 2]):
        yield "M5.5", "A character outside the Basic Multilingual Plane needs a cluster mapping in Indices."


def _caret_faults(text: str, stops: str) -> Faults:
    """A flag that is not given allows a stop (M5.22)."""
    if not CARET_STOPS.accepts(stops):
        return
    flags = "".join(f"{int(digit, 16):04b}" for digit in stops.strip())
    position = 0
    for character in text:
        is_mark = unicodedata.category(character) in ("Mn", "Me")
        if position and is_mark and flags[position : position + 1] != "0":
            yield "S5.1", "CaretStops should not let the caret stop in front of a combining mark."
        position += 1
        if ord(character) > 0xFFFF:
            if flags[position : position + 1] != "0":
                yield "S5.1", "CaretStops should not let the caret stop inside a surrogate pair."
            position += 1
