"""An index of the fonts on this machine, made on first use from the headers of their files."""

import mmap
import os
import struct
import sys
from collections.abc import Container, Iterator
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple, cast

from fixedpage import budget
from fixedpage.errors import InputError
from fixedpage.fonts import descriptive_tables as small
from fixedpage.fonts import sfnt
from fixedpage.fonts.font import Font
from fixedpage.fonts.style_names import folded
from fixedpage.fonts.traits import Style

_FOLDERS = {
    "win32": ("%SystemRoot%/Fonts", "%LOCALAPPDATA%/Microsoft/Windows/Fonts"),
    "darwin": ("~/Library/Fonts", "/Library/Fonts", "/System/Library/Fonts"),
}
_UNIX_FOLDERS = (
    "$XDG_DATA_HOME/fonts",
    "~/.local/share/fonts",
    "~/.fonts",
    "/usr/local/share/fonts",
    "/usr/share/fonts",
)
_EXTENSIONS = (".ttf", ".otf", ".ttc", ".otc")


class Face(NamedTuple):
    """An installed face. Its `families` and its own `names` are folded."""

    path: str
    number: int
    families: frozenset[str]
    names: frozenset[str]
    style: Style
    fixed_pitch: bool


def folders() -> tuple[str, ...]:
    """Where fonts are looked for. FIXEDPAGE_FONT_PATH replaces the usual places, with none if it is empty."""
    if (path := os.environ.get("FIXEDPAGE_FONT_PATH")) is not None:
        return tuple(filter(None, path.split(os.pathsep)))
    usual = (
        os.path.expanduser(os.path.expandvars(each)) for each in _FOLDERS.get(sys.platform, _UNIX_FOLDERS)
    )
    return tuple(filter(os.path.isabs, usual))


@lru_cache(maxsize=4)
@budget.free_of_charge()
def faces(places: tuple[str, ...]) -> list[Face]:
    """Every face with outlines under these folders, in a fixed order."""
    found: list[Face] = []
    for place in places:
        paths = (os.path.join(folder, name) for folder, _, names in os.walk(place) for name in names)
        for path in sorted(path for path in paths if path.lower().endswith(_EXTENSIONS)):
            with (
                suppress(OSError, ValueError, struct.error),
                open(path, "rb") as file,
                mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as view,
            ):
                found += _faces_in(path, cast(bytes, view))
    return found


def _faces_in(path: str, data: bytes) -> Iterator[Face]:
    for number in range(min(sfnt.face_count(data), 256)):
        spans = sfnt.directory(data, sfnt.face_offset(data, number))
        if not spans.keys() & {"glyf", "CFF "}:
            continue
        name, os2, head, post = (
            data[at : at + min(length, most)]
            for tag, most in (("name", 1 << 17), ("OS/2", 100), ("head", 54), ("post", 16))
            for at, length in [spans.get(tag, (0, 0))]
        )
        strings = small.read_names(name)
        families = _folded_names(strings, small.FAMILY, small.TYPOGRAPHIC_FAMILY)
        names = _folded_names(strings, small.FULL_NAME, small.POSTSCRIPT_NAME)
        yield Face(path, number, families, names, small.read_style(os2, head), any(post[12:16]))


def _folded_names(strings: dict[int, list[str]], *name_ids: int) -> frozenset[str]:
    return frozenset(folded(text) for name_id in name_ids for text in strings.get(name_id, ()))


@lru_cache(maxsize=32)
def load(face: Face) -> Font | None:
    """The font, or None if its file turns out to be unusable."""
    with suppress(OSError, InputError), open(face.path, "rb") as file:
        return Font.load(file.read(), face.number)
    return None


@lru_cache(maxsize=4096)
def coverage(face: Face) -> Container[int]:
    """The code points that a face maps, read without loading the rest of its file."""
    import uharfbuzz as hb

    try:
        return cast(Container[int], hb.Face(hb.Blob.from_file_path(face.path), face.number).unicodes)
    except hb.HarfBuzzError:
        return frozenset()
