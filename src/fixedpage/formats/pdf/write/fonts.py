"""Font dictionaries, written last, when every glyph in use is known (ISO 32000-1 §9.5 to §9.10)."""

import hashlib
from collections.abc import Callable, Collection, Mapping
from itertools import groupby
from typing import cast

from fixedpage.fonts import Font, FontDescriptor
from fixedpage.fonts.traits import FIXED_PITCH, ITALIC, SERIF, SYMBOLIC
from fixedpage.formats.pdf.write.objects import Entries, Objects
from fixedpage.formats.pdf.write.text import FontUse, is_simple
from fixedpage.formats.pdf.write.text_syntax import width
from fixedpage.formats.pdf.write.to_unicode import to_unicode_cmap
from fixedpage.model import Name, Stream, Value

_NONSYMBOLIC = 1 << 5
_VARIANTS_TRIED = 8
_Add = Callable[[Entries], object]


class FontTable:
    """Gathers the uses of each font.

    Where two content streams give one glyph different texts, they get different font dictionaries
    over the same font program.
    """

    def __init__(self, *, embed_all: bool, keeps_rights: bool) -> None:
        """Without `keeps_rights` the file is only drawn and thrown away, so every font may be subset."""
        self.fonts: dict[str, Font] = {}
        self._embed_all = embed_all
        self._keeps_rights = keeps_rights
        self._variants: dict[str, list[dict[int, str]]] = {}
        self._uses: set[str] = set()
        self._extras: dict[str, dict[str, object]] = {}

    def place(self, use: FontUse) -> str | None:
        """The key of the font dictionary that serves this use, or None if it has been placed before."""
        if use.extras:
            self._extras.setdefault(use.font_key, use.extras)
        if use.key in self._uses:
            return None
        self._uses.add(use.key)
        variants = self._variants.setdefault(use.font_key, [])
        for number, texts in enumerate(variants[:_VARIANTS_TRIED]):
            news = use.texts.items() - texts.items()
            if all(not text or not texts.get(glyph) for glyph, text in news):
                texts.update({glyph: text or texts.get(glyph, "") for glyph, text in news})
                return f"font {use.font_key} {number}"
        variants.append(dict(use.texts))
        return f"font {use.font_key} {len(variants) - 1}"

    def in_order(self) -> list[str]:
        """The keys of the fonts, by first use."""
        return list(self._variants)

    def write(self, font_key: str, objects: Objects) -> None:
        font, variants = self.fonts[font_key], self._variants[font_key]
        glyphs = sorted({glyph for texts in variants for glyph in texts})
        absent = None if self._embed_all else font.descriptor
        one_byte = absent is not None and is_simple(font)
        extras = dict(self._extras.get(font_key, {}))
        of_descriptor = cast(Entries, extras.pop("FontDescriptor", {}))

        def add(entries: Entries) -> object:
            is_extended = entries.get("Type") == "FontDescriptor" and (extras or of_descriptor)
            return objects.add(_extended(entries, of_descriptor, extras) if is_extended else entries)

        if absent and one_byte:
            entries = _simple(font, absent, glyphs, add)
        else:
            described = absent if absent and absent.cid_system else None
            is_whole = self._keeps_rights and font.rights.no_subsetting  # XPS §9.1.7.2
            entries = _composite(font, described, glyphs, add, is_whole=is_whole)
        for number, texts in enumerate(variants):
            is_told = absent and one_byte and _names_tell(absent, texts)
            to_unicode = None if is_told else Stream({}, to_unicode_cmap(texts, one_byte))
            objects.add(
                {**extras, "Type": Name("Font"), **entries, "ToUnicode": to_unicode},
                f"font {font_key} {number}",
            )


def _extended(descriptor: Entries, more: Entries, font_extras: dict[str, object]) -> Entries:
    """The XMP of an embedded font moves from its extras to its program (ISO 32000-1 table 127)."""
    entries = {**more, **descriptor}
    for key, program in descriptor.items():
        if isinstance(program, Stream):
            metadata = cast(Value, font_extras.pop("Metadata", None))
            entries[key] = Stream(program.entries | {"Metadata": metadata}, program.data)
    return entries


def absent_font(font: Font) -> Entries | None:
    """One direct dictionary for all characters of a font that is only named. None if it must be embedded."""
    absent, one_byte = font.descriptor, is_simple(font)
    if absent is None or not (one_byte or absent.cid_system):
        return None
    glyphs = sorted(absent.characters) or [0]
    entries = _simple(font, absent, glyphs, dict) if one_byte else _composite(font, absent, glyphs, dict)
    texts = {glyph: character.text for glyph, character in absent.characters.items()}
    known = {glyph: text for glyph, text in texts.items() if text}
    return {**entries, "ToUnicode": Stream({}, to_unicode_cmap(known, one_byte))}


