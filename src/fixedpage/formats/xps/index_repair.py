"""Rebuilds, from the pages, the parts that lead to them: content types, start, sequence and documents."""

import posixpath
import re
from collections.abc import Callable, Collection
from contextlib import suppress
from urllib.parse import quote

from fixedpage.containers import opc
from fixedpage.containers.xml import DECLARATION, DoctypeError, Element, element_xml, local_name, serialize
from fixedpage.errors import InputError, Log
from fixedpage.formats.xps import names
from fixedpage.formats.xps.package import XpsPackage

_CONTENT_TYPES = {
    "rels": opc.RELATIONSHIPS_TYPE,
    "psmdcp": opc.CORE_PROPERTIES_TYPE,
    "psdsor": opc.SIGNATURE_ORIGIN_TYPE,
    "psdsxs": opc.SIGNATURE_TYPE,
    "cer": opc.CERTIFICATE_TYPE,
    "fdseq": names.SEQUENCE_TYPE,
    "fdoc": names.DOCUMENT_TYPE,
    "fpage": names.PAGE_TYPE,
    "dict": names.DICTIONARY_TYPE,
    "struct": names.STRUCTURE_TYPE,
    "frag": names.STORY_FRAGMENTS_TYPE,
    "odttf": names.OBFUSCATED_FONT_TYPE,
    "odttc": names.OBFUSCATED_FONT_TYPE,
    **dict.fromkeys(["ttf", "otf", "ttc"], names.FONT_TYPE),
    **dict.fromkeys(["icc", "icm"], names.PROFILE_TYPE),
    **dict.fromkeys(["jpg", "jpeg"], names.JPEG_TYPE),
    **dict.fromkeys(["tif", "tiff"], names.TIFF_TYPE),
    **dict.fromkeys(["wdp", "hdp"], names.HD_PHOTO_TYPE),
    "png": names.PNG_TYPE,
    "jxr": names.JPEG_XR_TYPE,
}
_TYPES_BY_ROOT = {
    "PrintTicket": names.PRINT_TICKET_TYPE,
    "coreProperties": opc.CORE_PROPERTIES_TYPE,
    "DiscardControl": names.DISCARD_CONTROL_TYPE,
    "ResourceDictionary": names.DICTIONARY_TYPE,
    "DocumentStructure": names.STRUCTURE_TYPE,
    "StoryFragments": names.STORY_FRAGMENTS_TYPE,
}


