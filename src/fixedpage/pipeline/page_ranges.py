"""Page ranges, and file names with a place for the number of a page or a table."""

import os
import re
from collections.abc import Iterable
from pathlib import Path

from fixedpage.errors import UsageError

Pages = str | int | Iterable[int]
"""Page numbers from 1, or ranges of them: "1-3,7", "4-", "-2", "9-1", "last"."""

_RANGE = re.compile(r"\s*(\d{1,18}|last)?\s*(-)?\s*(\d{1,18}|last)?\s*", re.ASCII)
_PLACEHOLDERS = {unit: re.compile(rf"\{{{unit}(?::0?(\d)d?)?\}}") for unit in ("page", "table")}
_PRINTF_NUMBER = re.compile(r"%(?:0?([1-9]))?d")


def page_indices(pages: Pages | None, count: int) -> list[int]:
    if pages is None:
        return list(range(count))
    indices: list[int] = []
    for first, last in parse_ranges(pages):
        start, end = first or count, last or count
        if max(start, end) > count:
            having = "1 page" if count == 1 else f"{count:,} pages"
            raise UsageError(f"There is no page {max(start, end)}: the document has {having}.")
        step = 1 if start <= end else -1
        indices += range(start - 1, end - 1 + step, step)
    return indices


def parse_ranges(pages: Pages) -> list[tuple[int | None, int | None]]:
    """The first and last number of each range. None is the last page."""
    if isinstance(pages, int):
        pages = [pages]
    if not isinstance(pages, Iterable):
        raise UsageError(f'Pages are given like "1-3,7" or [1, 2, 3, 7], not as {pages!r}.')
    parts = pages.split(",") if isinstance(pages, str) else list(map(str, pages))
    if not isinstance(pages, str) and not all(map(str.isdecimal, parts)):
        raise UsageError('Pages are numbered from 1, and given like "1-3,7" or [1, 2, 3, 7].')
    ranges = list(map(_range, parts))
    if not ranges:
        raise UsageError("No pages are selected.")
    return ranges


def _range(text: str) -> tuple[int | None, int | None]:
    match = _RANGE.fullmatch(text)
    if not match or not (match[1] or match[3]) or (match[3] and not match[2]):
        raise UsageError(f"{text.strip()!r} is no page range. Write ranges like 1-3,7,10-.")
    ends = match[1] or "1", (match[3] or "last") if match[2] else match[1]
    first, last = (None if end == "last" else int(end) for end in ends)
    if 0 in (first, last):
        raise UsageError("Pages are numbered from 1.")
    return first, last


class Verbatim(str):
    """A name that is made from the names of other files, so that `{page}` in it means nothing."""


def is_pattern(name: object, unit: str = "page") -> bool:
    if isinstance(name, Verbatim) or not isinstance(name, str | os.PathLike):
        return False
    return _PLACEHOLDERS[unit].search(os.fspath(name)) is not None


def printf_hint(name: object) -> str | None:
    """Advice for a file name with `%d`, which other programs take for the page's number."""
    if isinstance(name, Verbatim) or not isinstance(name, str | os.PathLike):
        return None
    match = _PRINTF_NUMBER.search(os.path.basename(name))
    if not match:
        return None
    placeholder = f"{{page:0{match[1]}}}" if match[1] else "{page}"
    return f"{match[0]} in the output's name stays as it is. For the page's number, write {placeholder}."


def filled(pattern: Path, number: int, unit: str = "page") -> Path:
    """`{page}` becomes the number, and `{page:03}` has leading zeros."""
    return Path(_PLACEHOLDERS[unit].sub(lambda match: str(number).zfill(int(match[1] or 0)), str(pattern)))


def numbered(path: Path, number: int | str) -> Path:
    return path.with_name(f"{path.stem}-{number}{path.suffix}")
