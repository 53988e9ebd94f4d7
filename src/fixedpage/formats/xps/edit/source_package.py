"""What edits need to know about a whole package. It is worked out once, however many outputs there are."""

import weakref
from bisect import bisect_right
from contextlib import suppress
from functools import cached_property, partial
from itertools import accumulate

from fixedpage.containers import opc
from fixedpage.errors import Diagnostic, InputError
from fixedpage.fonts import Rights, sfnt
from fixedpage.fonts.obfuscation import xps_obfuscate
from fixedpage.formats.xps import names
from fixedpage.formats.xps.edit import part_kinds, relationships
from fixedpage.formats.xps.edit.resource_damage import damage_of
from fixedpage.formats.xps.edit.structure import Structure
from fixedpage.formats.xps.package import PageContent, XpsPackage
from fixedpage.formats.xps.read.navigation import Addresses
from fixedpage.limits import MAX_COLLECTION_FACES
from fixedpage.memo import Memo
from fixedpage.model import Destination, NamedDestination


class SourcePackage:
    """The documents, pages, link targets and font rights of a package that pages are taken from."""

    def __init__(self, package: XpsPackage) -> None:
        self.package = package
        self.faults: list[Diagnostic] = []
        self.documents = package.documents(self.faults.append)
        self.pages: list[PageContent] = []
        for document in self.documents:
            self.pages += document.pages
        if not self.pages:
            causes = [fault.message for fault in self.faults[:1]]
            raise InputError(" ".join(["The document has no pages.", *causes]))
        self.starts = [0, *accumulate(len(document.pages) for document in self.documents)]
        """The index of each document's first page, and then the number of pages."""
        self.page_indices = {page.name: index for index, page in reversed(list(enumerate(self.pages)))}
        self.payload = {package.sequence, *(each.name for each in self.documents), *self.page_indices}
        self.link_targets: set[str] = set()
        for page in self.pages:
            self.link_targets.update(page.link_targets)
        self._addresses = Addresses(package, self.documents)
        self._named: dict[str, tuple[int, str]] = {}
        """For each named destination, the index of its page and its name in the markup."""
        for index, targets in self._addresses.targets.items():
            for name, unique in targets.items():
                self._named[unique] = index, name
        self.structures: dict[tuple[int, str], Structure] = Memo(self._structure)
        """By the index of a document and the name of its DocumentStructure part."""
        self.restricted_fonts: dict[int, str | None] = Memo(self._restricted_font)
        """For the index of a document, a font that forbids editing it (M2.43), if there is one."""
        self.damage: dict[str, str | None] = Memo(partial(damage_of, package))
        """For the name of a resource, what is wrong with it, if anything."""
        is_print_and_preview = Memo(self._read_rights)
        self._restricted_on_page: dict[str, str | None] = Memo(
            lambda page: next((part for part in self.attached[page] if is_print_and_preview[part]), None)
        )

    def document_of(self, index: int) -> int:
        return bisect_right(self.starts, index) - 1

    def place(self, base: str, uri: str) -> tuple[int, str | None] | None:
        """The index of the page that a link in `base` leads to, and the name on it if there is one."""
        target = self._addresses.target(base, uri)
        if isinstance(target, NamedDestination):
            return self._named[target.name]
        return (target.page, None) if isinstance(target, Destination) else None

    @cached_property
    def attached(self) -> dict[str, list[str]]:
        """The targets of each page's relationships."""
        targets = {}
        for page in self.page_indices:
            targets[page] = [each.target for each in self.package.relationships(page) if not each.external]
        return targets

    @cached_property
    def page_parts(self) -> set[str]:
        return set().union(*self.attached.values())

    @cached_property
    def strays(self) -> list[str]:
        """The parts that XPS does not define and that no relationship leads to."""
        package = self.package
        reached = relationships.reachable(package, ["/", *self.payload])
        return [
            name
            for name in package.names
            if name not in reached
            and not opc.relationships_source(name)
            and package.content_type(name) not in (None, *part_kinds.KNOWN)
        ]

    def _structure(self, key: tuple[int, str]) -> Structure:
        number, part = key
        root = self.package.markup(part, lambda fault: None)
        return Structure(root, range(*self.starts[number : number + 2]), lambda uri: self.place(part, uri))

    def _restricted_font(self, number: int) -> str | None:
        package, document = self.package, self.documents[number]
        declared = package.related(document.name, package.dialect.restricted_font)
        # A producer that left the relationship out has not lifted the restriction (M2.12).
        undeclared = filter(None, (self._restricted_on_page[page.name] for page in document.pages))
        return declared[0] if declared else next(undeclared, None)

    def _read_rights(self, part: str) -> bool:
        content_type = self.package.content_type(part)
        if content_type in names.FONT_TYPES:
            with suppress(InputError), sfnt.parsing(part):
                data = self.package.read(part)
                data = xps_obfuscate(data, part) if content_type == names.OBFUSCATED_FONT_TYPE else data
                for face in range(min(sfnt.face_count(data), MAX_COLLECTION_FACES)):
                    if Rights(sfnt.u16(sfnt.read_tables(data, face).get("OS/2", b""), 8)).print_and_preview:
                        return True
        return False


_SOURCES: weakref.WeakKeyDictionary[XpsPackage, SourcePackage] = weakref.WeakKeyDictionary()


def source_of(package: XpsPackage) -> SourcePackage:
    """The package's `SourcePackage`, which lasts as long as the package does."""
    if package not in _SOURCES:
        _SOURCES[package] = SourcePackage(weakref.proxy(package))
    return _SOURCES[package]
