"""The Unicode bidirectional algorithm (UAX #9). Comments name its rules."""

import unicodedata
from collections.abc import Iterator, Sequence
from itertools import groupby

_MAX_DEPTH = 125
_MAX_BRACKETS = 63
_EMBEDDINGS = {"RLE": (True, ""), "LRE": (False, ""), "RLO": (True, "R"), "LRO": (False, "L")}
_INITIATORS = frozenset({"RLI", "LRI", "FSI"})
_ISOLATES = _INITIATORS | {"PDI"}
_REMOVED = frozenset({*_EMBEDDINGS, "PDF", "BN"})
_NEUTRAL = _ISOLATES | {"B", "S", "WS", "ON"}
_RIGHTWARD_ONLY = frozenset({"L", "EN", "ES", "ET", "CS", "NSM", "BN", "B", "S", "WS", "ON"})
_STRONG = {"L": "L", "R": "R", "AL": "R", "EN": "R", "AN": "R"}
_IRREGULAR_PAIRS = {"\u298d": "\u2990", "\u298f": "\u298e"}


def _kinds(text: str) -> list[str]:
    return [unicodedata.bidirectional(character) or "L" for character in text]


def is_rtl(text: str) -> bool:
    """Whether the first strong character outside isolates is right-to-left (P2, P3)."""
    kinds = _kinds(text)
    return _starts_rtl(kinds, 0, len(kinds), _isolate_ends(kinds))


def levels(text: str, base_rtl: bool = False) -> list[int]:
    """The embedding level of each character, with every paragraph set as one line."""
    kinds = _kinds(text)
    if not base_rtl and _RIGHTWARD_ONLY.issuperset(kinds):
        return [0] * len(text)
    result: list[int] = []
    for at, kind in enumerate(kinds, 1):
        if kind == "B" or at == len(kinds):
            result += _paragraph(text[len(result) : at], kinds[len(result) : at], int(base_rtl))
    return result


def visual_order(levels: Sequence[int]) -> list[int]:
    """The indexes of items with these levels, from left to right (L2)."""
    order = list(range(len(levels)))
    for level in range(max(levels, default=0), (min(levels, default=0) | 1) - 1, -1):
        for start, end in _stretches([each >= level for each in levels]):
            order[start:end] = order[start:end][::-1]
    return order


def _stretches(flags: list[bool]) -> Iterator[tuple[int, int]]:
    """The start and end of each run of true values."""
    end = 0
    for flag, run in groupby(flags):
        start, end = end, end + len(list(run))
        if flag:
            yield start, end


def _isolate_ends(kinds: list[str]) -> dict[int, int]:
    """The matching PDI of each isolate initiator that has one (BD9)."""
    ends, opened = {}, []
    for at, kind in enumerate(kinds):
        if kind in _INITIATORS:
            opened.append(at)
        elif kind == "PDI" and opened:
            ends[opened.pop()] = at
    return ends


def _starts_rtl(kinds: list[str], at: int, end: int, ends: dict[int, int]) -> bool:
    while at < end and kinds[at] not in ("L", "R", "AL"):
        at = ends.get(at, end) if kinds[at] in _INITIATORS else at + 1
    return at < end and kinds[at] != "L"


def _direction(level: int) -> str:
    return "LR"[level % 2]


def _paragraph(text: str, original: list[str], base: int) -> list[int]:
    ends, kinds = _isolate_ends(original), list(original)
    explicit = _explicit_levels(kinds, base, ends)
    result = list(explicit)
    for sequence, before, after in _run_sequences(original, explicit, base, ends):
        level = explicit[sequence[0]]
        types = [kinds[at] for at in sequence]
        marks = [kind == "NSM" for kind in types]
        _resolve_weak(types, before)
        _resolve_brackets(types, [text[at] for at in sequence], marks, before, _direction(level))
        for start, end in _stretches([kind in _NEUTRAL for kind in types]):  # N1, N2
            left = _STRONG[types[start - 1]] if start else before
            right = _STRONG[types[end]] if end < len(types) else after
            types[start:end] = [left if left == right else _direction(level)] * (end - start)
        for at, kind in zip(sequence, types, strict=True):  # I1, I2
            result[at] += (kind != "R") if level % 2 else {"L": 0, "R": 1}.get(kind, 2)
    for at, kind in enumerate(original):
        if kind in _REMOVED:
            result[at] = result[at - 1] if at else base
    is_trailing = True
    for at in reversed(range(len(original))):  # L1
        kind = original[at]
        is_trailing = kind in ("B", "S") or (is_trailing and (kind == "WS" or kind in _ISOLATES | _REMOVED))
        if is_trailing:
            result[at] = base
    return result