def _composite(
    font: Font, absent: FontDescriptor | None, glyphs: list[int], add: _Add, *, is_whole: bool = False
) -> Entries:
    name = Name(absent.name if absent else font.postscript_name)
    if not absent and not is_whole:
        name = Name(f"{_subset_tag(font, glyphs)}+{name}")
    registry, ordering, supplement = (absent and absent.cid_system) or ("Adobe", "Identity", 0)
    widths: list[object] = []
    for _, pairs in groupby(enumerate(glyphs), key=lambda pair: pair[1] - pair[0]):
        run = [glyph for _, glyph in pairs]
        widths += [run[0], [width(font, glyph) for glyph in run]]
    is_cff = font.is_cff if absent is None else ordering != "Identity"
    descriptor = dict(font_descriptor(font, name, absent))
    if not absent:
        descriptor |= _program(font, glyphs, is_whole)
    descendant = {
        "Type": Name("Font"),
        "Subtype": Name("CIDFontType0" if is_cff else "CIDFontType2"),
        "BaseFont": name,
        "CIDSystemInfo": {"Registry": registry, "Ordering": ordering, "Supplement": supplement},
        "FontDescriptor": add(descriptor),
        "W": widths,
        "CIDToGIDMap": None if is_cff or absent else Name("Identity"),
    }
    descendants = [add(descendant)]
    return {
        "Subtype": Name("Type0"),
        "BaseFont": name,
        "Encoding": Name("Identity-H"),
        "DescendantFonts": descendants,
    }


def _program(font: Font, glyphs: list[int], is_whole: bool) -> Entries:
    from fixedpage.fonts.subset import cff_for_pdf, subset

    if font.is_cff:
        data = cff_for_pdf(font, range(font.glyph_count) if is_whole else glyphs)
        return {"FontFile3": Stream({"Subtype": Name("CIDFontType0C")}, data)}
    data = font.data if is_whole else subset(font, glyphs, keep_ids=True, purpose="pdf").data
    return {"FontFile2": Stream({"Length1": len(data)}, data)}


def _simple(font: Font, absent: FontDescriptor, glyphs: Collection[int], add: _Add) -> Entries:
    """A font that is only named. Viewers find each glyph by its name."""
    # Poppler scales a substitute by the width of its m, whether or not that is shown.
    gauge = [glyph for glyph, character in absent.characters.items() if character.glyph_name == "m"]
    by_code = {glyph & 0xFF: glyph for glyph in (*gauge, *glyphs)}
    first, last = min(by_code), max(by_code)
    names = [(code, Name(_glyph_name(absent, by_code[code]))) for code in sorted(by_code)]
    has_metrics = absent.flags is not None or absent.bbox is not None
    return {
        "Subtype": Name("Type1"),
        "BaseFont": Name(absent.name),
        "Encoding": {"Differences": [item for pair in names for item in pair]},
        "FirstChar": first,
        "LastChar": last,
        "Widths": [width(font, by_code[code]) if code in by_code else 0 for code in range(first, last + 1)],
        "FontDescriptor": add(font_descriptor(font, Name(absent.name), absent)) if has_metrics else None,
    }


def _glyph_name(absent: FontDescriptor, glyph: int) -> str:
    from fontTools.agl import UV2AGL

    character = absent.characters.get(glyph)
    if character is None or not (character.glyph_name or character.text):
        return ".notdef"
    return character.glyph_name or "_".join(UV2AGL.get(ord(c), f"u{ord(c):04X}") for c in character.text)


def _names_tell(absent: FontDescriptor, texts: Mapping[int, str]) -> bool:
    """Whether the names of the glyphs give their text, so that it needs no map (ISO 32000-1 §9.10.2)."""
    from fontTools.agl import toUnicode

    # The missing glyph has no text, and its code, 0, is no letter.
    names = ((_glyph_name(absent, glyph), text) for glyph, text in texts.items() if glyph or text)
    is_dingbats = absent.name == "ZapfDingbats"
    return all(text and name.isalnum() and toUnicode(name, is_dingbats) == text for name, text in names)


def font_descriptor(font: Font, name: Name, absent: FontDescriptor | None) -> Entries:
    flags = FIXED_PITCH * font.fixed_pitch | SERIF * font.serif | ITALIC * font.style.italic
    entries: dict[str, object] = {
        "Type": Name("FontDescriptor"),
        "FontName": name,
        "Flags": flags | (_NONSYMBOLIC if absent else SYMBOLIC),
        "FontBBox": [round(value * 1000) for value in font.bbox],
        "ItalicAngle": font.italic_angle,
        "Ascent": round(font.ascent * 1000),
        "Descent": round(font.descent * 1000),
        "CapHeight": round(font.cap_height * 1000),
        "StemV": font.style.weight // 5,
    }
    if absent:
        stated = {
            "Flags": absent.flags,
            "FontFamily": absent.family,
            "FontBBox": absent.bbox and [*absent.bbox],
            "FontWeight": absent.weight,
            "ItalicAngle": absent.italic_angle,
            "Ascent": absent.ascent,
            "Descent": absent.descent,
            "CapHeight": absent.cap_height,
            "XHeight": absent.x_height,
            "StemV": absent.stem_v,
        }
        entries |= {key: value for key, value in stated.items() if value is not None}
    return entries


def _subset_tag(font: Font, glyphs: list[int]) -> str:
    return "".join(
        chr(65 + byte % 26) for byte in hashlib.sha256(f"{font.key}{glyphs}".encode()).digest()[:6]
    )
