"""The options for reading and writing, and the output formats that each applies to."""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple, TypedDict

from fixedpage.errors import UsageError
from fixedpage.limits import DEFAULT_LIMITS, Limits
from fixedpage.pipeline.guard import require_limits
from fixedpage.pipeline.page_ranges import Pages, parse_ranges

FORMATS = ("pdf", "png", "jpg", "tif", "xps", "oxps", "mars", "pdfxml", "svg", "html", "txt", "md", "json")
DEFAULT_DPI = 150.0

_OTHER_NAMES = {
    "jpeg": "jpg",
    "tiff": "tif",
    "htm": "html",
    "text": "txt",
    "markdown": "md",
    "openxps": "oxps",
}
_ONLY_FOR = {
    "transparent": ("png", "tif"),
    "gray": ("png", "jpg", "tif"),
    "pdfa": ("pdf",),
    "interleave": ("xps", "oxps"),
}


class ReadOptions(TypedDict, total=False):
    """The keywords of every function that reads a document."""

    password: str | None
    strict: bool
    """Raise `StrictError` instead of giving a warning."""
    limits: Limits
    resources: str | os.PathLike[str] | None
    """A folder whose files a loose SVG may refer to, besides those in its own."""


class Reading(NamedTuple):
    """`ReadOptions`, with their defaults."""

    password: str | None = None
    strict: bool = False
    limits: Limits = DEFAULT_LIMITS
    resources: str | os.PathLike[str] | None = None


class Options(TypedDict, total=False):
    """The keywords of every function that writes a document."""

    to: str | None
    """The output format. By default it is the target's extension."""
    pages: Pages | None
    dpi: float
    transparent: bool
    gray: bool
    pdfa: bool
    print_layout: bool
    paper: str | None
    interleave: bool
    overwrite: bool
    """If false, a file whose name is taken is written as "name (2).pdf"."""
    jobs: int
    """The most processes to use."""
    progress: Callable[[int, int], None] | None
    """Called with the pages done so far, and their total."""


class ConvertOptions(ReadOptions, Options, total=False):
    """The keywords of the functions that do both."""


class Settings(NamedTuple):
    """`Options`, checked and with their defaults."""

    to: str
    pages: Pages | None = None
    dpi: float = DEFAULT_DPI
    transparent: bool = False
    gray: bool = False
    pdfa: bool = False
    print_layout: bool = False
    paper: str | None = None
    interleave: bool = False
    overwrite: bool = True
    jobs: int = 1
    progress: Callable[[int, int], None] | None = None


def settle_both(options: Mapping[str, Any], target: object) -> tuple[Reading, Settings]:
    reading = {name: value for name, value in options.items() if name in Reading._fields}
    writing = {name: value for name, value in options.items() if name not in reading}
    return settle_reading(reading), settle(writing, target)


def settle_reading(options: Mapping[str, Any]) -> Reading:
    _require_known(options, Reading._fields)
    reading = Reading(**options)
    require_limits(reading.limits)
    if not isinstance(reading.password, str | None):
        raise UsageError("The password must be a string.")
    if reading.resources is None:
        return reading
    if not isinstance(reading.resources, str | os.PathLike):
        raise UsageError("The option 'resources' must be the path of a folder.")
    return reading._replace(resources=os.path.abspath(reading.resources))


def _require_known(options: Mapping[str, Any], names: Sequence[str]) -> None:
    if unknown := sorted(options.keys() - names):
        raise UsageError(f"There is no option {unknown[0]!r} here. There are: {', '.join(names)}.")


def settle(options: Mapping[str, Any], target: object) -> Settings:
    """Refuse what makes no sense before any input is read."""
    _require_known(options, Settings._fields)
    settings = Settings(**{**options, "to": format_name(options.get("to"), target)})
    for option, formats in _ONLY_FOR.items():
        if getattr(settings, option) and settings.to not in formats:
            raise UsageError(
                f"The option {option!r} is for {' and '.join(formats)} output, not {settings.to}."
            )
    require_dpi(settings.dpi)
    if not isinstance(settings.jobs, int) or settings.jobs < 1:
        raise UsageError("The number of jobs must be a whole number, at least 1.")
    if settings.paper is not None:
        from fixedpage.imposition.paper import paper_size

        paper_size(str(settings.paper))
    if settings.pages is not None:
        pages = settings.pages
        if isinstance(pages, Iterable) and not isinstance(pages, str):
            pages = list(pages)  # it may be an iterator
        parse_ranges(pages)
        settings = settings._replace(pages=pages)
    if settings.progress is not None and not callable(settings.progress):
        raise UsageError("The option 'progress' must be a function of the pages done and their total.")
    return settings


def require_dpi(dpi: float) -> None:
    if not isinstance(dpi, int | float) or not 0 < dpi < math.inf:
        raise UsageError("The dpi must be a positive number.")


def format_name(to: str | None, target: object = None) -> str:
    """A file object may have a name too."""
    path = target if isinstance(target, str | os.PathLike) else getattr(target, "name", None)
    given = str(to or (Path(path).suffix if isinstance(path, str | os.PathLike) else ""))
    name = given.lower().removeprefix(".")
    name = _OTHER_NAMES.get(name, name)
    if name not in FORMATS:
        problem = f"{given!r} is no output format" if given else "The output format is not stated"
        raise UsageError(
            f"{problem}. Give one of {', '.join(FORMATS)} as the extension, or with --to (in Python, to=)."
        )
    return name
