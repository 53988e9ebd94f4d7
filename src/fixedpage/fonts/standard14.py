"""PDF's standard 14 fonts: their names, widths and built-in encodings."""

from collections.abc import Mapping
from functools import cache

from fixedpage.fonts.font import Font
from fixedpage.fonts.matching import builtin_font, postscript_font
from fixedpage.fonts.style_names import Builtin, folded
from fixedpage.fonts.symbol_encodings import ADOBE_SYMBOL, DINGBATS
from fixedpage.fonts.traits import Style

_STYLES = (Style(), Style(700), Style(italic=True), Style(700, True))
_FACES: dict[Builtin, tuple[str, ...]] = {
    "sans": ("Helvetica", "Helvetica-Bold", "Helvetica-Oblique", "Helvetica-BoldOblique"),
    "serif": ("Times-Roman", "Times-Bold", "Times-Italic", "Times-BoldItalic"),
    "mono": ("Courier", "Courier-Bold", "Courier-Oblique", "Courier-BoldOblique"),
    "symbol": ("Symbol",) * 4,
    "dingbats": ("ZapfDingbats",) * 4,
}
_FAMILY_SPELLINGS: dict[Builtin, tuple[str, ...]] = {
    "sans": ("helvetica", "arial", "arialmt"),
    "serif": ("times", "timesroman", "timesnewroman", "timesnewromanps", "timesnewromanpsmt"),
    "mono": ("courier", "couriernew", "couriernewps", "couriernewpsmt", "courierstd"),
    "symbol": ("symbol", "symbolmt"),
    "dingbats": ("zapfdingbats", "itczapfdingbats"),
}
_OF_OTHER_SHAPES = ("arial", "timesnew", "couriernew", "symbol", "zapf", "itczapf")
_STYLE_SPELLINGS = (("", "regular"), ("bold",), ("italic", "oblique"), ("bolditalic", "boldoblique"))
_CANONICAL = {
    family + style + ending: face
    for kind, families in _FAMILY_SPELLINGS.items()
    for family in families
    for face, styles in zip(_FACES[kind], _STYLE_SPELLINGS, strict=True)
    for style in styles
    for ending in ("", "mt")
}

# Helvetica and Times give these signs the width of a related glyph, where Arial and its kin do not.
_AS_WIDE_AS = {
    "divide": "plus",
    "plusminus": "plus",
    "periodcentered": "period",
    "macron": "grave",
    "mu": "u",
}


def standard_font(name: str) -> str | None:
    """The standard font that a name such as "Arial,Bold" stands for: here "Helvetica-Bold"."""
    return _CANONICAL.get(folded(name))


def standard_face(name: str) -> Font:
    """The built-in font with the metrics of a standard font, given by its canonical name."""
    family = next(family for family, faces in _FACES.items() if name in faces)
    return builtin_font(family, _STYLES[_FACES[family].index(name)])


def look_alike(name: str) -> Font | None:
    """The built-in font with the shapes of Helvetica, Times or Courier. None for any other name."""
    standard = standard_font(name)
    if standard is None or folded(name).startswith(_OF_OTHER_SHAPES):
        return None
    family = next(family for family, faces in _FACES.items() if standard in faces)
    return postscript_font(family, _STYLES[_FACES[family].index(standard)])


@cache
def standard_widths(name: str) -> Mapping[str, float]:
    """The advance in em of each glyph name in a standard font, given by its canonical name."""
    from fontTools.agl import LEGACY_AGL2UV

    font = standard_face(name)
    if font.is_cff:
        glyphs = {font.glyph_name(glyph) or "": glyph for glyph in range(1, font.glyph_count)}
    else:
        codes = font.character_map.codes
        glyphs = {
            key: codes[text[0]] for key, text in LEGACY_AGL2UV.items() if len(text) == 1 and text[0] in codes
        }
    widths = {key: int(font.advances[glyph] * 1000 + 0.5) / 1000 for key, glyph in glyphs.items()}
    if not font.is_cff:
        own = {"mu"} if name == "Times-BoldItalic" else set()
        widths |= {key: widths[related] for key, related in _AS_WIDE_AS.items() if key not in own}
    return widths


@cache
def standard_encoding(name: str) -> Mapping[int, str]:
    """The glyph name for each code of a standard font's built-in encoding, given its canonical name."""
    if name not in ("Symbol", "ZapfDingbats"):
        from fontTools.encodings.StandardEncoding import StandardEncoding

        return {code: key for code, key in enumerate(StandardEncoding) if key != ".notdef"}
    characters = ADOBE_SYMBOL if name == "Symbol" else DINGBATS
    font = standard_face(name)
    glyphs = {code: font.glyphs[character] for code, character in sorted(characters.items())}
    return {code: font.glyph_name(glyph) or "" for code, glyph in glyphs.items() if glyph}
