"""Where a document comes from: a path, bytes or a file object."""

from __future__ import annotations

import os
import re
import stat
from io import BytesIO
from pathlib import Path
from typing import BinaryIO, Self

from fixedpage import budget
from fixedpage.errors import InputError, UsageError, reason

PathLike = str | os.PathLike[str]
Source = PathLike | bytes | bytearray | memoryview | BinaryIO
_SMALL_FILE_BYTES = 1 << 20  # such a file is read at once, so that merging thousands keeps none open


def is_url(place: str) -> bool:
    """Whether it is a URL as fsspec writes them, perhaps in a chain: simplecache::s3://bucket/a.xps."""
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


class Input:
    """A source, opened for seeking. A file object stays the caller's to close."""

    def __init__(self, source: Source) -> None:
        self.path = checked_path(source) if isinstance(source, str | os.PathLike) else None
        self.is_folder = self.path is not None and os.path.isdir(self.path)
        self.reopenable: Path | bytes | None = None
        """What another process can open the same document from."""
        self._is_ours = False
        self.file: BinaryIO = BytesIO()
        try:
            self._open(source)
            self.size = self._measure()
        except OSError as error:
            raise InputError(f"The file cannot be read: {reason(error)}.") from None
        budget.allow_for_input(self.size)

    def _measure(self) -> int:
        if self.path and self.is_folder:
            return sum(each.lstat().st_size for each in self.path.rglob("*"))
        self.file.seek(0, os.SEEK_END)
        size = self.file.tell()
        self.file.seek(0)
        return size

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
            self.reopenable = path.absolute()
            return
        file = path.open("rb")
        status = os.fstat(file.fileno())
        if stat.S_ISREG(status.st_mode) and status.st_size > _SMALL_FILE_BYTES:
            # The real path, since /dev/stdin is another file in another process.
            self.file, self._is_ours, self.reopenable = file, True, Path(os.path.realpath(path))
            return
        with file:
            self._hold(file.read())

    def _hold(self, data: bytes) -> None:
        self.file, self.reopenable = BytesIO(data), data

    @property
    def file_or_folder(self) -> BinaryIO | Path:
        return self.path if self.path and self.is_folder else self.file

    def is_replaced(self) -> bool:
        """Whether `reopenable` no longer leads to the file that is open."""
        try:
            return self._is_ours and not os.path.samestat(
                os.fstat(self.file.fileno()), os.stat(self.reopenable or "")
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
