"""Reads and writes packages of the Open Packaging Conventions (ECMA-376 part 2)."""

import re
from datetime import datetime
from functools import cached_property
from typing import BinaryIO, NamedTuple

from fixedpage.containers import markup_compatibility
from fixedpage.containers.xml import DECLARATION, Element, escape_attribute, local_name, parse_xml
from fixedpage.containers.zip import ZipEntry, ZipReader, ZipWriter
from fixedpage.errors import InputError
from fixedpage.limits import DEFAULT_LIMITS, Limits

_PACKAGE = "http://schemas.openxmlformats.org/package/2006"
CONTENT_TYPES_NAMESPACE = f"{_PACKAGE}/content-types"
RELATIONSHIPS_NAMESPACE = f"{_PACKAGE}/relationships"
CORE_PROPERTIES_NAMESPACE = f"{_PACKAGE}/metadata/core-properties"
SIGNATURE_NAMESPACE = f"{_PACKAGE}/digital-signature"
RELATIONSHIP = f"{{{RELATIONSHIPS_NAMESPACE}}}Relationship"

CORE_PROPERTIES = f"{RELATIONSHIPS_NAMESPACE}/metadata/core-properties"
THUMBNAIL = f"{RELATIONSHIPS_NAMESPACE}/metadata/thumbnail"
SIGNATURE_ORIGIN = f"{RELATIONSHIPS_NAMESPACE}/digital-signature/origin"
SIGNATURE = f"{RELATIONSHIPS_NAMESPACE}/digital-signature/signature"
CERTIFICATE = f"{RELATIONSHIPS_NAMESPACE}/digital-signature/certificate"

RELATIONSHIPS_TYPE = "application/vnd.openxmlformats-package.relationships+xml"
CORE_PROPERTIES_TYPE = "application/vnd.openxmlformats-package.core-properties+xml"
SIGNATURE_ORIGIN_TYPE = "application/vnd.openxmlformats-package.digital-signature-origin"
SIGNATURE_TYPE = "application/vnd.openxmlformats-package.digital-signature-xmlsignature+xml"
CERTIFICATE_TYPE = "application/vnd.openxmlformats-package.digital-signature-certificate"

CONTENT_TYPES = "/[Content_Types].xml"

PIECE = re.compile(r"(.*)/\[(\d{1,9})\](\.last)?\.piece", re.IGNORECASE | re.DOTALL | re.ASCII)
_SCHEME = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:|//")
_ESCAPES = re.compile(rb"%([0-9A-Fa-f]{2})")


class Relationship(NamedTuple):
    """An internal target is a resolved part name, spelled as the package spells it if the part exists."""

    id: str
    type: str
    target: str
    external: bool


def w3c_time(text: str) -> datetime | None:
    """A time in one of the W3C's formats, which may stop after the year or the month."""
    text = text.strip()
    try:
        return datetime.fromisoformat(text + "0000-01-01"[len(text) :]) if len(text) >= 4 else None
    except ValueError:
        return None


def is_external(reference: str) -> bool:
    """Whether the reference has a scheme or an authority, and so points outside the package."""
    return _SCHEME.match(reference) is not None


def resolve(base_part: str, reference: str) -> str:
    """What a reference in `base_part` names. A fragment is kept; an external reference is unchanged."""
    reference = reference.strip()
    if is_external(reference):
        return reference
    path, mark, fragment = reference.partition("#")
    path = path.replace("\\", "/") or base_part
    if not path.startswith("/"):
        path = base_part[: base_part.rfind("/") + 1] + path
    if "/." in path:
        segments: list[str] = []
        for segment in path.split("/")[1:]:
            if segment == "..":
                del segments[-1:]
            elif segment != ".":
                segments.append(segment)
        path = "/" + "/".join(segments)
    return path + mark + fragment


def relative(base_part: str, target: str) -> str:
    """The relative reference from `base_part` to the part `target`, which may have a fragment."""
    path, mark, fragment = target.partition("#")
    folders, segments = base_part.split("/")[1:-1], path.split("/")[1:]
    shared = 0
    while shared < min(len(folders), len(segments) - 1) and folders[shared] == segments[shared]:
        shared += 1
    steps = [".."] * (len(folders) - shared) + segments[shared:]
    if steps and ":" in steps[0]:  # it would pass for a scheme
        steps.insert(0, ".")
    return "/".join(steps) + mark + fragment


