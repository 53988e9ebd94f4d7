"""SVG fonts (SVG 1.1 §20), each turned into an OpenType font so that its text stays text."""

import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from fixedpage.containers.xml import Element
from fixedpage.fonts.from_outlines import build_font
from fixedpage.fonts.shaping import Shaped
from fixedpage.formats.svg.names import SVG
from fixedpage.formats.svg.read import values
from fixedpage.formats.svg.read.markup import identifier
from fixedpage.formats.svg.read.non_rendering import NOT_DRAWN
from fixedpage.formats.svg.read.path_data import parse_path
from fixedpage.formats.svg.read.properties import families
from fixedpage.formats.svg.read.svg_file import SvgFile
from fixedpage.geometry import Matrix
from fixedpage.limits import MAX_KERNING_RANGES
from fixedpage.memo import Memo

Ranges = tuple[tuple[int, int], ...]

_FORMS = {
    (False, False): "isolated",
    (False, True): "initial",
    (True, True): "medial",
    (True, False): "terminal",
}
_JOINS_BACK_ONLY = frozenset("آأؤإاةدذرزوٱڈڑژۀۆۇۈۋےۓ")


class _Glyph(NamedTuple):
    id: int
    text: str
    name: str
    form: str
    languages: tuple[str, ...]


class _Side:
    """Finds the kerning pairs, by their index, that have a glyph on one side: "1" is the left."""

    def __init__(self, pairs: list[Element], number: str) -> None:
        self._by_text: dict[str, set[int]] = {}
        self._by_name: dict[str, set[int]] = {}
        self.ranges: list[tuple[int, int, int]] = []
        for index, pair in enumerate(pairs):
            texts = pair.get("u" + number, "")
            for text in filter(None, [texts, *texts.split(",")]):
                self._by_text.setdefault(text, set()).add(index)
            for name in pair.get("g" + number, "").replace(",", " ").split():
                self._by_name.setdefault(name, set()).add(index)
            self.ranges += [(low, high, index) for low, high in unicode_ranges(texts)]

    def pairs(self, glyph: _Glyph) -> set[int]:
        code = ord(glyph.text) if len(glyph.text) == 1 else -1
        in_range = {index for low, high, index in self.ranges[:MAX_KERNING_RANGES] if low <= code <= high}
        return in_range.union(self._by_text.get(glyph.text, ()), self._by_name.get(glyph.name, ()))


def svg_font(element: Element, source: SvgFile) -> "SvgFont":
    return source.keep(("font", element), lambda: SvgFont(element, source))


def unicode_ranges(text: str) -> Ranges:
    """The ranges such as U+26, U+0-7F and U+4?? in a list. Anything else is passed over."""
    ranges = []
    for word in text.upper().replace(" ", "").split(","):
        low, _, high = word[2:].partition("-")
        try:
            if word.startswith("U+"):
                ranges.append((int(low.replace("?", "0"), 16), int(high or low.replace("?", "F"), 16)))
        except ValueError:
            continue
    return tuple(ranges)


def _number(element: Element | None, name: str, default: float) -> float:
    try:
        return default if element is None else values.number(element.get(name, ""))
    except ValueError:
        return default


