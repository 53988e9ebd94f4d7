"""Splits text into chunks and runs, and finds the glyphs and advances of each."""

import unicodedata
from collections.abc import Callable, Iterator
from functools import partial
from itertools import groupby, pairwise
from typing import NamedTuple

from fixedpage.fonts import bidi
from fixedpage.fonts.shaping import Shaped, shape
from fixedpage.formats.svg.names import XML_LANG
from fixedpage.formats.svg.read.state import State
from fixedpage.formats.svg.read.text.bidi_levels import embedding_levels
from fixedpage.formats.svg.read.text.fallback import by_face
from fixedpage.formats.svg.read.text.font_faces import Face, faces_of
from fixedpage.formats.svg.read.text.spans import TEXT_PATH, Piece, Run, Text

_CONTEXT = 3  # characters
_LIGATURES_OFF = {"liga": 0, "clig": 0}


class Chunk(NamedTuple):
    """What is anchored and reordered as one (SVG 1.1 §10.7.1). The runs are from left to right."""

    start: int
    runs: list[Run]
    is_series: bool = False
    """It stands for a series of chunks, each of one glyph."""


def shape_text(text: Text) -> list[Chunk]:
    """Also gives each piece its runs, in logical order."""
    count = len(text.characters)
    begins = [x is not None or y is not None for x, y in zip(text.xs[:count], text.ys, strict=False)] + [True]
    begins[0] = True
    for span in text.spans:
        if span.element.tag == TEXT_PATH:
            begins[span.end] = True
    chunks: list[Chunk] = []
    stretches: list[tuple[Piece, int, int]] = []
    for piece in text.pieces:
        piece.runs = []
        for start, end, is_series in _segments(piece, begins, text.is_vertical):
            if is_series:
                runs = list(_series(text, piece, start, end))
                chunks.append(Chunk(start, runs, True))
                piece.runs += runs
                continue
            stretches.append((piece, start, end))
            if begins[end]:
                chunks.append(Chunk(stretches[0][1], _chunk_runs(text, stretches)))
                stretches = []
    for chunk in chunks:
        for run in chunk.runs:
            _add_spacing(text, run)
        if chunk.runs and not chunk.is_series:
            last = chunk.runs[-1]  # Letter-spacing lies only between characters (CSS Text 3 §8.2).
            if _is_tracked(text, last.indexes[-1]):
                last.advances[-1] -= last.tracking
    return chunks


def advances_of(text: Text) -> list[float]:
    """The width of each character. That of a cluster is on its first."""
    advances = [0.0] * len(text.characters)
    for chunk in shape_text(text):
        for run in chunk.runs:
            for index, advance in zip(run.indexes, run.advances, strict=True):
                advances[index] += advance
    return advances


def _segments(piece: Piece, begins: list[bool], is_vertical: bool) -> Iterator[tuple[int, int, bool]]:
    """The parts of a piece in different chunks. Characters that are each placed alone form one series."""
    start, end = piece.start, piece.end
    if piece.clusters:
        yield start, end, False
        return
    if not is_vertical and all(begins[start : end + 1]):
        yield start, end, True
        return
    cuts = [start, *(at for at in range(start + 1, end) if begins[at]), end]

    def is_alone(cut: tuple[int, int]) -> bool:
        return not is_vertical and cut[1] - cut[0] == 1 and begins[cut[0]] and begins[cut[1]]

    for alone, group in groupby(pairwise(cuts), is_alone):
        parts = list(group)
        yield from [(parts[0][0], parts[-1][1], True)] if alone else ((*part, False) for part in parts)


def _series(text: Text, piece: Piece, start: int, end: int) -> Iterator[Run]:
    """A character that has a position to itself needs no shaping."""
    state = piece.span.state
    for face, first, last, _ in by_face(faces_of(state), text.characters, start, end, state, alone=True):
        characters = text.characters[first:last]
        if face.svg and face.svg.has_languages:
            language = state.style[XML_LANG]
            ids = [face.svg.glyph_for(each, language) for each in face.spelled(characters)]
        else:
            ids = list(map(face.font.glyphs.__getitem__, face.spelled(characters)))
        widths, size = face.svg.advances if face.svg else face.font.advances, state.font_size * face.scale
        run = Run(piece, face, ids, [widths[id] * size for id in ids], list(characters), range(first, last))
        _check_missing(run)
        yield run


