"""The indirect objects of a file by their numbers, decrypted, and as the model's plain values.

An object that is not where the cross-reference table says is searched for. What becomes of one object
never depends on which others were loaded before, so every process reads the same document.
"""

from __future__ import annotations

from functools import cached_property, partial
from typing import TYPE_CHECKING

from fixedpage import budget
from fixedpage.errors import InputError, PasswordError
from fixedpage.formats.pdf.read.body import (
    OBJECT_HEADER,
    Body,
    IndirectObject,
    Span,
    read_object,
)
from fixedpage.formats.pdf.read.cache import Cache
from fixedpage.formats.pdf.read.cross_references import (
    Compressed,
    CrossReferences,
    Entry,
    Plain,
    most_objects,
)
from fixedpage.formats.pdf.read.indirect import Indirect
from fixedpage.formats.pdf.read.object_streams import ObjectStream
from fixedpage.formats.pdf.read.object_syntax import parse_object
from fixedpage.formats.pdf.read.objects import Objects
from fixedpage.formats.pdf.read.xref_salvage import Survey, survey
from fixedpage.kernels import kernel
from fixedpage.limits import MAX_PDF_LOAD_DEPTH, STEPS_PER_CONTENT_BYTE, STEPS_PER_NODE
from fixedpage.model.typed_values import as_name
from fixedpage.model.values import Dictionary, Ref, Stream, Value, as_dictionary, direct

if TYPE_CHECKING:
    from fixedpage.formats.pdf.read.security import Security

REBUILT = "The cross-reference table of the PDF is broken, and was rebuilt."

_LARGEST_SMALL_STREAM = 1 << 14
_LARGEST_USUAL_OBJECT = 1 << 22
_HEAD_BYTES = 64
_NULL: Dictionary = {}
"""Stands for null in the caches, where None means that an object has not been loaded."""


