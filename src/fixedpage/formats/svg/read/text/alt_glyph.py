"""The glyphs that an altGlyph element asks for (SVG 1.1 §10.14). If any is missing, none is used."""

from collections.abc import Iterable

from fixedpage.containers.xml import Element
from fixedpage.errors import InputError
from fixedpage.formats.svg.names import SVG
from fixedpage.formats.svg.read.base_reader import Reader
from fixedpage.formats.svg.read.markup import href
from fixedpage.formats.svg.read.state import State
from fixedpage.formats.svg.read.text.font_faces import Face, faces_of
from fixedpage.formats.svg.read.text.spans import Cluster
from fixedpage.formats.svg.read.text.svg_font import svg_font


def clusters_of(reader: Reader, text: str, element: Element, state: State) -> list[Cluster] | None:
    options: list[list[Element]] = [[element]]
    try:
        if href(element):
            target, found = reader.follow(href(element), state)
            if target.tag == SVG + "altGlyphDef":
                items = target.findall(SVG + "altGlyphItem") or [target]
                options = [item.findall(SVG + "glyphRef") for item in items]
                state = state.child(state.style)
                state.source, state.page = found.source, found.page
    except InputError:
        return None
    return next(filter(None, (_clusters(text, option, state) for option in options)), None)


def _clusters(text: str, references: Iterable[Element], state: State) -> list[Cluster]:
    clusters: list[Cluster] = []
    for reference in references:
        if not (found := _glyph(reference, state)):
            return []
        face, glyph = found
        clusters.append(Cluster("" if clusters else text, glyph, face))
    return clusters


def _glyph(reference: Element, state: State) -> tuple[Face, int] | None:
    if not href(reference):
        face, name = faces_of(state)[0], reference.get("glyphRef", "")
        glyph = (
            int(name) if name.isdecimal() and len(name) < 6 else face.font.harfbuzz.get_glyph_from_name(name)
        )
        return (face, glyph) if glyph and glyph < face.font.glyph_count else None
    try:
        source, element = state.source.find(href(reference), state.page)
    except InputError:
        return None
    parent = element.getparent()
    if element.tag != SVG + "glyph" or parent is None:
        return None
    font = svg_font(parent, source)
    return Face(font.font, font), font.ids[element]
