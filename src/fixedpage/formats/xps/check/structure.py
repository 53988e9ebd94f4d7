"""DocumentStructure and StoryFragments parts (XPS §16.1)."""

from fixedpage.containers.xml import Element, line_of
from fixedpage.formats.xps.check import naming
from fixedpage.formats.xps.check.findings import quoted
from fixedpage.formats.xps.check.grammar import grammars
from fixedpage.formats.xps.check.inspection import Inspection
from fixedpage.formats.xps.check.links import Links
from fixedpage.formats.xps.check.markup import checked_markup


class Structure:
    def __init__(self, package: Inspection, links: Links) -> None:
        self._package = package
        self._report = package.findings.xps
        self._links = links
        self._seen: set[str] = set()

    def check_document(self, document: str) -> None:
        for part in self._package.present(document, self._package.dialect.document_structure):
            root = self._root(part, "DocumentStructure", "structure")
            for entry in () if root is None else root.iter("{*}OutlineEntry"):
                self._links.add_link(part, line_of(entry), entry.get("OutlineTarget", ""))

    def check_fragments(self, page: str, brush_names: set[str]) -> None:
        for part in self._package.present(page, self._package.dialect.story_fragments):
            root = self._root(part, "StoryFragments", "story fragments")
            if root is not None:
                self._check_fragment_names(part, root)
                self._check_named_elements(part, root, brush_names)

    def _root(self, part: str, root_name: str, role: str) -> Element | None:
        if part in self._seen:
            return None
        self._seen.add(part)
        naming.check_name(self._package, part, role)
        return checked_markup(self._package, part, root_name, grammars(self._package.dialect).structure)

    def _check_fragment_names(self, part: str, root: Element) -> None:
        seen = set()
        for fragment in root:
            story, name = fragment.get("StoryName"), fragment.get("FragmentName")
            if name and (story, name) in seen:
                message = f"The FragmentName {quoted(name)} must be unique within its story."
                self._report("M2.72", part, fragment, message)
            seen.add((story, name))

    def _check_named_elements(self, part: str, root: Element, brush_names: set[str]) -> None:
        seen = set()
        for element in root.iter("{*}NamedElement"):
            name = element.get("NameReference")
            if name in seen:
                self._report("S9.3", part, element, "Structure should refer to each named element only once.")
            if name in brush_names:
                self._report(
                    "S9.30", part, element, "Structure should not refer to the inside of a VisualBrush."
                )
            seen.add(name)
