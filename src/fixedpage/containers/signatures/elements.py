"""Reads the elements that all XML signatures have. What could be understood in two ways is refused."""

import binascii
from collections.abc import Collection

from fixedpage.containers.signatures import names
from fixedpage.containers.signatures.names import DSIG
from fixedpage.containers.xml import Element, local_name
from fixedpage.errors import InputError


def identified(root: Element) -> dict[str, Element]:
    """The elements that have an Id, by that."""
    found: dict[str, Element] = {}
    for element in root.iter("*"):
        if (id := element.get("Id")) is not None and found.setdefault(id, element) is not element:
            raise InputError(f"Several elements of the signature have the Id {id!r:.60}.")
    return found


def only(parent: Element, path: str) -> Element:
    found = parent.findall(path)
    if len(found) != 1:
        raise InputError(f"{local_name(parent)} must hold exactly one {path.rpartition('}')[2]}.")
    return found[0]


def algorithm(element: Element, allowed: Collection[str]) -> str:
    uri = element.get("Algorithm", "")
    if uri not in allowed:
        raise InputError(f"The {local_name(element)} {uri!r:.100} is not one that is allowed there.")
    return uri


def signature_method(signed_info: Element) -> tuple[str, str]:
    """The kind of key and the digest."""
    uri = algorithm(only(signed_info, f"{DSIG}SignatureMethod"), names.SIGNATURE_METHODS)
    return names.SIGNATURE_METHODS[uri]


def digest_method(reference: Element) -> str:
    """Its name in `hashlib`."""
    uri = algorithm(only(reference, f"{DSIG}DigestMethod"), names.DIGEST_METHODS)
    return names.DIGEST_METHODS[uri]


def digest_value(reference: Element) -> bytes:
    return base64(only(reference, f"{DSIG}DigestValue"))


def certificates(signature: Element) -> list[bytes]:
    return list(map(base64, signature.iterfind(f"{DSIG}KeyInfo/{DSIG}X509Data/{DSIG}X509Certificate")))


def text(element: Element) -> str:
    """All of it, so that a comment, which no digest covers, cannot cut it short."""
    return str(element.xpath("string()"))


def base64(element: Element) -> bytes:
    try:
        return binascii.a2b_base64("".join(text(element).split()), strict_mode=True)
    except ValueError:
        raise InputError(f"A {local_name(element)} is not Base64.") from None
