"""A run of glyphs as the attributes of a Glyphs element (XPS §12.1)."""

from collections.abc import Sequence
from itertools import accumulate, pairwise

from fixedpage.containers.xml import escape_attribute
from fixedpage.fonts.true_text import NO_TEXT, UNKNOWN, true_texts
from fixedpage.formats.xps.write.markup import coordinate, number
from fixedpage.geometry import Point
from fixedpage.memo import Memo
from fixedpage.model import Glyphs
from fixedpage.model.nodes import BOLD_WIDENING

_STEPS_PER_EM = 10_000
_FARTHEST = 1e12
_SIMULATIONS = {
    (True, False): "BoldSimulation",
    (False, True): "ItalicSimulation",
    (True, True): "BoldItalicSimulation",
}
_ONE_LINE = str.maketrans("\r\n", "  ")  # the schema's pattern for UnicodeString

_HUNDREDTHS: dict[int, str] = Memo(lambda steps: f"{steps / 100:.12g}", most=20_000)


def glyph_attributes(run: Glyphs) -> str:
    """All but the font and the brush. Every glyph gets its index and its advance."""
    rtl = run.rtl and not run.sideways  # M5.15
    ids, texts = list(run.ids), list(run.texts)
    if ids and not any(texts) and any(map(str.strip, true_texts(run.font, ids, UNKNOWN * len(ids)))):
        texts[0] = NO_TEXT  # Its text is elsewhere, and a reader would take it from the font once more.
    pens = list(accumulate(run.advances, initial=0.0))
    offsets = _offsets(run)
    clusters = _clusters(texts)
    x = run.x
    if rtl:
        # The pen starts at the right and marks the right end of each glyph.
        rights = [pen + _width(run, glyph) for pen, glyph in zip(pens, ids, strict=False)][::-1]
        x += rights[0] * run.size
        pens = [rights[0] - right for right in [*rights, 0.0]]
        offsets = offsets and [(-u, v) for u, v in reversed(offsets)]
        ids.reverse()
        clusters = clusters and clusters[::-1]
        texts.reverse()

    if clusters is not None:
        texts = [text for text, _ in clusters]
    text = "".join(texts)
    attributes = (
        f' FontRenderingEmSize="{number(run.size)}" OriginX="{coordinate(x)}" OriginY="{coordinate(run.y)}"'
        f' Indices="{_indices(ids, pens, offsets, clusters)}"'
    )
    if text:
        escape = "{}" if text[0] == "{" else ""
        attributes += f' UnicodeString="{escape}{escape_attribute(text.translate(_ONE_LINE))}"'
    if rtl:
        attributes += ' BidiLevel="1"'
    if run.sideways:
        attributes += ' IsSideways="true"'
    if run.bold or run.italic:
        attributes += f' StyleSimulations="{_SIMULATIONS[run.bold, run.italic]}"'
    return attributes


def _width(run: Glyphs, glyph: int) -> float:
    width = run.font.advances[glyph]
    return width + BOLD_WIDENING if run.bold and width else width


def _offsets(run: Glyphs) -> list[Point] | None:
    """uOffset and vOffset in ems. A sideways glyph hangs from its top origin (§12.1.6.1)."""
    if not run.sideways:
        return [(dx, -dy) for dx, dy in run.offsets] if run.offsets else None
    offsets = run.offsets or [(0.0, 0.0)] * len(run.ids)
    tops = map(run.font.sideways_metrics, run.ids)
    return [(dx - top_y, top_x - dy) for (dx, dy), (top_x, top_y, _) in zip(offsets, tops, strict=True)]


def _clusters(texts: list[str]) -> list[tuple[str, int]] | None:
    """The text and the number of glyphs of each cluster. None where no mapping is needed.

    A glyph with no text belongs to the one on its left, or at the start to the first that has some.
    """
    whole = "".join(texts)
    if not whole or (len(whole) == len(texts) and all(texts) and max(whole) <= "\uffff"):
        return None
    starts = [index for index, text in enumerate(texts) if text]
    edges = pairwise([0, *starts[1:], len(texts)])
    return [(texts[index], end - start) for index, (start, end) in zip(starts, edges, strict=True)]


def _steps(ems: float) -> int:
    return round(max(-_FARTHEST, min(_FARTHEST, ems)) * _STEPS_PER_EM)


def _indices(
    ids: list[int],
    pens: list[float],
    offsets: Sequence[Point] | None,
    clusters: list[tuple[str, int]] | None,
) -> str:
    # Places are rounded rather than advances, so that errors do not add up (M5.6).
    if abs(sum(pens)) < _FARTHEST:
        wanted = [round(pen * _STEPS_PER_EM) for pen in pens]
    else:
        wanted = list(map(_steps, pens))
    # An advance cannot be negative, so the pen waits and the glyphs behind it are offset.
    places = list(accumulate(wanted, max))
    entries = [
        f"{glyph},{_HUNDREDTHS[end - start]}"
        for glyph, start, end in zip(ids, places, places[1:], strict=False)
    ]
    if offsets or places != wanted:
        for index, (u_ems, v_ems) in enumerate(offsets or [(0.0, 0.0)] * len(ids)):
            u, v = _steps(u_ems) + wanted[index] - places[index], _steps(v_ems)
            if u or v:
                entries[index] += f",{_HUNDREDTHS[u]},{_HUNDREDTHS[v]}" if v else f",{_HUNDREDTHS[u]}"
    index = 0
    for text, count in clusters or ():
        units = len(text) + sum(character > "\uffff" for character in text)
        if (units, count) != (1, 1):
            entries[index] = f"({units}:{count}){entries[index]}"
        index += count
    return ";".join(entries)
