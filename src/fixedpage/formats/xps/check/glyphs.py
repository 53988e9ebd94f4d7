"""How the attributes of a Glyphs element must agree with each other and with the font (XPS §12.1)."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from fixedpage.formats.xps.check.values import BIDI_LEVEL, CARET_STOPS

_MAPPING = re.compile(r"\s*(?:\((\d{1,9})(?::(\d{1,9}))?\))?(\d{0,20})\s*(?:,([^,]*))?", re.ASCII)
_CONTROL_MARK = re.compile("[\0-\x1f\x7f\u200b-\u200f\u202a-\u202e]")


class _Mapping(NamedTuple):
    cluster: tuple[int, int] | None
    glyph: int | None
    has_advance: bool


def glyph_faults(attributes: dict[str, str], glyph_count: int | None) -> Iterator[tuple[str, str]]:
    """The rules and message of each fault. `glyph_count` is None if the font cannot be read."""
    text = attributes.get("UnicodeString", "").removeprefix("{}")
    indices = attributes.get("Indices", "").strip()
    if not text and not indices:
        yield "M5.2", "Glyphs must have a UnicodeString or Indices that is not empty."
    elif not text:
        yield "S5.5", "Glyphs should have a UnicodeString, so that its text can be found and read aloud."
    elif not indices and _CONTROL_MARK.search(text):
        yield "S5.2", "A UnicodeString with control marks should come with Indices."
    level = attributes.get("BidiLevel", "0")
    if attributes.get("IsSideways", "").strip() == "true" and BIDI_LEVEL.accepts(level) and float(level) % 2:
        yield "M5.15", "BidiLevel must be even when IsSideways is true."

    mappings = _mappings(indices)
    units = len(text.encode("utf-16-le")) // 2
    yield from _cluster_faults(mappings, units)
    highest = max((each.glyph or 0 for each in mappings), default=0)
    if glyph_count is not None and highest >= glyph_count:
        yield "M5.24 M5.4", f"Indices has the glyph {highest}, but the font has only {glyph_count} glyphs."
    if units > len(text):
        if not any(each.cluster for each in mappings):
            yield (
                "M5.5",
                "A character outside the Basic Multilingual Plane needs a cluster mapping in Indices.",
            )
        if _stops_inside_a_pair(text, attributes.get("CaretStops", "")):
            yield "S5.1", "CaretStops should not let the caret stop inside a surrogate pair."
    if "DeviceFontName" in attributes:
        if len(mappings) != units or any(each.cluster for each in mappings):
            yield "M5.19", "With DeviceFontName, Indices must have one glyph per character and no clusters."
        if len(mappings) < units or not all(each.has_advance for each in mappings):
            yield "M5.20", "With DeviceFontName, Indices must give every glyph's advance."


def _mappings(indices: str) -> list[_Mapping]:
    """Empty entries at the end say nothing, so they are not counted."""
    mappings = []
    indices = indices.rstrip(";")
    for entry in indices.split(";") if indices else ():
        match = _MAPPING.match(entry)
        units, glyphs, glyph, advance = match.groups() if match else (None,) * 4
        cluster = (int(units), int(glyphs or 1)) if units else None
        mappings.append(_Mapping(cluster, int(glyph) if glyph else None, bool(advance)))
    return mappings


def _cluster_faults(mappings: list[_Mapping], units: int) -> Iterator[tuple[str, str]]:
    used = owed = 0
    one_to_one, lacks_glyph = True, False
    for mapping in mappings:
        if mapping.cluster or not owed:
            cluster_units, owed = mapping.cluster or (1, 1)
            one_to_one = (cluster_units, owed) == (1, 1)
            used += cluster_units
        owed = max(0, owed - 1)
        lacks_glyph = lacks_glyph or (mapping.glyph is None and not (one_to_one and used <= units))
    if units and used > units:
        yield "M5.4", f"Indices maps {used} code units, but UnicodeString has only {units}."
    if lacks_glyph or owed:
        yield "M5.5", "Indices must give the glyph wherever one character does not stand for one glyph."


def _stops_inside_a_pair(text: str, stops: str) -> bool:
    if not CARET_STOPS.accepts(stops):
        return False
    flags = "".join(f"{int(digit, 16):04b}" for digit in stops.strip())
    position = 0
    for character in text:
        position += 1
        if ord(character) > 0xFFFF:
            if flags[position : position + 1] != "0":
                return True
            position += 1
    return False
