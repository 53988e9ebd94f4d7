"""Where the files that a document refers to come from."""

import binascii
import posixpath
import re
import zlib
from pathlib import Path
from urllib.parse import unquote, unquote_to_bytes

from fixedpage import budget
from fixedpage.errors import InputError
from fixedpage.formats.svg.read.values import quoted
from fixedpage.limits import STEPS_PER_INFLATED_BYTE, Limits

_SCHEME = re.compile(r"[a-zA-Z][a-zA-Z0-9+.-]*:|[/\\]{2}")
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


def inflated(data: bytes, name: str, limits: Limits) -> bytes:
    """The content of a gzip file, and any other data as it is."""
    if not data.startswith(b"\x1f\x8b"):
        return data
    stream = zlib.decompressobj(wbits=31)
    try:
        content = stream.decompress(data, limits.xml_bytes + 1)
    except zlib.error:
        raise InputError(f"{name} is compressed with gzip, and damaged.") from None
    limits.require("xml_bytes", len(content), name)
    budget.spend(len(content) * STEPS_PER_INFLATED_BYTE, name)
    if not stream.eof:
        raise InputError(f"{name} is compressed with gzip, and cut short.")
    return content
