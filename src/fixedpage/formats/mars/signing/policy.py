"""Which files a signature must cover, and which it leaves open to change (§3.11)."""

from collections.abc import Iterator
from functools import cached_property

from fixedpage.containers import ucf
from fixedpage.containers.xml import Element, local_name
from fixedpage.errors import InputError
from fixedpage.formats.mars import caches, inventory, names
from fixedpage.formats.mars.table.annotations import CONTENT

_ALWAYS_OPEN = (ucf.SIGNATURES, ucf.METADATA, names.FORM_DATA)
_ANNOTATION_POINTERS = ("MCR", "Annotation", "Annot", "Obj")
"""The elements whose reference only points at an annotation, and takes nothing from it that is drawn."""
_OPTIONAL_FILES = ("AnnotationAppearances", "Metadata")
"""Acrobat names the first without writing it."""


class Policy:
    """The rules as they apply to one package. If it is not `is_readable`, only its names are known."""

    def __init__(self, container: ucf.Container, *, is_readable: bool) -> None:
        self._container, self.is_readable = container, is_readable
        self._parser = inventory.Parser(container)
        patterns = inventory.relationships(container)
        self._markup = self._related(patterns[names.ANNOTATION])
        self._metadata = self._related(patterns[names.METADATA])
        self._named_open_files: set[str] = set()
        self.faults: list[str] = []
        """What the content refers to, but is missing or cannot be parsed."""
        self.content = {names.BACKBONE}
        """The files that make the document look and act as it does, apart from markup and values."""
        if is_readable:
            self.content |= inventory.follow(
                container, [names.BACKBONE], self._parse, {}, self._leads_to_open_file
            )

    def _related(self, pattern: str) -> set[str]:
        container = self._container
        related = {name: ucf.related_name(name, pattern) for name in container.names}
        return {other for name, other in related.items() if other != name and other in container}

    def _parse(self, name: str, is_font: bool) -> Element | None:
        try:
            root = self._parser(name, is_font)
        except InputError as error:
            self.faults.append(str(error))
            return None
        if root is not None:
            self.faults += self._missing(name, root)
        return root

    def _missing(self, name: str, root: Element) -> Iterator[str]:
        for element, uri, _ in inventory.references(root):
            if uri.startswith("data:") or local_name(element) in _OPTIONAL_FILES:
                continue
            try:
                if (target := inventory.target(self._container, name, uri)) not in self._container:
                    yield f"The file {target}, which {name} uses, is missing."
            except InputError as error:
                yield str(error)

    def _leads_to_open_file(self, name: str, reference: inventory.Reference) -> bool:
        element, tag = reference.element, local_name(reference.element)
        try:
            target = inventory.target(self._container, name, reference.uri)
        except InputError:
            return False
        is_xfa_data = tag == "FormPart" and element.get("Name") == "datasets"  # §9.1
        is_metadata = tag == "Metadata" and "type" not in element.attrib
        if name == names.BACKBONE and (is_xfa_data or is_metadata):
            self._named_open_files.add(target)
            return True
        return tag in _ANNOTATION_POINTERS and element.get("ref") == reference.uri and target in self._markup

    @cached_property
    def open_files(self) -> set[str]:
        """Values of fields, markup and metadata, with the files that only they use or are summed up in."""
        container = self._container
        found = {*_ALWAYS_OPEN, *self._named_open_files, *self._markup, *self._metadata}
        if self.is_readable:
            found |= inventory.follow(container, self._markup, self._parser.quietly, {})
        predefined = {cache.name for cache in caches.PREDEFINED}
        found.update(
            name for name in container.names if name.startswith(caches.FOLDER) and name not in predefined
        )
        return found - self.content

    def widest(self) -> list[str]:
        """The files to sign."""
        return [name for name in self._container.names if name not in self.open_files]

    @cached_property
    def misplaced(self) -> dict[str, str]:
        """For each file of markup that has one, a kind of annotation that is part of a page (§6.5)."""
        found = {}
        for name in sorted(self._markup):
            root = self._parser.quietly(name)
            for element in () if root is None else root:
                if (kind := _kind(element)) in CONTENT and kind != "Projection":
                    found[name] = kind
        return found


def _kind(annotation: Element) -> str:
    """Extension data can give any annotation another subtype."""
    subtype = annotation.find("{*}Subtype[@Value]")
    kind = local_name(annotation) if subtype is None else subtype.get("Value", "")
    return "A3D" if kind == "3D" else kind
