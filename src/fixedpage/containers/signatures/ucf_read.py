"""Reads the signatures in META-INF/signatures.xml (Mars §E.8).

Only what SignedInfo leads to counts: a manifest or a time anywhere else is not signed.
"""

from datetime import datetime

from fixedpage.budget import spend
from fixedpage.containers import opc, ucf
from fixedpage.containers.signatures import canonical, elements, names
from fixedpage.containers.signatures.elements import only
from fixedpage.containers.signatures.names import DSIG, OPC
from fixedpage.containers.signatures.signature import (
    Canonicalization,
    ElementReference,
    PartReference,
    Recipe,
    XmlSignature,
)
from fixedpage.containers.xml import Element, local_name
from fixedpage.errors import InputError
from fixedpage.limits import MAX_SIGNATURE_OBJECTS, STEPS_PER_SIGNED_REFERENCE

CREATED = f"{{{names.PROPERTIES_NAMESPACE}}}Created"
_TIMES = (CREATED, "{http://uri.etsi.org/01903/v1.3.2#}SigningTime", f"{OPC}Value")
"""Mars names no element for the time. These are the ones of W3C, XAdES and OPC."""
_TRANSFORMS = (*names.ALL_CANONICALIZATIONS, *names.DECRYPTION_TRANSFORMS, names.ENVELOPED_TRANSFORM)


def signatures_root(container: ucf.Container) -> Element:
    data = container.read(ucf.SIGNATURES, "xml_bytes")
    root = canonical.parse_exactly(data, ucf.SIGNATURES, container.limits)
    if local_name(root) != "signatures":
        raise InputError(f"The root of {ucf.SIGNATURES} is not a signatures element.")
    return root


class SignaturesFile:
    def __init__(self, container: ucf.Container) -> None:
        self._container = container
        self._root = signatures_root(container)
        self._identified = elements.identified(self._root)
        self.elements = self._root.findall("{*}Signature")

    def read(self, element: Element) -> XmlSignature:
        signed_info = only(element, f"{DSIG}SignedInfo")
        signature = XmlSignature(
            ucf.SIGNATURES,
            None,
            None,
            signed_info,
            _canonicalization(only(signed_info, f"{DSIG}CanonicalizationMethod")),
            elements.signature_method(signed_info),
            elements.base64(only(element, f"{DSIG}SignatureValue")),
            [],
            [],
            elements.certificates(element),
            element.find(f"{DSIG}KeyInfo/{DSIG}KeyValue/*"),
        )
        references = signed_info.findall(f"{DSIG}Reference")
        followed: set[Element] = set()
        for reference in references:  # The list grows by the references of each manifest.
            spend(STEPS_PER_SIGNED_REFERENCE, "Checking the signatures")
            recipe, digest = _recipe(reference, element), elements.digest_value(reference)
            target = self._target(reference, recipe)
            if isinstance(target, str):
                signature.manifest.append(PartReference(target, "", recipe, digest))
                continue
            signature.objects.append(ElementReference(target, recipe, digest))
            if len(signature.objects) > MAX_SIGNATURE_OBJECTS:
                raise InputError(f"The signature refers to more than {MAX_SIGNATURE_OBJECTS} elements.")
            if recipe.envelope is None:
                signature.time = signature.time or _time(target)
                for manifest in _manifests(target):
                    if manifest not in followed:
                        followed.add(manifest)
                        references += manifest.iterchildren(f"{DSIG}Reference")
        return signature

    def _target(self, reference: Element, recipe: Recipe) -> str | Element:
        """The name of a file, or an element of this one."""
        uri = reference.get("URI")
        if uri is None:
            raise InputError("A Reference of the signature has no URI.")
        if uri.startswith("#") and uri[1:] in self._identified and recipe.envelope is None:
            return self._identified[uri[1:]]
        if "#" in uri:
            raise InputError(
                f"The signature refers to {uri!r:.60}, which is no file and none of its elements."
            )
        name = self._container.resolve(ucf.SIGNATURES, uri)
        if (name == ucf.SIGNATURES) != (recipe.envelope is not None):
            raise InputError(f"The enveloped-signature transform must be used for {ucf.SIGNATURES} alone.")
        return self._root if name == ucf.SIGNATURES else name


def _manifests(target: Element) -> list[Element]:
    """Those of another signature, which this one may countersign, say nothing about this one's files."""
    return [target] if target.tag == f"{DSIG}Manifest" else target.findall(f"{DSIG}Manifest")


def _time(target: Element) -> datetime | None:
    if target.tag == f"{DSIG}Signature":
        return None
    stated = next(target.iter(*_TIMES), None)
    return None if stated is None else opc.w3c_time(elements.text(stated))


def _recipe(reference: Element, signature: Element) -> Recipe:
    recipe = Recipe(elements.digest_method(reference))
    for transform in reference.iterfind(f"{DSIG}Transforms/{DSIG}Transform"):
        uri = elements.algorithm(transform, _TRANSFORMS)
        if uri == names.ENVELOPED_TRANSFORM:
            recipe = recipe._replace(envelope=signature)
        elif uri in names.DECRYPTION_TRANSFORMS:
            recipe = recipe._replace(is_decrypted=True)
        elif recipe.canonicalization is None:
            recipe = recipe._replace(canonicalization=_canonicalization(transform))
        else:
            raise InputError("A Reference of the signature is canonicalized twice.")
    return recipe


def _canonicalization(element: Element) -> Canonicalization:
    algorithm = elements.algorithm(element, names.ALL_CANONICALIZATIONS)
    inclusive = element.find(f"{{{names.EXCLUSIVE_C14N}}}InclusiveNamespaces")
    prefixes = "" if inclusive is None else inclusive.get("PrefixList", "")
    return Canonicalization(algorithm, tuple(prefixes.split()))
