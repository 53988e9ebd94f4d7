"""The encrypted files of a UCF container, which META-INF/encryption.xml lists (Mars §E.9).

Each file is deflated and then encrypted by itself. `ciphers` has the algorithms.
"""

import base64
import zlib
from collections.abc import Sequence
from pathlib import Path
from typing import BinaryIO, NamedTuple
from urllib.parse import quote

import deflate
from cryptography import x509

from fixedpage.budget import spend
from fixedpage.containers import ciphers, ucf
from fixedpage.containers.signatures import elements
from fixedpage.containers.signatures.names import NAMESPACE as DSIG_NAMESPACE
from fixedpage.containers.xml import DECLARATION, Element, element_xml, escape_text
from fixedpage.errors import InputError, Log, PasswordError
from fixedpage.limits import STEPS_PER_INFLATED_BYTE, STEPS_PER_UNWRAPPED_KEY

_NAMESPACE = "http://www.w3.org/2001/04/xmlenc#"
_COMPRESSION_NAMESPACE = "http://www.idpf.org/2016/encryption#compression"
"""That of EPUB's container, a sibling of UCF, which has since gained a way to state the compression."""
_STORED, _DEFLATED = "0", "8"
_RAW_DEFLATE = -15
_KEYS_TRIED = 4


def listed_files(container: ucf.Container) -> list[Element]:
    """The EncryptedData elements."""
    if ucf.ENCRYPTION not in container:
        return []
    return container.xml(ucf.ENCRYPTION).findall(".//{*}EncryptedData")


def is_encrypted(container: ucf.Container) -> bool:
    return bool(listed_files(container))


def file_of(container: ucf.Container, data: Element) -> str:
    """The file that an EncryptedData element stands for."""
    reference = elements.only(data, "{*}CipherData/{*}CipherReference")
    if reference.find("{*}Transforms/*") is not None:
        raise InputError("An encrypted file is named by way of transforms, which UCF does not have.")
    name = container.resolve(ucf.ENCRYPTION, reference.get("URI", ""))
    if name in ucf.NEVER_ENCRYPTED:
        raise InputError(f"The file {name} is listed as encrypted, which it must never be.")
    if name not in container:
        raise InputError(f"The encrypted file {name} is missing from the package.")
    return name


def decrypted(container: ucf.Container, key: bytes | None, password: str | None, log: Log) -> ucf.Container:
    """The container itself, or if it is encrypted, its files in the clear. `key` is PKCS#12, PEM or DER."""
    listed = listed_files(container)
    if not listed:
        return container
    if not key:
        raise PasswordError(
            f"The Mars document is encrypted{_for_whom(listed[0])}. "
            "Give a private key with --key (in Python, key=)."
        )
    return DecryptedContainer(container, listed, _Keys(listed[0], key, password), log)


def _encrypted_keys(data: Element) -> list[Element]:
    return data.getroottree().getroot().findall(".//{*}EncryptedKey")


def _recipients(data: Element) -> list[str]:
    labels = (key.findtext("{*}KeyInfo/{*}KeyName") or key.get("Recipient") for key in _encrypted_keys(data))
    return [" ".join(label.split())[:80] for label in dict.fromkeys(labels) if label]


def _for_whom(data: Element) -> str:
    names = _recipients(data)
    return f" for {' and '.join(names[:4])}" if names else ""


class _Keys:
    """The keys of files, as far as one private key unwraps them."""

    def __init__(self, data: Element, key: bytes, password: str | None) -> None:
        self._private = ciphers.private_key(key, password)
        self._all = _encrypted_keys(data)
        self._by_id = {f"#{each.get('Id')}": each for each in self._all}
        self._unwrapped: dict[Element, bytes | None] = {}

    def candidates(self, data: Element) -> list[bytes]:
        """There may be false ones, since RSA 1.5 does not always tell a wrong key."""
        wrapped = data.findall("{*}KeyInfo/{*}EncryptedKey")
        for method in data.iterfind("{*}KeyInfo/{*}RetrievalMethod"):
            if method.get("URI") in self._by_id:
                wrapped.append(self._by_id[method.get("URI", "")])
        spend(len(wrapped or self._all), "Unwrapping the keys")
        return [key for key in map(self._unwrap, dict.fromkeys(wrapped or self._all)) if key]

    def _unwrap(self, wrapped: Element) -> bytes | None:
        if wrapped not in self._unwrapped:
            spend(STEPS_PER_UNWRAPPED_KEY * (self._private.key_size / 2048) ** 3, "Unwrapping the keys")
            value = elements.base64(elements.only(wrapped, "{*}CipherData/{*}CipherValue"))
            method = elements.only(wrapped, "{*}EncryptionMethod")
            self._unwrapped[wrapped] = ciphers.unwrap(self._private, method, value)
        return self._unwrapped[wrapped]


class _File(NamedTuple):
    algorithm: str
    key: bytes
    is_deflated: bool


