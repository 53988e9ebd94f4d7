"""The options for writing, and the output formats that each applies to."""

from __future__ import annotations

import math
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple, TypedDict

from fixedpage.api.ranges import Pages, parse_ranges
from fixedpage.errors import UsageError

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


class Options(TypedDict, total=False):
    """The keywords of `convert`, `Document.save`, `merge` and `split`."""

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


def settle(options: Options, path: Path | None) -> Settings:
    """Refuse what makes no sense before any input is read."""
    if unknown := sorted(options.keys() - Settings._fields):
        raise UsageError(f"There is no option {unknown[0]!r}.")
    settings = Settings(**{**options, "to": format_name(options.get("to"), path)})  # type: ignore[arg-type]
    for option, formats in _ONLY_FOR.items():
        if getattr(settings, option) and settings.to not in formats:
            raise UsageError(
                f"The option {option!r} is for {' and '.join(formats)} output, not {settings.to}."
            )
    require_dpi(settings.dpi)
    if not isinstance(settings.jobs, int) or settings.jobs < 1:
        raise UsageError("The number of jobs must be a whole number, at least 1.")
    if settings.paper is not None:
        from fixedpage.lower.paper import paper_size

        paper_size(settings.paper)
    if settings.pages is not None:
        if not isinstance(settings.pages, str | int):
            settings = settings._replace(pages=list(settings.pages))  # it may be an iterator
        parse_ranges(settings.pages or "")
    return settings


def require_dpi(dpi: float) -> None:
    if not isinstance(dpi, int | float) or not 0 < dpi < math.inf:
        raise UsageError("The dpi must be a positive number.")


def format_name(to: str | None, path: Path | None) -> str:
    given = to or (path.suffix if path else "")
    name = given.lower().removeprefix(".")
    name = _OTHER_NAMES.get(name, name)
    if name not in FORMATS:
        problem = f"{given!r} is no output format" if given else "The output format is not stated"
        raise UsageError(
            f"{problem}. Give one of {', '.join(FORMATS)} as the extension, or with the option 'to'."
        )
    return name
