"""Glyph runs as text-showing operators (ISO 32000-1 §9.4). A glyph's code is its id in the model's font."""

from array import array
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from fixedpage.fonts import Font
from fixedpage.fonts.plain_text import PRIVATE_USE
from fixedpage.fonts.true_text import UNKNOWN
from fixedpage.formats.pdf.write import syntax
from fixedpage.formats.pdf.write.objects import digest
from fixedpage.formats.pdf.write.spacing import letter_spacing, with_spaces
from fixedpage.formats.pdf.write.text_syntax import Origin, moved, rounded_origin, shown
from fixedpage.model import Glyphs
from fixedpage.model.values import encode_text


def is_simple(font: Font) -> bool:
    """Whether a font that is not embedded can be a simple font, with codes of one byte."""
    descriptor = font.descriptor
    return (
        descriptor is not None and not descriptor.cid_system and max(descriptor.characters, default=0) <= 256
    )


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

    def __init__(self, font: Font, resource: str, *, one_byte: bool) -> None:
        self.font = font
        self.resource = resource
        self.one_byte = one_byte
        self.texts: dict[int, str] = {}

    def use(self) -> FontUse:
        glyphs = array("L", self.texts).tobytes()
        texts = "\0".join(self.texts.values()).encode("utf-8", "surrogatepass")
        key = digest(f"{self.font.key} {len(glyphs)}".encode(), glyphs, texts)
        return FontUse(key, self.font.key, self.texts)

    def show(self, run: Glyphs, step: float, last: Origin | None) -> tuple[str, Origin | None]:
        """Operators for inside a text object, in which the font has been set at the run's size.

        `last` is where the line before began. Also gives where this one does, if the next may rely on it.
        """
        run = with_spaces(run)
        if not self._map(run) or run.offsets is not None or run.italic or run.sideways:
            return "\n".join(self._placed(run, step)), None
        origin = rounded_origin(run.x, run.y, run.size, step)
        move = moved(run.x, run.y, origin, last)
        spacing = letter_spacing(run)
        if not spacing:
            return move + shown(run.font, run.ids, run.advances, step, self.one_byte), origin
        advances = [advance - spacing for advance in run.advances]
        glyphs = shown(run.font, run.ids, advances, step, self.one_byte)
        return f"{syntax.number(spacing * run.size)} Tc {move}{glyphs} 0 Tc", origin

    def _map(self, run: Glyphs) -> bool:
        """Note the run's glyphs. False if ToUnicode alone would not give its text."""
        is_mapped = True
        texts = self.texts
        for glyph, text in zip(run.ids, run.texts, strict=True):
            if not (known := texts.get(glyph)):
                known = texts[glyph] = "" if _needs_actual_text(text) else text
            if not text or text != known:
                is_mapped = False
        return is_mapped or not any(run.texts)

    def _placed(self, run: Glyphs, step: float) -> Iterator[str]:
        """The general case: clusters that need their ActualText, and glyphs that are moved or turned."""
        shape = syntax.numbers(replace(run, size=1.0).glyph_matrix()[:4])
        origins, offsets = run.origins(), run.offsets

        def stretches(start: int, end: int) -> Iterator[str]:
            """Each has its own text matrix."""
            cuts = [start]
            for index in range(start + 1, end):
                if run.sideways or (offsets and offsets[index] != offsets[index - 1]):
                    cuts.append(index)
            for first, after in pairwise([*cuts, end] if start < end else []):
                glyphs = shown(run.font, run.ids[first:after], run.advances[first:after], step, self.one_byte)
                yield f"{shape} {syntax.numbers(origins[first])} Tm{glyphs}"

        done = 0
        starts = [index for index, text in enumerate(run.texts) if text or not index]
        for start, end in pairwise([*starts, len(run.ids)]):
            text = run.texts[start]
            if text and (end > start + 1 or self.texts[run.ids[start]] != text):
                yield from stretches(done, start)
                yield f"/Span<</ActualText{syntax.string(encode_text(text))}>>BDC"
                yield from stretches(start, end)
                yield "EMC"
                done = end
        yield from stretches(done, len(run.ids))
