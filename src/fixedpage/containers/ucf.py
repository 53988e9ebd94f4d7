"""The Universal Container Format (Mars appendix E), as a ZIP archive or as a folder.

Files are named by their path from the root, with a leading slash.
"""

import posixpath
import re
import unicodedata
from collections.abc import Iterable, Iterator
from functools import cached_property
from pathlib import Path
from typing import BinaryIO
from urllib.parse import unquote

from fixedpage.containers.folder import Folder
from fixedpage.containers.xml import DECLARATION, Element, escape_attribute, parse_xml
from fixedpage.containers.zip import STORED, ZipReader, ZipWriter
from fixedpage.errors import InputError, LimitError, OutputError
from fixedpage.limits import Limits

NAMESPACE = "urn:oasis:names:tc:opendocument:xmlns:container"
MIMETYPE = "/mimetype"
CONTAINER = "/META-INF/container.xml"
MANIFEST = "/META-INF/manifest.xml"
METADATA = "/META-INF/metadata.xml"
SIGNATURES = "/META-INF/signatures.xml"
ENCRYPTION = "/META-INF/encryption.xml"
RIGHTS = "/META-INF/rights.xml"
RESERVED = (CONTAINER, MANIFEST, METADATA, SIGNATURES, ENCRYPTION, RIGHTS)
NEVER_ENCRYPTED = (MIMETYPE, *RESERVED)

_FORBIDDEN = re.compile(r'["*:<>?\\\x00-\x1f\x7f\ud800-\udfff]')
_WINDOWS_DEVICE = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\.|$)")
_VARIABLE = re.compile(r"\$(?:\{(\w+)\}|([A-Za-z]+))")
_LONGEST_NAME = 255
_SMALL_FILE = 1 << 16
_SUSPECT_RATIO = 100
_BYTES_SHARE = 4
_NODES_SHARE = 200


