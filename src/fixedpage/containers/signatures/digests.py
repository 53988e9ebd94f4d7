"""Digests of parts and elements."""

import hashlib

from fixedpage.containers import opc, ucf
from fixedpage.containers.signatures import canonical
from fixedpage.containers.signatures.signature import PartReference, Recipe
from fixedpage.containers.xml import Element
from fixedpage.errors import InputError


class Digests:
    """Makes each digest once, and bounds the work that signatures can ask for by varying their recipes."""

    def __init__(self, package: opc.Package | ucf.Container, decrypted: ucf.Container | None = None) -> None:
        self._package, self._decrypted = package, decrypted or package
        self._made: dict[tuple[str, Recipe], bytes] = {}
        self._parsed = 0

    def of_part(self, part: str, recipe: Recipe) -> bytes:
        if (part, recipe) not in self._made:
            self._made[part, recipe] = hashlib.new(recipe.algorithm, self._input(part, recipe)).digest()
        return self._made[part, recipe]

    def of_element(self, element: Element, recipe: Recipe) -> bytes:
        # A reference within the document never includes comments (XML Signature §4.4.3.3).
        method = canonical.without_comments(recipe.canonicalization or canonical.PLAIN)
        if recipe.envelope is None:
            data = canonical.of_element(element, method)
        else:
            data = canonical.of_envelope(recipe.envelope, method)
        self._charge(data)
        return hashlib.new(recipe.algorithm, data).digest()

    def fault(self, reference: PartReference) -> str | None:
        """Why the package does not match a reference, if it does not."""
        part, content_type, recipe, digest = reference
        package = self._package
        try:
            if self.of_part(part, recipe) != digest:
                what = "The relationships in {} have" if recipe.selector else "The part {} has"
                return f"{what.format(part)} changed since signing."
        except InputError as error:
            return str(error)
        if not isinstance(package, opc.Package) or not package.find(part):
            return None
        if package.declared_content_type(part) != content_type:
            return f"The content type of {part} has changed since signing."
        return None

    def _input(self, part: str, recipe: Recipe) -> bytes:
        package = self._decrypted if recipe.is_decrypted else self._package
        if recipe.canonicalization is None:
            return package.read(part)
        if recipe.selector is not None and isinstance(package, opc.Package):
            self._charge(package.read(part, "xml_bytes") if package.find(part) else b"")
            return canonical.of_relationships(package, part, recipe.selector)
        data = package.read(part, "xml_bytes")
        self._charge(data)
        root = canonical.parse_exactly(data, part, package.limits)
        return canonical.of_document(root, recipe.canonicalization)

    def _charge(self, data: bytes) -> None:
        # Canonicalizing is several times slower than parsing, so it has a share of the same limit.
        self._parsed += 4 * len(data)
        self._package.limits.require("xml_bytes", self._parsed, "The XML that the signatures cover")
