"""The ways in which signed markup can show something that its signer did not see."""

from collections.abc import Iterator
from functools import cached_property

from fixedpage.containers import markup_compatibility, opc
from fixedpage.containers.xml import XML_NAMESPACE, Element, namespace_of
from fixedpage.errors import Diagnostic, InputError
from fixedpage.formats.xps.edit import markup
from fixedpage.formats.xps.edit.print_tickets import profiles_named_by
from fixedpage.formats.xps.package import FixedDocument, XpsPackage
from fixedpage.formats.xps.signing.policy import Policy
from fixedpage.memo import Memo

_GENERAL = ("", XML_NAMESPACE, markup_compatibility.NAMESPACE, opc.RELATIONSHIPS_NAMESPACE)


class Content:
    """The documents of a package, as a signer or a verifier must know them."""

    def __init__(self, package: XpsPackage) -> None:
        self.package = package
        self.faults: list[Diagnostic] = []
        self.documents: list[FixedDocument] = []
        try:
            self.documents = package.documents(self.faults.append)
        except InputError as error:
            self.faults.append(Diagnostic(str(error), package.sequence, damage=True))
        self.pages = [page.name for document in self.documents for page in document.pages]

    def require_sound(self) -> None:
        missing = [f"The page {page} is missing." for page in self.pages if not self.package.find(page)]
        if faults := [*map(str, self.faults), *missing]:
            raise InputError(f"A damaged package cannot be signed. {faults[0]}")

    def policy(self, package: opc.Package) -> Policy:
        """The signing rules for the package, or for a draft of it."""
        documents = [document.name for document in self.documents]
        return Policy(package, self.package.dialect, [self.package.sequence], documents, self.pages)

    @cached_property
    def resources(self) -> dict[str, dict[str, bool]]:
        """The parts that each page draws with. Unless they are signed, they can be swapped."""
        used = markup.resources(self.package, self.pages)
        profiles = Memo(self._ticket_profiles)
        for document in self.documents:
            for page in document.pages:
                for holder in (self.package.sequence, document.name, page.name):
                    used[page.name] |= dict.fromkeys(profiles[holder], False)
        return used

    def _ticket_profiles(self, holder: str) -> list[str]:
        """Those that a part's PrintTicket names, such as the one that colours are blended in."""
        profiles = []
        for ticket in filter(
            self.package.find, self.package.related(holder, self.package.dialect.print_ticket)
        ):
            profiles += profiles_named_by(self.package, ticket)
        return profiles

    def missing_resources(self) -> Iterator[tuple[str, str]]:
        """Each page with each resource that its markup or its relationships name, but the package lacks."""
        package = self.package
        for page, used in self.resources.items():
            for resource in dict.fromkeys([*used, *package.related(page, package.dialect.required_resource)]):
                if not package.find(resource):
                    yield page, resource

    @cached_property
    def extensions(self) -> dict[str, str]:
        """For each part that has one, a namespace unknown here that markup compatibility brings in."""
        package, dialect = self.package, self.package.dialect
        known = {*_GENERAL, *dialect.namespaces}
        holders = dict.fromkeys([package.sequence, *(each.name for each in self.documents), *self.pages])
        types = (dialect.document_structure, dialect.story_fragments, dialect.signature_definitions)
        parts = [
            *holders,
            *map(opc.relationships_part, ["/", *holders]),
            *(
                each.target
                for holder in holders
                for each in package.relationships(holder)
                if each.type in types
            ),
            *(
                part
                for used in self.resources.values()
                for part, is_dictionary in used.items()
                if is_dictionary
            ),
        ]
        found = {}
        for part in dict.fromkeys(filter(None, map(package.find, parts))):
            if markup_compatibility.mentions(package.read(part, "xml_bytes")):
                unknown = (each for each in _namespaces(package.xml(part)) if each not in known)
                if namespace := next(unknown, None):
                    found[part] = namespace
        return found


def _namespaces(root: Element) -> Iterator[str]:
    for element in root.iter("*"):
        yield from map(namespace_of, [element.tag, *map(str, element.keys())])
        if element.tag == f"{{{markup_compatibility.NAMESPACE}}}Choice":
            bound = element.nsmap
            yield from (str(bound.get(prefix, prefix)) for prefix in element.get("Requires", "").split())
