"""Encryption, signatures and rights, for which Mars reserves files and defines little more (§E.8, §E.9)."""

from fixedpage.containers import ucf
from fixedpage.containers.xml import Element, local_name
from fixedpage.errors import InputError
from fixedpage.formats.mars.read.package import Package


def is_encrypted(container: ucf.Container) -> bool:
    return (
        ucf.ENCRYPTION in container and container.xml(ucf.ENCRYPTION).find(".//{*}EncryptedData") is not None
    )


def refuse_encrypted(container: ucf.Container) -> None:
    if is_encrypted(container):
        raise InputError(
            "The Mars document is encrypted (META-INF/encryption.xml). "
            "Mars never defined how its keys are found, so it cannot be read."
        )


def signatures(package: Package) -> list[dict[str, object]]:
    """What each signature claims. None is verified."""
    found: list[dict[str, object]] = []
    for signature in _elements(package, ucf.SIGNATURES, ".//{*}Signature"):
        method = signature.find("{*}SignedInfo/{*}SignatureMethod")
        signer = signature.findtext(".//{*}X509SubjectName") or signature.findtext(".//{*}KeyName")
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
