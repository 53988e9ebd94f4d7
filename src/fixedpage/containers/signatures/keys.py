"""Loads keys and certificates, and makes and checks signature values with them."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from cryptography import x509
from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import dsa, ec, padding, rsa, utils
from cryptography.hazmat.primitives.serialization import pkcs12

from fixedpage import locks
from fixedpage.containers.signatures import elements
from fixedpage.containers.signatures.names import DSIG
from fixedpage.containers.xml import Element
from fixedpage.errors import InputError, PasswordError

HASHES = {
    each.name: each
    for each in (hashes.SHA1(), hashes.SHA224(), hashes.SHA256(), hashes.SHA384(), hashes.SHA512())
}
_PEM = b"-----BEGIN "
_UNREADABLE = (
    ValueError,
    TypeError,
    KeyError,
    UnsupportedAlgorithm,
    x509.InvalidVersion,
    x509.DuplicateExtension,
    x509.UnsupportedGeneralNameType,
)


class Signer(NamedTuple):
    key: rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey
    certificates: list[x509.Certificate]
    """The key's own first."""

    @property
    def method(self) -> tuple[str, str]:
        return "rsa" if isinstance(self.key, rsa.RSAPrivateKey) else "ecdsa", "sha256"

    def sign(self, data: bytes) -> bytes:
        if isinstance(self.key, rsa.RSAPrivateKey):
            return self.key.sign(data, padding.PKCS1v15(), hashes.SHA256())
        numbers = utils.decode_dss_signature(self.key.sign(data, ec.ECDSA(hashes.SHA256())))
        return b"".join(number.to_bytes((self.key.key_size + 7) // 8) for number in numbers)


@contextmanager
def _quietly() -> Iterator[None]:
    """`cryptography` warns of old certificates that it reads all the same."""
    with locks.WARNING_FILTERS, warnings.catch_warnings(action="ignore"):
        yield


def load_certificates(data: bytes) -> list[x509.Certificate]:
    """All the certificates in a PEM file, or the one in a DER file."""
    try:
        with _quietly():
            is_pem = _PEM in data and not data.startswith(b"\x30\x82")
            found = (
                x509.load_pem_x509_certificates(data) if is_pem else [x509.load_der_x509_certificate(data)]
            )
            for each in found:  # These are parsed only when they are asked for.
                _ = each.subject, each.issuer, each.extensions, each.public_key(), each.not_valid_after_utc
    except _UNREADABLE:
        raise InputError("A certificate cannot be read: it must be X.509, in PEM or DER form.") from None
    return found


def load_signer(key: bytes, password: str | None, certificate: bytes | None) -> Signer:
    """From PKCS#12, PEM or DER. The certificates may be with the key, or given apart."""
    private, certificates = load_private_key(key, password)
    if not isinstance(private, rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey):
        raise InputError("The key file must hold a private key for RSA or ECDSA.")
    certificates = list(
        dict.fromkeys([*(load_certificates(certificate) if certificate else ()), *certificates])
    )
    if not certificates:
        raise InputError("The key file holds no certificate, so one must be given with it.")
    certificates.sort(key=lambda each: each.public_key() != private.public_key())
    if certificates[0].public_key() != private.public_key():
        raise InputError("The certificate does not belong to the key.")
    return Signer(private, certificates)


def load_private_key(data: bytes, password: str | None) -> tuple[object, list[x509.Certificate]]:
    """The key in a file of PKCS#12, PEM or DER, and any certificates that are with it."""
    with _quietly():
        return _load_key(data, password.encode() if password else None)


def _load_key(data: bytes, password: bytes | None) -> tuple[object, list[x509.Certificate]]:
    is_pem = _PEM in data
    load = serialization.load_pem_private_key if is_pem else serialization.load_der_private_key
    certificates = load_certificates(data) if _PEM + b"CERTIFICATE" in data else []
    is_locked = _is_pkcs12(data)
    try:
        if is_locked:
            key, own, others = pkcs12.load_key_and_certificates(data, password)
            return key, [own, *others] if own else others
        try:
            return load(data, None), certificates
        except TypeError:
            is_locked = True
            return load(data, password), certificates
    except _UNREADABLE:
        if is_locked:
            raise PasswordError(f"The password of the key is {'wrong' if password else 'missing'}.") from None
        raise InputError("The key file holds no private key in PKCS#12, PEM or DER form.") from None


def _is_pkcs12(data: bytes) -> bool:
    """Whether it starts with a SEQUENCE whose first member is the version, 3 (RFC 7292 §4)."""
    start = 2 + (data[1] & 0x7F if data[1:2] >= b"\x80" else 0)
    return data.startswith(b"\x30") and data.startswith(b"\x02\x01\x03", start)


def load_key_value(element: Element) -> object:
    """The public key in an RSAKeyValue or a DSAKeyValue (XML Signature §4.4.2)."""

    def number(tag: str) -> int:
        return int.from_bytes(elements.base64(elements.only(element, DSIG + tag)))

    try:
        if element.tag == f"{DSIG}RSAKeyValue":
            return rsa.RSAPublicNumbers(number("Exponent"), number("Modulus")).public_key()
        parameters = dsa.DSAParameterNumbers(number("P"), number("Q"), number("G"))
        return dsa.DSAPublicNumbers(number("Y"), parameters).public_key()
    except _UNREADABLE:
        raise InputError("The key in the signature cannot be read.") from None


def verifies(key: object, method: tuple[str, str], value: bytes, data: bytes) -> bool:
    """Whether `value` is a signature of `data` by the owner of a public key."""
    kind, digest = method[0], HASHES[method[1]]
    half = len(value) // 2
    pair = utils.encode_dss_signature(int.from_bytes(value[:half]), int.from_bytes(value[half:]))
    try:
        if kind == "rsa" and isinstance(key, rsa.RSAPublicKey):
            key.verify(value, data, padding.PKCS1v15(), digest)
        elif kind == "ecdsa" and isinstance(key, ec.EllipticCurvePublicKey):
            key.verify(pair, data, ec.ECDSA(digest))
        elif kind == "dsa" and isinstance(key, dsa.DSAPublicKey):
            key.verify(pair, data, digest)
        else:
            return False
    except (InvalidSignature, UnsupportedAlgorithm, ValueError):
        return False
    return True
