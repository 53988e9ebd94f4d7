"""The names and paths by which the structure tree is put together from the pages (§16.4)."""

import re
from functools import lru_cache

_NAME = re.compile(r"(?:[^-/:.]+:)?(\d+(?:\.\d+)*)(?:-[^-/:.]+)?", re.ASCII)

Segment = tuple[bool, int, str]
NodeKey = tuple[str, tuple[Segment, ...], str]
PathKey = tuple[NodeKey, ...]


def _segment_key(segment: str) -> Segment:
    """Digits go by their value, however many they are, and anything else comes after them."""
    if segment.isascii() and segment.isdigit():
        digits = segment.lstrip("0")
        return False, len(digits), digits
    return True, 0, segment


@lru_cache(1024)
def node_key(name: str) -> NodeKey:
    series, _, rest = name.rpartition(":")
    segments, _, tag = rest.partition("-")
    return series, tuple(map(_segment_key, segments.split("."))), tag


def path_key(path: str) -> PathKey:
    """Sorts parents before their children, and siblings in reading order."""
    return tuple(node_key(name) for name in path.split("/") if name)


def is_valid_path(path: str) -> bool:
    matches = map(_NAME.fullmatch, path.split("/")[1:])
    return path.startswith("/") and all(match and match[1].strip("0.") for match in matches)
