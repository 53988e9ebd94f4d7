"""The spelling of a run's glyphs and of its place (ISO 32000-1 §9.4.2 and §9.4.3).

Strings are binary, with a character for each byte. They take half the room and time of hexadecimal ones.
"""

from collections.abc import Sequence

from fixedpage.fonts import Font
from fixedpage.formats.pdf.write import syntax
from fixedpage.kernels import kernel

COARSE_STEP = 10.0
"""Thousandths of an em. With it, no glyph is more than 0.005 em from its place."""
FINE_STEP, FINEST_STEP = 1.0, 0.1
_LEAST_GAP = 50.0
_LARGEST_ADJUSTMENT = 1e9
_ESCAPES = str.maketrans({"(": "\\(", ")": "\\)", "\\": "\\\\", "\r": "\\r", "\n": "\\n"})

SMALLEST_ROUNDED_SIZE = 5.0
FARTHEST_ROUNDED_ORIGIN = 1e4
Origin = tuple[int, int]
"""Where a line starts, in hundredths of a unit of user space."""


def width(font: Font, glyph: int) -> int:
    """The width that the PDF states. Several viewers would drop any fraction."""
    return round(font.advances[glyph] * 1000)


def adjustment_step(size: float, tolerance: float) -> float:
    """The largest step of adjustments that keeps glyphs of this size within `tolerance` of their places."""
    for step in (COARSE_STEP, FINE_STEP):
        if abs(size) * step / 2000 <= tolerance:
            return step
    return FINEST_STEP


@kernel
def shown(font: Font, ids: Sequence[int], advances: Sequence[float], step: float, one_byte: bool) -> str:
    """A TJ operator. Small adjustments are multiples of `step`, and what one leaves over goes to the next.

    A gap keeps its width, since readers decide by that whether it parts two words.
    """
    parts = []
    drift = gap = 0.0
    for glyph, advance in zip(ids, advances, strict=True):
        correction = round(drift / step) * step
        drift -= correction
        if gap + correction:
            parts.append(f"){syntax.number(gap + correction)}(")
        code = chr(glyph & 0xFF) if one_byte else chr(glyph >> 8) + chr(glyph & 0xFF)
        parts.append(code.translate(_ESCAPES))

        excess = width(font, glyph) - advance * 1000
        if abs(excess) < _LARGEST_ADJUSTMENT:
            gap = round(excess * 10) / 10 if abs(excess) >= _LEAST_GAP else 0.0
            drift += excess - gap
        else:
            gap = excess
    return f"[({''.join(parts)})]TJ"


def rounded_origin(x: float, y: float, size: float, step: float) -> Origin | None:
    """None unless rounding moves the run by much less than its adjustments may."""
    if step == COARSE_STEP and size >= SMALLEST_ROUNDED_SIZE and abs(x) + abs(y) < FARTHEST_ROUNDED_ORIGIN:
        return round(x * 100), round(y * 100)
    return None


def moved(x: float, y: float, origin: Origin | None, last: Origin | None) -> str:
    """The operator that starts an upright line at (x, y), or at `origin`. The line before began at `last`."""
    if origin is None:
        return f"1 0 0 -1 {syntax.numbers((x, y))} Tm"
    if last is None:
        return f"1 0 0 -1 {syntax.numbers((origin[0] / 100, origin[1] / 100))} Tm"
    return f"{syntax.numbers(((origin[0] - last[0]) / 100, (last[1] - origin[1]) / 100))} Td"
