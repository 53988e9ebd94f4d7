"""Paper sizes by name or by measure, in points."""

import re

from fixedpage.errors import UsageError

Size = tuple[float, float]

POINTS_PER_MICRON = 72 / 25400

_UNITS = {"mm": 72 / 25.4, "cm": 72 / 2.54, "in": 72.0, "pt": 1.0}
_MEASURES = re.compile(r"(\d+(?:\.\d+)?)\s*[x×]\s*(\d+(?:\.\d+)?)\s*(mm|cm|in|pt)")
_LARGEST = 1_000_000


def _series(prefix: str, width: int, height: int) -> dict[str, Size]:
    """Each size is the one before folded in half, rounded down to a millimetre (ISO 216)."""
    sizes = {}
    for number in range(11):
        sizes[f"{prefix}{number}"] = (width * _UNITS["mm"], height * _UNITS["mm"])
        width, height = height // 2, width
    return sizes


_OTHERS: dict[str, Size] = {
    "Letter": (612, 792),
    "Legal": (612, 1008),
    "Tabloid": (792, 1224),
    "Executive": (522, 756),
    "Statement": (396, 612),
    "Number10": (297, 684),
    "Monarch": (279, 540),
    "DL": (110 * _UNITS["mm"], 220 * _UNITS["mm"]),
}
_PAPERS = {
    name.lower(): size
    for sizes in (
        _series("A", 841, 1189),
        _series("B", 1000, 1414),
        _series("C", 917, 1297),
        _series("JISB", 1030, 1456),
        _OTHERS,
    )
    for name, size in sizes.items()
}


def named_size(name: str) -> Size | None:
    """The upright size of a paper such as "A4" or "letter"."""
    return _PAPERS.get(name.strip().lower())


def paper_size(paper: str) -> Size:
    """The size of a named paper, or of one given as "210x297mm"."""
    if size := named_size(paper):
        return size
    if measures := _MEASURES.fullmatch(paper.strip().lower()):
        width, height = (float(number) * _UNITS[measures[3]] for number in measures.group(1, 2))
        if min(width, height) >= 1 and max(width, height) <= _LARGEST:
            return width, height
    raise UsageError(
        f"{paper!r} is no paper size. Use A0 to A10, B0 to B10, C0 to C10, JISB0 to JISB10, "
        f"{', '.join(_OTHERS)}, or a width and height in mm, cm, in or pt, such as 210x297mm."
    )
