"""Splits characters among the faces that can draw them."""

from collections.abc import Iterator
from itertools import groupby

from fixedpage.fonts.shaping import itemize
from fixedpage.formats.svg.names import XML_LANG
from fixedpage.formats.svg.read.state import State
from fixedpage.formats.svg.read.text.font_faces import Face, face_for, wanted_style


def by_face(
    faces: list[Face], characters: str, start: int, end: int, state: State, *, alone: bool = False
) -> Iterator[tuple[Face, int, int, str | None]]:
    """The face, start, end and script of each part of some characters."""
    for face, low, high, script in _by_font(faces, characters, start, end, state, alone):
        if "small-caps" not in state.style["font-variant"] or (
            b"smcp" in face.font.table("GSUB") and not alone
        ):
            yield face, low, high, script
            continue
        for is_small, group in groupby(
            characters[low:high], lambda each: each.islower() and len(each.upper()) == 1
        ):
            yield face._replace(small_caps=is_small), low, (low := low + len(list(group))), script


def _by_font(
    faces: list[Face], characters: str, start: int, end: int, state: State, alone: bool
) -> Iterator[tuple[Face, int, int, str | None]]:
    part, first = characters[start:end], faces[0]
    is_conditional = first.ranges or (first.svg and first.svg.has_languages)
    if (alone or part.isascii()) and not is_conditional and all(map(first.font.glyphs.__getitem__, part)):
        yield first, start, end, None
        return
    wanted = wanted_style(state)
    plain = {face.font: face for face in faces if not face.svg and not face.ranges}
    is_special = any(face.svg or face.ranges for face in faces)
    special = _special_faces(faces, part, alone, state.style[XML_LANG]) if is_special else [None] * len(part)
    for face, group in groupby(special):
        stop = start + len(list(group))
        if face:
            yield face, start, stop, None
        else:
            for item in sorted(
                itemize(characters[start:stop], list(plain), style=wanted), key=lambda item: item.start
            ):
                found = plain.get(item.font) or face_for(item.font, wanted)
                yield found, start + item.start, start + item.end, item.script
        start = stop


def _special_faces(faces: list[Face], characters: str, alone: bool, language: str) -> Iterator[Face | None]:
    """For each character the SVG font, or the face with a unicode-range, that it falls to."""
    at = 0
    while at < len(characters):
        chosen, count = faces[0] if faces[0].svg and faces[0].allows(characters[at]) else None, 1
        for face in faces:
            if not face.svg:
                length = int(bool(face.font.glyphs[characters[at]]))
            elif alone:
                length = face.svg.starts_glyph(characters[at], 0, language)
            else:
                length = face.svg.starts_glyph(characters, at, language)
            if length and face.allows(characters[at]):
                chosen, count = face if face.svg or face.ranges else None, length
                break
        yield from [chosen] * count
        at += count
