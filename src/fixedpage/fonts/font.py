"""`Font`: one OpenType face, with its metrics, character map and outlines."""

import hashlib
import re
from functools import cached_property, lru_cache
from typing import Any

from fixedpage.fonts import sfnt
from fixedpage.fonts.cmap import CharacterMap
from fixedpage.fonts.descriptive_tables import read_facts
from fixedpage.fonts.repair import repaired
from fixedpage.fonts.sfnt import i16, u16
from fixedpage.fonts.traits import FontDescriptor, Rights
from fixedpage.geometry import Geometry, Pen
from fixedpage.memo import Memo

_LARGEST_CACHED = 2 << 20
_TRICKY_NAME = re.compile(r"^(?:DF|DLC|HuaTian|P?MingLi|MingMedium|cpop)")
_TRICKY_PROGRAM_BYTES = 0x7000


class Font:
    """One face with TrueType or CFF outlines. Measures are in em, with y upwards.

    Make one with `Font.load`; the constructor trusts its data. Fonts with the same content are equal.
    """

    has_own_outlines = False
    """Whether `outline` gives other shapes than `data` holds."""

    def __init__(self, data: bytes, descriptor: FontDescriptor | None = None) -> None:
        self.data = data
        """A standalone sfnt with every required table."""
        self.descriptor = descriptor
        """Set if this font only stands in for one that a document does not embed."""
        digest = hashlib.sha256(data)
        if descriptor:
            digest.update(ascii(descriptor).encode())
        self.key = digest.hexdigest()[:32]
        self._spans = sfnt.directory(data)
        self.is_cff = "CFF " in self._spans
        self.glyph_count = u16(self.table("maxp"), 4)
        self._full_metrics = u16(self.table("hhea"), 34)

        self.facts = read_facts({tag: self.table(tag) for tag in ("head", "hhea", "OS/2", "post", "name")})
        self.postscript_name, self.family, self.style = self.facts.name, self.facts.family, self.facts.style
        self.units_per_em, self.bbox = self.facts.units_per_em, self.facts.bbox
        self.ascent, self.descent = self.facts.ascent, self.facts.descent
        self.italic_angle = self.facts.italic_angle
        self.fixed_pitch, self.serif = self.facts.fixed_pitch, self.facts.serif
        self.rights = Rights(self.facts.fs_type)

        self.advances: dict[int, float] = Memo(self._advance)
        """Glyph id to advance. It is 0 for a glyph that the font does not have."""
        self.glyphs: dict[str, int] = Memo(lambda character: self.character_map.glyph(character))
        """Character to glyph id, or to 0 (XPS §9.1.7.5)."""
        self._outlines = Memo(self._draw)

    @staticmethod
    def load(data: bytes, index: int = 0, name: str = "The font") -> "Font":
        """Face `index` of an sfnt, collection, WOFF or WOFF2, repaired. `name` begins any error's text."""
        with sfnt.parsing(name):
            return (_load_cached if len(data) <= _LARGEST_CACHED else _load)(bytes(data), index)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Font) and self.key == other.key

    def __hash__(self) -> int:
        return hash(self.key)

    def __reduce__(self) -> tuple[type["Font"], tuple[bytes, FontDescriptor | None]]:
        return Font, (self.data, self.descriptor)

    def __repr__(self) -> str:
        return f"<Font {self.postscript_name} {self.key[:8]}>"

    def table(self, tag: str) -> bytes:
        """An OpenType table. It is empty if the font has none of that tag."""
        offset, length = self._spans.get(tag, (0, 0))
        return self.data[offset : offset + length]

    @cached_property
    def character_map(self) -> CharacterMap:
        return CharacterMap(self.table("cmap"), self.glyph_count)

    @cached_property
    def harfbuzz(self) -> Any:
        """The face as a `uharfbuzz.Font`, scaled to font units."""
        import uharfbuzz

        return uharfbuzz.Font(uharfbuzz.Face(self.data))

    @cached_property
    def cap_height(self) -> float:
        if self.facts.cap_height:
            return self.facts.cap_height
        bounds = self.outline(self.glyphs["H"]).bounds() if self.glyphs["H"] else None
        return bounds.y1 if bounds else min(self.ascent, 0.7)

    @cached_property
    def is_tricky(self) -> bool:
        """Whether hinting assembles the glyphs from strokes, which FreeType calls a "tricky" font."""
        size = len(self.table("fpgm"))
        return size >= _TRICKY_PROGRAM_BYTES or bool(size and _TRICKY_NAME.match(self.postscript_name))

    def outline(self, glyph: int) -> Geometry:
        """The glyph's shape, which is shared and must not be changed. Empty if there is no such glyph."""
        return self._outlines[glyph]

    def has_ink(self, glyph: int) -> bool:
        """Some fonts give their space a contour of no size."""
        box = self.outline(glyph).bounds()
        return bool(box and box.width and box.height)

    def glyph_name(self, glyph: int) -> str | None:
        """The PostScript name of a glyph, if the font has one for it."""
        if self.descriptor and glyph in self.descriptor.characters:
            return self.descriptor.characters[glyph].glyph_name
        if not 0 <= glyph < self.glyph_count:
            return None
        try:
            return self.harfbuzz.get_glyph_name(glyph) or None
        except UnicodeDecodeError:
            return None

    def sideways_metrics(self, glyph: int) -> tuple[float, float, float]:
        """The x and y of the top origin of the unturned glyph, and its advance (XPS §12.1.6.1)."""
        em, os2 = self.units_per_em, self.table("OS/2")
        top: float = i16(os2, 68)
        advance = top + abs(i16(os2, 70))
        if (vertical := self._vertical_metrics(glyph)) is not None:
            advance, bearing = vertical
            extents = self.harfbuzz.get_glyph_extents(glyph)
            top = (extents.y_bearing if extents else 0) + bearing
        if self.is_cff and "VORG" in self._spans:
            top = self._vertical_origins.get(glyph, i16(self.table("VORG"), 4))
            if vertical is None:
                advance = top + abs(i16(os2, 70))
        return self.advances[glyph] / 2, top / em, advance / em

    @cached_property
    def _vertical_origins(self) -> dict[int, int]:
        table = self.table("VORG")
        return {u16(table, at): i16(table, at + 2) for at in range(8, 8 + 4 * u16(table, 6), 4)}

    def _vertical_metrics(self, glyph: int) -> tuple[int, int] | None:
        """The advance height and top side bearing in vmtx."""
        start, length = self._spans.get("vmtx", (0, 0))
        full = min(u16(self.table("vhea"), 34), length // 4)
        if not full or not 0 <= glyph < self.glyph_count:
            return None
        bearing = 4 * glyph + 2 if glyph < full else 2 * (full + glyph)
        advance = u16(self.data, start + 4 * min(glyph, full - 1))
        return advance, i16(self.data, start + bearing) if bearing < length else 0

    def _advance(self, glyph: int) -> float:
        if self.descriptor and glyph in self.descriptor.characters:
            return self.descriptor.characters[glyph].width
        if not 0 <= glyph < self.glyph_count:
            return 0.0
        record = self._spans["hmtx"][0] + 4 * min(glyph, self._full_metrics - 1)
        return u16(self.data, record) / self.units_per_em

    def _draw(self, glyph: int) -> Geometry:
        pen = Pen()
        if 0 <= glyph < self.glyph_count:
            self.harfbuzz.draw_glyph(glyph, _draw_functions(), pen)
        em = self.units_per_em
        outline = Geometry("".join(pen.verbs), [value / em for value in pen.coords])
        if glyph and outline.verbs and self.is_tricky:
            from fixedpage.fonts.tricky_fonts import hinted_outline

            return hinted_outline(self.harfbuzz.face, self.facts, glyph) or outline
        return outline


@lru_cache(maxsize=1)
def _draw_functions() -> Any:
    import uharfbuzz

    functions = uharfbuzz.DrawFuncs()
    functions.set_move_to_func(lambda x, y, pen: pen.move(x, y))
    functions.set_line_to_func(lambda x, y, pen: pen.line(x, y))
    functions.set_quadratic_to_func(lambda x1, y1, x, y, pen: pen.quadratic(x1, y1, x, y))
    functions.set_cubic_to_func(lambda x1, y1, x2, y2, x, y, pen: pen.cubic(x1, y1, x2, y2, x, y))
    functions.set_close_path_func(Pen.close)
    return functions


def _load(data: bytes, index: int) -> Font:
    source = sfnt.read_tables(data, index)
    tables = repaired(source)
    if tables == source and sfnt.is_tidy(data):
        return Font(data)
    tables.pop("DSIG", None)
    return Font(sfnt.write_sfnt(tables))


_load_cached = lru_cache(maxsize=16)(_load)
