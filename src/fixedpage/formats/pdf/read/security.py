"""The standard security handler: passwords, and the decryption of strings and streams (ISO 32000-2 §7.6)."""

import hashlib
import unicodedata
from contextlib import suppress
from itertools import count

from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.decrepit.ciphers.algorithms import ARC4
from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes

from fixedpage.errors import InputError, PasswordError
from fixedpage.formats.pdf.read.filters import crypt_filter
from fixedpage.model.typed_values import as_flag, as_integer, as_name
from fixedpage.model.values import Dictionary, Stream, Value, as_dictionary, as_list, as_text, direct

_PADDING = bytes.fromhex("28BF4E5E4E758A4164004E56FFFA01082E2E00B6D0683E802F0CA9FE6453697A")
_BLOCK = 16
_LONGEST_PASSWORD = 127
_CLEAR, _RC4, _AES_128, _AES_256 = "None", "V2", "AESV2", "AESV3"  # the values of CFM (table 25)
_PDF_DOC_CODES = {as_text(bytes([code])): code for code in range(256)}
# The bit of P that allows each use (table 22), and the one that stands for it in revision 2.
_PERMISSIONS = {
    "accessibility": (10, 5),
    "extract": (5, 5),
    "modify annotation": (6, 6),
    "modify assembly": (11, 4),
    "modify form": (9, 6),
    "modify other": (4, 4),
    "print lowres": (3, 3),
    "print highres": (12, 3),
}


class Security:
    """The encryption of one file. Where that covers only attachments, the password may be missing."""

    def __init__(self, trailer: Dictionary, password: str | None) -> None:
        self._entries = entries = as_dictionary(trailer.get("Encrypt"))
        if as_name(entries.get("Filter")) not in ("Standard", ""):
            raise InputError("The PDF is encrypted for a certificate or a rights server.")
        self._version, self._revision = as_integer(entries.get("V")), as_integer(entries.get("R"))
        self._owner, self._user = _bytes(entries.get("O")), _bytes(entries.get("U"))
        if not (2 <= self._revision <= 6 and self._version <= 5 and self._owner and self._user):
            raise InputError("The PDF is encrypted, but how is unknown, or that part of it is damaged.")
        self._identifier = b"".join(map(_bytes, as_list(trailer.get("ID"))[:1]))
        self._permissions = as_integer(entries.get("P")) & 0xFFFFFFFF
        self._covers_metadata = self._version < 4 or as_flag(entries.get("EncryptMetadata"), True)
        self._for_strings = self._method(as_name(entries.get("StrF")))
        self._for_streams = self._method(as_name(entries.get("StmF")))
        self._for_files = self._method(as_name(entries.get("EFF", entries.get("StmF"))))
        self._refusal = "the password is wrong" if password else "needs a password"
        self._key = next(filter(None, map(self._file_key, _spellings(password or ""))), None)
        if self._key is None and (self._for_strings, self._for_streams) != (_CLEAR, _CLEAR):
            if self._revision < 5 and "Size" not in trailer:
                raise InputError("The PDF is encrypted, and part of the key was lost with its trailer.")
            raise PasswordError(f"The PDF is encrypted, and {self._refusal}.")

    @property
    def cipher(self) -> str:
        """Its usual name, such as AES-256."""
        method = self._for_files if self._for_streams == _CLEAR else self._for_streams
        return {_AES_128: "AES-128", _AES_256: "AES-256"}.get(method, f"RC4-{8 * self._key_lengths()[0]}")

    @property
    def denied(self) -> list[str]:
        """The uses that the author does not permit."""
        uses = []
        for use, (bit, old_bit) in _PERMISSIONS.items():
            if not self._permissions >> (bit if self._revision > 2 else old_bit) - 1 & 1:
                uses.append(use)
        if "print lowres" in uses and "print highres" not in uses:
            uses.append("print highres")
        return uses

    def string(self, number: int, generation: int, data: bytes) -> bytes:
        return self._decrypt(self._for_strings, number, generation, data)

    def stream(self, number: int, generation: int, stream: Stream) -> Stream:
        kind, own_filter = as_name(stream.entries.get("Type")), crypt_filter(stream.entries)
        if kind == "XRef" or (kind == "Metadata" and not self._covers_metadata):
            return stream
        method = self._for_files if kind == "EmbeddedFile" else self._for_streams
        if own_filter is not None:
            method = self._method(own_filter)
        return Stream(stream.entries, self._decrypt(method, number, generation, stream.data))

    def _method(self, name: str) -> str:
        """The cipher of the crypt filter that has this name (§7.6.6)."""
        if self._version < 4:
            return _RC4
        if name in ("", "Identity"):
            return _CLEAR
        described = as_dictionary(as_dictionary(self._entries.get("CF")).get(name))
        method = as_name(described.get("CFM")) or _CLEAR
        if not described or method not in (_CLEAR, _RC4, _AES_128, _AES_256):
            raise InputError(f"The PDF is encrypted with the unknown crypt filter {name}.")
        return method

    def _decrypt(self, method: str, number: int, generation: int, data: bytes) -> bytes:
        """Algorithms 1 and 1.A."""
        if method == _CLEAR:
            return data
        key = self._key
        if key is None:
            raise PasswordError(f"It is encrypted, and {self._refusal}.")
        if self._revision < 5:
            identity = (number & 0xFFFFFF).to_bytes(3, "little") + (generation & 0xFFFF).to_bytes(2, "little")
            key = _md5(key + identity + (b"" if method == _RC4 else b"sAlT"))[: len(key) + 5]
        if method == _RC4:
            return _rc4(key, data)
        whole = len(data) - len(data) % _BLOCK
        if whole <= _BLOCK:
            return b""
        plain = _aes(key.ljust(_BLOCK, b"\0"), data[:_BLOCK]).decryptor().update(data[_BLOCK:whole])
        padding = plain[-1:] * plain[-1]
        return plain.removesuffix(padding) if len(padding) <= _BLOCK else plain

    def _key_lengths(self) -> list[int]:
        """In bytes: the stated one, and then the usual ones, since writers misstate it."""
        stated = as_integer(self._entries.get("Length"), 40)
        stated = stated // 8 if stated >= 40 else stated
        if self._version >= 4 or not 5 <= stated <= 16:
            stated = 16
        if self._version < 2:
            stated = 5
        return list(dict.fromkeys([stated, 16, 5]))

    def _file_key(self, password: bytes) -> bytes | None:
        """The key, if this is the user's or the owner's password."""
        if self._revision >= 5:
            return self._aes_256_key(password[:_LONGEST_PASSWORD])
        for length in self._key_lengths():
            if key := self._user_key(password, length):
                return key
            if key := self._user_key(self._user_password(password, length), length):
                return key
        return None

    def _user_key(self, password: bytes, length: int) -> bytes | None:
        """Algorithms 2 and 6."""
        seed = _padded(password) + self._owner[:32] + self._permissions.to_bytes(4, "little")
        key = _md5(seed + self._identifier + (b"" if self._covers_metadata else b"\xff" * 4))[:length]
        if self._revision == 2:
            check = _rc4(key, _PADDING)
        else:
            for _ in range(50):
                key = _md5(key)[:length]
            check = _rc4_rounds(key, _md5(_PADDING + self._identifier))
        return key if self._user[:16] == check[:16] else None

    def _user_password(self, owner_password: bytes, length: int) -> bytes:
        """Algorithm 7."""
        key = _md5(_padded(owner_password))
        if self._revision == 2:
            return _rc4(key[:length], self._owner[:32])
        for _ in range(50):
            key = _md5(key[:length])
        return _rc4_rounds(key[:length], self._owner[:32])

    def _aes_256_key(self, password: bytes) -> bytes | None:
        """Algorithm 2.A. U and O are each a hash, a salt to check the password, and a salt for the key."""
        for stated, user, wrapped in ((self._user, b"", "UE"), (self._owner, self._user[:48], "OE")):
            if self._hash(password, stated[32:40], user) == stated[:32]:
                cipher = _aes(self._hash(password, stated[40:48], user), bytes(_BLOCK))
                return cipher.decryptor().update(_bytes(self._entries.get(wrapped))[:32].ljust(32, b"\0"))
        return None

    def _hash(self, password: bytes, salt: bytes, user: bytes) -> bytes:
        """Algorithm 2.B."""
        digest = hashlib.sha256(password + salt + user).digest()
        if self._revision == 5:
            return digest
        for rounds in count(1):
            mixed = _aes(digest[:16], digest[16:32]).encryptor().update((password + digest + user) * 64)
            digest = hashlib.new(("sha256", "sha384", "sha512")[sum(mixed[:16]) % 3], mixed).digest()
            if rounds >= 64 and mixed[-1] <= rounds - 32:
                break
        return digest[:32]


