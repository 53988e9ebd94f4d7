"""Reads what can be read of a damaged ZIP archive, and reports the rest. Validation never uses this."""

import zlib
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from io import BytesIO
from pathlib import Path
from typing import BinaryIO, Self

from fixedpage import budget
from fixedpage.containers.zip import (
    DEFLATED,
    EMPTY_ARCHIVE,
    ENCRYPTED,
    STORED,
    DirectoryError,
    ZipEntry,
    ZipReader,
    entry_name,
    read_local_header,
)
from fixedpage.errors import InputError, Log
from fixedpage.limits import STEPS_PER_INFLATED_BYTE, Limits

TRUNCATED = "The file is truncated: it starts as a ZIP archive, but is cut off before its directory."

# What lies at the top of an OPC or UCF package.
_TOP_FILES = ("_rels/.rels", "[content_types].xml", "mimetype", "backbone.xml")
_CLUTTER = ("__MACOSX/", ".DS_Store")
_STEP = 16  # of input, which is about what a fault costs of the data before it


class SalvagingZipReader(ZipReader):
    """It can also hold loose entries, which are not in the file: repaired parts, or the files of a folder."""

    def __init__(self, file: BinaryIO, limits: Limits, log: Log) -> None:
        self.log = log
        self.is_truncated = False
        self._cut: set[int] = set()
        self._loose: dict[int, Callable[[str], bytes]] = {}
        super().__init__(file, limits)
        self._leave_outer_folder()

    @classmethod
    def of_folder(cls, path: Path, limits: Limits, log: Log) -> Self:
        """An unpacked archive."""
        from fixedpage.containers.folder import Folder

        archive, folder = cls(BytesIO(EMPTY_ARCHIVE), limits, log), Folder(path, limits)
        for name in folder.names(also_hidden=[".rels"]):
            archive._add_loose(name[1:], folder.size(name), partial(folder.read, name))
        return archive

    def hold(self, name: str, data: bytes) -> ZipEntry:
        """Add an entry with this content."""
        return self._add_loose(name, len(data), lambda limit: data)

    def is_packed(self, entry: ZipEntry) -> bool:
        return entry.offset not in self._loose

    def read(self, entry: ZipEntry, limit: str = "part_bytes") -> bytes:
        if not self.is_packed(entry):
            return self._loose[entry.offset](limit)
        if entry.offset in self._cut:
            raise InputError(f"The ZIP entry {entry.name} is cut short.")
        return super().read(entry, limit)

    def read_start(self, entry: ZipEntry, limit: str) -> bytes:
        """As much of a damaged entry as can be had. No checksum vouches for it."""
        if not self.is_packed(entry) or entry.flags & ENCRYPTED or entry.method not in (STORED, DEFLATED):
            return b""
        try:
            raw = self.raw(entry)
        except InputError:
            return b""
        if entry.method == STORED:
            return raw
        data = inflate_up_to_fault(raw, min(getattr(self.limits, limit), self.most_plausible(len(raw))))
        self.require_affordable(entry.name, len(data), len(raw), limit)
        budget.spend(len(data) * STEPS_PER_INFLATED_BYTE, f"Inflating {entry.name}")
        return data

    def _add_loose(self, name: str, size: int, load: Callable[[str], bytes]) -> ZipEntry:
        offset = self._length + 1 + len(self._loose)
        self._loose[offset] = load
        entry = ZipEntry(name, size, size, 0, STORED, 0, offset, name.encode(errors="replace"), b"", 0, 0)
        self.entries.append(entry)
        return entry

    def _read_directory(self) -> None:
        try:
            self._read_checked_directory()
        except DirectoryError as error:
            self._recover(error)

    def _read_checked_directory(self) -> None:
        """No checksum covers the directory, but the local headers repeat it."""
        super()._read_directory()
        # Writers without ZIP64 let the count overflow, or stop at its highest value.
        if self.stated_count not in (len(self.entries), len(self.entries) & 0xFFFF, 0xFFFF):
            raise DirectoryError
        disputed = []
        for entry in self.entries:
            header = read_local_header(self.bytes_at, entry.offset)
            if header is None or header.data_offset > self._ends[entry.offset]:
                raise DirectoryError
            if header.raw_name != entry.raw_name and _letters(header.raw_name) != _letters(entry.raw_name):
                disputed.append((entry, entry_name(header.raw_name)))
        for entry, other in disputed:
            self.log.damage(f"The ZIP entry {entry.name} is called {other[:200]} in its header.")
            self.entries.append(entry._replace(name=other))

    def _recover(self, error: DirectoryError) -> None:
        from fixedpage.containers.zip_scan import scan

        found = scan(self.bytes_at, self._length)
        if found.end_record and found.is_complete and self._read_before_padding(found.end_record):
            return
        if not found.entries:
            raise error
        self.entries, self._ends, self._cut = found.entries, found.ends, found.cut
        if found.is_complete:
            self.log.warn("The ZIP archive's directory is broken, but all its entries were found.")
        elif found.end_record:
            self.log.damage("The ZIP archive is damaged, and some of its entries may be lost.")
        else:
            self.is_truncated = True
            self.log.damage(f"{TRUNCATED} What came after {found.entries[-1].name} is lost.")

    def _read_before_padding(self, end_record: int) -> bool:
        """Try the file as if it ended with this record."""
        length, self._length = self._length, min(end_record + len(EMPTY_ARCHIVE), self._length)
        try:
            self._read_checked_directory()
        except DirectoryError:
            self._length = length
            return False
        self.log.warn(f"{length - self._length:,} bytes after the end of the ZIP archive were ignored.")
        return True

    def _leave_outer_folder(self) -> None:
        """A package that was unzipped is often zipped again together with its folder."""
        prefix = _outer_folder(entry.name for entry in self.entries)
        if prefix:
            self.log.warn(f"The package was zipped with its folder, and was read from {prefix}.")
            inside = [entry for entry in self.entries if entry.name.replace("\\", "/").startswith(prefix)]
            self.entries = [entry._replace(name=entry.name[len(prefix) :]) for entry in inside]


def inflate_up_to_fault(data: bytes, most: int, window: int = -zlib.MAX_WBITS) -> bytes:
    """What Deflate data gives before it ends or goes wrong. Stops soon after `most` bytes."""
    inflater, inflated = zlib.decompressobj(window), bytearray()
    with suppress(zlib.error):
        for start in range(0, len(data), _STEP):
            inflated += inflater.decompress(data[start : start + _STEP])
            if inflater.eof or len(inflated) > most:
                break
    return bytes(inflated)


def _letters(raw_name: bytes) -> bytes:
    """What the two copies of a name have in common even if their encodings or their slashes differ."""
    return raw_name.decode("ascii", "ignore").replace("\\", "/").encode()


def _outer_folder(names: Iterable[str]) -> str:
    """The one folder that holds a whole package, with its slash. Empty if there is none."""
    files = []
    for name in names:
        name = name.replace("\\", "/")
        if name.lower().lstrip("/").startswith(_TOP_FILES):
            return ""
        if not name.endswith("/") and not name.startswith(_CLUTTER):
            files.append(name)
    prefixes = []
    for name in files:
        for top in _TOP_FILES:
            if name.lower().endswith("/" + top):
                prefixes.append(name[: -len(top)])
    prefix = min(prefixes, key=len, default="")
    is_whole = all(name.startswith(prefix) or name.endswith(_CLUTTER) for name in files)
    return prefix if is_whole else ""
