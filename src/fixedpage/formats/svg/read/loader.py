"""Where the files that a document refers to come from."""

import binascii
import posixpath
import re
import zlib
from collections.abc import Iterable
from pathlib import Path, PurePath
from urllib.parse import unquote, unquote_to_bytes

from fixedpage import budget
from fixedpage.containers.zip_salvage import inflate_up_to_fault
from fixedpage.errors import InputError, Log
from fixedpage.formats.svg.read.values import quoted
from fixedpage.limits import STEPS_PER_INFLATED_BYTE, Limits

_SCHEME = re.compile(r"[a-zA-Z][a-zA-Z0-9+.-]*:|[/\\]{2}")
_GZIP_WINDOW = 16 + zlib.MAX_WBITS
_THIS_MACHINE = re.compile(r"^file://(?:localhost)?(?=/)")


class OutsideError(InputError):
    """A reference leads where a document may not reach. That is no damage, only a reason to warn."""

    def __init__(self, reference: str, reason: str = "it is outside the document's folder") -> None:
        super().__init__(f"{quoted(reference)} is not read, because {reason}.")


class Loader:
    """Has no files. A subclass overrides `read`, and perhaps `resolve`. Neither sees a `data:` address."""

    def resolve(self, base: str, reference: str) -> str:
        """The name of the file that `reference`, which has no fragment, means in the file named `base`."""
        path = re.sub(r"^file:(?![/\\])", "", reference)
        if _SCHEME.match(path):
            raise OutsideError(reference)
        path = unquote(path.partition("?")[0]).replace("\\", "/")
        if path.startswith("//"):  # it names a host, however it was spelled
            raise OutsideError(reference)
        return posixpath.normpath(posixpath.join(posixpath.dirname(base), path))

    def read(self, name: str) -> bytes:
        """The content of a file. Raises `InputError` if there is none."""
        raise OutsideError(name, "the document is in no folder")


class FolderLoader(Loader):
    """Reads the files in a folder and below it, and in `resources`. A symbolic link may not lead out."""

    def __init__(self, folder: Path, limits: Limits, resources: Path | None = None) -> None:
        self._folder = folder.resolve()
        self._allowed = [self._folder, resources.resolve()] if resources else [self._folder]
        self._limits = limits

    def resolve(self, base: str, reference: str) -> str:
        """Inkscape gives the whole path of a linked image, as a file: address."""
        return super().resolve(base, _THIS_MACHINE.sub("", reference))

    def read(self, name: str) -> bytes:
        if not is_on_drive_of(self._folder / name, self._allowed):
            raise OutsideError(name)
        try:
            path = (self._folder / name).resolve()
            if not any(map(path.is_relative_to, self._allowed)):
                raise OutsideError(name, "it is outside the document's folder (--resources allows another)")
            if not path.is_file():
                raise InputError(f"The file {quoted(name)} is missing.")
            self._limits.require("part_bytes", path.stat().st_size, f"The file {quoted(name)}")
            budget.allow_for_input(path.stat().st_size)
            return path.read_bytes()
        except (OSError, ValueError, RuntimeError):
            raise InputError(f"The file {quoted(name)} cannot be read.") from None


def is_on_drive_of(path: PurePath, folders: Iterable[PurePath]) -> bool:
    """Told from the names alone, since on Windows merely resolving a UNC path logs in to its host."""
    return any(path.drive.lower() == folder.drive.lower() for folder in folders)


def is_data_uri(reference: str) -> bool:
    return reference[:5].lower() == "data:"


def decode_data_uri(reference: str) -> bytes:
    """RFC 2397."""
    header, comma, payload = reference.partition(",")
    if not comma:
        raise InputError("A data: address has no data.")
    data = unquote_to_bytes(payload)
    if not header.rstrip().lower().endswith("base64"):
        return data
    try:
        return binascii.a2b_base64(data + b"==")
    except binascii.Error:
        raise InputError("A data: address is not valid base64.") from None


def inflated(data: bytes, name: str, limits: Limits, log: Log | None = None) -> bytes:
    """The content of a gzip file, and any other data as it is. With a `log`, damage is read past."""
    if not data.startswith(b"\x1f\x8b"):
        return data
    stream = zlib.decompressobj(_GZIP_WINDOW)
    try:
        content = stream.decompress(data, limits.xml_bytes + 1)
        fault = None if stream.eof else "cut short"
    except zlib.error:
        content, fault = b"", "damaged"
        if log:
            content = inflate_up_to_fault(data, limits.xml_bytes, _GZIP_WINDOW)
    limits.require("xml_bytes", len(content), name)
    budget.spend(len(content) * STEPS_PER_INFLATED_BYTE, name)
    if fault and not (log and b">" in content):
        raise InputError(f"{name} is compressed with gzip, and {fault}.")
    if fault and log:
        log.damage(
            f"{name} is compressed with gzip, and {fault}. What could be read was kept, and may be wrong."
        )
    return content
