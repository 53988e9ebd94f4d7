"""Which documents and pages a new package has, and what they and the places on them are called."""

import posixpath
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import count, groupby
from typing import NamedTuple

from fixedpage.errors import InputError, UsageError
from fixedpage.formats.xps.edit.part_names import PartNames
from fixedpage.formats.xps.edit.source_package import source_of
from fixedpage.formats.xps.package import XpsPackage

_DOCUMENT_FOLDER = re.compile(r"/Documents/\d+(?=/)", re.IGNORECASE)


class Selection(NamedTuple):
    """Pages of a package, by their indices in its whole sequence, in any order. None is all of them."""

    package: XpsPackage
    pages: Sequence[int] | None = None

    def indices(self) -> Sequence[int]:
        total = len(source_of(self.package).pages)
        for index in self.pages or ():
            if not 0 <= index < total:
                raise UsageError(f"There is no page {index + 1}: the document has {total}.")
        return range(total) if self.pages is None else self.pages

    def is_whole(self) -> bool:
        return _is_range(self.indices(), range(len(source_of(self.package).pages)))


def _is_range(indices: Sequence[int], expected: range) -> bool:
    return len(indices) == len(expected) and list(indices) == list(expected)


@dataclass(eq=False)
class Document:
    """A run of pages from one FixedDocument."""

    number: int
    """The index of that document in its sequence."""
    name: str
    is_whole: bool
    """It has all the pages in order, and they appear here for the first time."""
    pages: list["Page"] = field(default_factory=list)
    firsts: set[int] = field(default_factory=set)
    """The indices of the pages that appear here for the first time."""


@dataclass(eq=False)
class Page:
    index: int
    """Its place in the sequence that it comes from."""
    number: int
    """Its place in the new sequence, from 1."""
    name: str
    document: Document
    link_targets: dict[str, str] = field(default_factory=dict)
    """The new name for each old one. A page has them only where it first appears."""


class PackagePlan:
    """The plan of the whole new package: its part names, page numbers and link targets."""

    def __init__(self, selections: Sequence[Selection]) -> None:
        self.names = PartNames()
        self.sequence = self.names.claim(selections[0].package.sequence)
        self.page_numbers = count(1)
        self.link_targets: dict[str, Page] = {}
        """The first page to have each name."""
        self.sources = [SourcePlan(self, each, place) for place, each in enumerate(selections)]
        self.keeps_everything = len(self.sources) == 1 and self.sources[0].is_whole


class SourcePlan:
    """The documents and pages that one selection adds to the new package, and the new names of its parts."""

    def __init__(self, package_plan: PackagePlan, selection: Selection, place: int) -> None:
        self.package_plan = package_plan
        self.package = selection.package
        self.source = source_of(selection.package)
        self.is_first = place == 0
        self.is_whole = selection.is_whole()
        self.documents: list[Document] = []
        self.pages: dict[int, Page] = {}
        """The first appearance of each page that is taken, by its index."""
        self.parts = {self.package.sequence: package_plan.sequence}
        """The new name of each part that has one so far."""
        self._suffix = f"_{place + 1}"
        self._renamed: dict[str, str] = {}
        self._new_names: set[str] = set()
        self._folders: dict[str, str] = {}
        self._appearances: Counter[int] = Counter()
        self._copies: dict[tuple[str, int], str] = {}
        for number, run in groupby(selection.indices(), self.source.document_of):
            self._add_document(number, list(run))
        for page in self.pages.values():
            for name in page.link_targets.values():
                package_plan.link_targets.setdefault(name, page)

    def claim(self, part: str, *, keep_file_name: bool = False, extension: str | None = None) -> str:
        """A new name for a part. Each /Documents/n of a later package moves as one, to the next free n."""
        wanted = part
        if not self.is_first and (match := _DOCUMENT_FOLDER.match(part)):
            folder = match[0].lower()
            if folder not in self._folders:
                self._folders[folder] = self.package_plan.names.document_folder()
            wanted = self._folders[folder] + part[match.end() :]
        if extension:
            wanted = f"{posixpath.splitext(wanted)[0]}.{extension}"
        name = self.package_plan.names.claim(wanted, keep_file_name=keep_file_name)
        self.parts.setdefault(part, name)
        return name

    def _add_document(self, number: int, indices: list[int]) -> None:
        source = self.source
        part = source.documents[number].name
        is_complete = _is_range(indices, range(*source.starts[number : number + 2]))
        if not is_complete and (font := source.restricted_fonts[number]):
            raise InputError(
                f"The pages of {part} cannot be removed, repeated or reordered, because the licence of its "
                f"font {font} allows only printing and previewing (XPS rule M2.43)."
            )
        document = Document(number, self.claim(part), is_complete and self.pages.keys().isdisjoint(indices))
        self.documents.append(document)
        for index in indices:
            content = source.pages[index]
            # No part may be listed twice (M3.6), so a page that is asked for again is copied.
            copy = content.name, self._appearances[index]
            self._appearances[index] += 1
            if copy not in self._copies:
                self._copies[copy] = self.claim(content.name)
            page = Page(index, next(self.package_plan.page_numbers), self._copies[copy], document)
            document.pages.append(page)
            if self.pages.setdefault(index, page) is page:
                document.firsts.add(index)
                page.link_targets = {name: self._link_target(name, number) for name in content.link_targets}

    def _link_target(self, name: str, document: int) -> str:
        """A name that no earlier package uses, since consumers may look in the whole sequence (O9.6)."""
        taken = self.package_plan.link_targets
        if name not in taken or self.source.restricted_fonts[document]:
            return name
        if name not in self._renamed:
            new = name + self._suffix
            while new in taken or new in self.source.link_targets or new in self._new_names:
                new += self._suffix
            self._renamed[name] = new
            self._new_names.add(new)
        return self._renamed[name]