class DecryptedContainer(ucf.Container):
    """Every file is decrypted once at the start, so that a changed package is refused as a whole."""

    def __init__(self, stored: ucf.Container, listed: list[Element], keys: _Keys, log: Log) -> None:
        super().__init__((name for name in stored.names if name != ucf.ENCRYPTION), stored.limits)
        self._stored = stored
        self.recipients = _recipients(listed[0])
        self._files: dict[str, _File] = {}
        # Without a tag or a stated compression, a change shows when only some of the files inflate.
        unproven: dict[bool, str] = {}
        for data in listed:
            name = file_of(stored, data)
            if name in self._files:
                raise InputError(f"The file {name} is listed as encrypted twice.")
            file = self._files[name] = self._examine(name, data, keys)
            if not ciphers.is_authenticated(file.algorithm):
                log.note("The package is encrypted with AES-CBC, which cannot reveal every change to it.")
                if data.find(".//{*}Compression") is None:
                    unproven[file.is_deflated] = name
        if len(unproven) > 1:
            raise _changed(unproven[False])

    @property
    def method(self) -> str:
        """Such as AES256-GCM."""
        return " and ".join(
            sorted({file.algorithm.rpartition("#")[2].upper() for file in self._files.values()})
        )

    def _examine(self, name: str, data: Element, keys: _Keys) -> _File:
        algorithm = elements.only(data, "{*}EncryptionMethod").get("Algorithm", "")
        size = ciphers.key_size(algorithm)
        candidates = [key for key in dict.fromkeys(keys.candidates(data)) if len(key) == size]
        if not candidates:
            raise PasswordError(
                f"The key does not open the Mars document, which is encrypted{_for_whom(data)}."
            )
        ciphertext = self._stored.read(name)
        for key in candidates[:_KEYS_TRIED]:
            if (plain := ciphers.decrypt(algorithm, key, ciphertext)) is None:
                continue
            stated = data.find(".//{*}Compression")
            method = None if stated is None else stated.get("Method")
            # Deflating is required, but what only runs a cipher over the files leaves it out.
            is_deflated = method != _STORED and self._inflate(name, plain, "part_bytes") is not None
            if is_deflated or method in (None, _STORED):
                return _File(algorithm, key, is_deflated)
        raise _changed(name)

    def _read(self, name: str, limit: str) -> bytes:
        data = self._stored.read(name, limit)
        if (file := self._files.get(name)) is None:
            return data
        plain = ciphers.decrypt(file.algorithm, file.key, data)
        if plain is not None and file.is_deflated:
            plain = self._inflate(name, plain, limit)
        if plain is None:
            raise _changed(name)
        return plain

    def _inflate(self, name: str, data: bytes, limit: str) -> bytes | None:
        """None unless the data is exactly one deflated stream, bare or with the header of zlib."""
        most = min(self.inflation.room(len(data)), getattr(self.limits, limit))
        for form in (_RAW_DEFLATE, zlib.MAX_WBITS):
            inflater = zlib.decompressobj(form)
            try:
                inflated = inflater.decompress(data, most + 1)
            except zlib.error:
                continue
            self.limits.require(limit, len(inflated), f"The file {name}")
            spend(len(inflated) * STEPS_PER_INFLATED_BYTE, f"Inflating {name}")
            self.inflation.charge(name, len(inflated), len(data))
            if inflater.eof and not inflater.unused_data:
                self.inflation.require_few_tags(name, inflated, len(data), limit)
                return inflated
        return None


def _changed(name: str) -> InputError:
    return InputError(f"The file {name} cannot be decrypted: it has been changed, or the key is not its own.")


class EncryptingWriter(ucf.ContainerWriter):
    """Encrypts all files but those that must stay clear, with one key that each recipient can unwrap."""

    def __init__(
        self, target: BinaryIO | Path, media_type: str, recipients: Sequence[bytes], log: Log
    ) -> None:
        certificates = dict.fromkeys(ciphers.recipient(data, log) for data in recipients)
        self._key = ciphers.new_key()
        self._entries = [
            _key_entry(f"key-{number}", certificate, ciphers.wrap(certificate, self._key))
            for number, certificate in enumerate(certificates, 1)
        ]
        self._retrieval = "".join(
            element_xml("ds:RetrievalMethod", {"URI": f"#key-{number}", "Type": f"{_NAMESPACE}EncryptedKey"})
            for number in range(1, len(certificates) + 1)
        )
        super().__init__(target, media_type)
        self.reserve(ucf.ENCRYPTION)

    def add(self, name: str, data: bytes, *, compress: bool = True) -> None:
        if name in ucf.NEVER_ENCRYPTED:
            super().add(name, data, compress=compress)
            return
        deflated = bytes(deflate.deflate_compress(data, 6 if compress else 1))
        super().add(name, ciphers.encrypt(self._key, deflated), compress=False)
        compression = {"xmlns": _COMPRESSION_NAMESPACE, "Method": _DEFLATED, "OriginalLength": len(data)}
        stated = element_xml("enc:EncryptionProperty", {}, element_xml("Compression", compression))
        content = [
            element_xml("enc:EncryptionMethod", {"Algorithm": ciphers.AES_256_GCM}),
            element_xml("ds:KeyInfo", {}, self._retrieval),
            element_xml("enc:CipherData", {}, element_xml("enc:CipherReference", {"URI": quote(name[1:])})),
            element_xml("enc:EncryptionProperties", {}, stated),
        ]
        self._entries.append(
            element_xml("enc:EncryptedData", {"Id": f"file-{len(self._entries)}"}, "".join(content))
        )

    def close(self) -> None:
        namespaces = {"xmlns": ucf.NAMESPACE, "xmlns:enc": _NAMESPACE, "xmlns:ds": DSIG_NAMESPACE}
        root = element_xml("encryption", namespaces, "\n".join(["", *self._entries, ""]))
        self.add(ucf.ENCRYPTION, f"{DECLARATION}{root}\n".encode())
        super().close()


def _key_entry(id: str, certificate: x509.Certificate, wrapped: bytes) -> str:
    name = element_xml("ds:KeyName", {}, escape_text(certificate.subject.rfc4514_string()))
    value = element_xml("enc:CipherValue", {}, base64.b64encode(wrapped).decode())
    content = [
        element_xml("enc:EncryptionMethod", {"Algorithm": ciphers.RSA_OAEP_MGF1P}),
        element_xml("ds:KeyInfo", {}, name),
        element_xml("enc:CipherData", {}, value),
    ]
    return element_xml("enc:EncryptedKey", {"Id": id}, "".join(content))
