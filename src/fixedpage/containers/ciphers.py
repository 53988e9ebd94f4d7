"""The algorithms of XML Encryption 1.1 that UCF containers use: AES for files, and RSA for its keys."""

import os
from datetime import UTC, datetime

from cryptography import x509
from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import padding, rsa
from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes

from fixedpage.containers.signatures import elements, names
from fixedpage.containers.signatures.keys import HASHES, load_certificates, load_private_key
from fixedpage.containers.signatures.trust import LEAST_MODULUS_BITS
from fixedpage.containers.xml import Element
from fixedpage.errors import InputError, Log, PasswordError, UsageError

_VERSION_1_0, _VERSION_1_1 = "http://www.w3.org/2001/04/xmlenc#", "http://www.w3.org/2009/xmlenc11#"
AES_256_GCM = f"{_VERSION_1_1}aes256-gcm"
RSA_OAEP_MGF1P = f"{_VERSION_1_0}rsa-oaep-mgf1p"
_RSA_OAEP, _RSA_1_5 = f"{_VERSION_1_1}rsa-oaep", f"{_VERSION_1_0}rsa-1_5"

_KEY_BITS = (128, 192, 256)
_GCM = {f"{_VERSION_1_1}aes{bits}-gcm": bits // 8 for bits in _KEY_BITS}
_CBC = {f"{_VERSION_1_0}aes{bits}-cbc": bits // 8 for bits in _KEY_BITS}
_MASK_DIGESTS = {f"{_VERSION_1_1}mgf1{digest}": digest for digest in HASHES}
_NONCE_BYTES, _TAG_BYTES, _BLOCK_BYTES = 12, 16, 16


def key_size(algorithm: str) -> int:
    """In bytes. Raises `InputError` unless files can be decrypted with the algorithm."""
    if size := (_GCM | _CBC).get(algorithm):
        return size
    if "#kw-" in algorithm:
        raise InputError(
            f"The files are said to be encrypted with {algorithm!r:.100}, which only wraps keys."
        )
    raise InputError(f"The files are encrypted with {algorithm!r:.100}. Only AES-GCM and AES-CBC are read.")


def is_authenticated(algorithm: str) -> bool:
    return algorithm in _GCM


def new_key() -> bytes:
    return os.urandom(_GCM[AES_256_GCM])


def encrypt(key: bytes, data: bytes) -> bytes:
    """By AES-GCM: the nonce, the ciphertext and the tag (§5.2.4)."""
    nonce = os.urandom(_NONCE_BYTES)
    encryptor = Cipher(algorithms.AES(key), modes.GCM(nonce)).encryptor()
    return b"".join([nonce, encryptor.update(data), encryptor.finalize(), encryptor.tag])


def decrypt(algorithm: str, key: bytes, data: bytes) -> bytes | None:
    """None if the tag or the padding is wrong."""
    try:
        if algorithm in _GCM:
            mode = modes.GCM(data[:_NONCE_BYTES], data[_NONCE_BYTES:][-_TAG_BYTES:])
            decryptor = Cipher(algorithms.AES(key), mode).decryptor()
            return decryptor.update(data[_NONCE_BYTES:-_TAG_BYTES]) + decryptor.finalize()
        chained = Cipher(algorithms.AES(key), modes.CBC(data[:_BLOCK_BYTES])).decryptor()
        padded = chained.update(data[_BLOCK_BYTES:]) + chained.finalize()
    except (InvalidTag, ValueError):
        return None
    # Only the last byte of the padding is defined (§5.2).
    return padded[: -padded[-1]] if padded and 1 <= padded[-1] <= _BLOCK_BYTES else None


def recipient(data: bytes, log: Log) -> x509.Certificate:
    """The first certificate in a file. The others are those of its issuers."""
    try:
        certificate = load_certificates(data)[0]
    except InputError as error:
        raise UsageError(str(error)) from None
    name, key = certificate.subject.rfc4514_string(), certificate.public_key()
    if not isinstance(key, rsa.RSAPublicKey):
        raise UsageError(f"The certificate of the recipient {name} must have an RSA key.")
    if key.key_size < LEAST_MODULUS_BITS:
        raise UsageError(
            f"The key of the recipient {name} has only {key.key_size} bits, too few to keep a secret."
        )
    if not certificate.not_valid_before_utc <= datetime.now(UTC) <= certificate.not_valid_after_utc:
        log.warn(f"The certificate of the recipient {name} has expired, or is not yet valid.")
    for extension in certificate.extensions:
        if isinstance(extension.value, x509.KeyUsage) and not extension.value.key_encipherment:
            log.warn(f"The certificate of the recipient {name} is not meant for encrypting keys.")
    return certificate


def wrap(certificate: x509.Certificate, key: bytes) -> bytes:
    """By `RSA_OAEP_MGF1P` with its default digest, which all programs have. OAEP does not mind collisions."""
    public = certificate.public_key()
    assert isinstance(public, rsa.RSAPublicKey)
    return public.encrypt(key, padding.OAEP(padding.MGF1(hashes.SHA1()), hashes.SHA1(), None))


def private_key(data: bytes, password: str | None) -> rsa.RSAPrivateKey:
    key, _ = load_private_key(data, password)
    if not isinstance(key, rsa.RSAPrivateKey):
        raise PasswordError("The key does not open the Mars document: it must be a private key for RSA.")
    return key


def unwrap(private: rsa.RSAPrivateKey, method: Element, value: bytes) -> bytes | None:
    """None if the key was wrapped for someone else, or by other means than RSA (§5.5)."""
    algorithm = method.get("Algorithm")
    if algorithm not in (_RSA_1_5, RSA_OAEP_MGF1P, _RSA_OAEP):
        return None
    try:
        return private.decrypt(value, padding.PKCS1v15() if algorithm == _RSA_1_5 else _oaep(method))
    except ValueError:
        return None


def _oaep(method: Element) -> padding.OAEP:
    def stated(tag: str, digests: dict[str, str]) -> hashes.HashAlgorithm:
        element = method.find("{*}" + tag)
        return HASHES["sha1" if element is None else digests[elements.algorithm(element, digests)]]

    label = method.find("{*}OAEPparams")
    mask, digest = stated("MGF", _MASK_DIGESTS), stated("DigestMethod", names.DIGEST_METHODS)
    return padding.OAEP(padding.MGF1(mask), digest, None if label is None else elements.base64(label) or None)