def unescaped(text: str) -> str:
    """The text with its percent-encoding decoded."""
    if "%" not in text:
        return text
    data = _ESCAPES.sub(lambda match: bytes([int(match[1], 16)]), text.encode(errors="replace"))
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("latin-1")


def part_key(name: str) -> str:
    """What all spellings of one part name have in common."""
    return "/" + unescaped(name).replace("\\", "/").lstrip("/").lower()


def extension(name: str) -> str:
    """The extension of a part name in lower case, without its dot."""
    _, dot, ending = name.rpartition("/")[2].rpartition(".")
    return ending.lower() if dot else ""


def natural_order(name: str) -> list[str]:
    """A key that sorts page 2 before page 10."""
    return [run.zfill(20) if run.isdigit() else run for run in re.split(r"(\d+)", name.lower())]


def relationships_part(source: str) -> str:
    """The name of the part that holds the relationships of `source`, which is "/" for the package."""
    folder, _, file = source.rpartition("/")
    return f"{folder}/_rels/{file}.rels"


def relationships_source(name: str) -> str | None:
    """Whose relationships the part holds, or None if it is not named as a relationships part."""
    folder, _, file = name.rpartition("/")
    if folder.lower().endswith("/_rels") and file.lower().endswith(".rels"):
        return folder[: -len("_rels")] + file[: -len(".rels")]
    return None


class Package:
    """The parts of a package, found by any spelling of their names. The first of duplicates counts."""

    def __init__(self, file: BinaryIO | ZipReader, limits: Limits = DEFAULT_LIMITS) -> None:
        self.limits = limits
        self.zip = file if isinstance(file, ZipReader) else ZipReader(file, limits)
        self._names: dict[str, str] = {}
        self._whole: dict[str, ZipEntry] = {}
        self._pieces: dict[str, dict[int, ZipEntry]] = {}
        for entry in self.zip.entries:
            name = "/" + entry.name.replace("\\", "/").lstrip("/")
            if name.endswith("/"):
                continue
            if piece := PIECE.fullmatch(name):
                name = self._names.setdefault(part_key(piece[1]), piece[1])
                self._pieces.setdefault(name, {}).setdefault(int(piece[2]), entry)
            else:
                self._names.setdefault(part_key(name), name)
                self._whole.setdefault(name, entry)

    @cached_property
    def names(self) -> list[str]:
        """Every part in archive order, relationships parts too. The content types stream is no part."""
        return [name for key, name in self._names.items() if key != CONTENT_TYPES.lower()]

    def find(self, name: str) -> str | None:
        """The part's own name, or None if the package has no such part."""
        return self._names.get(part_key(name))

    def entries(self, name: str) -> list[ZipEntry]:
        """The ZIP entry that holds the part, or its pieces in order."""
        own = self.find(name)
        if own is None:
            raise InputError(f"The part {name} is missing from the package.")
        if own in self._whole:
            return [self._whole[own]]
        pieces = self._pieces[own]
        entries: list[ZipEntry] = []
        while entry := pieces.get(len(entries)):
            entries.append(entry)
            if entry.name.lower().endswith(".last.piece"):
                return entries
        raise InputError(f"The part {own} is incomplete: its piece {len(entries)} is missing.")

    def read(self, name: str, limit: str = "part_bytes") -> bytes:
        entries = self.entries(name)
        size = sum(entry.size for entry in entries)
        self.zip.require_affordable(name, size, sum(entry.compressed_size for entry in entries), limit)
        return b"".join([self.zip.read(entry, limit) for entry in entries])

    def xml(self, name: str) -> Element:
        return self.parse_part(self.read(name, "xml_bytes"), name)

    def parse_part(self, data: bytes, name: str) -> Element:
        return parse_xml(data, name, self.limits)

    def content_type(self, name: str) -> str | None:
        """The part's media type in lower case, without parameters."""
        declared = self.declared_content_type(name)
        return declared and declared.partition(";")[0].strip().lower()

    def declared_content_type(self, name: str) -> str | None:
        """The part's content type exactly as the package gives it."""
        defaults, overrides = self._content_types
        key = part_key(name)
        return overrides.get(key) or defaults.get(extension(key))

    @cached_property
    def _content_types(self) -> tuple[dict[str, str], dict[str, str]]:
        defaults: dict[str, str] = {}
        overrides: dict[str, str] = {}
        for child in self.xml(CONTENT_TYPES) if self.find(CONTENT_TYPES) else ():
            content_type = child.get("ContentType", "")
            if ending := child.get("Extension"):
                defaults.setdefault(unescaped(ending).lower(), content_type)
            elif name := child.get("PartName"):
                overrides.setdefault(part_key(name), content_type)
        return defaults, overrides

    def relationships(self, source: str = "/", type: str | None = None) -> list[Relationship]:
        """The relationships of a part, or of the package: all, or those of one type."""
        part = self.find(relationships_part(source))
        if part is None:
            return []
        root = self.xml(part)
        if any(child.tag != RELATIONSHIP for child in root):
            # XPS M2.69. Faults in this markup are for validation to report.
            root = markup_compatibility.apply(root, [RELATIONSHIPS_NAMESPACE], lambda *fault: None)
        return self.relationships_in(root, source, type)

    def relationships_in(self, root: Element, source: str, type: str | None = None) -> list[Relationship]:
        """The relationships under an element, with their targets resolved against `source`."""
        found = []
        for child in root.iter("{*}Relationship"):
            own_type = child.get("Type", "").strip()
            if type is not None and own_type != type:
                continue
            target = child.get("Target", "")
            external = child.get("TargetMode") == "External" or is_external(target)
            if not external:
                target = resolve(source, target)
                target = self.find(target) or target
            found.append(Relationship(child.get("Id", ""), own_type, target, external))
        return found

    def related(self, source: str, type: str) -> list[str]:
        """The internal targets of the relationships of one type. They may be missing from the package."""
        return [each.target for each in self.relationships(source, type) if not each.external]


