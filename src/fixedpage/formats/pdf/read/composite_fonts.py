"""Type 0 fonts, whose codes a CMap turns into the CIDs of a CID font (ISO 32000-1 §9.7)."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property

from fixedpage.errors import InputError
from fixedpage.fonts import Font
from fixedpage.fonts.standard14 import standard_font
from fixedpage.fonts.substitute import substitute
from fixedpage.fonts.traits import Character
from fixedpage.formats.pdf.read.cmaps import collection_texts, read_cmap
from fixedpage.formats.pdf.read.objects import Objects
from fixedpage.formats.pdf.read.typeface import Glyph, Typeface
from fixedpage.limits import MAX_CID_METRICS
from fixedpage.memo import Memo
from fixedpage.model.typed_values import as_floats, as_integer, as_number, one_or_many
from fixedpage.model.values import Dictionary, Stream, Value, as_dictionary, as_list, as_text, direct

_LAST_CID = 0xFFFE


class CompositeFont(Typeface):
    def __init__(self, source: Objects, entries: Dictionary) -> None:
        descendant = as_dictionary(next(iter(one_or_many(entries.get("DescendantFonts"))), None))
        if not descendant:
            raise InputError("A composite font has no CID font.")
        super().__init__(source, entries, descendant)
        self._cmap = read_cmap(source, entries.get("Encoding"))
        self._cmap.is_identity |= "Encoding" not in entries
        if self._cmap.is_identity and not isinstance(direct(entries.get("Encoding")), Stream):
            self.code_length = 2
        self._codes_are_text = as_text(entries.get("ToUnicode")).startswith("Identity")
        self.is_vertical = self._cmap.is_vertical
        system = as_dictionary(descendant.get("CIDSystemInfo"))
        self._system = (
            as_text(system.get("Registry")) or "Adobe",
            as_text(system.get("Ordering")).strip("\0") or "Identity",
            as_integer(system.get("Supplement")),
        )
        self._widths = _metrics(descendant.get("W"), 1)
        self._default_width = as_number(descendant.get("DW"), 1000.0)
        self._vertical = _metrics(descendant.get("W2"), 3)
        self._default_vertical = (*as_floats(descendant.get("DW2")), 880.0, -1000.0)[:2]
        table = direct(descendant.get("CIDToGIDMap"))
        self._glyph_ids = source.data(table, "A CIDToGIDMap") if isinstance(table, Stream) else None
        self._embedded = self._program()
        self.is_provisional = self._embedded is None
        self._characters: dict[int, Character] = {}
        self.font = self._embedded.font if self._embedded else self.font_for(())
        self._glyphs: dict[bytes, Glyph] = Memo(lambda code: self._with_true_text(self._glyph(code)))
        self.glyph_by_code = Memo(lambda code: self._glyphs[code.to_bytes(2)])

    def glyphs(self, string: bytes) -> list[Glyph]:
        if self.code_length:
            return [self._glyphs[string[at : at + 2]] for at in range(0, len(string) - 1, 2)]
        return [self._glyphs[code] for code in self._cmap.codes(string)]

    def font_for(self, ids: Iterable[int]) -> Font:
        """A stand-in for a whole collection would take seconds to make, so it has only these glyphs."""
        if self._embedded:
            return self.font
        characters = {cid: self._characters[cid] for cid in sorted(set(ids)) if cid}
        return substitute(replace(self._described(), cid_system=self._system, characters=characters))

    def _glyph(self, code: bytes) -> Glyph:
        cid = self._cmap.cid(code)
        cid = cid if cid <= _LAST_CID else 0
        (width,) = self._widths.get(cid, (self._default_width,))
        glyph = self._glyph_id(cid)
        text = self._to_unicode.text(code) or self._cmap.own_text(code) or self._implied_text(code, cid)
        if self.is_provisional:
            self._characters.setdefault(cid, Character(text, width / 1000))
        if not self.is_vertical:
            return Glyph(glyph, width / 1000, text, code == b" ")
        top, down = self._default_vertical
        down, left, top = self._vertical.get(cid, (down, width / 2, top))
        return Glyph(glyph, -down / 1000, text, code == b" ", (top / 1000, left / 1000))

    def _glyph_id(self, cid: int) -> int:
        if self._embedded is None:
            return cid
        glyph = self._mapped(cid)
        if self._embedded.cids is not None:
            glyph = self._embedded.cids.get(glyph, 0)
        return glyph if glyph < self.font.glyph_count else self._blank

    @cached_property
    def _blank(self) -> int:
        """Viewers show nothing for a glyph past the end of the font, rather than its glyph 0."""
        first = range(min(self.font.glyph_count, 8))
        return next((glyph for glyph in first if not self.font.outline(glyph).verbs), 0)

    def _mapped(self, cid: int) -> int:
        return cid if self._glyph_ids is None else int.from_bytes(self._glyph_ids[2 * cid : 2 * cid + 2])

    def _implied_text(self, code: bytes, cid: int) -> str:
        if text := collection_texts(self._system[1]).get(cid):
            return text
        if self._codes_are_text or self._system[1] == "UCS":
            return code.decode("utf-16-be", "ignore").strip("\0")
        if self._embedded:
            return ""  # `_with_true_text` asks the font.
        # The TrueType editions of the standard fonts begin with ASCII, from glyph 3.
        is_ascii = (
            standard_font(self.name) not in (None, "Symbol", "ZapfDingbats") and 3 <= self._mapped(cid) < 98
        )
        return chr(self._mapped(cid) + 29) if is_ascii else ""


def _metrics(value: Value, count: int) -> dict[int, tuple[float, ...]]:
    """The `count` numbers that a W or W2 array gives each CID."""
    items = [direct(item) for item in as_list(value)]
    metrics: dict[int, tuple[float, ...]] = {}
    at = work = 0
    while at + 1 < len(items):
        first, second = max(as_integer(items[at]), 0), items[at + 1]
        if isinstance(second, list):
            numbers = iter(map(as_number, second))
            metrics.update(enumerate(zip(*[numbers] * count, strict=False), first))
            at, work = at + 2, work + len(second)
        else:
            cids = range(first, min(as_integer(second), _LAST_CID) + 1)
            if len(shared := as_floats(items[at + 2 : at + 2 + count])) == count:
                metrics.update(dict.fromkeys(cids, shared))
            at, work = at + 2 + count, work + len(cids)
        if work > MAX_CID_METRICS:
            raise InputError("A CID font lists the same widths over and over.")
    return metrics
