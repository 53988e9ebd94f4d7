"""Adds a signature to META-INF/signatures.xml (Mars §E.8)."""

from collections.abc import Iterable
from datetime import datetime
from itertools import count
from urllib.parse import quote

from lxml import etree

from fixedpage.containers import ucf
from fixedpage.containers.signatures import elements, names, ucf_read
from fixedpage.containers.signatures.create import PLAIN, NewSignature, add, add_digest, spelled_time
from fixedpage.containers.signatures.digests import Digests
from fixedpage.containers.signatures.keys import Signer
from fixedpage.containers.xml import DECLARATION


def signatures_xml(
    container: ucf.Container, files: Iterable[str], signer: Signer, time: datetime, *, final: bool
) -> bytes:
    """The file with one more signature, over `files`. With `final`, it covers the other signatures too."""
    if ucf.SIGNATURES in container:
        root = ucf_read.signatures_root(container)
    else:
        root = etree.fromstring(f'<signatures xmlns="{ucf.NAMESPACE}"/>')
    taken = elements.identified(root)
    ids = (f"signature-{number}" for number in count(1))
    id = next(id for id in ids if id not in taken and f"{id}-files" not in taken)
    element = etree.SubElement(root, f"{names.DSIG}Signature", Id=id, nsmap={None: names.NAMESPACE})  # type: ignore[dict-item]

    digests, signature = Digests(container), NewSignature(element, signer, f"{id}-files")
    for name in files:
        add_digest(add(signature.manifest, "Reference", URI=quote(name[1:])), digests.of_part(name, PLAIN))
    created = etree.SubElement(
        signature.add_property(), ucf_read.CREATED, nsmap={"dsp": names.PROPERTIES_NAMESPACE}
    )
    created.text = spelled_time(time)
    if final:
        reference = add(signature.signed_info, "Reference", URI="")
        add(add(reference, "Transforms"), "Transform", Algorithm=names.ENVELOPED_TRANSFORM)
        add_digest(reference, digests.of_element(root, PLAIN._replace(envelope=element)))
    signature.sign(digests)
    return DECLARATION.encode() + etree.tostring(root.getroottree(), encoding="utf-8")
