"""From the order in which a line is seen to the order in which it is read: UAX #9, backwards."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from itertools import groupby

from fixedpage.textlayout.characters import RIGHT_TO_LEFT

# Left to right, right to left, digit, separator of digits, sign beside digits, mark; all else is neutral.
_KINDS = {"L": "L", "R": "R", "AL": "R", "EN": "D", "AN": "D", "CS": "s", "ES": "s", "ET": "t", "NSM": "m"}
_NUMBER = re.compile("t*D+(?:sD+)*t*")
_OPENING, _CLOSING = "([{<«‹", ")]}>»›"
_MIRRORED = str.maketrans(_OPENING + _CLOSING, _CLOSING + _OPENING)
_FACING_AWAY = re.compile(r"\w[(\[{«](?!\w)|(?<!\w)[)\]}»]\w")
_PAIRED = re.compile(r"[^()\[\]{}]*[(\[{][^()\[\]{}]*[)\]}]")
_FACING_IN = re.compile(r"\w[)\]}»](?!\w)|(?<!\w)[(\[{«]\w")
# Letters that only ever end a word: Hebrew's final forms, teh marbuta and alef maksura.
_FINAL_ON_RIGHT = re.compile(r"\w[ךםןףץةى](?!\w)")
_FINAL_ON_LEFT = re.compile(r"(?<!\w)[ךםןףץةى]\w")


def is_drawn_backwards(seen: str) -> bool:
    """Whether a producer that knows nothing of direction has set right-to-left words from the left."""
    return len(_FINAL_ON_RIGHT.findall(seen)) > len(_FINAL_ON_LEFT.findall(seen))


def logical_order(texts: Sequence[str], stated: Sequence[bool], rtl: bool) -> list[tuple[int, str]]:
    """The position and text of each cluster of a line, in reading order.

    `texts` is from left to right. `stated` tells for each whether its producer said that it runs from
    right to left, and `rtl` whether the line does.
    """
    levels = _levels(_kinds(texts, stated), rtl)
    order = list(range(len(texts)))
    for least in (2, 1):
        runs = groupby(order, [level >= least for level in levels].__getitem__)
        order = [at for turned, run in runs for at in (reversed(list(run)) if turned else run)]
    read = [(at, texts[at]) for at in order]
    # A producer of visual glyphs may name a bracket by its look, which is the opposite of its meaning.
    turned_text = "".join(text if levels[at] == 1 or text.isalnum() else " " for at, text in read)
    facing_away = len(_FACING_AWAY.findall(turned_text)) > len(_FACING_IN.findall(turned_text))
    if facing_away and not _PAIRED.match(turned_text):
        return [(at, text.translate(_MIRRORED) if levels[at] == 1 else text) for at, text in read]
    return read


def _kinds(texts: Sequence[str], stated: Sequence[bool]) -> str:
    kinds = "".join(_KINDS.get(unicodedata.bidirectional(text[0]), "n") for text in texts)
    if not any(map(RIGHT_TO_LEFT.match, texts)):
        return "".join("R" if is_rtl else kind for kind, is_rtl in zip(kinds, stated, strict=True))
    kinds = _NUMBER.sub(lambda number: "D" * len(number[0]), kinds)
    # In visual order a mark comes before a right-to-left letter, and after a left-to-right one.
    kinds = re.sub("m+(?=R)|(?<=R)m+", lambda marks: "R" * len(marks[0]), kinds)
    kinds = re.sub("(?<=L)m+", lambda marks: "L" * len(marks[0]), kinds)
    fallbacks = ("R" if is_rtl else "n" for is_rtl in stated)
    return "".join(kind if kind in "LRD" else other for kind, other in zip(kinds, fallbacks, strict=True))


def _levels(kinds: str, rtl: bool) -> list[int]:
    def fill(kind: str, pattern: str) -> str:
        return re.sub(pattern, lambda run: kind * len(run[0]), kinds)

    if rtl:
        # A number after a Latin word belongs to it (rule W7), as does all between two Latin words.
        kinds = fill("L", "L(?:[^R]*[LD])?")
        return [2 if kind in "LD" else 1 for kind in kinds]
    runs = [(run.start(), run.end()) for run in re.finditer("R(?:[^L]*R)?", kinds)]
    levels = [0] * len(kinds)
    for start, end in runs:
        levels[start:end] = [2 if kind == "D" else 1 for kind in kinds[start:end]]
    return levels
