"""The package that is being written: its files, and the references between them.

Drawings and streams are written at once. The small XML files wait until the end, since an element gets an
ID only when another, perhaps on a later page, turns out to refer to it.
"""

from __future__ import annotations

import hashlib
import posixpath
from collections import ChainMap, deque
from collections.abc import Callable, Iterator, MutableMapping
from functools import partial
from itertools import islice
from typing import NamedTuple

from lxml import etree

from fixedpage.containers import ucf
from fixedpage.containers.xml import Element
from fixedpage.formats.mars import markup, names, xmp
from fixedpage.formats.mars.table.bindings import as_field
from fixedpage.formats.mars.table.protocols import Binding, MarsOutput
from fixedpage.formats.mars.table.xobjects import ANY_STREAM
from fixedpage.formats.pdf.read.cache import Cache
from fixedpage.model import Form, PageRef, Ref, Stream, Value, WriteContext
from fixedpage.model.values import direct

_MAX_ELEMENTS_INLINED = 60
"""An object that is used twice is copied (§3.4), unless it has more elements than this."""
_DEEPEST_INLINE = 40
_COMPRESSED = (".png", ".jpg", ".jp2", ".jb2")


class Place(NamedTuple):
    file: str
    element: Element


class Package:
    def __init__(
        self,
        container: ucf.ContainerWriter,
        context: WriteContext,
        version: names.Version,
        *,
        hides_names: bool = False,
    ) -> None:
        self.container, self.context, self.version = container, context, version
        self._hides_names = hides_names
        """The names of files are not encrypted, so they must not tell those of attachments."""
        self.dialect = names.DIALECTS[version]
        self.draw: Callable[[Form, str], bytes] = lambda form, folder: b""
        """Makes the SVG of a form."""
        self.watch: Callable[[str, bytes], None] = lambda name, data: None
        """Sees each file as it is written."""
        self.places: MutableMapping[str, Place] = {}
        """The element that defines each object, by the key of its `Ref`."""
        self.pages: list[Place] = []
        self.heights: list[float] = []
        self.waiting: dict[str, Element] = {}
        """The XML files that are written at the end."""
        self.unplaced: deque[Callable[[], None]] = deque()
        self.unresolved: list[Callable[[], None]] = []
        self.unflipped: list[tuple[int, Callable[[float], None]]] = []
        self.open: set[str] = set()
        """The objects that are being written, which an object inside them must refer to."""
        self.fonts: dict[bytes, str] = {}
        """The files that font programs will get, once the key that obfuscates them is known."""
        self.recent: Cache[tuple[object, Value]] = Cache(16)
        """What is slow to work out, beside the object whose `id` is its key, while pages use it."""
        self.implicit_files: list[str] = []
        """Those that belong to the document by their names alone (§4.5.2)."""
        self.digest = hashlib.sha256()
        self._stored: dict[tuple[str, bytes, bytes | None], str] = {}
        self._ids = 0
        self._overflow: Part | None = None

    def add(self, name: str, data: bytes) -> None:
        self.digest.update(data)
        if name == names.FORM_DATA or name.endswith((".ann", ".xmp")):
            self.implicit_files.append(name)
        self.watch(name, data)
        self.container.add(name, data, compress=not name.endswith(_COMPRESSED))

    def store(self, data: bytes, name: str, metadata: Value = None) -> str:
        """Write a file under a name like `name`, unless the same has been written so before."""
        if self._hides_names and name.startswith("/file/"):
            name = "/file/data"
        packet = direct(metadata)
        key = name, hashlib.sha256(data).digest(), packet.data if isinstance(packet, Stream) else None
        if key not in self._stored:
            self._stored[key] = self.container.reserve(name)
            self.add(self._stored[key], data)
            self.store_metadata(self._stored[key], metadata)
        return self._stored[key]

    def has_stored(self, prefix: str) -> bool:
        return any(name.startswith(prefix) for name, _, _ in self._stored)

    def store_metadata(self, name: str, metadata: Value) -> None:
        if isinstance(stream := direct(metadata), Stream):
            related = self.container.reserve(ucf.related_name(name, names.METADATA_TARGET))
            self.add(related, xmp.unwrapped(stream.data))

    def part(self, name: str, root: str, height: float = 0.0) -> Part:
        """Begin an XML file, under a name like `name`."""
        part = Part(self, self.container.reserve(name), markup.new_root(root), height)
        self.waiting[part.name] = part.root
        return part

    def overflow(self) -> Part:
        """The file for extension data that would be nested too deeply where it is used."""
        self._overflow = self._overflow or self.part("/misc/objects.xml", "Objects")
        return self._overflow

    def place_of(self, target: Ref | PageRef) -> Place | None:
        if isinstance(target, PageRef):
            return self.pages[target.page] if 0 <= target.page < len(self.pages) else None
        return self.places.get(target.key) or self.places.get(as_field(target).key)

    def id_of(self, place: Place) -> str:
        if "ID" not in place.element.attrib:
            self._ids += 1
            place.element.set("ID", str(self._ids))
        return place.element.get("ID", "")

    def resolve_references(self) -> None:
        """Give a place to the objects that have found none, and then fill in all references."""
        while self.unplaced:
            self.unplaced.popleft()()
        for resolve in self.unresolved:
            resolve()
        self.unresolved = []

    def finish(self) -> None:
        self.resolve_references()
        for page, flip in self.unflipped:
            if 0 <= page < len(self.heights):
                flip(self.heights[page])

    def fragment(self, file: str, fill: Callable[[MarsOutput, Element], None]) -> Element:
        """An element whose children are whole at once, for an SVG file. Nothing later can refer to them."""
        saved = self.places, self.unplaced, self.unresolved, self.open
        self.places, self.unplaced, self.unresolved, self.open = ChainMap({}, self.places), deque(), [], set()
        try:
            part = Part(self, file, etree.Element("Fragment"), 0.0)
            fill(part, part.root)
            self.resolve_references()
        finally:
            self.places, self.unplaced, self.unresolved, self.open = saved
        return part.root


