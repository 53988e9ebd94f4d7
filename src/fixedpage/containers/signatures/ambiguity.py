"""Ways in which another program could read other bytes from a package than those that were digested."""

from collections.abc import Iterator
from contextlib import suppress

from fixedpage.containers import opc, ucf
from fixedpage.containers.zip import DATA_DESCRIPTOR, LocalHeader, ZipEntry, ZipReader, extra_fields
from fixedpage.errors import InputError

_LOCAL_HEADER = b"PK\3\4"
_LONGEST_DESCRIPTOR = 24
_UNICODE_PATH = 0x7075  # APPNOTE §4.6.9: a version, a checksum, and a name that overrides the entry's
_TYPE_KEYS = {
    f"{{{opc.CONTENT_TYPES_NAMESPACE}}}Default": "Extension",
    f"{{{opc.CONTENT_TYPES_NAMESPACE}}}Override": "PartName",
}


def of_parts(package: opc.Package) -> Iterator[str]:
    """Ambiguous names and content types, which a copy of the package would have too."""
    spellings: dict[str, str] = {}
    for name in [opc.CONTENT_TYPES, *package.names]:
        if (other := spellings.setdefault(_as_file(name), name)) != name:
            yield f"The parts {other} and {name} are one and the same to other programs."
    try:
        rows = package.xml(opc.CONTENT_TYPES)
    except InputError:
        return  # then no part has the content type that was signed
    types: dict[tuple[str, str], str | None] = {}
    for row in rows:
        key, content_type = _TYPE_KEYS.get(row.tag, ""), row.get("ContentType")
        if len(row) or set(row.keys()) != {key, "ContentType"}:
            yield f"{opc.CONTENT_TYPES} holds more than plain Default and Override elements."
        elif types.setdefault((key, opc.part_key(row.get(key, ""))), content_type) != content_type:
            yield f"{opc.CONTENT_TYPES} gives several content types for {row.get(key)}."


def _as_file(name: str) -> str:
    """What is left of a name in a C string and on a file system."""
    path = opc.resolve("/", opc.part_key(name.partition("\0")[0]))
    return "/".join(filter(None, (segment.rstrip(". ") for segment in path.split("/"))))


def of_archive(package: opc.Package) -> Iterator[str]:
    """Ambiguous ZIP records."""
    archive = package.zip
    used: set[int] = set()
    for name in [*package.names, opc.CONTENT_TYPES]:
        with suppress(InputError):
            used.update(entry.offset for entry in package.entries(name))
    for entry in archive.entries:
        if entry.offset not in used and (entry.size or not entry.name.endswith(("/", "\\"))):
            yield f"The ZIP entry {entry.name} duplicates a part, or is a piece that belongs to none."
    try:
        yield from _of_headers(archive)
    except InputError as error:
        yield str(error)


def of_container(container: ucf.Container) -> Iterator[str]:
    """Ambiguous names and ZIP records of UCF."""
    names = list(container.names)
    if isinstance(container, ucf.ZipContainer):
        names = ["/" + entry.name for entry in container.zip.entries if not entry.name.endswith("/")]
        try:
            yield from _of_headers(container.zip)
        except InputError as error:
            yield str(error)
    spellings: dict[str, str] = {}
    for name in names:
        key = ucf.folded(_as_file(name.replace("\\", "/")))
        if key in spellings:
            yield f"The files {spellings[key]} and {name} are one and the same to other programs."
        spellings[key] = name


def _of_headers(archive: ZipReader) -> Iterator[str]:
    """Printers go by the headers in front of the data, and not by the directory."""
    position = 0
    for entry in sorted(archive.entries, key=lambda entry: entry.offset):
        if _LOCAL_HEADER in archive.bytes_at(position, entry.offset - position):
            yield f"In front of the ZIP entry {entry.name} is one that the directory does not list."
        header = archive.local_header(entry)
        if len({name.replace(b"\\", b"/") for name in _names(entry, header)}) > 1:
            yield f"The ZIP entry {entry.name} has another name in its own header."
        has_size = header.flags & DATA_DESCRIPTOR or header.compressed_size == entry.compressed_size
        if header.method != entry.method or not has_size:
            yield f"The ZIP entry {entry.name} has another size or compression in its own header."
        position = header.data_offset + entry.compressed_size
    if _LOCAL_HEADER in archive.bytes_at(position, _LONGEST_DESCRIPTOR + len(_LOCAL_HEADER)):
        yield "The ZIP archive ends with an entry that its directory does not list."


def _names(entry: ZipEntry, header: LocalHeader) -> Iterator[bytes]:
    yield from (entry.raw_name, header.raw_name)
    for kind, field in (*extra_fields(entry.extra), *extra_fields(header.extra)):
        if kind == _UNICODE_PATH and field[5:] != entry.name.encode():
            yield field[5:]