class Inflation:
    """Bounds files that are each too small to be refused as bombs, but may be many or be used many times."""

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._inflated = 0

    def room(self, compressed_size: int) -> int:
        """The size beyond which `charge` refuses the next file."""
        left = self._limits.part_bytes // _BYTES_SHARE - self._inflated
        return max(_plausible_size(compressed_size), left)

    def charge(self, name: str, size: int, compressed_size: int) -> None:
        if size <= _plausible_size(compressed_size):
            return
        self._inflated += size
        if self._inflated > (most := self._limits.part_bytes // _BYTES_SHARE):
            raise LimitError(
                f"{name} and other files compressed like a ZIP bomb inflate to more than {most:,} bytes "
                f"in all their uses, which is over 1/{_BYTES_SHARE} of the limit 'part_bytes'."
            )

    def require_few_tags(self, name: str, data: bytes, compressed_size: int, limit: str) -> None:
        # Drawings may well repeat themselves, and are counted as they are drawn.
        if len(data) <= _plausible_size(compressed_size) or limit != "xml_bytes" or name.endswith(".svg"):
            return
        if data.count(b"<") > (most := self._limits.nodes // _NODES_SHARE):
            raise LimitError(
                f"{name} is compressed like a ZIP bomb and has more than {most:,} tags, "
                f"which is over 1/{_NODES_SHARE} of the limit 'nodes'."
            )


def _plausible_size(compressed_size: int) -> int:
    return max(_SMALL_FILE, compressed_size * _SUSPECT_RATIO)


class Container:
    """An abstract container (§E.2.2)."""

    def __init__(self, names: Iterable[str], limits: Limits) -> None:
        self.names = dict.fromkeys(names)
        self.limits = limits
        self.inflation = Inflation(limits)

    def __contains__(self, name: str) -> bool:
        return name in self.names

    def read(self, name: str, limit: str = "part_bytes") -> bytes:
        if name not in self.names:
            raise InputError(f"The file {name} is missing from the package.")
        return self._read(name, limit)

    def _read(self, name: str, limit: str) -> bytes:
        raise NotImplementedError

    def is_stored(self, name: str) -> bool:
        """Whether a file is in an archive, and not compressed there."""
        return False

    def xml(self, name: str) -> Element:
        return parse_xml(self.read(name, "xml_bytes"), name, self.limits, doctype="internal")

    @property
    def media_type(self) -> str | None:
        return self.read(MIMETYPE, "xml_bytes")[:200].decode("latin-1") if MIMETYPE in self else None

    def resolve(self, base: str, reference: str) -> str:
        """The file that a reference without a fragment in the file `base` names (§E.3.2)."""
        if re.match(r"[A-Za-z][A-Za-z0-9+.-]*:|//", reference):
            raise InputError(f"The reference {reference} leads outside the package, so it is not followed.")
        if not reference:
            return base
        folder = "/" if base.startswith("/META-INF/") else posixpath.dirname(base)
        # Acrobat writes names as they are, where an IRI would escape them.
        spellings = [posixpath.normpath(posixpath.join(folder, r)) for r in (unquote(reference), reference)]
        return next((name for name in spellings if name in self.names), spellings[0])

    @cached_property
    def relationships(self) -> dict[str, str]:
        """The target pattern of each type of implicit relationship, as `{namespace}local` (§E.3.5.1.2)."""
        found = {}
        if CONTAINER in self:
            for element in self.xml(CONTAINER).iter(f"{{{NAMESPACE}}}relationship"):
                prefix, _, local = element.get("type", "").rpartition(":")
                kind = f"{{{element.nsmap.get(prefix)}}}{local}" if prefix else local
                found[kind] = element.get("target", "")
        return found


class ZipContainer(Container):
    def __init__(self, file: BinaryIO | ZipReader, limits: Limits) -> None:
        self.zip = file if isinstance(file, ZipReader) else ZipReader(file, limits)
        self._entries = {"/" + entry.name: entry for entry in self.zip.entries if entry.name[-1:] != "/"}
        super().__init__(self._entries, limits)

    def is_stored(self, name: str) -> bool:
        return self._entries[name].method == STORED

    def _read(self, name: str, limit: str) -> bytes:
        entry = self._entries[name]
        self.zip.require_affordable(entry.name, entry.size, entry.compressed_size, limit)
        self.inflation.charge(name, entry.size, entry.compressed_size)
        data = self.zip.read(entry, limit)
        self.inflation.require_few_tags(name, data, entry.compressed_size, limit)
        return data


class FolderContainer(Container):
    """A folder. Hidden files, such as those of version control, are no part of it."""

    def __init__(self, path: Path, limits: Limits) -> None:
        self._folder = Folder(path, limits)
        super().__init__(self._folder.names(), limits)

    def _read(self, name: str, limit: str) -> bytes:
        return self._folder.read(name, limit)


def open_container(source: BinaryIO | Path, limits: Limits) -> Container:
    return FolderContainer(source, limits) if isinstance(source, Path) else ZipContainer(source, limits)


def relative_name(name: str, base: str) -> str:
    """The reference that leads from the file `base` to the file `name`."""
    folders, segments = base.split("/")[1:-1], name.split("/")[1:]
    while folders and len(segments) > 1 and folders[0] == segments[0]:
        del folders[0], segments[0]
    return "../" * len(folders) + "/".join(segments)


def related_name(name: str, pattern: str) -> str:
    """The target of an implicit relationship from the file `name`. It need not exist."""
    folder, filename = posixpath.split(name)
    basename, extension = posixpath.splitext(filename)
    values = {"path": name, "dir": folder, "filename": filename, "basename": basename, "ext": extension[1:]}
    target = _VARIABLE.sub(lambda match: values.get(match[1] or match[2], match[0]), pattern)
    return posixpath.normpath("/" + target.lstrip("/"))


def name_fault(name: str) -> str | None:
    """Why a path breaks the rules for file names (§E.3.3), as the end of a sentence."""
    if len(name.encode(errors="replace")) > 0x10000:
        return "is longer than 65,535 bytes"
    if match := _FORBIDDEN.search(name):
        return f"holds the forbidden character U+{ord(match[0]):04X}"
    for segment in name[1:].split("/"):
        if not segment or segment.endswith("."):
            return "has a segment that is empty or ends in a full stop"
        if len(segment.encode()) > _LONGEST_NAME:
            return f"has a segment of more than {_LONGEST_NAME} bytes"
    return None


def folded(name: str) -> str:
    """Two names must not be equal in this form."""
    return unicodedata.normalize("NFC", unicodedata.normalize("NFD", name).casefold())


def safe_name(text: str) -> str:
    """A name for one file or folder that every system can hold, as like `text` as may be."""
    name = re.sub(r"[/|\ufffe\uffff]", "_", _FORBIDDEN.sub("_", text))
    name = name.encode()[-200:].decode(errors="ignore").strip(". ")
    return "_" + name if not name or _WINDOWS_DEVICE.match(name) else name


class ContainerWriter:
    """Writes the mimetype file first, and then each file as it is added."""

    def __init__(self, target: BinaryIO | Path, media_type: str) -> None:
        self._target = target if isinstance(target, Path) else ZipWriter(target)
        self._files: set[str] = set()
        self._folders: set[str] = set()
        self._counts: dict[str, int] = {}
        self.add(self.reserve(MIMETYPE), media_type.encode("latin-1"), compress=False)

    def reserve(self, wanted: str) -> str:
        """`wanted`, or else a name like it that no other file or folder has."""
        folder, filename = posixpath.split(wanted)
        while any(folded(parent) in self._files for parent in _ancestry(folder)):
            folder = folder.replace("/", "/_")
        stem, extension = posixpath.splitext(filename)
        name = posixpath.join(folder, filename)
        while folded(name) in self._files or folded(name) in self._folders:
            count = self._counts[wanted] = self._counts.get(wanted, 1) + 1
            name = posixpath.join(folder, f"{stem}-{count}{extension}")
        self._files.add(folded(name))
        self._folders.update(map(folded, _ancestry(folder)))
        return name

    def add(self, name: str, data: bytes, *, compress: bool = True) -> None:
        """Write a file under a name that `reserve` gave."""
        if fault := name_fault(name):
            raise OutputError(f"The name {name!r} {fault}.")
        if isinstance(self._target, ZipWriter):
            self._target.add(name[1:], data, compress)
            return
        path = self._target / name[1:]
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(data)
        except OSError as error:
            raise OutputError(f"The file {name} cannot be written: {error.strerror}.") from None

    def close(self) -> None:
        if isinstance(self._target, ZipWriter):
            self._target.close()


def _ancestry(folder: str) -> Iterator[str]:
    while folder.strip("/"):
        yield folder
        folder = posixpath.dirname(folder)


def container_xml(
    relationships: dict[str, str], prefixes: dict[str, str], foreign: Iterable[str] = ()
) -> bytes:
    """META-INF/container.xml, with a target pattern for each prefixed type of relationship.

    `foreign` has the markup of further elements, which must be of another namespace.
    """
    declarations = "".join(f' xmlns:{prefix}="{escape_attribute(uri)}"' for prefix, uri in prefixes.items())
    lines = [
        f'{DECLARATION}<container version="1.0" xmlns="{NAMESPACE}">',
        f"  <relationships{declarations}>",
        *(
            f'    <relationship type="{kind}" target="{escape_attribute(target)}"/>'
            for kind, target in relationships.items()
        ),
        "  </relationships>",
        *(f"  {markup}" for markup in foreign),
        "</container>\n",
    ]
    return "\n".join(lines).encode()


def copy(container: Container, target: BinaryIO | Path, changed: dict[str, bytes]) -> None:
    """Write a container anew, with some files changed or added. A file that was stored stays so."""
    writer = ContainerWriter(target, container.read(MIMETYPE).decode("latin-1"))
    for name in {**container.names, **changed}:
        if name in changed:
            writer.add(name, changed[name])
        elif name != MIMETYPE:
            writer.add(name, container.read(name), compress=not container.is_stored(name))
    writer.close()
