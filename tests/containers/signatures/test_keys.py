import pytest
from cryptography.hazmat.primitives.asymmetric import ed25519
from cryptography.hazmat.primitives.serialization import (
    BestAvailableEncryption,
    Encoding,
    NoEncryption,
    PrivateFormat,
    pkcs12,
)

from fixedpage.containers.signatures.keys import load_signer
from fixedpage.errors import InputError, PasswordError
from tests.support.signing import identity

ROOT = identity("Root", authority=True)
ADA = identity(issuer=ROOT)
LOCK = BestAvailableEncryption(b"secret")
LOCKED = {
    "pkcs12": pkcs12.serialize_key_and_certificates(b"", ADA.key, ADA.certificate, [ROOT.certificate], LOCK),
    "pem": ROOT.certificate_pem
    + ADA.key.private_bytes(Encoding.PEM, PrivateFormat.PKCS8, LOCK)
    + ADA.certificate_pem,
}


@pytest.mark.parametrize("form", LOCKED)
def test_a_key_comes_with_its_own_certificate_first(form):
    assert load_signer(LOCKED[form], "secret", None).certificates == [ADA.certificate, ROOT.certificate]


@pytest.mark.parametrize("form", LOCKED)
@pytest.mark.parametrize(("password", "word"), [(None, "missing"), ("guess", "wrong")])
def test_a_locked_key_needs_its_password(form, password, word):
    with pytest.raises(PasswordError, match=word):
        load_signer(LOCKED[form], password, None)


@pytest.mark.parametrize("encoding", [Encoding.PEM, Encoding.DER])
def test_the_certificate_may_be_given_apart(encoding):
    key = ADA.key.private_bytes(encoding, PrivateFormat.TraditionalOpenSSL, NoEncryption())
    assert load_signer(key, "unneeded", ADA.certificate.public_bytes(encoding)).certificates == [
        ADA.certificate
    ]


EDWARDS = ed25519.Ed25519PrivateKey.generate().private_bytes(
    Encoding.PEM, PrivateFormat.PKCS8, NoEncryption()
)
UNFIT = {
    "empty": (b"", "no private key"),
    "noise": (b"\x30\x82junk", "no private key"),
    "only a certificate": (ADA.certificate_pem, "no private key"),
    "only a key": (ADA.key_pem, "no certificate"),
    "mismatched": (ADA.key_pem + ROOT.certificate_pem, "does not belong"),
    "another algorithm": (EDWARDS + ADA.certificate_pem, "RSA or ECDSA"),
}


@pytest.mark.parametrize("case", UNFIT)
def test_what_cannot_sign_is_refused_with_its_cause(case):
    with pytest.raises(InputError, match=UNFIT[case][1]):
        load_signer(UNFIT[case][0], None, None)
