"""Type 3 fonts, which the Mars Reference has as SVG fonts with attributes of their own."""

from lxml import etree

from fixedpage.containers.xml import Element
from fixedpage.errors import InputError
from fixedpage.formats.mars.names import PDF
from fixedpage.formats.mars.table.scalars import read_number, read_numbers, spell_number, spell_numbers
from fixedpage.formats.svg.names import SVG
from fixedpage.geometry import Matrix

_UNITS_PER_EM = 1000


def make_ordinary(font: Element) -> None:
    """Say in SVG's own terms what pdf:Matrix and pdf:HWidth say. The glyphs keep their numbers."""
    if PDF + "Matrix" not in font.attrib:
        return
    glyphs = font.findall(SVG + "glyph")
    try:
        a, b, c, d, e, f = read_numbers(font.get(PDF + "Matrix", ""))
        widths = [read_number(glyph.get(PDF + "HWidth", "0")) for glyph in glyphs]
    except ValueError:
        raise InputError("The matrix or a width of a Type 3 font is malformed.") from None
    del font.attrib[PDF + "Matrix"]
    matrix = Matrix(a, b, c, d, e, f).then(Matrix.scaling(_UNITS_PER_EM))
    for face in font.iterchildren(SVG + "font-face"):
        face.set("units-per-em", str(_UNITS_PER_EM))
    for glyph, width in zip(glyphs, widths, strict=True):
        glyph.set("horiz-adv-x", spell_number(width * matrix.a))
        glyph.set("unicode", glyph.get("unicode") or _character(glyph.get("glyph-name", "")))
        if content := list(glyph):
            etree.SubElement(glyph, SVG + "g", transform=f"matrix({spell_numbers(matrix)})").extend(content)
    if glyphs and glyphs[0].get("glyph-name", "").strip() == ".notdef":
        glyphs[0].tag = SVG + "missing-glyph"


def _character(name: str) -> str:
    """Such fonts often name their glyphs by their codes."""
    from fontTools.agl import toUnicode

    is_code = name.isascii() and name.isdecimal() and len(name) < 4 and int(name) >= ord(" ")
    text: str = chr(int(name)) if is_code else toUnicode(name)
    return text if len(text) == 1 and text.isprintable() else ""
