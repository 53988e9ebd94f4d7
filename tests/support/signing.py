"""Keys and certificates for tests, made afresh with `cryptography`."""

import subprocess
from datetime import UTC, datetime, timedelta
from functools import cache
from typing import NamedTuple

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import Encoding, PrivateFormat

from tests.support import outside


class Identity(NamedTuple):
    key: object
    certificate: x509.Certificate

    @property
    def key_pem(self):
        return self.key.private_bytes(Encoding.PEM, PrivateFormat.PKCS8, serialization.NoEncryption())

    @property
    def certificate_pem(self):
        return self.certificate.public_bytes(Encoding.PEM)

    @property
    def pem(self):
        return self.key_pem + self.certificate_pem


@cache
def identity(name="Ada", issuer=None, *, kind="ec", authority=False, days=(-1, 30), usage=None, depth=None):
    """A key and its certificate, which is self-signed unless an `Identity` issues it.

    `kind` is "ec", "p521" or a number of RSA bits, and `usage` is the one key usage that is allowed.
    """
    curve = {"ec": ec.SECP256R1(), "p521": ec.SECP521R1()}.get(kind)
    key = ec.generate_private_key(curve) if curve else rsa.generate_private_key(65537, kind)
    subject = x509.Name.from_rfc4514_string(f"CN={name}")
    start, end = (datetime.now(UTC) + timedelta(days=each) for each in days)
    builder = x509.CertificateBuilder(
        issuer.certificate.subject if issuer else subject,
        subject,
        key.public_key(),
        x509.random_serial_number(),
        start,
        end,
    ).add_extension(x509.BasicConstraints(authority, depth), critical=True)
    if usage:
        usages = ["digital_signature", "content_commitment", "key_encipherment", "data_encipherment"]
        usages += ["key_agreement", "key_cert_sign", "crl_sign", "encipher_only", "decipher_only"]
        builder = builder.add_extension(x509.KeyUsage(*(each == usage for each in usages)), critical=True)
    return Identity(key, builder.sign(issuer.key if issuer else key, hashes.SHA256()))


def xmlsec(folder, *arguments):
    """What xmlsec1 prints, when it is run in a folder and succeeds."""
    done = subprocess.run(
        [outside.program("xmlsec1"), *arguments], cwd=folder, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout + done.stderr
