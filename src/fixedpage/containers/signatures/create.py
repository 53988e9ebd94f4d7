"""Writes XML signatures, and the signature parts of OPC."""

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
from fixedpage.containers.signatures.signature import Recipe
from fixedpage.containers.xml import Element, serialize
from fixedpage.errors import InputError

PLAIN = Recipe(names.DIGEST_METHODS[names.SHA256])
_METHODS = {method: uri for uri, method in reversed(names.SIGNATURE_METHODS.items())}


class NewSignature:
    """Fills an empty Signature element. It must be in its place already, since namespaces are inherited."""

    def __init__(self, root: Element, signer: Signer, object_id: str) -> None:
        self._root, self._signer, self._object_id = root, signer, object_id
        self.signed_info = add(root, "SignedInfo")
        add(self.signed_info, "CanonicalizationMethod", Algorithm=names.C14N)
        add(self.signed_info, "SignatureMethod", Algorithm=_METHODS[signer.method])
        self._value = add(root, "SignatureValue")
        certificates = add(add(root, "KeyInfo"), "X509Data")
        for certificate in signer.certificates:
            data = certificate.public_bytes(Encoding.DER)
            add(certificates, "X509Certificate").text = b64encode(data).decode()
        self._object = add(root, "Object", Id=object_id)
        self.manifest = add(self._object, "Manifest")

    def add_property(self, **attributes: str) -> Element:
        properties = add(self._object, "SignatureProperties")
        return add(properties, "SignatureProperty", **attributes, Target=f"#{self._root.get('Id')}")

    def sign(self, digests: Digests) -> None:
        reference = add(
            self.signed_info, "Reference", URI=f"#{self._object_id}", Type=f"{names.NAMESPACE}Object"
        )
        add_digest(reference, digests.of_element(self._object, PLAIN))
        self._value.text = b64encode(self._signer.sign(canonical.of_element(self.signed_info))).decode()


def spelled_time(time: datetime) -> str:
    return f"{time.astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}"


def signature_xml(package: opc.Package, coverage: Coverage, signer: Signer, id: str, time: datetime) -> bytes:
    """A signature part of OPC, in the form that Windows writes but with SHA-256."""
    digests = Digests(package)
    root = etree.fromstring(f'<Signature xmlns="{names.NAMESPACE}" xmlns:opc="{opc.SIGNATURE_NAMESPACE}"/>')
    root.set("Id", id)
    signature = NewSignature(root, signer, names.PACKAGE_OBJECT)
    _fill_manifest(signature.manifest, package, coverage, digests)
    stated = etree.SubElement(signature.add_property(Id="idSignatureTime"), f"{OPC}SignatureTime")
    etree.SubElement(stated, f"{OPC}Format").text = "YYYY-MM-DDThh:mm:ssTZD"
    etree.SubElement(stated, f"{OPC}Value").text = spelled_time(time)
    signature.sign(digests)
    return serialize(root)


def _fill_manifest(manifest: Element, package: opc.Package, coverage: Coverage, digests: Digests) -> None:
    def refer(part: str) -> Element:
        content_type = package.declared_content_type(part) if package.find(part) else opc.RELATIONSHIPS_TYPE
        if content_type is None or not part.isprintable() or "#" in part + content_type:
            raise InputError(
                f"The part {part!r} cannot be signed: its name or its content type is not valid."
            )
        return add(manifest, "Reference", URI=f"{part}?ContentType={content_type}")

    for part in coverage.parts:
        add_digest(refer(part), digests.of_part(part, PLAIN))
    for source, selector in coverage.selectors.items():
        part = package.find(opc.relationships_part(source)) or opc.relationships_part(source)
        reference = refer(part)
        transforms = add(reference, "Transforms")
        transform = add(transforms, "Transform", Algorithm=names.RELATIONSHIP_TRANSFORM)
        for type in sorted(filter(None, selector.types)):
            etree.SubElement(transform, f"{OPC}RelationshipsGroupReference", SourceType=type)
        add(transforms, "Transform", Algorithm=names.C14N)
        add_digest(reference, digests.of_part(part, Recipe(PLAIN.algorithm, canonical.PLAIN, selector)))


def add_digest(reference: Element, digest: bytes) -> None:
    add(reference, "DigestMethod", Algorithm=names.SHA256)
    add(reference, "DigestValue").text = b64encode(digest).decode()


def add(parent: Element, tag: str, **attributes: str) -> Element:
    return etree.SubElement(parent, DSIG + tag, attributes)
