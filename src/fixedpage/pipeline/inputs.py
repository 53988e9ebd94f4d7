"""Where a document comes from, and what its format is."""

from __future__ import annotations

import os
import re
import stat
from io import BytesIO
from pathlib import Path
from typing import BinaryIO, Literal, Self

from fixedpage.containers import ole
from fixedpage.containers.xml import wide_encoding
from fixedpage.containers.zip import ZipReader
from fixedpage.errors import InputError, UsageError, reason

PathLike = str | os.PathLike[str]
Source = PathLike | bytes | bytearray | memoryview | BinaryIO
Kind = Literal["xps", "mars", "pdf", "svg"]

EXTENSIONS: dict[str, Kind] = {
    **dict.fromkeys([".xps", ".oxps", ".dwfx"], "xps"),
    **dict.fromkeys([".mars", ".pdfxml"], "mars"),
    **dict.fromkeys([".svg", ".svgz"], "svg"),
    ".pdf": "pdf",
}
"""What a name claims. Only the content decides how a file is read."""

_HEAD = 1 << 16
_SMALL = 1 << 20  # such a file is read at once, so that merging thousands keeps none open
_GZIP, _EBCDIC_XML = b"\x1f\x8b", b"\x4c\x6f\xa7\x94"
_FOREIGN = {
    b"\x89PNG": "a PNG image",
    b"\xff\xd8\xff": "a JPEG image",
    b"GIF8": "a GIF image",
    b"II*\0": "a TIFF image",
    b"MM\0*": "a TIFF image",
    b"%!": "PostScript",
    b"\x1b%-12345X": "a printer job in PJL",
    b"{\\rtf": "an RTF document",
    b"Rar!": "a RAR archive",
    b"7z\xbc\xaf": "a 7-Zip archive",
}


def is_url(place: str) -> bool:
    """As fsspec writes them, which may be in a chain: simplecache::s3://bucket/a.xps."""
    return "://" in place and re.match(r"(\w+::)*[A-Za-z][\w+.-]+://", place) is not None


def checked_path(name: PathLike) -> Path:
    text = os.fspath(name)
    try:
        is_name = isinstance(text, str) and text and b"\0" not in os.fsencode(text)
    except UnicodeError:
        is_name = False
    if not is_name:
        raise UsageError(f"{text!r} is no file name.")
    if is_url(text):
        raise UsageError(f"{text} is a URL. Only a batch takes those: convert --out-dir, or convert_many.")
    return Path(text)


def is_mars_folder(path: Path) -> bool:
    return os.path.isfile(path / "META-INF" / "container.xml") or os.path.isfile(path / "backbone.xml")


class Input:
    """A source, opened for seeking. A file object stays the caller's to close."""

    def __init__(self, source: Source) -> None:
        self.path = checked_path(source) if isinstance(source, str | os.PathLike) else None
        self.is_folder = self.path is not None and os.path.isdir(self.path)
        self.again: Path | bytes | None = None
        """What another process can open the same document from."""
        self._is_ours = False
        self.file: BinaryIO = BytesIO()
        try:
            self._open(source)
        except OSError as error:
            raise InputError(f"The file cannot be read: {reason(error)}.") from None

    def _open(self, source: Source) -> None:
        if self.path:
            self._open_path(self.path)
        elif isinstance(source, bytes | bytearray | memoryview):
            self._hold(bytes(source))
        elif isinstance(source, str | os.PathLike) or not hasattr(source, "read"):
            raise UsageError(
                f"The input must be a path, bytes or a binary file, not {type(source).__name__}."
            )
        elif getattr(source, "closed", False):
            raise UsageError("The input file is closed.")
        elif not isinstance(source.read(0), bytes):
            raise UsageError("The input file must be open in binary mode.")
        elif hasattr(source, "seekable") and source.seekable() and source.tell() == 0:
            self.file = source
        else:
            self._hold(source.read())

    def _open_path(self, path: Path) -> None:
        if self.is_folder:
            self.again = path.absolute()
            return
        file = path.open("rb")
        status = os.fstat(file.fileno())
        if stat.S_ISREG(status.st_mode) and status.st_size > _SMALL:
            # The real path, since /dev/stdin is another file in another process.
            self.file, self._is_ours, self.again = file, True, Path(os.path.realpath(path))
            return
        with file:
            self._hold(file.read())

    def _hold(self, data: bytes) -> None:
        self.file, self.again = BytesIO(data), data

    def is_replaced(self) -> bool:
        """Whether `again` no longer leads to the file that is open."""
        try:
            return self._is_ours and not os.path.samestat(
                os.fstat(self.file.fileno()), os.stat(self.again or "")
            )
        except OSError:
            return True

    def close(self) -> None:
        if self._is_ours:
            self.file.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def kind(self) -> Kind:
        """The format, by content. A ZIP archive that is not Mars is left for the XPS reader to explain."""
        if self.path and self.is_folder:
            if not is_mars_folder(self.path):
                raise InputError("It is a folder, and not an unpacked Mars document.")
            return "mars"
        self.file.seek(0)
        try:
            return self._kind(self.file.read(_HEAD))
        finally:
            self.file.seek(0)

    def _kind(self, head: bytes) -> Kind:
        if not head:
            raise InputError("The file is empty.")
        if head.startswith((b"PK", ole.MAGIC)):
            return self._kind_of_archive(head)
        if head.startswith((_GZIP, _EBCDIC_XML)) or _text(head).startswith("<"):
            return "svg"
        if b"%PDF-" in head[:1024]:
            return "pdf"
        if b"PK\3\4" in head:  # a spooler may put a header in front
            return self._kind_of_archive(head)
        what = next(
            (name for magic, name in _FOREIGN.items() if head.startswith(magic)), "in no known format"
        )
        raise InputError(f"The file is {what}. fixedpage reads XPS, OpenXPS, DWFx, Mars, SVG and PDF.")

    def _kind_of_archive(self, head: bytes) -> Kind:
        if head[30:38] == b"mimetype" and b"application/vnd.adobe." in head[38:200]:
            return "mars"
        names = {entry.name.lower() for entry in ZipReader(self.file).entries}
        if "backbone.xml" in names:
            return "mars"
        is_ucf = "meta-inf/container.xml" in names and "[content_types].xml" not in names
        return "mars" if is_ucf else "xps"


def _text(head: bytes) -> str:
    return head.decode(wide_encoding(head) or "utf-8", "replace").lstrip("\ufeff \t\r\n")
