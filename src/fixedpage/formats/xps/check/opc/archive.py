"""The ZIP records themselves (OPC §9.2 and annex C)."""

import struct

from fixedpage.containers.zip import (
    DATA_DESCRIPTOR,
    DEFLATED,
    ENCRYPTED,
    STORED,
    ZipEntry,
    ZipReader,
)
from fixedpage.errors import InputError
from fixedpage.formats.xps.check.findings import Faults
from fixedpage.formats.xps.check.inspection import Inspection

_PATCHED, _MASKED_HEADERS = 0x20, 0x2000
_ZIP64_VERSION = 45
_DESCRIPTOR_MAGIC = b"PK\7\x08"


def check_archive(package: Inspection) -> None:
    """Run this last: it reads only the parts that nothing else has read."""
    report, archive = package.findings.opc, package.zip
    if archive.stated_count != len(archive.entries):
        message = (
            f"The archive says that it has {archive.stated_count} entries, but has {len(archive.entries)}."
        )
        report("M3.14 M3.21" if archive.stated_count >> 31 else "M3.14", None, None, message)
    for entry in archive.entries:
        for rule, message in _entry_faults(archive, entry):
            report(rule, "/" + entry.name, None, message)
    for part in package.names:
        if part not in package.examined:
            package.data(part)


def _entry_faults(archive: ZipReader, entry: ZipEntry) -> Faults:
    try:
        local = archive.local_header(entry)
    except InputError as error:
        yield "M3.14", str(error)
        return
    if (entry.flags | local.flags) & (ENCRYPTED | _MASKED_HEADERS):
        yield "M3.9", "A ZIP entry must not be encrypted."
    if entry.method not in (STORED, DEFLATED):
        yield "M3.17", f"A ZIP entry must be stored or deflated, not compressed by method {entry.method}."
    if entry.flags & _PATCHED or entry.disk or entry.version_needed & 0xFF > _ZIP64_VERSION:
        yield "M3.17", "A ZIP entry must not be patched, be on another disk or need more than version 4.5."
    if len(entry.raw_name) + max(len(entry.extra), len(local.extra)) > 0xFFFF:
        yield "M3.8", "A ZIP entry's name and extra fields must fit in 65,535 bytes together."
    agreement = {
        "name": local.raw_name == entry.raw_name,
        "compression method": local.method == entry.method,
        "set of flags": local.flags == entry.flags,
    }
    if local.flags & DATA_DESCRIPTOR:
        agreement["data descriptor"] = _descriptor_agrees(archive, entry, local.data_offset)
    else:
        agreement["checksum"] = local.crc == entry.crc
        agreement["size"] = (local.size, local.compressed_size) == (entry.size, entry.compressed_size)
    for field, agrees in agreement.items():
        if not agrees:
            yield "M3.14", f"The entry's {field} differs from what the central directory says."


def _descriptor_agrees(archive: ZipReader, entry: ZipEntry, data_offset: int) -> bool:
    """Its signature is optional, and its sizes have 32 or 64 bits."""
    record = archive.bytes_at(data_offset + entry.compressed_size, 24).ljust(24, b"\0")
    expected = (entry.crc, entry.compressed_size, entry.size)
    starts = (4, 0) if record.startswith(_DESCRIPTOR_MAGIC) else (0,)
    return any(
        struct.unpack_from(layout, record, at) == expected for at in starts for layout in ("<3L", "<L2Q")
    )
