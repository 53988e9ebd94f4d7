"""Makes fonts from outlines."""

import struct
from collections.abc import Mapping, Sequence
from functools import lru_cache, reduce
from itertools import accumulate, pairwise

from fixedpage.errors import InputError
from fixedpage.fonts import cff
from fixedpage.fonts import descriptive_tables as small
from fixedpage.fonts.cmap import write_cmap
from fixedpage.fonts.descriptive_tables import Facts
from fixedpage.fonts.font import Font
from fixedpage.fonts.repair import pack_glyphs
from fixedpage.fonts.sfnt import Tables, write_sfnt
from fixedpage.fonts.traits import REGULAR, Style
from fixedpage.geometry import Geometry, Rect
from fixedpage.kernels import kernel

EMPTY = Geometry("", ())

_Point = tuple[float, float, bool]  # x, y, and whether it is on the curve.

_OPERATORS = {"M": b"\x15", "L": b"\x05", "C": b"\x08"}  # rmoveto, rlineto, rrcurveto
_ENDCHAR = b"\x0e"
_CHARSTRING_STACK_SIZE = 48
_REACH = 16383  # The distance between any two points must fit in 16 bits.
_GRID = 16  # Steps per font unit to which CFF coordinates are rounded.


def build_font(
    name: str,
    outlines: Sequence[Geometry],
    advances: Sequence[float],
    cmap: Mapping[int, int],
    *,
    family: str = "",
    style: Style = REGULAR,
    ascent: float = 0.8,
    descent: float = -0.2,
    units_per_em: int = 1000,
) -> Font:
    """A CFF font whose glyph n has `outlines[n]` and `advances[n]`, in em with y upwards.

    Glyph 0 is the missing glyph. Outlines are filled by the nonzero rule, and advances are rounded to
    `units_per_em`. `cmap` leads from code points to glyphs.
    """
    em = max(16, min(units_per_em, 4096))
    facts = Facts(small.safe_name(name) or "Font", family, style, em, ascent=ascent, descent=-abs(descent))
    return Font(write_sfnt(outline_tables(facts, outlines, advances) | describing_tables(facts, cmap)))


@lru_cache(maxsize=16)
def box_stand_in(font: Font) -> Font:
    """For invisible text in a font that may not be embedded: its glyph ids and advances, but only boxes.

    PDFium finds no text in glyphs that have no outline.
    """
    advances = [font.advances[glyph] for glyph in range(font.glyph_count)]
    boxes = {advance: Geometry.rectangle(Rect(0, 0, advance, font.cap_height)) for advance in set(advances)}
    outlines = [boxes[advance] for advance in advances]
    return build_font(
        "Invisible",
        outlines,
        advances,
        {},
        ascent=font.ascent,
        descent=font.descent,
        units_per_em=font.units_per_em,
    )


def describing_tables(facts: Facts, cmap: Mapping[int, int], *, symbol: bool = False) -> Tables:
    """The required tables that do not concern outlines."""
    return {
        "cmap": write_cmap(cmap, symbol=symbol),
        "name": small.write_name(facts),
        "OS/2": small.write_os2(facts, cmap, symbol=symbol),
        "post": small.write_post(facts),
    }