def core_properties(package: Package) -> dict[str, str]:
    """The properties that have a value, by local name: "title", "creator", "created" and so on."""
    properties = {}
    for name in package.related("/", CORE_PROPERTIES)[:1]:
        for child in package.xml(name):
            if value := " ".join(filter(None, (str(text).strip() for text in child.itertext()))):
                properties[local_name(child)] = value
    return properties


def signature_parts(package: Package) -> list[str]:
    """The signatures that the package's origin lists. They may be missing."""
    origins = dict.fromkeys(package.related("/", SIGNATURE_ORIGIN))
    return list(dict.fromkeys(part for origin in origins for part in package.related(origin, SIGNATURE)))


def relationships_xml(relationships: list[Relationship]) -> bytes:
    """A relationships part. Targets are written as they are given."""
    rows = "".join(
        f'<Relationship Id="{escape_attribute(each.id)}" Type="{escape_attribute(each.type)}" '
        f'Target="{escape_attribute(each.target)}"' + (' TargetMode="External"/>' if each.external else "/>")
        for each in relationships
    )
    return f'{DECLARATION}<Relationships xmlns="{RELATIONSHIPS_NAMESPACE}">{rows}</Relationships>'.encode()


def content_types_xml(content_types: dict[str, str]) -> bytes:
    """The content types stream for parts with these types. The first part sets its extension's default."""
    defaults: dict[str, str] = {}
    overrides = []
    for name, content_type in content_types.items():
        ending = extension(name)
        if not ending or defaults.setdefault(ending, content_type) != content_type:
            overrides.append(("Override PartName", name, content_type))
    rows = "".join(
        f'<{start}="{escape_attribute(key)}" ContentType="{escape_attribute(content_type)}"/>'
        for start, key, content_type in [
            *(("Default Extension", *row) for row in defaults.items()),
            *overrides,
        ]
    )
    return f'{DECLARATION}<Types xmlns="{CONTENT_TYPES_NAMESPACE}">{rows}</Types>'.encode()


class PackageWriter:
    """Writes parts as they come, and the relationships and content types at the end."""

    def __init__(self, out: BinaryIO) -> None:
        self.zip = ZipWriter(out)
        self._content_types: dict[str, str] = {}
        self._relationships: dict[str, dict[tuple[str, str, bool], None]] = {}

    def add(self, name: str, data: bytes, content_type: str, compress: bool = True) -> None:
        self._content_types[name] = content_type
        self.zip.add(name[1:], data, compress)

    def relate(self, source: str, type: str, target: str, external: bool = False) -> None:
        """Relate a part, or "/", to a part name or an external URI. Repeating it changes nothing."""
        reference = target if external else relative(source, target)
        self._relationships.setdefault(source, {})[type, reference, external] = None

    def close(self) -> None:
        for source, rows in self._relationships.items():
            relationships = [Relationship(f"R{number}", *row) for number, row in enumerate(rows, 1)]
            self.add(relationships_part(source), relationships_xml(relationships), RELATIONSHIPS_TYPE)
        self.zip.add(CONTENT_TYPES[1:], content_types_xml(self._content_types))
        self.zip.close()