class ObjectStore:
    """`pdf` takes the reports and has the limits. With `rebuild`, the file's own table is not used."""

    def __init__(self, body: Body, pdf: Objects, password: str | None, *, rebuild: bool = False) -> None:
        self._body = body
        self._pdf = pdf
        self._objects: Cache[Value] = Cache(least=2000)
        self._large_streams: Cache[Value] = Cache(least=3)
        self._object_streams: dict[int, ObjectStream | None] = {}
        self._unpacked_bytes = self._unpacked_objects = 0
        self._loading: set[int] = set()
        self.load = partial(load_object, self)
        self._reference = partial(refer_to, self)
        self._reports_lost_objects = False
        self._lost: set[tuple[int, int]] = set()
        """Each is reported where it is first referred to."""
        self.security: Security | None = None
        self._table = None if rebuild else CrossReferences(body, pdf.limits)
        self._entries: dict[int, Entry | None] = self._table.entries if self._table else self._plain_entries()
        self._unlock(password)
        if rebuild:
            self._entries = self._all_entries()
            self._reports_lost_objects = True
            self._forget()
        self.trailer = self._read_trailer()

    @cached_property
    def survey(self) -> Survey:
        return survey(self._body)

    def references(self) -> list[Ref]:
        """To every object, in the order of their numbers."""
        entries = sorted(self._entries.items())
        return [Indirect(self.load, number, entry.generation) for number, entry in entries if entry]

    def is_container(self, ref: Ref) -> bool:
        """Whether an object is a dictionary, stream or array. A stream is not loaded for this."""
        if not isinstance(ref, Indirect):
            return False
        loaded = self._objects.find(ref.number)
        if isinstance(loaded, dict) and loaded is not _NULL:
            return True
        if isinstance(entry := self._entries.get(ref.number), Plain):
            head = self._body.read(entry.offset, entry.offset + _HEAD_BYTES)
            header = OBJECT_HEADER.match(head)
            if header and int(header[1]) == ref.number and head[header.end() :].lstrip().startswith(b"<<"):
                return True
        return isinstance(ref.value, dict | list | Stream)

    def _read(self, number: int) -> Value:
        entry = self._entries.get(number)
        if entry is None:
            return None
        found = self._unpack(number, entry) if isinstance(entry, Compressed) else self._find(number, entry)
        if found is None:
            self._pdf.log.damage(f"Object {number} is missing from the PDF.")
            return None
        if found.fault:
            self._pdf.log.damage(f"Object {number} of the PDF is broken: {found.fault}.")
        if self.security and isinstance(found.value, Stream):
            try:
                return self.security.stream(number, entry.generation, found.value)
            except InputError as error:
                what = "An attachment" if isinstance(error, PasswordError) else f"Object {number}"
                self._pdf.log.damage(f"{what} was left out. {error}")
                return None
        return None if isinstance(found.value, Ref) else found.value

    def _find(self, number: int, entry: Plain) -> IndirectObject | None:
        listed = self._read_at(number, self._table.span(entry)) if self._table else None
        if listed and (listed.is_complete or not listed.fault):
            return listed
        span = self.survey.spans.get(number)
        if listed and (span is None or span.start != entry.offset):
            return listed
        if span and self._table:
            self._pdf.log.warn(REBUILT)
        return self._read_at(number, span) if span else None

    def _read_at(self, number: int, span: Span) -> IndirectObject | None:
        header = OBJECT_HEADER.match(self._body.read(span.start, span.start + _HEAD_BYTES))
        if header is None or int(header[1]) != number:
            return None
        decrypt = partial(self.security.string, number, span.generation) if self.security else None
        text = self._body.read(span.start, span.end)
        return read_object(text, header.end(), self._reference, direct, decrypt)

    def _unpack(self, number: int, entry: Compressed) -> IndirectObject | None:
        holder = self._object_stream(entry.stream)
        text = holder.text(number) if holder else None
        if text is None:
            return None
        # The clock is not looked at inside an object, so a vast one is priced as if each byte were a node.
        price = STEPS_PER_NODE if len(text) > _LARGEST_USUAL_OBJECT else STEPS_PER_CONTENT_BYTE
        budget.spend(len(text) * price, "The objects of the PDF")
        parsed = parse_object(text, 0, self._reference)
        return IndirectObject(parsed.value, parsed.fault, True)

    def _object_stream(self, number: int) -> ObjectStream | None:
        """They are kept, since objects are asked for in any order. So they are limited as a whole."""
        if number not in self._object_streams:
            self._object_streams[number] = None
            if isinstance(stream := self.load(number), Stream):
                try:
                    data = self._pdf.data(stream, "A stream of PDF objects", "xml_bytes")
                except InputError as error:
                    self._pdf.damage(error)
                    return None
                self._unpacked_bytes += len(data)
                self._pdf.limits.require("part_bytes", self._unpacked_bytes, "The list of PDF objects")
                holder = ObjectStream(stream.entries, data, most_objects(self._body) - self._unpacked_objects)
                self._unpacked_objects += len(holder.starts)
                self._object_streams[number] = holder
        return self._object_streams[number]

    def _read_trailer(self) -> Dictionary:
        """The last trailer. If that is incomplete or the file is broken, earlier ones fill it in."""
        trailer: Dictionary = {}
        for text in reversed(self._table.trailers if self._table else self.survey.trailers):
            trailer = as_dictionary(parse_object(text, 0, self._reference).value) | trailer
            if self._table and "Root" in trailer:
                break
        return trailer

    def _unlock(self, password: str | None) -> None:
        trailer = self._read_trailer()
        if "Root" not in trailer and "Encrypt" not in trailer and not self._table:
            trailer["Encrypt"] = self._stray_encryption()
        if trailer.get("Encrypt") is not None:
            from fixedpage.formats.pdf.read.security import Security

            self.security = Security(trailer, password)
            self._forget()

    def _stray_encryption(self) -> Dictionary | None:
        """The encryption dictionary of a file that has lost its trailer."""
        for number, span in self.survey.spans.items():
            if span.end - span.start < _LARGEST_SMALL_STREAM and b"/Standard" in self._body.read(*span[:2]):
                entries = as_dictionary(self.load(number))
                if as_name(entries.get("Filter")) == "Standard":
                    return entries
        return None

    def _forget(self) -> None:
        """Drop what was read while the key, or the list of objects, was not yet known."""
        self._objects.clear()
        self._large_streams.clear()

    def _plain_entries(self) -> dict[int, Entry | None]:
        return {number: Plain(span.start, span.generation) for number, span in self.survey.spans.items()}

    def _all_entries(self) -> dict[int, Entry | None]:
        """Those of the objects that were found, and of those inside them. The last in the file counts."""
        entries: dict[int, Entry | None] = {}
        for number, entry in self._entries.items():
            entries[number] = entry
            if number in self.survey.object_streams and (holder := self._object_stream(number)):
                entries |= dict.fromkeys(holder.starts, Compressed(number))
        return entries


@kernel
def load_object(store: ObjectStore, number: int) -> Value:
    """An object by its number, from the caches if it is there."""
    value = store._objects.find(number)
    if value is None and (value := store._large_streams.find(number)) is None:
        # Loading a stream can mean loading its length, its filters, or the stream that holds it.
        if number in store._loading or len(store._loading) > MAX_PDF_LOAD_DEPTH:
            return None
        store._loading.add(number)
        try:
            value = store._read(number)
        finally:
            store._loading.discard(number)
        is_large = isinstance(value, Stream) and len(value.data) > _LARGEST_SMALL_STREAM
        cache = store._large_streams if is_large else store._objects
        cache.age()
        cache.put(number, _NULL if value is None else value)
    return None if value is _NULL else value


@kernel
def refer_to(store: ObjectStore, number: int, generation: int) -> Ref | None:
    """A reference to an object that does not exist is null (§7.3.10)."""
    entry = store._entries.get(number)
    if entry and entry.generation == generation:
        return Indirect(store.load, number, generation)
    if store._reports_lost_objects and (number, generation) not in store._lost:
        store._lost.add((number, generation))
        store._pdf.damage("Objects that the PDF refers to are missing from it.")
    return None
