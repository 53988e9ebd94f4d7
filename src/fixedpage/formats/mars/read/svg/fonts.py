"""The font that a family stands for: embedded, in SVG, or substituted by its descriptor (§10)."""

import re
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from fixedpage.containers.xml import Element
from fixedpage.errors import InputError
from fixedpage.fonts import Font, Style
from fixedpage.fonts.damage import font_damage
from fixedpage.fonts.matching import find_font, font_for
from fixedpage.fonts.standard14 import standard_face, standard_font
from fixedpage.fonts.style_names import family_of_name, style_of_name
from fixedpage.formats.mars import inventory
from fixedpage.formats.mars.names import OWN_NAMESPACE, PDF
from fixedpage.formats.mars.read.svg import type3
from fixedpage.formats.mars.read.svg.files import files_of
from fixedpage.formats.mars.table.fonts import FONT, described_characters
from fixedpage.formats.pdf.read.resource_extras import font_extras
from fixedpage.formats.svg.names import SVG
from fixedpage.formats.svg.read import SvgFile
from fixedpage.formats.svg.read.markup import href, text_of
from fixedpage.formats.svg.read.text.svg_font import SvgFont, svg_font
from fixedpage.model import Dictionary, Value
from fixedpage.model.typed_values import as_integer, as_name, one_or_many, without
from fixedpage.model.values import as_dictionary, as_list, as_text

_BOLD = 600


class Face(NamedTuple):
    font: Font
    glyph: Callable[[str], int | None]
    """The glyph of a character, if it has one."""
    name: str
    svg: SvgFont | None = None
    bold: bool = False
    """Bold is to be simulated."""
    italic: bool = False
    is_type3: bool = False
    """All its glyphs are drawings."""
    has_missing_glyph: bool = False
    """It is drawn for a character that the font lacks."""
    extras: Dictionary | None = None

    def stand_in(self, character: str) -> Font:
        """A font for a character that this one lacks, as a subset does once its text is edited."""
        font = _named(self.name, self.font.style, self.font)
        return font if font.glyphs[character] else font_for(character, self.font.style) or font


def _named(name: str, style: Style, like: Font | None = None) -> Font:
    name = name.rpartition("+")[2]
    is_regular = style == Style()
    if (like or is_regular) and (standard := standard_font(name)):
        return standard_face(standard)
    families = [name, family_of_name(name)]
    if like and like.fixed_pitch:
        families.append("monospace")
    elif like:
        families.append("serif" if like.serif else "sans-serif")
    return find_font(families, style_of_name(name) if is_regular else style)


def face_of(source: SvgFile, family: str, wanted: Style) -> Face:
    return source.keep(("face", family, wanted), lambda: _face(source, family, wanted))


def _face(source: SvgFile, family: str, wanted: Style) -> Face:
    def declared() -> dict[str, list[Element]]:
        faces: dict[str, list[Element]] = {}
        for element in source.root.iter(SVG + "font-face"):
            faces.setdefault(element.get("font-family", "").strip("'\" ").lower(), []).append(element)
        return faces

    def misfits(element: Element) -> tuple[bool, bool]:
        """Whether its slant and its weight are other than wanted. A face that does not say has all."""
        slant, weight = element.get("font-style", "all"), element.get("font-weight", "all")
        is_bold = weight in ("bold", "600", "700", "800", "900")
        has_other_slant = slant != "all" and (slant != "normal") != wanted.italic
        has_other_weight = weight != "all" and is_bold != (wanted.weight >= _BOLD)
        return has_other_slant, has_other_weight

    element = min(source.keep("font faces", declared).get(family.lower(), []), key=misfits, default=None)
    name, found = family, None
    if element is not None:
        name = next((each.get("name", "") for each in element.iter(SVG + "font-face-name")), "") or family
        try:
            found = _load(source, element)
        except InputError as error:
            source.damage(f"Another font stands in for {name}. {error}", element)
    if found is None or element is None:
        font = _named(name, wanted)
        return Face(font, font.glyphs.__getitem__, name)
    font, svg = (found.font, found) if isinstance(found, SvgFont) else (found, None)
    glyph = files_of(source).recent.get((font, "characters"), lambda: _characters(font))
    slant, weight = misfits(element)
    is_type3 = svg is not None and bool(svg.drawings) and not any("d" in each.attrib for each in svg.ids)
    # The one that our writer gives a Type 3 font is blank, and would hide a letter that was typed.
    has_missing_glyph = svg is not None and not (is_type3 and OWN_NAMESPACE in source.root.nsmap.values())
    bold, italic = weight and wanted.weight >= _BOLD, slant and wanted.italic
    return Face(font, glyph, name, svg, bold, italic, is_type3, has_missing_glyph, _extras(source, element))


def _extras(source: SvgFile, face: Element) -> Dictionary | None:
    """The extensions in a font's descriptor, and the XMP beside that or beside its program."""
    files = files_of(source)
    extras: Dictionary = {}
    for element in face.iter(PDF + "font-information", SVG + "font-face-uri"):
        with files.package.skipping(source.name, element):
            name = source.resolve(href(element))
            if element.tag.startswith(PDF):
                extras |= font_extras(
                    files.recent.get((name, "descriptor"), partial(_descriptor, source, name))
                )
            if name != source.name and (metadata := files.package.metadata(name)):
                extras["Metadata"] = metadata
    return extras or None


