import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec

from fixedpage.containers.signatures.trust import certificate_faults, chain_fault
from tests.support import xps
from tests.support.editing import signed, states
from tests.support.signing import identity

ROOT = identity("Root", authority=True)


def is_trusted(signer, *others, root=ROOT):
    return chain_fault(signer.certificate, [each.certificate for each in others], [root.certificate]) is None


def test_a_chain_needs_its_intermediates():
    middle = identity("Middle", ROOT, authority=True, usage="key_cert_sign")
    signer = identity(issuer=middle)
    assert is_trusted(signer, middle) and is_trusted(signer, root=middle) and not is_trusted(signer)
    assert states(signed(xps.package(), signer.pem + middle.certificate_pem), ROOT) == ["valid"]


def test_a_root_that_only_comes_with_the_signature_is_not_trusted():
    impostor = identity("Root", authority=True, days=(-2, 30))
    assert not is_trusted(identity(issuer=impostor), impostor)
    assert "no root certificate is trusted" in chain_fault(impostor.certificate, [impostor.certificate], [])


@pytest.mark.parametrize(
    "options",
    [{}, {"authority": True, "usage": "digital_signature"}, {"authority": True, "days": (-9, -1)}],
)
def test_an_issuer_must_be_entitled_to_issue(options):
    middle = identity("Middle", ROOT, **options)
    assert not is_trusted(identity(issuer=middle), middle)


def _der(tag, content):
    return bytes([tag, 0x81, len(content)] if len(content) > 127 else [tag, len(content)]) + content


def of_version_1(issuer):
    """A certificate of that issuer, signed again without its version and extensions."""
    signer = identity("A", issuer)
    body = signer.certificate.tbs_certificate_bytes
    fields = _der(0x30, body[body.index(b"\xa0\3\2\1\2") + 5 : body.rindex(b"\xa3")])
    value = issuer.key.sign(fields, ec.ECDSA(hashes.SHA256()))
    content = fields + bytes.fromhex("300a06082a8648ce3d040302") + _der(3, b"\0" + value)
    data = b"\x30\x82" + len(content).to_bytes(2) + content
    return signer._replace(certificate=x509.load_der_x509_certificate(data))


def test_a_certificate_of_version_1_is_trusted_if_a_trusted_authority_issued_it():
    signer = of_version_1(ROOT)
    assert signer.certificate.version is x509.Version.v1 and is_trusted(signer)
    assert not is_trusted(of_version_1(identity("Root", authority=True, days=(-2, 30))))
    for root in (identity("Root"), identity("Root", authority=True, usage="digital_signature")):
        assert not is_trusted(of_version_1(root), root=root)


def test_a_limit_on_the_length_of_the_chain_holds():
    root = identity("Root", authority=True, depth=0)
    middle = identity("Middle", root, authority=True)
    assert is_trusted(identity(issuer=root), root=root)
    assert not is_trusted(identity(issuer=middle), middle, root=root)


@pytest.mark.parametrize(
    ("options", "word"),
    [
        ({"days": (-9, -1)}, "expired"),
        ({"days": (1, 9)}, "not valid until"),
        ({"usage": "key_encipherment"}, "does not allow"),
        ({"kind": 1024}, "1024 bits"),
    ],
)
def test_faults_of_the_certificate_itself(options, word):
    (fault,) = certificate_faults(identity(**options).certificate, None)
    assert word in fault
