"""Finds a font by family and style, or by a character that it must have, as CSS does."""

from collections.abc import Sequence
from functools import cache, lru_cache
from itertools import islice
from pathlib import Path

from fixedpage.fonts import installed
from fixedpage.fonts.font import Font
from fixedpage.fonts.style_names import Builtin, folded, kind_of_name
from fixedpage.fonts.traits import REGULAR, Style

_DATA = Path(__file__).with_name("data")
_TEXT_FAMILIES = {"sans": "LiberationSans", "serif": "LiberationSerif", "mono": "LiberationMono"}
_POSTSCRIPT_FAMILIES = {"sans": "NimbusSans", "serif": "NimbusRoman", "mono": "NimbusMonoPS"}
_SYMBOL_FILES = {"symbol": "StandardSymbolsPS.cff", "dingbats": "Dingbats.cff"}


def _table(groups: dict[Builtin, str]) -> dict[str, Builtin]:
    return {name: family for family, names in groups.items() for name in names.split()}


# Names that always mean a built-in font, so that the result is the same on every machine.
_GENERIC = _table(
    {
        "sans": "sansserif sans systemui uisansserif uirounded fantasy dialog liberationsans",
        "serif": "serif uiserif cursive math liberationserif",
        "mono": "monospace monospaced mono uimonospace liberationmono",
    }
)
# Families whose metrics a built-in font has.
_SAME_METRICS = _table(
    {
        "sans": "arial arialmt helvetica arimo albany nimbussans nimbussansl freesans",
        "serif": "times timesroman timesnewroman timesnewromanpsmt tinos thorndale nimbusroman freeserif",
        "mono": "courier couriernew couriernewpsmt courierstd cousine cumberland nimbusmono freemono",
        "symbol": "symbol symbolmt standardsymbolsps",
        "dingbats": "zapfdingbats itczapfdingbats dingbats",
    }
)
# Families that share their metrics, of which one may be installed.
_ALIASES = {
    name: group.split()
    for group in (
        "calibri carlito",
        "cambria caladea",
        "georgia gelasio",
        "arialnarrow helveticanarrow liberationsansnarrow nimbussansnarrow",
        "palatino palatinolinotype bookantiqua p052 texgyrepagella",
        "bookman itcbookman bookmanoldstyle urwbookman texgyrebonum",
        "newcenturyschlbk newcenturyschoolbook centuryschoolbook c059 texgyreschola",
        "avantgarde itcavantgardegothic centurygothic urwgothic texgyreadventor",
        "zapfchancery itczapfchancery z003 texgyrechorus",
        "segoeui selawik",
        "bitstreamverasans dejavusans",
        "bitstreamveraserif dejavuserif",
        "bitstreamverasansmono dejavusansmono",
    )
    for name in group.split()
}


def builtin_font(family: Builtin, style: Style = REGULAR) -> Font:
    """A font that comes with fixedpage. "symbol" and "dingbats" have one style, and map Unicode."""
    if family in _SYMBOL_FILES:
        return _bundled(_SYMBOL_FILES[family])
    return _bundled(f"{_TEXT_FAMILIES[family]}-{_face(style)}.ttf")


def postscript_font(family: Builtin, style: Style = REGULAR) -> Font:
    """A font that comes with fixedpage and has the shapes of Helvetica, Times or Courier."""
    return _bundled(f"{_POSTSCRIPT_FAMILIES[family]}-{_face(style)}.cff")


def _face(style: Style) -> str:
    return "Bold" * (style.weight > 500) + "Italic" * bool(style.italic) or "Regular"


@cache
def _bundled(file_name: str) -> Font:
    data = (_DATA / file_name).read_bytes()
    if file_name.endswith(".ttf"):
        return Font(data)
    from fixedpage.fonts.to_opentype import from_program

    return from_program(data).font


def find_font(families: Sequence[str], style: Style = REGULAR) -> Font:
    """The first of `families` that is available. Failing that, the built-in font that their names suggest."""
    for family in families:
        if font := match_family(family, style):
            return font
    return builtin_font(next(filter(None, map(kind_of_name, families)), "sans"), style)


def match_family(family: str, style: Style = REGULAR) -> Font | None:
    """The nearest face of a family, or of one with its metrics. A full or PostScript name finds its face."""
    key = folded(family)
    if key in _GENERIC:
        return builtin_font(_GENERIC[key], style)
    for name in (key, *_ALIASES.get(key, ())):
        for face in _named(installed.folders(), name, style):
            if font := installed.load(face):
                return font
    return builtin_font(_SAME_METRICS[key], style) if key in _SAME_METRICS else None


@lru_cache(maxsize=1024)
def _named(folders: tuple[str, ...], key: str, style: Style) -> list[installed.Face]:
    faces = installed.faces(folders)
    matches = [face for face in faces if key in face.families]
    if not matches:
        matches = [face for face in faces if key in face.names]
    return sorted(matches, key=lambda face: style_distance(face.style, style))


def style_distance(offered: Style, wanted: Style) -> tuple[float, ...]:
    """Sorts faces by the rules of CSS Fonts 4 §5.2: first stretch, then slant, then weight."""
    wider, heavier = offered.stretch - wanted.stretch, offered.weight - wanted.weight
    wrong_stretch = wider > 0 if wanted.stretch <= 100 else wider < 0
    if 400 <= wanted.weight <= 500:
        weight_rank = 2 if offered.weight > 500 else int(heavier < 0)
    else:
        weight_rank = int(heavier > 0 if wanted.weight < 400 else heavier < 0)
    return wrong_stretch, abs(wider), offered.italic != wanted.italic, weight_rank, abs(heavier)


def font_for(character: str, style: Style = REGULAR) -> Font | None:
    """Some font that can draw the character, or None."""
    if (font := builtin_font("sans", style)).glyphs[character]:
        return font
    for face in _covering(installed.folders(), character, style):
        found = installed.load(face)
        if found and _draws(found, character):
            return found
    others: tuple[Builtin, ...] = ("serif", "mono", "symbol", "dingbats")
    for family in others:
        font = builtin_font(family, style)
        if font.glyphs[character]:
            return font
    return None


def _draws(font: Font, character: str) -> bool:
    """Colour fonts map characters to glyphs that have no outline of their own."""
    glyph = font.glyphs[character]
    return bool(glyph and (font.outline(glyph).verbs or not character.isprintable()))


@lru_cache(maxsize=8192)
def _covering(folders: tuple[str, ...], character: str, style: Style) -> list[installed.Face]:
    """The few best faces. A last-resort font maps everything to pictures of scripts."""
    faces = (face for face in _by_preference(folders, style) if "lastresort" not in face.families)
    return list(islice((face for face in faces if ord(character) in installed.coverage(face)), 3))


@lru_cache(maxsize=32)
def _by_preference(folders: tuple[str, ...], style: Style) -> list[installed.Face]:
    def rank(face: installed.Face) -> tuple[bool, tuple[float, ...], bool]:
        is_sans = any(kind_of_name(family) == "sans" for family in face.families)
        return face.fixed_pitch, style_distance(face.style, style), not is_sans

    return sorted(installed.faces(folders), key=rank)
