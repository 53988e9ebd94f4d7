"""Whether a certificate can be believed, judged only from the certificates at hand."""

from collections.abc import Iterator, Sequence
from datetime import UTC, datetime

from cryptography import x509
from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.x509.verification import (
    Criticality,
    ExtensionPolicy,
    Policy,
    PolicyBuilder,
    Store,
    VerificationError,
)

_LEAST_DIGEST_BYTES = 32
_LEAST_CURVE_BITS, LEAST_MODULUS_BITS = 224, 2048


def certificate_faults(certificate: x509.Certificate, signed: datetime | None) -> Iterator[str]:
    """What is wrong with a signer's certificate itself.

    It must be valid today too, since the time of signing is only the signer's word.
    """
    start, end, now = certificate.not_valid_before_utc, certificate.not_valid_after_utc, datetime.now(UTC)
    if now > end:
        yield f"The certificate expired on {end:%Y-%m-%d}."
    elif now < start:
        yield f"The certificate is not valid until {start:%Y-%m-%d}."
    elif signed and signed.tzinfo and not start <= signed <= end:
        yield "The certificate was not valid at the stated time of signing."
    for extension in certificate.extensions:
        usage = extension.value
        if isinstance(usage, x509.KeyUsage) and not (usage.digital_signature or usage.content_commitment):
            yield "The certificate does not allow its key to sign."
    key = certificate.public_key()
    least = _LEAST_CURVE_BITS if isinstance(key, ec.EllipticCurvePublicKey) else LEAST_MODULUS_BITS
    if (bits := getattr(key, "key_size", least)) < least:
        yield f"The key has only {bits} bits, too few to rule out forgery."


def chain_fault(
    certificate: x509.Certificate, others: Sequence[x509.Certificate], trusted: Sequence[x509.Certificate]
) -> str | None:
    """Why the certificate is not trusted itself and does not lead, by way of `others`, to one that is."""
    if certificate in trusted:
        return None
    if not trusted:
        return "The certificate cannot be authenticated, because no root certificate is trusted."
    # That it has expired is said elsewhere. Here the question is only who issued it.
    time = max(certificate.not_valid_before_utc, min(datetime.now(UTC), certificate.not_valid_after_utc))
    if certificate.version is x509.Version.v1 and any(_issued(each, certificate, time) for each in trusted):
        return None
    authorities = (
        ExtensionPolicy.permit_all()
        .require_present(x509.BasicConstraints, Criticality.AGNOSTIC, None)
        .may_be_present(x509.KeyUsage, Criticality.AGNOSTIC, _require_certifying)
    )
    builder = PolicyBuilder().store(Store(list(trusted))).time(time)
    builder = builder.extension_policies(ca_policy=authorities, ee_policy=ExtensionPolicy.permit_all())
    try:
        builder.build_client_verifier().verify(certificate, list(others))
    except (VerificationError, x509.UnsupportedGeneralNameType, ValueError):
        issuer = certificate.issuer.rfc4514_string()
        return f"The certificate, issued by {issuer}, has no sound chain to a trusted root."
    return None


def _issued(root: x509.Certificate, certificate: x509.Certificate, time: datetime) -> bool:
    """For a certificate of version 1, which `openssl x509 -req` makes and the verifier refuses."""
    try:
        certificate.verify_directly_issued_by(root)
        extensions = [each.value for each in root.extensions]
        digest = certificate.signature_hash_algorithm
    except (InvalidSignature, UnsupportedAlgorithm, TypeError, ValueError):
        return False
    return (
        root.not_valid_before_utc <= time <= root.not_valid_after_utc
        and (digest is None or digest.digest_size >= _LEAST_DIGEST_BYTES)
        and any(isinstance(each, x509.BasicConstraints) and each.ca for each in extensions)
        and all(each.key_cert_sign for each in extensions if isinstance(each, x509.KeyUsage))
        and not any(isinstance(each, x509.NameConstraints) for each in extensions)
    )


def _require_certifying(policy: Policy, certificate: x509.Certificate, usage: x509.KeyUsage | None) -> None:
    if usage is not None and not usage.key_cert_sign:
        raise ValueError("The issuer may not sign certificates.")
