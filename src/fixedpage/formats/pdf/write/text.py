"""Glyph runs as text-showing operators (ISO 32000-1 §9.4). A glyph's code is its id in the model's font."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from fixedpage.fonts import Font
from fixedpage.fonts.plain_text import PRIVATE_USE
from fixedpage.fonts.true_text import UNKNOWN
from fixedpage.formats.pdf.write import syntax
from fixedpage.formats.pdf.write.objects import digest
from fixedpage.formats.pdf.write.spacing import letter_spacing, with_spaces
from fixedpage.memo import Memo
from fixedpage.model import Glyphs
from fixedpage.model.values import encode_text


def width(font: Font, glyph: int) -> int:
    """The width that the PDF states. Several viewers would drop any fraction."""
    return round(font.advances[glyph] * 1000)


def is_simple(font: Font) -> bool:
    """Whether a font that is not embedded can be a simple font, with codes of one byte."""
    descriptor = font.descriptor
    return (
        descriptor is not None and not descriptor.cid_system and max(descriptor.characters, default=0) <= 256
    )


def spellings(font: Font, one_byte: bool) -> dict[tuple[int, float], str]:
    """From a glyph and its advance to what stands for them inside the hexadecimal string of a TJ."""
    return Memo(partial(_spelling, font, one_byte), most=20_000)


def _spelling(font: Font, one_byte: bool, pair: tuple[int, float]) -> str:
    glyph, advance = pair
    code = f"{glyph & 0xFF:02x}" if one_byte else f"{glyph:04x}"
    adjustment = round(width(font, glyph) - advance * 1000, 1)
    return f"{code}>{syntax.number(adjustment)}<" if adjustment else code


def _needs_actual_text(text: str) -> bool:
    """In ToUnicode, U+FFFD makes MuPDF give the code as a letter, and PDF/A forbids private use alone."""
    return not text.isascii() and (UNKNOWN in text or PRIVATE_USE.search(text) is not None)


class FontUse(NamedTuple):
    """The glyphs that one content stream shows in one font, and what each stands for."""

    key: str
    font_key: str
    texts: dict[int, str]
    extras: dict[str, object] | None = None
    """`Glyphs.font_extras`, with their values encoded."""


class FontInStream:
    """A font as one content stream uses it. The first text that a glyph has here is its text in ToUnicode."""

    def __init__(self, font: Font, resource: str, spelled: dict[tuple[int, float], str]) -> None:
        self.font = font
        self.resource = resource
        self._spell = spelled.__getitem__
        self._texts: dict[int, str] = {}

    def use(self) -> FontUse:
        key = digest(self.font.key.encode(), ascii(sorted(self._texts.items())).encode())
        return FontUse(key, self.font.key, self._texts)

    def show(self, run: Glyphs) -> str:
        """Operators for inside a text object, in which the font has been set at the run's size."""
        run = with_spaces(run)
        ids = run.ids
        known = [*map(self._texts.get, ids)]
        is_mapped = (known == [*run.texts] and all(known)) or self._map(run)
        if is_mapped and run.offsets is None and not run.italic and not run.sideways:
            if spacing := letter_spacing(run):
                advances = [advance - spacing for advance in run.advances]
                return f"{syntax.number(spacing * run.size)} Tc {self._upright(run, advances)} 0 Tc"
            return self._upright(run, run.advances)
        return "\n".join(self._placed(run))

    def _upright(self, run: Glyphs, advances: Sequence[float]) -> str:
        codes = "".join(map(self._spell, zip(run.ids, advances, strict=False)))
        return f"1 0 0 -1 {syntax.number(run.x)} {syntax.number(run.y)} Tm[<{codes}>]TJ"

    def _map(self, run: Glyphs) -> bool:
        """Note the run's glyphs. False if ToUnicode alone would not give its text."""
        is_mapped = True
        texts = self._texts
        for glyph, text in zip(run.ids, run.texts, strict=True):
            if not (known := texts.get(glyph)):
                known = texts[glyph] = "" if _needs_actual_text(text) else text
            if not text or text != known:
                is_mapped = False
        return is_mapped or not any(run.texts)

    def _placed(self, run: Glyphs) -> Iterator[str]:
        """The general case: clusters that need their ActualText, and glyphs that are moved or turned."""
        shape = syntax.numbers(replace(run, size=1.0).glyph_matrix()[:4])
        origins, offsets = run.origins(), run.offsets or [(0.0, 0.0)] * len(run.ids)
        starts = [index for index, text in enumerate(run.texts) if text or not index]
        pending = ""
        for start, end in zip(starts, [*starts[1:], len(run.ids)], strict=True):
            text = run.texts[start]
            is_replaced = bool(text) and (end > start + 1 or self._texts[run.ids[start]] != text)
            if is_replaced:
                actual = syntax.string(encode_text(text))
                yield f"{pending and pending + '>]TJ'}/Span<</ActualText{actual}>>BDC"
                pending = ""
            for index in range(start, end):
                if not pending or run.sideways or offsets[index] != offsets[index - 1]:
                    pending = f"{pending and pending + '>]TJ '}{shape} {syntax.numbers(origins[index])} Tm[<"
                pending += self._spell((run.ids[index], run.advances[index]))
            if is_replaced:
                yield pending + ">]TJ EMC"
                pending = ""
        if pending:
            yield pending + ">]TJ"
