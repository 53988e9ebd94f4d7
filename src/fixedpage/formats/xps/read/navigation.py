"""Where hyperlinks and outline entries lead (XPS §16.1.1 and §16.2)."""

from collections.abc import Iterable, Sequence

from fixedpage.containers.opc import is_external, resolve, unescaped
from fixedpage.containers.xml import Element
from fixedpage.formats.xps.package import FixedDocument, XpsPackage
from fixedpage.formats.xps.read.values import whole_number
from fixedpage.model import Bookmark, Destination, NamedDestination, Target, Uri


class Addresses:
    """The pages and link targets of a sequence. A name that several documents use is made unique."""

    def __init__(self, package: XpsPackage, documents: Sequence[FixedDocument]) -> None:
        self._package = package
        self._page_count = sum(len(document.pages) for document in documents)
        self.targets: dict[int, dict[str, str]] = {}
        """For each page that has link targets, their names in the markup and as destinations."""
        # For each part that can be addressed, its first page and the names that it knows.
        everywhere: dict[str, str] = {}
        self._parts = {package.sequence: (0, everywhere)}
        index = 0
        for number, document in enumerate(documents, 1):
            names: dict[str, str] = {}
            self._parts[document.name] = index, names
            for page in document.pages:
                self._parts.setdefault(page.name, (index, names))
                new = {}
                for name in page.link_targets:
                    if name not in names:
                        new[name] = f"{name}.{number}" if name in everywhere else name
                if new:
                    self.targets[index] = new
                    names |= new
                    everywhere |= zip(new, new, strict=True)
                index += 1

    def target(self, base: str, uri: str) -> Target | None:
        uri = uri.strip()
        if not uri:
            return None
        if is_external(uri):
            return Uri(uri)
        path, _, fragment = resolve(base, uri).partition("#")
        part, fragment = self._package.find(path), unescaped(fragment)
        if part is None:
            return Uri(uri)
        first, names = self._parts.get(part) or self._parts[self._package.sequence]
        if fragment.isdecimal() and len(fragment) < 10 and 0 < int(fragment) <= self._page_count:
            return Destination(int(fragment) - 1)
        if name := names.get(fragment) or self._parts[self._package.sequence][1].get(fragment):
            return NamedDestination(name)
        # An unknown fragment is ignored (M9.7).
        return Destination(first) if part in self._parts and first < self._page_count else None


def read_outline(entries: Iterable[Element], part: str, addresses: Addresses, depth: int) -> list[Bookmark]:
    """OutlineEntry elements as a tree, no deeper than `depth`. An entry may skip levels."""
    outline: list[Bookmark] = []
    path = [(0, outline)]
    for entry in entries:
        level = whole_number(entry.get("OutlineLevel", "1")) or 1
        while path[-1][0] >= level or len(path) > depth:
            path.pop()
        children: list[Bookmark] = []
        target = addresses.target(part, entry.get("OutlineTarget", ""))
        path[-1][1].append(Bookmark(entry.get("Description", ""), target, children))
        path.append((level, children))
    return outline