def _chunk_runs(text: Text, stretches: list[tuple[Piece, int, int]]) -> list[Run]:
    levels, base = embedding_levels(text, stretches), stretches[0][1]
    runs: list[Run] = []
    for piece, start, end in stretches:
        state, first = piece.span.state, len(runs)
        faces = faces_of(state)
        if piece.clusters:
            runs += _chosen(piece, levels[start - base])
        else:
            for level, group in groupby(levels[start - base : end - base]):
                stop = start + len(list(group))
                for face, low, high, script in by_face(faces, text.characters, start, stop, state):
                    context = _context(text, piece, low, high, base, levels)
                    runs += _shaped(text, piece, face, low, high, level, script, context)
                start = stop
        piece.runs += runs[first:]
    return [runs[at] for at in bidi.visual_order([run.level for run in runs])]


def _context(text: Text, piece: Piece, start: int, end: int, base: int, levels: list[int]) -> tuple[str, str]:
    """The characters of neighbouring spans that kern or join with a run. Its chunk starts at `base`."""
    level, low, high = levels[start - base], start, end
    if start == piece.start:
        while low > max(base, start - _CONTEXT) and levels[low - 1 - base] == level:
            low -= 1
    if end == piece.end:
        while high < min(base + len(levels), end + _CONTEXT) and levels[high - base] == level:
            high += 1
    return text.characters[low:start], text.characters[end:high]


def _shaped(
    text: Text,
    piece: Piece,
    face: Face,
    start: int,
    end: int,
    level: int,
    script: str | None,
    context: tuple[str, str],
) -> Iterator[Run]:
    state = piece.span.state
    style, size, rtl = state.style, state.font_size * face.scale, bool(level % 2)
    kern = style["kerning"] is None and style["font-kerning"] != "none"
    features = {"kern": int(kern), "smcp": int("small-caps" in style["font-variant"])}
    is_moved = any(text.dxs[start + 1 : end]) or any(text.dys[start + 1 : end]) or any(text.angles[start:end])
    if (
        is_moved
        or style["letter-spacing"].value
        or {"none", "no-common-ligatures"} & {*style["font-variant-ligatures"]}
    ):
        features |= _LIGATURES_OFF
    for upright, characters in _by_orientation(text, face.spelled(text.characters[start:end]), state):
        if face.svg:
            shaped = face.svg.shape(characters, rtl=rtl, language=style[XML_LANG], kern=kern and not upright)
            shaped = _upright(shaped, face) if upright else shaped
        else:
            set_in = partial(
                shape, face.font, rtl=rtl, script=script, language=style[XML_LANG], vertical=upright
            )
            in_context = None
            if any(context) and not text.is_vertical and not face.small_caps:
                in_context = _in_context(set_in, characters, context, features, rtl)
            shaped = in_context or set_in(characters, features=features)
        offsets = None
        if any(map(any, shaped.offsets)):
            offsets = [
                (-y * size, -x * size) if upright else (x * size, -y * size) for x, y in shaped.offsets
            ]
        indexes = _cluster_starts(shaped.texts, start, start := start + len(characters), rtl and not upright)
        advances = [advance * size for advance in shaped.advances]
        if face.small_caps:
            written = (
                text.characters[at : at + len(each)] for at, each in zip(indexes, shaped.texts, strict=True)
            )
            shaped = shaped._replace(texts=list(written))
        if shaped.ids:
            run_level = level & ~1 if upright else level
            run = Run(piece, face, shaped.ids, advances, shaped.texts, indexes, offsets, run_level, upright)
            _check_missing(run)
            yield run


