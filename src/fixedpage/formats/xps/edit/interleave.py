"""Orders a package for consumers that print it as it arrives (XPS §17.1)."""

from collections import defaultdict, deque
from collections.abc import Iterable
from typing import BinaryIO

from fixedpage.containers import opc
from fixedpage.containers.xml import DECLARATION, element_xml
from fixedpage.containers.zip import ZipWriter
from fixedpage.errors import Log
from fixedpage.formats.xps import names
from fixedpage.formats.xps.edit import markup
from fixedpage.formats.xps.edit.draft import Draft
from fixedpage.formats.xps.edit.print_tickets import ticket_xml
from fixedpage.formats.xps.edit.source_package import SourcePackage, source_of
from fixedpage.formats.xps.package import XpsPackage


def write_interleaved(package: XpsPackage, out: BinaryIO, log: Log) -> None:
    source = source_of(package)
    needs = _needs(source)
    discards = _discards(source, needs)
    for with_tickets in (True, False):
        draft = Draft(package)
        control = _add_discard_control(draft, source, b"".join(discards))
        if with_tickets:
            _add_empty_tickets(draft, source)
        if not draft.broken_signatures():
            break
    else:
        log.warn("No DiscardControl was written, because it would break a signature. Interleave, then sign.")
        draft, control = Draft(package), None
    stream = _Stream(draft, source, ZipWriter(out))
    stream.write(needs, stream.in_pieces(control, discards) if control else _Pieces(stream.zip, "", []))


def _needs(source: SourcePackage) -> dict[str, list[str]]:
    """The resources of each page. The markup is asked too, since relationships may be incomplete."""
    package = source.package
    used = markup.resources(package, source.page_indices)
    required = package.dialect.required_resource
    return {
        page: list(filter(package.find, dict.fromkeys([*parts, *package.related(page, required)])))
        for page, parts in used.items()
    }


def _discards(source: SourcePackage, needs: dict[str, list[str]]) -> list[bytes]:
    """The DiscardControl part, as a piece for each page that says what that page no longer needs."""
    places = {page.name: index for index, page in enumerate(source.pages)}
    last_uses = {}
    for page in sorted(places, key=places.__getitem__):
        for resource in needs[page]:
            last_uses[resource] = places[page]
    rows: dict[int, list[str]] = defaultdict(list)
    for resource, index in last_uses.items():
        if index + 1 < len(source.pages):
            attributes = {"SentinelPage": source.pages[index + 1].name, "Target": resource}
            rows[index + 1].append(element_xml("Discard", attributes))
    namespace = source.package.dialect.discard_control_namespace
    rows[0].append(f'{DECLARATION}<DiscardControl xmlns="{namespace}">')
    rows[len(source.pages) - 1].append("</DiscardControl>")
    return ["".join(rows[index]).encode() for index in range(len(source.pages))]


def _add_discard_control(draft: Draft, source: SourcePackage, data: bytes) -> str:
    type = source.package.dialect.discard_control
    for name in filter(draft.find, draft.related("/", type)):  # There may be only one (M10.23).
        if draft.content_type(name) == names.DISCARD_CONTROL_TYPE:
            draft.changed[name] = data
            return name
    name = draft.add("/DiscardControl.xml", data, names.DISCARD_CONTROL_TYPE)
    draft.relate("/", type, name)
    return name


def _add_empty_tickets(draft: Draft, source: SourcePackage) -> None:
    """An empty ticket tells a consumer not to wait for one (S10.4). All share it (S10.6)."""
    package = source.package
    parts = [package.sequence, *(each.name for each in source.documents), *source.page_indices]
    type = package.dialect.print_ticket
    if bare := [part for part in parts if package.find(part) and not package.related(part, type)]:
        ticket = draft.add("/Metadata/Empty_PT.xml", ticket_xml({}), names.PRINT_TICKET_TYPE)
        for part in bare:
            draft.relate(part, type, ticket)


class _Pieces:
    """A part that is written a piece at a time. An empty piece is a turn that is missed."""

    def __init__(self, writer: ZipWriter, name: str, pieces: Iterable[bytes]) -> None:
        self._writer = writer
        self._name = name[1:]
        self._pieces = deque(pieces)
        self._count = 0

    def next(self) -> None:
        if self._pieces and (piece := self._pieces.popleft()):
            ending = "piece" if self._pieces else "last.piece"
            is_whole = not self._pieces and not self._count
            self._writer.add(self._name if is_whole else f"{self._name}/[{self._count}].{ending}", piece)
            self._count += 1

    def finish(self) -> None:
        while self._pieces:
            self.next()


class _Stream:
    """The order of §17.1.2.1: all that a page needs has arrived before its document lists it."""

    def __init__(self, draft: Draft, source: SourcePackage, writer: ZipWriter) -> None:
        self.zip = writer
        self._draft = draft
        self._source = source
        self._written = {draft.find(opc.CONTENT_TYPES)}

    def in_pieces(self, name: str, pieces: list[bytes]) -> _Pieces:
        is_new = name not in self._written
        self._written.add(name)
        return _Pieces(self.zip, name, pieces if is_new else [])

    def write(self, needs: dict[str, list[str]], discards: _Pieces) -> None:
        draft, source = self._draft, self._source
        draft.write_content_types(self.zip)
        self._parts([opc.relationships_part("/")])
        origins = draft.related("/", opc.SIGNATURE_ORIGIN)
        signatures, certificates = [], []
        for origin in origins:
            signatures += draft.related(origin, opc.SIGNATURE)
        for signature in signatures:
            certificates += draft.related(signature, opc.CERTIFICATE)
        self._parts([*origins, *signatures, *certificates])
        sequence = self._listing(source.package.sequence, "DocumentReference")
        for start, document in zip(source.starts, source.documents, strict=False):
            listing = self._listing(document.name, "PageContent")
            for index, page in enumerate(document.pages, start):
                discards.next()
                if page.name not in self._written:
                    self._parts(needs[page.name])
                    self._ticket(page.name)
                    self._parts([page.name])
                listing.next()
                if index == start:
                    sequence.next()
            listing.finish()
        sequence.finish()
        self._parts(draft.names)
        self.zip.close()

    def _listing(self, name: str, tag: str) -> _Pieces:
        self._ticket(name)
        return self.in_pieces(name, markup.pieces(self._draft.read(name, "xml_bytes"), tag))

    def _ticket(self, name: str) -> None:
        """A part's ticket and relationships come before it (S10.2, S10.3)."""
        tickets = self._draft.related(name, self._source.package.dialect.print_ticket)
        self._parts([*tickets, opc.relationships_part(name)])

    def _parts(self, parts: Iterable[str]) -> None:
        """Write those that exist and are not yet written, each after its relationships."""
        for part in parts:
            for name in map(self._draft.find, (opc.relationships_part(part), part)):
                if name and name not in self._written:
                    self._written.add(name)
                    self._draft.write_part(self.zip, name)
