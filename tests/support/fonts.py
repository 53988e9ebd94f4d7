"""A tiny font of plain boxes, for asserting positions and pixels.

It has 1000 units per em, ascent 0.8 and descent -0.2. In em, with y upwards from the baseline:

| Characters          | Glyph ids | Advance | Filled box (x0, y0, x1, y1) |
| ------------------- | --------- | ------- | --------------------------- |
| .notdef             | 0         | 0.5     | 0.1, 0, 0.4, 0.3            |
| space               | 1         | 0.25    | none                        |
| A to Z              | 2 to 27   | 1.0     | 0, 0, 0.8, 0.8              |
| a to z              | 28 to 53  | 0.5     | 0, 0, 0.4, 0.5              |
| 0 to 9              | 54 to 63  | 0.6     | 0.1, 0, 0.5, 0.7            |
| Hebrew alef to he   | 64 to 68  | 0.7     | 0, 0, 0.6, 0.6              |
| fi ligature, U+FB01 | 69        | 0.9     | 0, 0, 0.8, 0.7              |

So "A" at size 100 on the baseline y = 100 of a page fills x 0 to 80 and y 20 to 100. Shaping turns "fi" into
the ligature and kerns "AV" by -0.1. Glyphs have their usual names ("A", "zero", "uni05D0", "fi").
"""

import io
import string
from functools import cache

from fontTools.agl import UV2AGL
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.t2CharStringPen import T2CharStringPen
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib import TTFont

_KINDS = [
    (" ", 250, None),
    (string.ascii_uppercase, 1000, (0, 0, 800, 800)),
    (string.ascii_lowercase, 500, (0, 0, 400, 500)),
    (string.digits, 600, (100, 0, 500, 700)),
    ("אבגדה", 700, (0, 0, 600, 600)),
    ("\ufb01", 900, (0, 0, 800, 700)),
]

GLYPH_IDS = {character: glyph for glyph, character in enumerate("".join(kind[0] for kind in _KINDS), 1)}
"""The glyph id of each character."""


def _name(character):
    return "fi" if character == "\ufb01" else UV2AGL.get(ord(character), f"uni{ord(character):04X}")


def _drawn(pen, box, *, clockwise):
    if box:
        x0, y0, x1, y1 = box
        pen.moveTo((x0, y0))
        for point in [(x1, y0), (x1, y1), (x0, y1)][:: -1 if clockwise else 1]:
            pen.lineTo(point)
        pen.closePath()
    return pen


@cache
def box_font(*, cff=False, fs_type=0, family="Box", weight=400, italic=False, symbol=False, without=()):
    """The font file. `symbol` maps ASCII at U+F000 in a (3,0) cmap; `without` is a tuple of table tags."""
    glyphs = {".notdef": (500, (100, 0, 400, 300))}
    glyphs |= {_name(character): (advance, box) for text, advance, box in _KINDS for character in text}
    style = " ".join(["Bold"] * (weight >= 600) + ["Italic"] * italic) or "Regular"
    name = f"{family}-{style}".replace(" ", "")

    builder = FontBuilder(1000, isTTF=not cff)
    builder.font.recalcTimestamp = False
    builder.updateHead(created=3029529600, modified=3029529600, macStyle=(weight >= 600) | italic << 1)
    builder.setupGlyphOrder(list(glyphs))
    builder.setupCharacterMap({ord(character): _name(character) for character in GLYPH_IDS})
    if cff:
        pens = {
            key: _drawn(T2CharStringPen(w, None), box, clockwise=False) for key, (w, box) in glyphs.items()
        }
        builder.setupCFF(name, {}, {key: pen.getCharString() for key, pen in pens.items()}, {})
    else:
        pens = {key: _drawn(TTGlyphPen(None), box, clockwise=True) for key, (_, box) in glyphs.items()}
        builder.setupGlyf({key: pen.glyph() for key, pen in pens.items()})
    builder.setupHorizontalMetrics({key: (w, box[0] if box else 0) for key, (w, box) in glyphs.items()})
    builder.setupHorizontalHeader(ascent=800, descent=-200)
    builder.setupNameTable({"familyName": family, "styleName": style, "fullName": name, "psName": name})
    builder.setupOS2(
        fsType=fs_type,
        usWeightClass=weight,
        fsSelection=(italic | (weight >= 600) << 5) or 0x40,
        sTypoAscender=800,
        sTypoDescender=-200,
        usWinAscent=800,
        usWinDescent=200,
        sCapHeight=800,
        sxHeight=500,
    )
    builder.setupPost()
    builder.addOpenTypeFeatures("feature liga { sub f i by fi; } liga; feature kern { pos A V -100; } kern;")
    if symbol:
        subtable = builder.font["cmap"].getcmap(3, 1)
        subtable.platEncID = 0
        subtable.cmap = {0xF000 + code: key for code, key in subtable.cmap.items() if code < 128}
        builder.font["cmap"].tables = [subtable]
    data = saved(builder.font)
    return with_tables(data, dict.fromkeys(without)) if without else data


def opened(data):
    """A font file in fontTools."""
    return TTFont(io.BytesIO(data), recalcTimestamp=False)


def saved(font):
    """The file of a fontTools font."""
    file = io.BytesIO()
    font.save(file)
    return file.getvalue()


def with_tables(data, changes):
    """The font file with the bytes of some tables replaced. None removes a table."""
    from fontTools.ttLib.sfnt import SFNTWriter

    reader = opened(data).reader
    tables = {tag: reader[tag] for tag in reader.tables} | changes
    tables = {tag: table for tag, table in tables.items() if table is not None}
    file = io.BytesIO()
    writer = SFNTWriter(file, len(tables), reader.sfntVersion)
    for tag, table in tables.items():
        writer[tag] = table
    writer.close()
    return file.getvalue()
