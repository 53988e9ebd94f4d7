"""Encryption, and what `info` says of signatures and rights (§E.8, §E.9, §E.3.5.6)."""

from contextlib import suppress

from fixedpage.containers import ucf
from fixedpage.containers.xml import Element, local_name
from fixedpage.errors import InputError
from fixedpage.formats.mars.read.package import Package
from fixedpage.model import ReadContext


def decrypted(container: ucf.Container, context: ReadContext) -> tuple[ucf.Container, dict[str, object]]:
    """The files in the clear, and how they were encrypted, if they were."""
    if ucf.ENCRYPTION not in container:
        return container, {}
    from fixedpage.containers import encryption

    clear = encryption.decrypted(container, context.key, context.password, context.log)
    if not isinstance(clear, encryption.DecryptedContainer):
        return container, {}
    return clear, {"method": clear.method, "recipients": clear.recipients}


def signatures(package: Package) -> list[dict[str, object]]:
    """What each signature claims. Verifying is left to `signing`."""
    found: list[dict[str, object]] = []
    for signature in _elements(package, ucf.SIGNATURES, ".//{*}Signature"):
        method = signature.find("{*}SignedInfo/{*}SignatureMethod")
        signer = signature.findtext(".//{*}X509SubjectName") or signature.findtext(".//{*}KeyName")
        signer = signer or _subject(signature)
        facts: dict[str, object] = {
            "id": signature.get("Id"),
            "signer": signer and signer.strip(),
            "algorithm": None if method is None else method.get("Algorithm"),
            "covers": [
                uri for each in signature.iter("{*}Reference") if (uri := each.get("URI", "#"))[:1] != "#"
            ],
            "state": "not verified",
        }
        found.append({key: fact for key, fact in facts.items() if fact})
    return found


def _subject(signature: Element) -> str | None:
    """That of the first certificate, which is usually the signer's."""
    from fixedpage.containers.signatures import elements, keys

    with suppress(InputError):
        for data in elements.certificates(signature):
            return keys.load_certificates(data)[0].subject.rfc4514_string()
    return None


def rights(package: Package) -> list[str]:
    """The file has no defined format, so these are just the names and texts of its innermost elements."""
    leaves = (element for element in _elements(package, ucf.RIGHTS, ".//*") if not len(element))
    told = [
        ": ".join(filter(None, [local_name(leaf), " ".join((leaf.text or "").split())[:80]]))
        for leaf in leaves
    ]
    return told or ["present"] * (ucf.RIGHTS in package.container)


def _elements(package: Package, name: str, path: str) -> list[Element]:
    if name in package.container:
        with package.skipping(name):
            return package.container.xml(name).findall(path)
    return []