def _in_context(
    set_in: Callable[..., Shaped],
    characters: str,
    context: tuple[str, str],
    features: dict[str, int],
    rtl: bool,
) -> Shaped | None:
    """The glyphs of characters that are shaped among others. None if a cluster must reach into those."""
    whole = context[0] + characters + context[1]
    start, end = len(context[0]), len(whole) - len(context[1])
    for tried in (features, features | _LIGATURES_OFF):
        shaped = set_in(whole, features=tried)
        indexes = _cluster_starts(shaped.texts, 0, len(whole), rtl)
        if start in indexes and (end in indexes or end == len(whole)):
            kept = [at for at, index in enumerate(indexes) if start <= index < end]
            own = slice(kept[0], kept[-1] + 1)
            return Shaped(shaped.ids[own], shaped.advances[own], shaped.offsets[own], shaped.texts[own])
    return None


def _by_orientation(text: Text, characters: str, state: State) -> Iterator[tuple[bool, str]]:
    """In vertical text full-width characters stand upright, and others are turned (SVG 1.1 §10.7.3)."""
    angle = state.style["glyph-orientation-vertical"]
    if not text.is_vertical or angle is not None:
        yield text.is_vertical and angle == 0, characters
        return
    for upright, group in groupby(characters, lambda each: unicodedata.east_asian_width(each) in "WF"):
        yield upright, "".join(group)


def _upright(shaped: Shaped, face: Face) -> Shaped:
    offsets = [(-advance / 2, -face.font.ascent) for advance in shaped.advances]
    return shaped._replace(advances=[1.0] * len(offsets), offsets=offsets)


def _cluster_starts(texts: list[str], start: int, end: int, rtl: bool) -> list[int]:
    indexes, index, at = [], start, end if rtl else start
    for text in texts:
        if text:
            index = at - len(text) if rtl else at
            at = index if rtl else at + len(text)
        indexes.append(index)
    return indexes


def _chosen(piece: Piece, level: int) -> Iterator[Run]:
    """The runs of a piece whose glyphs an altGlyph element chose."""
    at, size = piece.start, piece.span.state.font_size
    for face, clusters in groupby(piece.clusters or (), lambda cluster: cluster.face):
        ids, texts, indexes = [], [], []
        for cluster in clusters:
            ids.append(cluster.glyph)
            texts.append(cluster.text)
            indexes.append(at)
            at += len(cluster.text) or 1
        advances = [face.font.advances[id] * size for id in ids]
        yield Run(piece, face, ids, advances, texts, indexes, level=level & ~1)


def _check_missing(run: Run) -> None:
    """A control character that the font lacks is blank. An SVG font has its own glyph for what is missing."""
    if run.face.svg or all(run.ids):
        return
    for at, (id, text) in enumerate(zip(run.ids, run.texts, strict=True)):
        if id or not text:
            continue
        if unicodedata.category(text[0]) in ("Cc", "Cf", "Zl", "Zp"):
            run.ids[at], run.advances[at] = run.face.font.glyphs[" "], 0.0
        else:
            span = run.piece.span
            span.state.source.warn(
                "No font has some characters of a text, which are drawn as boxes.", span.element
            )


def _is_tracked(text: Text, index: int) -> bool:
    """Letters that join are not pulled apart (CSS Text 3 §8.2.1)."""
    return index not in text.hanging and unicodedata.bidirectional(text.characters[index]) != "AL"


def _add_spacing(text: Text, run: Run) -> None:
    state = run.piece.span.state
    style = state.style
    letter, word = state.resolve(style["letter-spacing"]), state.resolve(style["word-spacing"])
    if style["kerning"]:
        letter += state.resolve(style["kerning"])
    if not (letter or word or text.hanging):
        return
    for at in run.cluster_ends():
        index = run.indexes[at]
        character = text.characters[index]
        if index in text.hanging:
            run.advances[at] = 0.0
        elif _is_tracked(text, index):
            run.advances[at] += letter + word * (character in " \N{NO-BREAK SPACE}")
            run.tracking = letter