class SvgFont:
    """`font` has the missing glyph, and then the glyph elements in their order."""

    def __init__(self, element: Element, source: SvgFile) -> None:
        self.source = source
        face, missing = element.find(SVG + "font-face"), element.find(SVG + "missing-glyph")
        self.units_per_em = em = max(_number(face, "units-per-em", 1000), 0) or 1000
        origin = _number(element, "horiz-origin-x", 0), _number(element, "horiz-origin-y", 0)
        self.to_em = Matrix.translation(-origin[0], -origin[1]).then(Matrix.scaling(1 / em))
        self.ids = {glyph: id for id, glyph in enumerate(element.iterchildren(SVG + "glyph"), 1)}
        elements = [missing, *self.ids]
        self.drawings = {
            id: glyph
            for id, glyph in enumerate(elements)
            if glyph is not None and any(child.tag not in NOT_DRAWN for child in glyph)
        }
        """The glyph elements that hold graphics, which a font cannot."""
        self._glyphs = [_Glyph(0, "", "", "", ()), *(_described(glyph, id) for glyph, id in self.ids.items())]
        self.has_languages = any(glyph.languages for glyph in self._glyphs)
        self._by_initial: dict[str, list[_Glyph]] = {}
        for glyph in self._glyphs:
            self._by_initial.setdefault(glyph.text[:1], []).append(glyph)
        pairs = element.findall(SVG + "hkern")
        self._amounts = [_number(pair, "k", 0) / em for pair in pairs]
        left, right = _Side(pairs, "1"), _Side(pairs, "2")
        if max(len(left.ranges), len(right.ranges)) > MAX_KERNING_RANGES:
            source.warn(
                f"A font is kerned by only the first {MAX_KERNING_RANGES} of its Unicode ranges.", element
            )
        self._on_left: Memo[int, set[int]] = Memo(lambda id: left.pairs(self._glyphs[id]))
        self._on_right: Memo[int, set[int]] = Memo(lambda id: right.pairs(self._glyphs[id]))

        paths = [parse_path("" if glyph is None else glyph.get("d", "")) for glyph in elements]
        if not all(path.complete for path in paths):
            source.damage("The data of a glyph has an error, and is drawn up to it.", element)
        default = _number(element, "horiz-adv-x", 0)
        self.advances = [_number(glyph, "horiz-adv-x", default) / em for glyph in elements]
        plain = sorted(
            self._glyphs, key=lambda glyph: (glyph.form not in ("", "isolated"), bool(glyph.languages))
        )
        family = [
            *families("" if face is None else face.get("font-family", "")),
            identifier(element) or "SVG",
        ][0]
        self.font = build_font(
            family,
            [path.geometry.transformed(self.to_em) for path in paths],
            self.advances,
            {ord(glyph.text): glyph.id for glyph in reversed(plain) if len(glyph.text) == 1},
            family=family,
            ascent=_number(face, "ascent", 0.8 * em) / em,
            descent=_number(face, "descent", 0.2 * em) / em,
            units_per_em=round(em) if em >= 256 else 1000,
        )

    def starts_glyph(self, text: str, at: int, language: str) -> int:
        """How many characters from `at` on some glyph stands for, or 0."""
        return next((len(glyph.text) for glyph in self._candidates(text, at, language)), 0)

    def glyph_for(self, character: str, language: str) -> int:
        return next(self._choose(character, language))[0]

    def _candidates(self, text: str, at: int, language: str) -> list[_Glyph]:
        """The language must be one of the glyph's, or a prefix of one (SVG Tiny 1.2 §17.4)."""
        prefix = language.lower() + "-"
        found = []
        for glyph in self._by_initial.get(text[at], ()):
            is_spoken = not glyph.languages or any(f"{tag}-".startswith(prefix) for tag in glyph.languages)
            if is_spoken and text.startswith(glyph.text, at):
                found.append(glyph)
        return found

    def shape(self, text: str, *, rtl: bool, language: str, kern: bool) -> Shaped:
        """At each place the first glyph that fits is taken (SVG 1.1 §20.6)."""
        chosen = list(self._choose(text, language.lower()))
        if rtl:
            chosen.reverse()
        ids = [id for id, _ in chosen]
        advances = [self.advances[id] for id in ids]
        for at in range(len(ids) - 1) if kern and self._amounts else ():
            advances[at] -= self._kern(ids[at], ids[at + 1])
        return Shaped(ids, advances, [(0.0, 0.0)] * len(ids), [text for _, text in chosen])

    def _choose(self, text: str, language: str) -> Iterator[tuple[int, str]]:
        at = 0
        while at < len(text):
            present = self._candidates(text, at, language)
            fitting = [each for each in present if _has_form(each, text, at)]
            glyph = (fitting or present or self._glyphs)[0]
            yield glyph.id, glyph.text or text[at]
            at += len(glyph.text) or 1

    def _kern(self, left: int, right: int) -> float:
        pairs = self._on_left[left] & self._on_right[right]
        return self._amounts[min(pairs)] if pairs else 0.0


def _described(glyph: Element, id: int) -> _Glyph:
    languages = tuple(glyph.get("lang", "").lower().replace(",", " ").split())
    return _Glyph(
        id, glyph.get("unicode", ""), glyph.get("glyph-name", ""), glyph.get("arabic-form", ""), languages
    )


def _has_form(glyph: _Glyph, text: str, at: int) -> bool:
    return not glyph.form or glyph.form == _arabic_form(text, at, at + len(glyph.text))


def _arabic_form(text: str, start: int, end: int) -> str:
    def neighbour(indexes: range) -> str:
        return next((text[at] for at in indexes if not unicodedata.combining(text[at])), " ")

    def joins(first: str, second: str) -> bool:
        letters = all(unicodedata.bidirectional(each) == "AL" and each.isalpha() for each in (first, second))
        return letters and first not in _JOINS_BACK_ONLY and "ء" not in (first, second)

    before, after = neighbour(range(start - 1, -1, -1)), neighbour(range(end, len(text)))
    return _FORMS[joins(before, text[start]), joins(text[end - 1], after)]