def _spellings(password: str) -> list[bytes]:
    """A password is normalised UTF-8 with AES-256, and before that PDFDocEncoding or a code page.

    The empty one comes last, so that one password can serve for a batch in which not all files need it.
    """
    found = []
    for text in (password, unicodedata.normalize("NFKC", password)):
        with suppress(ValueError):
            found.append(text.encode("utf-8", "surrogateescape"))
        with suppress(KeyError):
            found.append(bytes(_PDF_DOC_CODES[character] for character in text))
        with suppress(ValueError):
            found.append(text.encode("cp1252"))
    return list(dict.fromkeys([*found, b""]))


def _bytes(value: Value) -> bytes:
    value = direct(value)
    return value if isinstance(value, bytes) else b""


def _padded(password: bytes) -> bytes:
    return (password + _PADDING)[:32]


def _md5(data: bytes) -> bytes:
    return hashlib.md5(data, usedforsecurity=False).digest()


def _aes(key: bytes, vector: bytes) -> Cipher[modes.CBC]:
    return Cipher(algorithms.AES(key), modes.CBC(vector))


def _rc4(key: bytes, data: bytes) -> bytes:
    try:
        return Cipher(ARC4(key), None).decryptor().update(data)
    except (ValueError, UnsupportedAlgorithm):  # OpenSSL takes only some lengths of key, and may lack RC4
        from pdfminer.arcfour import Arcfour

        return Arcfour(key).process(data)


def _rc4_rounds(key: bytes, data: bytes) -> bytes:
    """Twenty passes with variants of a key. Their order does not matter, so this also undoes itself."""
    for variant in range(20):
        data = _rc4(bytes(byte ^ variant for byte in key), data)
    return data
