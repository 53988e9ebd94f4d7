"""The schemes by which packages obfuscate embedded fonts. Each is its own inverse."""

import binascii
import re

from fixedpage.errors import InputError

_GUID = re.compile(r"[0-9a-f]{8}(?:-?[0-9a-f]{4}){3}-?[0-9a-f]{12}", re.IGNORECASE)


def _masked(data: bytes, key: bytes, length: int) -> bytes:
    return bytes(byte ^ key[at % len(key)] for at, byte in enumerate(data[:length])) + data[length:]


def xps_obfuscate(data: bytes, part_name: str) -> bytes:
    """Mask or unmask a font with the GUID in the last segment of its part name (XPS §9.1.7.3)."""
    guids = _GUID.findall(part_name.replace("\\", "/").rpartition("/")[2])
    if not guids:
        raise InputError(f"The name of the obfuscated font {part_name} holds no GUID.")
    return _masked(data, bytes.fromhex(guids[-1].replace("-", ""))[::-1], 32)


def mars_obfuscate(data: bytes, document_id: str | bytes) -> bytes:
    """Mask or unmask a font with the backbone's DocumentID, as Base64 text or decoded (Mars §10.5)."""
    try:
        key = binascii.a2b_base64(document_id + "==") if isinstance(document_id, str) else document_id
    except ValueError:
        key = b""
    if not key:
        raise InputError("An embedded font cannot be used, because the DocumentID is missing or not Base64.")
    return _masked(data, key[:64], 1024)
