"""Makes a font to stand in for one that a document names but does not embed."""

import math
import unicodedata
from collections.abc import Iterable
from dataclasses import replace

from fixedpage.fonts import traits
from fixedpage.fonts.descriptive_tables import Facts, safe_name
from fixedpage.fonts.font import Font
from fixedpage.fonts.from_outlines import EMPTY, describing_tables, outline_tables
from fixedpage.fonts.matching import builtin_font, font_for, match_family
from fixedpage.fonts.sfnt import write_sfnt
from fixedpage.fonts.standard14 import (
    look_alike,
    standard_encoding,
    standard_face,
    standard_font,
    standard_widths,
)
from fixedpage.fonts.style_names import Builtin, family_of_name, kind_of_name, style_of_name
from fixedpage.fonts.traits import Character, FontDescriptor, Style
from fixedpage.geometry import Geometry, Matrix, Pen

_SYMBOLIC = {"StandardSymbolsPS": "Symbol", "Dingbats": "ZapfDingbats"}
_BOLD_STEM = 140
_WIDEST = 1.4  # a width beyond this many times a glyph's own is mostly space, or only a default
_SLANT = math.tan(math.radians(12))


def substitute(descriptor: FontDescriptor) -> Font:
    """A font whose glyph n draws `descriptor.characters[n]` in the nearest font at hand, with its width.

    Glyphs are squeezed to their width, or somewhat stretched unless the font is a standard one. Those that
    no font can draw are blank: see `missing_characters`.
    """
    descriptor = replace(descriptor, characters=dict(sorted(descriptor.characters.items())))
    style = _style(descriptor)
    model = _nearest_font(descriptor, style)
    characters = {glyph: each for glyph, each in descriptor.characters.items() if 0 <= glyph < 0xFFFF}
    count = max(characters, default=0) + 1
    outlines, advances = [EMPTY] * count, [0.0] * count
    alike = look_alike(descriptor.name)
    widest = 1.0 if standard_font(descriptor.name) else _WIDEST
    for glyph, character in characters.items():
        source = model
        if alike and character.text and all(alike.glyphs[each] for each in character.text):
            source = alike
        outlines[glyph], advances[glyph] = _outline(character, source, style, widest), character.width
    cmap = {ord(each.text): glyph for glyph, each in reversed(characters.items()) if len(each.text) == 1}
    flags = descriptor.flags or 0
    facts = Facts(
        safe_name(descriptor.name) or "Font",
        descriptor.family or family_of_name(descriptor.name),
        style,
        ascent=(descriptor.ascent or 0) / 1000 or model.ascent,
        descent=-abs(descriptor.descent or 0) / 1000 or model.descent,
        cap_height=(descriptor.cap_height or 0) / 1000 or model.cap_height,
        italic_angle=descriptor.italic_angle or model.italic_angle,
        fixed_pitch=bool(flags & traits.FIXED_PITCH) or model.fixed_pitch,
        serif=bool(flags & traits.SERIF) or model.serif,
        fs_type=model.rights.fs_type,
    )
    return Font(
        write_sfnt(outline_tables(facts, outlines, advances) | describing_tables(facts, cmap)), descriptor
    )


def missing_characters(font: Font, glyphs: Iterable[int]) -> list[int]:
    """Those of these glyphs of a substitute that ought to show something, but have no outline."""
    characters = font.descriptor.characters if font.descriptor else {}
    return [
        glyph
        for glyph in sorted(characters.keys() & glyphs)
        if not font.outline(glyph).verbs and _is_visible(characters[glyph])
    ]


def _is_visible(character: Character) -> bool:
    if not character.text:
        return character.glyph_name not in (".notdef", "space")
    return any(unicodedata.category(each) not in ("Zs", "Zl", "Zp", "Cc", "Cf") for each in character.text)


def _style(descriptor: FontDescriptor) -> Style:
    named, flags = style_of_name(descriptor.name), descriptor.flags or 0
    weight = named.weight
    if weight == 400 and descriptor.weight:
        weight = round(max(100, min(descriptor.weight, 900)))
    elif weight == 400 and (flags & traits.FORCE_BOLD or (descriptor.stem_v or 0) >= _BOLD_STEM):
        weight = 700
    return Style(
        weight, named.italic or bool(flags & traits.ITALIC or descriptor.italic_angle), named.stretch
    )


def _nearest_font(descriptor: FontDescriptor, style: Style) -> Font:
    if standard := standard_font(descriptor.name):
        return standard_face(standard)
    for name in (descriptor.name, descriptor.family, family_of_name(descriptor.name)):
        if name and (font := match_family(name, style)):
            return font
    flags = descriptor.flags or 0
    flagged: Builtin = "sans"
    if flags & traits.FIXED_PITCH:
        flagged = "mono"
    elif flags & traits.SERIF:
        flagged = "serif"
    return builtin_font(kind_of_name(descriptor.name) or flagged, style)


def _sources(character: Character, model: Font, style: Style) -> list[tuple[Font, int]]:
    """The glyphs that draw a character, side by side. A glyph's name says more of its shape than its text."""
    name, texts = character.glyph_name, [character.text]
    if name == ".notdef":
        return []
    name = _name_of_code(character, model) or name
    if name and name.isascii():
        if model.is_cff and (glyph := model.harfbuzz.get_glyph_from_name(name)):
            return [(model, glyph)]
        from fontTools.agl import toUnicode

        texts.insert(0, toUnicode(name))
    texts += [unicodedata.normalize("NFKC", text) for text in texts]
    for text in filter(None, texts):
        if not _is_visible(Character(text, 0)) and text != "\xad":
            return []
        fonts = [model if model.glyphs[each] else font_for(each, style) for each in text]
        if all(fonts):
            return [(font, font.glyphs[each]) for font, each in zip(fonts, text, strict=True) if font]
    return []


def _name_of_code(character: Character, model: Font) -> str | None:
    """In a symbolic font, a letter or private-use character that it lacks stands for a code."""
    standard = _SYMBOLIC.get(model.postscript_name)
    if not standard or len(character.text) != 1 or model.glyphs[character.text]:
        return None
    page, code = divmod(ord(character.text), 0x100)
    is_code = page in (0, 0xF0) and character.glyph_name not in standard_widths(standard)
    return standard_encoding(standard).get(code) if is_code else None


def _outline(character: Character, model: Font, style: Style, widest: float) -> Geometry:
    sources = _sources(character, model, style)
    natural = sum(font.advances[glyph] for font, glyph in sources)
    squeeze = 1.0
    if 0 < character.width < natural * widest and abs(character.width - natural) > 0.001:
        squeeze = character.width / natural
    pen, x = Pen(), 0.0
    for font, glyph in sources:
        slant = _SLANT if style.italic and not (font.style.italic or font.italic_angle) else 0.0
        pen.extend(font.outline(glyph).transformed(Matrix(squeeze, 0, slant, 1, x, 0)))
        x += font.advances[glyph] * squeeze
    return pen.geometry()
