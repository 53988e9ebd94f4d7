"""Writes a signature part, in the form that Windows writes but with SHA-256."""

from base64 import b64encode
from datetime import UTC, datetime

from cryptography.hazmat.primitives.serialization import Encoding
from lxml import etree

from fixedpage.containers import opc
from fixedpage.containers.signatures import canonical, names
from fixedpage.containers.signatures.coverage import Coverage
from fixedpage.containers.signatures.digests import Digests
from fixedpage.containers.signatures.keys import Signer
from fixedpage.containers.signatures.names import DSIG, OPC
from fixedpage.containers.signatures.read import Recipe
from fixedpage.containers.xml import Element, serialize
from fixedpage.errors import InputError

_PLAIN = Recipe(names.DIGEST_METHODS[names.SHA256])
_METHODS = {method: uri for uri, method in reversed(names.SIGNATURE_METHODS.items())}


def signature_xml(package: opc.Package, coverage: Coverage, signer: Signer, id: str, time: datetime) -> bytes:
    digests = Digests(package)
    root = etree.fromstring(f'<Signature xmlns="{names.NAMESPACE}" xmlns:opc="{opc.SIGNATURE_NAMESPACE}"/>')
    root.set("Id", id)
    signed_info, value, key_info = (_add(root, tag) for tag in ("SignedInfo", "SignatureValue", "KeyInfo"))
    certificates = _add(key_info, "X509Data")
    for certificate in signer.certificates:
        _add(certificates, "X509Certificate").text = b64encode(
            certificate.public_bytes(Encoding.DER)
        ).decode()

    content = _add(root, "Object", Id=names.PACKAGE_OBJECT)
    _fill_manifest(_add(content, "Manifest"), package, coverage, digests)
    holder = _add(
        _add(content, "SignatureProperties"), "SignatureProperty", Id="idSignatureTime", Target=f"#{id}"
    )
    stated = etree.SubElement(holder, f"{OPC}SignatureTime")
    etree.SubElement(stated, f"{OPC}Format").text = "YYYY-MM-DDThh:mm:ssTZD"
    etree.SubElement(stated, f"{OPC}Value").text = f"{time.astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}"

    _add(signed_info, "CanonicalizationMethod", Algorithm=names.C14N)
    _add(signed_info, "SignatureMethod", Algorithm=_METHODS[signer.method])
    reference = _add(
        signed_info, "Reference", URI=f"#{names.PACKAGE_OBJECT}", Type=f"{names.NAMESPACE}Object"
    )
    _add_digest(reference, digests.of_element(content, _PLAIN))
    value.text = b64encode(signer.sign(canonical.of_element(signed_info))).decode()
    return serialize(root)


def _fill_manifest(manifest: Element, package: opc.Package, coverage: Coverage, digests: Digests) -> None:
    def refer(part: str) -> Element:
        content_type = package.declared_content_type(part) if package.find(part) else opc.RELATIONSHIPS_TYPE
        if content_type is None or not part.isprintable() or "#" in part + content_type:
            raise InputError(
                f"The part {part!r} cannot be signed: its name or its content type is not valid."
            )
        return _add(manifest, "Reference", URI=f"{part}?ContentType={content_type}")

    for part in coverage.parts:
        _add_digest(refer(part), digests.of_part(part, _PLAIN))
    for source, selector in coverage.selectors.items():
        part = package.find(opc.relationships_part(source)) or opc.relationships_part(source)
        reference = refer(part)
        transforms = _add(reference, "Transforms")
        transform = _add(transforms, "Transform", Algorithm=names.RELATIONSHIP_TRANSFORM)
        for type in sorted(filter(None, selector.types)):
            etree.SubElement(transform, f"{OPC}RelationshipsGroupReference", SourceType=type)
        _add(transforms, "Transform", Algorithm=names.C14N)
        _add_digest(reference, digests.of_part(part, Recipe(_PLAIN.algorithm, names.C14N, selector)))


def _add_digest(reference: Element, digest: bytes) -> None:
    _add(reference, "DigestMethod", Algorithm=names.SHA256)
    _add(reference, "DigestValue").text = b64encode(digest).decode()


def _add(parent: Element, tag: str, **attributes: str) -> Element:
    return etree.SubElement(parent, DSIG + tag, attributes)