class IndexRepair:
    """`put` adds or replaces a part, and `incomplete` gains each part of which only the start is read."""

    def __init__(
        self, package: XpsPackage, log: Log, put: Callable[[str, bytes], None], incomplete: Collection[str]
    ) -> None:
        self._package = package
        self._log = log
        self._put = put
        self._incomplete = incomplete
        self._pages = self._with_extension("fpage")
        self._rebuilt: dict[str, str] = {}
        """The content type of each part that was made anew."""

    def run(self) -> None:
        relationships = self._package_relationships()
        starts = {dialect.fixed_representation: dialect for dialect in names.DIALECTS}
        start = next((row for row in relationships if row.type in starts and not row.external), None)
        self._dialect = starts[start.type] if start else self._dialect_of_pages()
        candidates = [start.target] if start else []
        candidates += self._with_extension("fdseq")
        usable = (name for name in candidates if self._may_hold(name, "FixedDocumentSequence"))
        sequence = next(filter(self._package.find, usable), "/FixedDocumentSequence.fdseq")
        self._repair_payload(sequence)
        types = self._repair_content_types()
        if start is None or start.target != sequence:
            rows = [row for row in relationships if row.type not in starts]
            rows.append(opc.Relationship("", self._dialect.fixed_representation, sequence, False))
            if not relationships:
                properties = [name for name, kind in types.items() if kind == opc.CORE_PROPERTIES_TYPE]
                rows += [opc.Relationship("", opc.CORE_PROPERTIES, name, False) for name in properties[:1]]
            part = opc.relationships_part("/")
            self._log.damage("The start relationship of the package is lost, and was rebuilt.", part)
            rows = [row._replace(id=f"R{number}") for number, row in enumerate(rows, 1)]
            self._put(part, opc.relationships_xml(rows))
            if not self._package.content_type(part):
                self._put(opc.CONTENT_TYPES, opc.content_types_xml(types | {part: opc.RELATIONSHIPS_TYPE}))

    def _package_relationships(self) -> list[opc.Relationship]:
        if self._root(opc.relationships_part("/")) is None:
            return []
        return self._package.relationships()

    def _dialect_of_pages(self) -> names.Dialect:
        for page in self._pages:
            if (root := self._root(page)) is not None:
                return names.OPENXPS if names.OPENXPS.namespace in root.tag else names.XPS
        return names.XPS

    def _repair_payload(self, sequence: str) -> None:
        """Give each page that no list names to the lost document in whose folder it lies, or to a new one."""
        documents, is_whole = self._sources(sequence, "FixedDocumentSequence")
        known = dict.fromkeys(documents)
        if not is_whole:
            known |= dict.fromkeys(self._with_extension("fdoc"))
        listed: set[str] = set()
        broken: dict[str, str] = {}
        """By their folders."""
        for document in known:
            pages, is_sound = self._sources(document, "FixedDocument")
            listed.update(pages)
            if not is_sound and self._may_hold(document, "FixedDocument"):
                broken.setdefault(posixpath.dirname(document), document)
        gained: dict[str, list[str]] = {}
        for page in self._pages:
            if page in listed:
                continue
            owner = _nearest(broken, page)
            if owner is None and (broken or not is_whole):
                owner = self._document_for(page, known, is_whole) or next(iter(broken.values()), None)
            if owner:
                gained.setdefault(owner, []).append(page)
        for document, pages in gained.items():
            message = "The list of pages is lost. The pages that were found are in the order of their names."
            self._log.damage(message, document)
            self._extend(document, "FixedDocument", "PageContent", pages, names.DOCUMENT_TYPE)
        if not is_whole:
            self._log.damage("The list of documents is lost, and was rebuilt from those found.", sequence)
            others = sorted((known | gained).keys() - set(documents), key=opc.natural_order)
            self._extend(sequence, "FixedDocumentSequence", "DocumentReference", others, names.SEQUENCE_TYPE)

    def _document_for(self, page: str, known: Collection[str], is_sequence_whole: bool) -> str | None:
        """A name for the document of a page, where even that is lost."""
        if is_sequence_whole:
            return None
        folder = re.sub(r"(?i)/pages$", "", posixpath.dirname(page))
        name = posixpath.join(folder or "/", "FixedDocument.fdoc")
        return posixpath.join(folder or "/", "Recovered.fdoc") if self._package.find(name) in known else name

    def _sources(self, part: str, tag: str) -> tuple[list[str], bool]:
        """The parts that a sequence or document lists, and whether that is all that it once listed."""
        root = self._root(part, tag)
        if root is None:
            return [], False
        targets = [opc.resolve(part, child.get("Source", "")) for child in root.iterfind(".//*[@Source]")]
        return [self._package.find(name) or name for name in targets], part not in self._incomplete

    def _extend(self, part: str, tag: str, child: str, targets: list[str], content_type: str) -> None:
        root = self._root(part, tag)
        if root is None:
            empty = DECLARATION + element_xml(tag, {"xmlns": self._dialect.namespace})
            root = self._package.parse_part(empty.encode(), part)
        for target in targets:
            source = quote(opc.relative(part, target), safe="/%[]", errors="replace")
            # The root's own namespace may be damaged past what lxml takes.
            root.append(root.makeelement(f"{{{self._dialect.namespace}}}{child}", Source=source))
        self._put(part, serialize(root))
        self._rebuilt[part] = content_type

    def _repair_content_types(self) -> dict[str, str]:
        package = self._package
        is_readable = self._root(opc.CONTENT_TYPES) is not None
        declared = {name: is_readable and package.declared_content_type(name) for name in package.names}
        types = {name: kind or self._guessed_type(name) for name, kind in declared.items()}
        if not is_readable or opc.CONTENT_TYPES in self._incomplete:
            self._log.warn("The content types are lost, and were told from the parts.", opc.CONTENT_TYPES)
        elif all(declared[name] for name in self._rebuilt):
            return types
        self._put(opc.CONTENT_TYPES, opc.content_types_xml(types))
        return types

    def _guessed_type(self, name: str) -> str:
        ending = opc.extension(name)
        if ending != "xml":
            return self._rebuilt.get(name) or _CONTENT_TYPES.get(ending, "application/octet-stream")
        with suppress(InputError):
            return _TYPES_BY_ROOT.get(local_name(self._package.xml(name)), "application/xml")
        return "application/xml"

    def _root(self, part: str, tag: str | None = None) -> Element | None:
        """None if the part cannot be read, or holds something else than `tag`."""
        try:
            root = self._package.xml(part)
        except InputError as error:
            if isinstance(error, DoctypeError) and part != opc.CONTENT_TYPES:
                raise
            return None
        return root if tag in (None, local_name(root)) else None

    def _may_hold(self, part: str, tag: str) -> bool:
        """False if a reference has gone astray to a sound part of another kind, which must stay."""
        root = self._root(part)
        return root is None or local_name(root) == tag

    def _with_extension(self, ending: str) -> list[str]:
        found = [name for name in self._package.names if opc.extension(name) == ending]
        return sorted(found, key=opc.natural_order)


def _nearest(by_folder: dict[str, str], part: str) -> str | None:
    """The value for the innermost folder that holds the part."""
    folder = part
    while folder.strip("/"):
        folder = posixpath.dirname(folder)
        if folder in by_folder:
            return by_folder[folder]
    return None