class Part:
    """One XML file of the package, as the table's `MarsOutput`."""

    any_stream: Binding = ANY_STREAM

    def __init__(self, package: Package, name: str, root: Element, height: float) -> None:
        self.package, self.name, self.root, self.height = package, name, root, height
        self.version = package.version

    def link(self, name: str) -> str:
        """The reference from this file to another. It is relative, so that pages can be moved (§C.1)."""
        return ucf.relative_name(name, self.name)

    def place(self, value: Value, element: Element, binding: Binding) -> None:
        package = self.package
        if not isinstance(value, Ref) or not binding.defines(value):
            binding.write(value, element, self)
            return
        first = package.places.setdefault(value.key, Place(self.name, element)).element
        if value.key in package.open or _has_more_than(first.iter(), _MAX_ELEMENTS_INLINED):
            self.refer(value, element, "ref")
            return
        package.open.add(value.key)
        binding.write(value, element, self)
        package.open.remove(value.key)

    def refer(self, target: Ref | PageRef, element: Element, attribute: str) -> None:
        self.package.unresolved.append(partial(self._resolve, target, element, attribute))

    def _resolve(self, target: Ref | PageRef, element: Element, attribute: str) -> None:
        if place := self.package.place_of(target):
            file = "" if place.file == self.name else self.link(place.file)
            element.set(attribute, f"{file}#{self.package.id_of(place)}")
        elif attribute == "ref" and (parent := element.getparent()) is not None:
            parent.remove(element)

    def refer_or(self, target: Ref, element: Element, fill: Callable[[MarsOutput, Element], None]) -> None:
        self.package.unplaced.append(partial(self._place_late, target, element, fill))

    def _place_late(self, target: Ref, element: Element, fill: Callable[[MarsOutput, Element], None]) -> None:
        part, home = self, element
        if not self.package.place_of(target):
            if _has_more_than(element.iterancestors(), _DEEPEST_INLINE):
                part = self.package.overflow()
                home = etree.SubElement(part.root, element.tag)
            self.package.places[target.key] = Place(part.name, home)
            fill(part, home)
            if home is element:
                return
        self.refer(target, element, "ref")

    def when_pages_are_known(self, page: int, finish: Callable[[float], None]) -> None:
        self.package.unflipped.append((page, finish))

    def store(self, data: bytes, name: str, metadata: Value = None) -> str:
        return self.link(self.package.store(data, name, metadata))

    def store_font(self, data: bytes) -> str:
        package = self.package
        if data not in package.fonts:
            package.fonts[data] = package.container.reserve(package.dialect.font_file)
        return self.link(package.fonts[data])

    def store_form(self, form: Form, metadata: Value) -> str:
        folder = posixpath.dirname(self.name) if self.name.startswith("/page/") else "/obj"
        return self.store(self.package.draw(form, folder), f"{folder}/form.svg", metadata)

    def store_xml(self, value: Value, name: str, root: str, binding: Binding) -> str:
        key = f"file {value.key}" if isinstance(value, Ref) else None
        if key and key in self.package.places:
            return self.link(self.package.places[key].file)
        part = self.package.part(name, root)
        if key:
            self.package.places[key] = Place(part.name, part.root)
        binding.write(value, part.root, part)
        return self.link(part.name)


def _has_more_than(elements: Iterator[Element], count: int) -> bool:
    return next(islice(elements, count, None), None) is not None
