"""Finds the lines among glyph runs, so that each can be edited as one text with its spaces (§3.3)."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise

from fixedpage.color import Color
from fixedpage.formats.mars.write.svg.type3 import Type3Glyphs
from fixedpage.model import Glyphs, Node
from fixedpage.textlayout.characters import UNSPACED
from fixedpage.textlayout.lines import TAB_EMS
from fixedpage.textlayout.run_cutting import SPACE_EMS, split

_OVERLAP_EMS = 0.3
"""How far kerning may pull a run into the one before."""
_SCRIPT_SHIFT_EMS = 0.6
"""How far a superscript or a subscript may be from its line."""
_SAME_BASELINE_EMS = 1e-4


def lines(nodes: Iterable[Node]) -> Iterator[Node | list[Glyphs]]:
    """The nodes, with each line of several styles as a list. Neighbours of one style become one run."""
    line: list[list[Glyphs]] = []
    for node in nodes:
        is_plain = isinstance(node, Glyphs) and _is_plain(node)
        if line and not (isinstance(node, Glyphs) and is_plain and _carries_on(line[-1][-1], node)):
            yield _finished(line)
            line = []
        if not isinstance(node, Glyphs) or not is_plain:
            yield node
        elif line and _is_alike(line[-1][-1], node):
            line[-1].append(node)
        else:
            line.append([node])
    if line:
        yield _finished(line)


def _finished(line: list[list[Glyphs]]) -> Glyphs | list[Glyphs]:
    runs = list(map(_joined, line))
    return runs if len(runs) > 1 else runs[0]


def _is_plain(run: Glyphs) -> bool:
    is_upright = bool(run.ids) and run.size > 0 and not (run.rtl or run.sideways)
    is_solid = run.stroke is None and (run.fill is None or isinstance(run.fill, Color))
    return is_upright and is_solid and (run.font.descriptor is not None or run.font.rights.embeddable)


def end_of(run: Glyphs) -> float:
    """The x at which its last glyph ends. The last advance may go further."""
    return run.x + (sum(run.advances[:-1]) + run.font.advances[run.ids[-1]]) * run.size


def _carries_on(before: Glyphs, run: Glyphs) -> bool:
    size = max(before.size, run.size)
    gap = (run.x - end_of(before)) / size
    return -_OVERLAP_EMS < gap < TAB_EMS and abs(run.y - before.y) < _SCRIPT_SHIFT_EMS * size


def _is_alike(before: Glyphs, run: Glyphs) -> bool:
    def style(each: Glyphs) -> tuple[object, ...]:
        font = each.face if isinstance(each, Type3Glyphs) else each.font
        return font, each.size, each.fill, each.bold, each.italic, any(each.texts), id(each.font_extras)

    return abs(run.y - before.y) < _SAME_BASELINE_EMS * run.size and style(before) == style(run)


def _joined(runs: list[Glyphs]) -> Glyphs:
    if len(runs) == 1:
        return runs[0]
    advances: list[float] = []
    for run, after in pairwise(runs):
        inner = run.advances[:-1]
        advances += [*inner, (after.x - run.x) / run.size - sum(inner)]
    offsets = [offset for run in runs for offset in run.offsets or [(0.0, 0.0)] * len(run.ids)]
    return replace(
        runs[0],
        ids=[glyph for run in runs for glyph in run.ids],
        texts=[text for run in runs for text in run.texts],
        advances=[*advances, *runs[-1].advances],
        offsets=offsets if any(run.offsets for run in runs) else None,
    )


def word_starts(run: Glyphs) -> set[int]:
    """The glyphs that have a gap, and no space, between them and the word to their left."""
    widths = run.font.advances
    has_gaps = any(
        advance - widths[glyph] > SPACE_EMS for glyph, advance in zip(run.ids, run.advances, strict=True)
    )
    if run.sideways or not (has_gaps or run.offsets):
        return set()
    starts = set()
    for (before, *_), (word, first, _, is_after_space, _) in pairwise(split(run)):
        (left, _, end), (right, start, _) = before[-1], word[0]
        if not is_after_space and _parts_words(left, right, start - end):
            starts.add(first)
    return starts


def has_space_between(before: Glyphs, run: Glyphs) -> bool:
    """Whether a gap alone parts the words of two runs of a line."""
    return _parts_words(before.text, run.text, (run.x - end_of(before)) / max(before.size, run.size))


def _parts_words(left: str, right: str, gap: float) -> bool:
    ends = left[-1:] + right[:1]
    is_spaced_script = len(ends) == 2 and not any(end.isspace() or UNSPACED.match(end) for end in ends)
    return gap > SPACE_EMS and is_spaced_script
