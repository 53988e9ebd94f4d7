"""PDF's standard 14 fonts: their names, widths and built-in encodings."""

from collections.abc import Mapping
from functools import cache

from fixedpage.fonts.font import Font
from fixedpage.fonts.matching import builtin_font, postscript_font
from fixedpage.fonts.style_names import Builtin, folded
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

# The characters of the two symbolic encodings (ISO 32000-1 D.5, D.6), from the code at which each run begins.
_SYMBOL = {
    0x20: " !∀#∃%&∋()∗+,−./0123456789:;<=>?≅ΑΒΧ\u2206ΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥς\u2126ΞΨΖ[∴]⊥_\uf8e5",
    0x61: "αβχδεφγηιϕκλ\xb5νοπθρστυϖωξψζ{|}∼",
    0xA0: "€ϒ′≤⁄∞ƒ♣♦♥♠↔←↑→↓°±″≥×∝∂•÷≠≡≈…\uf8e6\uf8e7↵ℵℑℜ℘⊗⊕∅∩∪⊃⊇⊄⊂⊆∈∉∠∇\uf6da\uf6d9\uf6db∏√⋅¬∧∨⇔⇐⇑⇒⇓◊",
    0xE1: "\u2329\uf8e8\uf8e9\uf8ea∑\uf8eb\uf8ec\uf8ed\uf8ee\uf8ef\uf8f0\uf8f1\uf8f2\uf8f3\uf8f4",
    0xF1: "\u232a∫⌠\uf8f5⌡\uf8f6\uf8f7\uf8f8\uf8f9\uf8fa\uf8fb\uf8fc\uf8fd\uf8fe",
}
# Unicode's Dingbats block follows the font's order, except for characters that Unicode already had.
_DINGBAT_SHIFTS = {range(0x21, 0x7F): 0x26E0, range(0x80, 0x8E): 0x26E8, range(0xA1, 0xFF): 0x26C0}
_DINGBATS_ELSEWHERE = {
    0x20: " ",
    0x25: "☎",
    0x2A: "☛☞",
    0x48: "★",
    0x6C: "●❍■",
    0x73: "▲▼◆❖◗",
    0xA8: "♣♦♥♠①②③④⑤⑥⑦⑧⑨⑩",
    0xD5: "→↔↕",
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
    characters = {}
    if name == "ZapfDingbats":
        characters = {code: chr(code + shift) for codes, shift in _DINGBAT_SHIFTS.items() for code in codes}
    for first, run in (_SYMBOL if name == "Symbol" else _DINGBATS_ELSEWHERE).items():
        characters.update(enumerate(run, first))
    font = standard_face(name)
    glyphs = {code: font.glyphs[character] for code, character in sorted(characters.items())}
    return {code: font.glyph_name(glyph) or "" for code, glyph in glyphs.items() if glyph}