def _characters(font: Font) -> Callable[[str], int | None]:
    if font.descriptor:
        return described_characters(font).get
    if font.character_map.codes:
        return font.glyphs.__getitem__
    from fontTools.agl import toUnicode

    # A reduced font may have nothing but its CFF table (table 16), whose glyphs have names.
    return {toUnicode(font.glyph_name(glyph) or ""): glyph for glyph in reversed(range(font.glyph_count))}.get


def _load(source: SvgFile, face: Element) -> Font | SvgFont | None:
    if (parent := face.getparent()) is not None and parent.tag == SVG + "font":
        return _svg_font(parent, source)
    recent = files_of(source).recent
    found: Font | SvgFont | None = None
    described = face.find(f".//{PDF}font-information")
    if (element := face.find(f".//{SVG}font-face-uri")) is not None:
        name, fragment = source.resolve(href(element)), href(element).partition("#")[2]
        if name == source.name:
            return _svg_font(source.find("#" + fragment)[1], source)
        try:
            found = recent.get((name, fragment), partial(_embedded, source, name, fragment))
        except InputError as error:
            if described is None:
                raise
            source.damage(f"A font is replaced by one that fits its descriptor. {error}", face)
    if found is None and described is not None:
        name = source.resolve(href(described))
        entries: Dictionary = recent.get((name, "descriptor"), partial(_descriptor, source, name))
        is_whole = as_name(entries.get("Subtype")) != "Type0" or "ToUnicode" in entries
        text = "" if is_whole else "".join(sorted(set(text_of(source.root))))
        chosen = () if is_whole else source.keep("chosen glyphs", lambda: _chosen_glyphs(source))
        found = recent.get(
            (name, "substitute", text, chosen), partial(_substitute, source, entries, text, chosen)
        )
    return found


def _embedded(source: SvgFile, name: str, fragment: str) -> Font | SvgFont:
    files = files_of(source)
    data = inventory.clear_font(files.loader.read(name), files.package.document_id)
    if not inventory.is_svg_font(data):
        font = Font.load(data, name=f"The font {name}")
        if damage := font_damage(data, f"The font {name}"):
            source.damage(damage)
        return font
    file = files.parse(data, name)
    holder = file.find("#" + fragment)[1] if fragment else file.root
    if (element := next(holder.iter(SVG + "font"), None)) is None:
        raise InputError(f"There is no font in {name}.")
    return _svg_font(element, file)


def _svg_font(element: Element, source: SvgFile) -> SvgFont:
    type3.make_ordinary(element)
    return svg_font(element, source)


def _descriptor(source: SvgFile, name: str) -> Dictionary:
    part = files_of(source).package.part(name)
    if not (entries := as_dictionary(FONT.read(part.root, part))):
        raise InputError(f"{name} describes no font.")
    return entries


def _chosen_glyphs(source: SvgFile) -> tuple[int, ...]:
    """The ids in all altGlyphs attributes of a file."""
    values = (each.get(PDF + "altGlyphs") or each.get("altGlyphs") or "" for each in source.root.iter())
    words = re.sub(r"\([^()]*\)", " ", " ".join(values)).split()
    ids = {int(word) for word in words if re.fullmatch("[0-9]{1,5}", word)}
    return tuple(sorted(id for id in ids if 0 < id < 0xFFFF))


def _substitute(source: SvgFile, entries: Dictionary, text: str, chosen: tuple[int, ...]) -> Font:
    """A font with the widths of the descriptor. A CID font has just the glyphs that are needed."""
    objects = files_of(source).package.pdf
    if as_name(entries.get("Subtype")) != "Type0":
        from fixedpage.formats.pdf.read.simple_fonts import SimpleFont

        return SimpleFont(objects, entries).font

    from fixedpage.formats.pdf.read.cmaps import collection_texts
    from fixedpage.formats.pdf.read.composite_fonts import CompositeFont

    if not as_list(entries.get("DescendantFonts")):
        raise InputError("Its descriptor has no widths.")
    font = CompositeFont(objects, without(entries, {"Encoding"}))
    descendant = as_dictionary(next(iter(one_or_many(entries.get("DescendantFonts")))))
    if "ToUnicode" in entries:
        cids = _listed_cids(as_list(descendant.get("W")))
    else:
        texts = collection_texts(as_text(as_dictionary(descendant.get("CIDSystemInfo")).get("Ordering")))
        wanted = set(text)
        cids = sorted({*chosen, *(cid for cid in range(1, 0xFFFF) if texts.get(cid) in wanted)})
    return font.font_for(glyph.id for glyph in font.glyphs(b"".join(cid.to_bytes(2) for cid in cids)))


def _listed_cids(widths: list[Value]) -> list[int]:
    """Those that a W array gives widths of their own."""
    runs = ((as_integer(first), len(as_list(second))) for first, second in pairwise(widths))
    return sorted({cid for first, count in runs for cid in range(first, first + count) if 0 < cid < 0xFFFF})