def outline_tables(
    facts: Facts,
    outlines: Sequence[Geometry],
    advances: Sequence[float],
    *,
    names: Sequence[str] = (),
    truetype: bool = False,
) -> Tables:
    """The tables that hold and measure the glyphs. For `truetype` all curves must be raised quadratics."""
    if not 0 < len(outlines) <= 0xFFFF:
        raise InputError(
            f"The font {facts.name} has {len(outlines):,} glyphs, where 1 to 65,535 are allowed."
        )
    boxes = [outline.bounds() for outline in outlines]
    drawn = [box for box in boxes if box]
    facts = facts._replace(bbox=reduce(Rect.union, drawn) if drawn else Rect(0, 0, 0, 0))
    widths = [max(width, 0) for width in facts.units(*advances)]
    em = facts.units_per_em
    if truetype:
        glyphs = [_truetype_glyph(outline, em) for outline in outlines]
        bearings = [int.from_bytes(glyph[2:4], signed=True) for glyph in glyphs]
        tables = pack_glyphs(glyphs)
    else:
        charstrings = [
            charstring(outline, width, em) for outline, width in zip(outlines, widths, strict=True)
        ]
        program = cff.Cff(facts.name, charstrings, range(len(outlines)))
        if 0 < len(names) < 0xFFFF - cff.STANDARD_STRINGS:
            program.is_cid, program.strings = False, [name.encode("latin-1") for name in names[1:]]
            program.charset = [0, *range(cff.STANDARD_STRINGS, cff.STANDARD_STRINGS + len(names) - 1)]
        program.top[cff.FONT_BBOX] = list(facts.units(*facts.bbox))
        bearings = facts.units(*(box.x0 if box else 0 for box in boxes))
        tables = {"CFF ": cff.write_cff(program, em)}
    tables["head"] = small.write_head(facts, long_loca=truetype)
    tables["maxp"] = small.write_maxp(len(outlines), cff=not truetype)
    return tables | small.write_metrics(facts, widths, bearings)


def _on_grid(values: Sequence[float], scale: int, largest: int) -> list[int]:
    return [round(max(-largest, min(largest, value * scale))) for value in values]


def _operand(steps: int) -> bytes:
    if steps % _GRID:
        return struct.pack(">Bi", 255, steps * (0x10000 // _GRID))
    return cff.short_integer(steps // _GRID)


@kernel
def charstring(outline: Geometry, width: int, units_per_em: int) -> bytes:
    """A Type 2 charstring, for a font whose default and nominal widths are 0."""
    parts = [cff.short_integer(width)] if width else []
    values = [0, 0, *_on_grid(outline.coords, units_per_em * _GRID, _REACH * _GRID)]
    operands = [_operand(value - before) for before, value in zip(values, values[2:], strict=False)]
    at, pending, stacked = 0, "", 0
    for verb in outline.verbs.replace("Z", ""):
        count = 6 if verb == "C" else 2
        if pending and (verb != pending or verb == "M" or stacked + count > _CHARSTRING_STACK_SIZE):
            parts.append(_OPERATORS[pending])
            stacked = 0
        parts += operands[at : at + count]
        at, pending, stacked = at + count, verb, stacked + count
    return b"".join([*parts, _OPERATORS.get(pending, b""), _ENDCHAR])


def _without_implied_points(contour: list[_Point]) -> list[_Point]:
    """TrueType implies a contour's return to its start, and the point midway between two control points."""
    if len(contour) > 1 and contour[0] == contour[-1]:
        contour = contour[:-1]
    neighbours = zip([contour[-1], *contour], contour, [*contour[1:], contour[0]], strict=False)
    return [
        (x, y, is_on)
        for (x0, y0, on0), (x, y, is_on), (x1, y1, on1) in neighbours
        if on0 or on1 or not is_on or abs(x0 + x1 - 2 * x) + abs(y0 + y1 - 2 * y) > 1e-6
    ]


def _truetype_glyph(outline: Geometry, units_per_em: int) -> bytes:
    contours: list[list[_Point]] = []
    for verb, args in outline.steps():
        if verb == "M":
            contours.append([])
        elif verb == "C":
            x, y, _ = contours[-1][-1]
            contours[-1].append(((3 * args[0] - x) / 2, (3 * args[1] - y) / 2, False))
        if args:
            contours[-1].append((args[-2], args[-1], True))
    contours = [_without_implied_points(contour) for contour in contours]
    points = [point for contour in contours for point in contour]
    if not 0 < len(points) < 0x8000:
        return b""
    xs, ys = (_on_grid([point[axis] for point in points], units_per_em, _REACH) for axis in (0, 1))
    ends = [end - 1 for end in accumulate(map(len, contours))]
    header = struct.pack(f">{len(ends) + 6}h", len(ends), min(xs), min(ys), max(xs), max(ys), *ends, 0)
    deltas = [after - before for values in (xs, ys) for before, after in pairwise([0, *values])]
    return header + bytes(point[2] for point in points) + struct.pack(f">{len(deltas)}h", *deltas)