def _explicit_levels(kinds: list[str], base: int, ends: dict[int, int]) -> list[int]:
    """X1 to X8. Overrides are applied to `kinds`."""
    stack = [(base, "", False)]  # Level, override, and whether an isolate began it.
    result, original = [], list(kinds)
    excess_isolates = excess_embeddings = isolates = 0
    for at, kind in enumerate(original):
        if kind == "PDI" and excess_isolates:
            excess_isolates -= 1
        elif kind == "PDI" and isolates:
            excess_embeddings, isolates = 0, isolates - 1
            while not stack.pop()[2]:
                pass
        elif kind == "PDF" and not excess_isolates:
            if excess_embeddings:
                excess_embeddings -= 1
            elif len(stack) > 1 and not stack[-1][2]:
                stack.pop()
        level, override, _ = stack[-1]
        result.append(base if kind == "B" else level)
        if override and kind != "B":
            kinds[at] = override
        if kind in _EMBEDDINGS or kind in _INITIATORS:
            rtl, override = _EMBEDDINGS.get(kind, (kind == "RLI", ""))
            if kind == "FSI":
                rtl = _starts_rtl(original, at + 1, ends.get(at, len(kinds)), ends)
            level = (level + 1) | 1 if rtl else (level + 2) & ~1
            if level <= _MAX_DEPTH and not excess_isolates and not excess_embeddings:
                stack.append((level, override, kind in _INITIATORS))
                isolates += kind in _INITIATORS
            elif kind in _INITIATORS:
                excess_isolates += 1
            elif not excess_isolates:
                excess_embeddings += 1
    return result


def _run_sequences(
    kinds: list[str], explicit: list[int], base: int, ends: dict[int, int]
) -> Iterator[tuple[list[int], str, str]]:
    """X9, X10: the indexes in each isolating run sequence, and the directions before and after it."""
    kept = [at for at, kind in enumerate(kinds) if kind not in _REMOVED]
    runs = [list(run) for _, run in groupby(kept, explicit.__getitem__)]
    around = [base, *(explicit[run[0]] for run in runs), base]
    waiting: dict[int, tuple[list[int], str]] = {}
    starts = {run[0] for run in runs}
    for number, run in enumerate(runs):
        level = around[number + 1]
        sequence, before = waiting.pop(run[0], ([], _direction(max(level, around[number]))))
        sequence += run
        if ends.get(run[-1]) in starts:
            waiting[ends[run[-1]]] = sequence, before
        else:
            following = base if kinds[run[-1]] in _INITIATORS else around[number + 2]
            yield sequence, before, _direction(max(level, following))


def _resolve_weak(types: list[str], before: str) -> None:
    previous = strong = before
    for at, kind in enumerate(types):
        if kind == "NSM":  # W1
            kind = "ON" if previous in _ISOLATES else previous
        previous = kind
        strong = kind if kind in ("L", "R", "AL") else strong
        if (kind, strong) == ("EN", "AL"):  # W2
            kind = "AN"
        elif kind == "AL":  # W3
            kind = "R"
        types[at] = kind
    for at in range(1, len(types) - 1):  # W4
        number = types[at - 1]
        if number == types[at + 1] and (types[at], number) in (("ES", "EN"), ("CS", "EN"), ("CS", "AN")):
            types[at] = number
    for start, end in _stretches([kind == "ET" for kind in types]):  # W5
        if "EN" in types[max(start - 1, 0) : end + 1]:
            types[start:end] = ["EN"] * (end - start)
    strong = before
    for at, kind in enumerate(types):
        if kind in ("L", "R"):
            strong = kind
        elif kind in ("ES", "ET", "CS"):  # W6
            types[at] = "ON"
        elif kind == "EN" and strong == "L":  # W7
            types[at] = "L"


def _closing_bracket(character: str) -> str | None:
    """The partner of an opening bracket, which is the next closing one in the code chart."""
    if unicodedata.category(character) != "Ps" or not unicodedata.mirrored(character):
        return None
    following = (chr(ord(character) + step) for step in (1, 2))
    return _IRREGULAR_PAIRS.get(character) or next(
        (c for c in following if unicodedata.category(c) == "Pe"), None
    )


def _bracket_pairs(types: list[str], characters: list[str]) -> list[tuple[int, int]]:
    """BD16."""
    pairs: list[tuple[int, int]] = []
    opened: list[tuple[str, int]] = []
    for at, kind in enumerate(types):
        if kind != "ON":
            continue
        character = unicodedata.normalize("NFC", characters[at])[0]
        if closing := _closing_bracket(character):
            if len(opened) == _MAX_BRACKETS:
                return []
            opened.append((closing, at))
        elif depths := [depth for depth, (closing, _) in enumerate(opened) if closing == character]:
            pairs.append((opened[depths[-1]][1], at))
            del opened[depths[-1] :]
    return sorted(pairs)


def _resolve_brackets(
    types: list[str], characters: list[str], marks: list[bool], before: str, own: str
) -> None:
    """N0. `own` is the embedding's direction, and `marks` tells which characters were nonspacing marks."""
    context, scanned = before, 0
    for opening, closing in _bracket_pairs(types, characters):
        for kind in types[scanned:opening]:
            context = _STRONG.get(kind, context)
        scanned = opening
        inside = {_STRONG[kind] for kind in types[opening:closing] if kind in _STRONG}
        if not inside:
            continue
        for at in (opening, closing):
            types[at] = own if own in inside else context
            while at + 1 < len(types) and marks[at + 1]:
                at += 1
                types[at] = types[at - 1]
