"""Which fonts an element's text is set in: the file's own faces first, then installed and built-in ones."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any, NamedTuple, Protocol

from fixedpage.containers.xml import Element
from fixedpage.errors import InputError
from fixedpage.fonts import Font, Style
from fixedpage.fonts.damage import font_damage
from fixedpage.fonts.matching import find_font, match_family, style_distance
from fixedpage.formats.svg.names import SVG
from fixedpage.formats.svg.read import values
from fixedpage.formats.svg.read.markup import href
from fixedpage.formats.svg.read.properties import PROPERTIES, USUAL_ZERO_WIDTH, families
from fixedpage.formats.svg.read.svg_file import SvgFile
from fixedpage.formats.svg.read.text.svg_font import Ranges, SvgFont, svg_font, unicode_ranges

_SMALL_CAPS = 0.7
_USUAL_X_HEIGHT = 0.5
_SOURCE = re.compile(r"""(url|local)\(\s*(?:"([^"]*)"|'([^']*)'|([^)]*))""", re.IGNORECASE)


class Styled(Protocol):
    """What choosing a font needs of an element's `State`."""

    style: dict[str, Any]
    source: SvgFile
    page: Element | None


class Face(NamedTuple):
    font: Font
    svg: SvgFont | None = None
    ranges: Ranges = ()
    """The characters for which it may be used. Empty for all."""
    bold: bool = False
    """Bold is to be simulated."""
    italic: bool = False
    small_caps: bool = False
    """Small capitals are to be simulated."""
    adjustment: float = 1.0
    """The factor by which font-size-adjust changes its size."""

    @property
    def scale(self) -> float:
        return self.adjustment * (_SMALL_CAPS if self.small_caps else 1.0)

    def spelled(self, characters: str) -> str:
        """The characters whose glyphs draw these."""
        return characters.upper() if self.small_caps else characters

    def allows(self, character: str) -> bool:
        return not self.ranges or any(low <= ord(character) <= high for low, high in self.ranges)


class _Declared(NamedTuple):
    """A font-face element or an @font-face rule."""

    descriptors: Mapping[str, str]
    places: list[tuple[str, str]]
    """Each is "url" or "local", and an address or a name."""
    base: str | None = None
    element: Element | None = None


def wanted_style(state: Styled) -> Style:
    return Style(state.style["font-weight"], state.style["font-style"], state.style["font-stretch"])


def face_for(font: Font, wanted: Style) -> Face:
    """What the font lacks of the wanted style is simulated."""
    return Face(
        font, bold=wanted.weight >= 600 > font.style.weight, italic=wanted.italic and not font.style.italic
    )


def faces_of(state: Styled) -> list[Face]:
    """The faces that an element's font-family names, in order. There is at least one."""
    names, wanted, source = state.style["font-family"], wanted_style(state), state.source

    def find() -> list[Face]:
        faces = [face for name in names for face in _family(name, wanted, source, state.page)]
        return faces or [face_for(find_font(names, wanted), wanted)]

    faces = source.keep(("faces", names, wanted, state.page), find, state.page)
    if aspect := state.style["font-size-adjust"]:
        return [face._replace(adjustment=aspect / x_height(face.font)) for face in faces]
    return faces


def has_first_choice(state: Styled) -> bool:
    """Whether an element is set in the first family that it names, or in one with the same metrics."""
    names = state.style["font-family"]
    return not names or bool(_family(names[0], wanted_style(state), state.source, state.page))


def x_height(font: Font) -> float:
    """In em."""
    box = font.outline(font.glyphs["x"]).bounds() if font.glyphs["x"] else None
    return box.y1 if box and box.y1 > 0 else _USUAL_X_HEIGHT


def zero_width(state: Styled) -> float:
    """The unit ch in em: the advance of "0" (CSS Values 3 §5.1.1)."""
    for face in faces_of(state):
        if face.allows("0") and (glyph := face.font.glyphs["0"]):
            return face.font.advances[glyph] * face.adjustment
    return USUAL_ZERO_WIDTH


