"""The table of formats. A new format is a folder in `fixedpage.formats`, and a row here.

Functions are named as "module:function" within that package, and imported when they are first needed.
"""

import os
from collections.abc import Callable, Mapping
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

from fixedpage.errors import UsageError
from fixedpage.formats.xps.names import OPENXPS, XPS


class InputFormat(NamedTuple):
    """A format that can be read. `detection` tells it from a file's content."""

    extensions: tuple[str, ...]
    read: str
    """`(file, ReadContext) -> Document`"""
    check: str | None = None
    """`(file, Limits) -> list[Finding]`"""
    read_folder: str | None = None
    """Like `read`, for an unpacked package."""
    check_folder: str | None = None


class OutputFormat(NamedTuple):
    """A format that can be written. Its functions also get `arguments` and `options` as keywords."""

    write: str | None
    """`(document, out, WriteContext)`, for all pages in one file. None if a file holds only one page."""
    write_pages: str | None = None
    """`(document, WriteContext, paths) -> Iterator[bytes]`, where a file of one page is written otherwise."""
    write_folder: str | None = None
    """`(document, folder, WriteContext)`, for an unpacked package."""
    write_tables: str | None = None
    """`(document, WriteContext) -> Iterator[bytes]`, for a file of each table."""
    arguments: Mapping[str, object] = {}
    options: tuple[str, ...] = ()
    """The write options that are for this format, and not for all."""
    other_names: tuple[str, ...] = ()
    is_text: bool = False
    """Whether it can be shown on a terminal."""
    is_searchable: bool = False
    """Whether people expect to search its pages, and get a note on those that have no text."""
    has_forms: bool = False
    """Whether it keeps PDF's interactive forms."""
    has_text: bool = True
    """Whether it holds characters, and not just pixels."""


INPUT_FORMATS = {
    "xps": InputFormat(
        (".xps", ".oxps", ".dwfx"), "xps.read:read", "xps.check:check", read_folder="xps.read:read_folder"
    ),
    "mars": InputFormat(
        (".mars", ".pdfxml"),
        "mars.read:read",
        "mars.check:check",
        read_folder="mars.read:read_folder",
        check_folder="mars.check:check_folder",
    ),
    "svg": InputFormat((".svg", ".svgz"), "svg.read:read", "svg.check:check"),
    "pdf": InputFormat((".pdf",), "pdf.read:read"),
}

_XPS = OutputFormat("xps.write:write", options=("interleave", "context_colors"))
_MARS = OutputFormat(
    "mars.write:write", write_folder="mars.write:write", options=("recipients",), has_forms=True
)
_IMAGE_OPTIONS = ("dpi", "width", "height", "gray")

OUTPUT_FORMATS = {
    "pdf": OutputFormat(
        "pdf.write:write",
        options=("pdfa", "pdfa_level", "pdfua", "encrypt"),
        is_searchable=True,
        has_forms=True,
    ),
    "png": OutputFormat(None, "raster:png_pages", options=(*_IMAGE_OPTIONS, "transparent"), has_text=False),
    "jpg": OutputFormat(
        None, "raster:jpeg_pages", options=(*_IMAGE_OPTIONS, "quality"), other_names=("jpeg",), has_text=False
    ),
    "tif": OutputFormat(
        "raster:write_tiff",
        "raster:tiff_pages",
        options=(*_IMAGE_OPTIONS, "transparent"),
        other_names=("tiff",),
        has_text=False,
    ),
    "xps": _XPS._replace(arguments={"dialect": XPS}),
    "oxps": _XPS._replace(arguments={"dialect": OPENXPS}, other_names=("openxps",)),
    "mars": _MARS._replace(arguments={"version": "0.8"}),
    "pdfxml": _MARS._replace(arguments={"version": "0.9"}),
    "svg": OutputFormat("svg.write:write", "svg.write:linked_pages"),
    "html": OutputFormat("html.write:write", other_names=("htm",), is_searchable=True),
    "txt": OutputFormat("text:write_text", options=("layout",), other_names=("text",), is_text=True),
    "md": OutputFormat("text:write_markdown", options=("images",), other_names=("markdown",), is_text=True),
    "json": OutputFormat("text:write_json", is_text=True),
    "csv": OutputFormat("spreadsheet.csv:write", write_tables="spreadsheet.csv:table_files", is_text=True),
    "xlsx": OutputFormat("spreadsheet.xlsx:write", write_tables="spreadsheet.xlsx:table_files"),
}

EXTENSIONS = {extension: name for name, row in INPUT_FORMATS.items() for extension in row.extensions}
"""The input format that a name claims. Only the content decides how a file is read."""


def load(function: str | None) -> Callable[..., Any]:
    """The function that a cell of the table names."""
    assert function
    module, _, name = function.partition(":")
    found: Callable[..., Any] = getattr(import_module(f"fixedpage.formats.{module}"), name)
    return found


def format_name(to: str | None, target: object = None) -> str:
    """The key of the output format that `to` names, or else the extension of a path or a file object."""
    path = target if isinstance(target, str | os.PathLike) else getattr(target, "name", None)
    extension = Path(path).suffix if isinstance(path, str | os.PathLike) else ""
    given = str(to or extension)
    wanted = given.lower().removeprefix(".")
    for name, row in OUTPUT_FORMATS.items():
        if wanted == name or wanted in row.other_names:
            return name
    problem = f"{given!r} is no output format" if given else "The output format is not stated"
    raise UsageError(
        f"{problem}. Give one of {', '.join(OUTPUT_FORMATS)} as the extension, or with --to (in Python, to=)."
    )