def _family(name: str, wanted: Style, source: SvgFile, page: Element | None) -> list[Face]:
    declared = source.keep("declared faces", lambda: _by_family(source))
    candidates = declared.get((name.lower(), page)) or declared.get((name.lower(), None), [])
    faces: list[Face] = []
    best = None
    for entry in sorted(candidates, key=lambda entry: style_distance(_offered(entry, wanted), wanted)):
        offered = _offered(entry, wanted)
        if best in (None, offered) and (found := _load(entry, source, page)):
            best, font = offered, found.font if isinstance(found, SvgFont) else found
            simulated = face_for(font, wanted)
            ranges = unicode_ranges(entry.descriptors.get("unicode-range", ""))
            bold, italic = simulated.bold and offered.weight < 600, simulated.italic and not offered.italic
            faces.append(Face(font, found if isinstance(found, SvgFont) else None, ranges, bold, italic))
    if not faces and (installed := match_family(name, wanted)):
        return [face_for(installed, wanted)]
    return faces


def _by_family(source: SvgFile) -> dict[tuple[str, Element | None], list[_Declared]]:
    """The declared faces by family name and page. A later rule comes before an earlier one."""
    found: dict[tuple[str, Element | None], list[_Declared]] = {}
    for entry in _declarations(source):
        page = None if entry.element is None else source.page_of(entry.element)
        for name in families(entry.descriptors.get("font-family", "")):
            found.setdefault((name.lower(), page), []).append(entry)
    return found


def _declarations(source: SvgFile) -> Iterator[_Declared]:
    for descriptors, base in reversed(source.sheet.font_faces):
        places = [
            (kind.lower(), "".join(rest).strip())
            for kind, *rest in _SOURCE.findall(descriptors.get("src", ""))
        ]
        yield _Declared(descriptors, places, base)
    for element in source.root.iter(SVG + "font-face"):
        places = [
            ("url", href(child)) if child.tag == SVG + "font-face-uri" else ("local", child.get("name", ""))
            for child in element.iter(SVG + "font-face-uri", SVG + "font-face-name")
        ]
        yield _Declared({str(name): str(value) for name, value in element.items()}, places, None, element)


def _offered(entry: _Declared, wanted: Style) -> Style:
    """The nearest to the wanted style that a face claims to have. By default an element claims all."""

    def nearest(name: str, goal: float) -> float:
        text = entry.descriptors.get(name, "normal" if entry.element is None else "all")
        claims = []
        for word in text.replace(",", " ").split():
            with suppress(ValueError):
                if isinstance(value := PROPERTIES[name].parse(word), int | float):
                    claims.append(value)
        if len(claims) == 2 and "," not in text and min(claims) <= goal <= max(claims):
            return goal
        return min(claims, key=lambda claim: abs(claim - goal), default=goal)

    weight, italic = nearest("font-weight", wanted.weight), nearest("font-style", wanted.italic)
    return Style(int(weight), bool(italic), nearest("font-stretch", wanted.stretch))


def _load(entry: _Declared, source: SvgFile, page: Element | None) -> Font | SvgFont | None:
    """The first of a face's places that has a font."""
    failure = None
    parent = None if entry.element is None else entry.element.getparent()
    if parent is not None and parent.tag == SVG + "font":
        try:
            return svg_font(parent, source)
        except InputError as error:
            failure = error
    for kind, place in entry.places:
        try:
            if kind == "url":
                return _from_address(place, entry.base, source, page)
            if installed := match_family(place):
                return installed
        except InputError as error:
            failure = failure or error
    if failure:
        family = values.quoted(entry.descriptors["font-family"].strip("\"'"))
        source.warn(f"Another font stands in for {family}. {failure}", entry.element)
    return None


def _from_address(address: str, base: str | None, source: SvgFile, page: Element | None) -> Font | SvgFont:
    path, _, fragment = address.partition("#")

    def load() -> Font | SvgFile:
        data = source.load(path, base)
        if data[:64].lstrip(b"\xef\xbb\xbf \t\r\n").startswith((b"<", b"\x1f\x8b")):
            return source.files.parse(data, source.name)
        if damage := font_damage(data, "It"):
            raise InputError(damage)
        return Font.load(data, name="It")

    found = source.keep(("font file", path, base), load) if path else source
    if isinstance(found, Font):
        return found
    element = found.find("#" + fragment, page)[1] if fragment else found.root
    if (font := next(element.iter(SVG + "font"), None)) is None:
        raise InputError(f"There is no font at {values.quoted(address)}.")
    return svg_font(font, found)
