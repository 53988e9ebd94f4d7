"""The package that is being read: its XML files as values, and the references between them (§4.5)."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from urllib.parse import unquote

from lxml import etree

from fixedpage.containers import ucf
from fixedpage.containers.xml import Element, XmlError, line_of
from fixedpage.errors import InputError
from fixedpage.fonts.obfuscation import mars_obfuscate
from fixedpage.formats.mars import markup, names, xmp
from fixedpage.formats.mars.table.protocols import Binding
from fixedpage.formats.mars.table.records import TYPED, TYPED_ITEM, Inline
from fixedpage.formats.mars.table.xobjects import ANY_STREAM
from fixedpage.formats.pdf.read.cache import Cache
from fixedpage.formats.pdf.read.objects import Objects
from fixedpage.formats.svg.names import SVG, SVG_NAMESPACE
from fixedpage.geometry import Rect
from fixedpage.model import Name, Node, PageRef, ReadContext, Ref, Stream, Value


class Package:
    def __init__(self, container: ucf.Container, context: ReadContext) -> None:
        self.container, self.log, self.limits = container, context.log, context.limits
        self.pdf = Objects(context.log, context.limits)
        """What the reader of PDF needs, to make sense of values."""
        self.height_of: Callable[[int], float] = lambda page: 0.0
        self.page_indices: dict[str, int] = {}
        """By each address that a page has."""
        self.aliases: dict[str, str] = {}
        """From the address of a field to that of its widget, with which PDF has it in one dictionary."""
        self.objects: dict[str, Value] = {}
        """What the elements with an ID hold, by their addresses, for the files that have been read."""
        self.read_for: Callable[[str], Iterator[None]] = lambda file: iter(())
        """Reads more and more of the document, beginning with what is likeliest to include a file."""
        self.draw: Callable[[str, bytes, Rect], list[Node]] = lambda name, data, box: []
        """Makes nodes of the SVG of a form, whose references start from the file of that name."""
        self.recent: Cache[Value] = Cache(64)
        self._ids: dict[str, dict[str, Element]] = {}
        self._active: set[str] = set()
        self._relationships = dict(names.RELATIONSHIPS)
        self.backbone = self.part(names.BACKBONE)
        self.document_id = self.backbone.root.get("DocumentID", "")
        with self.skipping(ucf.CONTAINER):
            self._relationships |= container.relationships

    @contextmanager
    def skipping(self, name: str, element: Element | None = None, rule: str = "4.5.1") -> Iterator[None]:
        """Surrounds something that can be left out if it is broken."""
        try:
            yield
        except XmlError as error:
            self.log.damage(str(error), name, None if element is None else line_of(element), "4.4")
        except InputError as error:
            self.log.damage(str(error), name, None if element is None else line_of(element), rule)
        except RecursionError:
            raise self.limits.exceeded("depth", name) from None

    @contextmanager
    def entering(self, key: str) -> Iterator[None]:
        """Surrounds the reading of something that must not contain itself."""
        if key in self._active:
            raise InputError(f"{key.partition(' ')[0]} contains itself.")
        self._active.add(key)
        try:
            yield
        finally:
            self._active.remove(key)

    def tree(self, name: str) -> Element:
        return markup.plain(self.container.xml(name))

    def part(self, name: str, page: int | None = None) -> Part:
        return Part(self, name, self.tree(name), page)

    def related(self, name: str, kind: str) -> str | None:
        """The file that belongs to another by its name alone (§4.5.2), if it is there."""
        related = ucf.related_name(name, self._relationships[kind])
        return related if related in self.container and related != name else None

    def metadata(self, name: str) -> Value:
        """The XMP of a file, if it has any."""
        related = self.related(name, names.METADATA)
        return related and _Followed(related, partial(self._packet, related))

    def _packet(self, name: str) -> Value:
        with self.skipping(name):
            packet = xmp.wrapped(self.container.read(name, "xml_bytes"))
            return Stream({"Type": Name("Metadata"), "Subtype": Name("XML")}, packet)
        return None

    def address(self, base: str, uri: str) -> str:
        path, mark, fragment = uri.strip().partition("#")
        return self.container.resolve(base, path) + mark + unquote(fragment)

    def object(self, address: str) -> Value:
        """What the element at an address holds. How to read it is known only from the elements above it."""
        file, _, fragment = address.partition("#")
        if address not in self.objects:
            for _ in self.read_for(file):
                if address in self.objects:
                    break
        if address not in self.objects:
            if file not in self._ids:
                self._ids[file] = {
                    found.get("ID", ""): found for found in self.tree(file).iterfind(".//*[@ID]")
                }
            if (element := self._ids[file].get(fragment)) is None:
                raise InputError(f"The reference {address} leads to no element.")
            part = Part(self, file, element, label=fragment)
            part.value(element, TYPED if "type" in element.attrib else TYPED_ITEM)
        if not isinstance(found := self.objects.get(address), Ref):
            return found
        with self.entering(address):
            return found.value


class _Followed(Ref):
    """A reference that keeps nothing. Streams and drawings are dropped when they are no longer in use."""

    __slots__ = ("_follow",)

    def __init__(self, key: str, follow: Callable[[], Value]) -> None:
        super().__init__(key)
        self._follow = follow

    @property
    def value(self) -> Value:
        return self._follow()


class Part:
    """One XML file, or one element of an SVG file, as the table's `MarsInput`. It is read once."""

    any_stream: Binding = ANY_STREAM

    def __init__(
        self, package: Package, name: str, root: Element, page: int | None = None, label: str = ""
    ) -> None:
        self.package, self.name, self.root, self.page, self.limits = package, name, root, page, package.limits
        self._label, self._count = label, 0

    @property
    def height(self) -> float:
        return 0.0 if self.page is None else self.page_height(self.page)

    def value(self, element: Element, binding: Binding) -> Value:
        if (uri := element.get("ref")) is not None and not isinstance(binding, Inline):
            value = self.reference(element, uri)
        else:
            value = binding.read(element, self)
        if (identifier := element.get("ID")) is not None and value is not None:
            address = f"{self.name}#{identifier}"
            if self.package.objects.setdefault(address, value) is value:
                return _Followed(address, partial(self._load, element, "4.5.3", self.package.object, address))
        return self.indirect(value) if isinstance(value, dict) and "Type" in value else value

    def indirect(self, value: Value) -> Ref:
        self._count += 1
        return value if isinstance(value, Ref) else Ref(f"{self.name} {self._label} {self._count}", value)

    def reference(self, element: Element, uri: str) -> Value:
        package = self.package
        with package.skipping(self.name, element, "4.5.3"):
            address = package.address(self.name, uri)
            if address in package.page_indices:
                return PageRef(package.page_indices[address])
            address = package.aliases.get(address, address)
            return _Followed(address, partial(self._load, element, "4.5.3", package.object, address))
        return None

    def _load(self, element: Element, rule: str, load: Callable[[str], Value], name: str) -> Value:
        with self.package.skipping(self.name, element, rule):
            return load(name)
        return None

    def page_height(self, page: int) -> float:
        return self.package.height_of(page)

    def source(self, element: Element) -> str:
        return self.package.container.resolve(self.name, element.get("src", ""))

    def lazily(self, element: Element, load: Callable[[str], Value]) -> Value:
        """Elements that say the same about the same file stand for one object."""
        with self.package.skipping(self.name, element):
            name = self.source(element)
            said = [repr(sorted(item for item in element.items() if item[0] not in ("src", "ID"))).encode()]
            said += [etree.tostring(found, with_tail=False) for found in element]
            key = f"{name} {hashlib.sha256(b''.join(said)).hexdigest()[:16]}"
            make = partial(self._load, element, "4.5.1", load, name)
            return _Followed(key, partial(self.package.recent.get, key, make))
        return None

    def data(self, name: str) -> bytes:
        return self.package.container.read(name)

    def font(self, name: str) -> bytes:
        return mars_obfuscate(self.data(name), self.package.document_id)

    def metadata(self, name: str) -> Value:
        return self.package.metadata(name)

    def drawing(self, name: str, box: Rect) -> list[Node]:
        with self.package.entering(name):
            return self.package.draw(name, self.package.container.read(name, "xml_bytes"), box)

    def inline_drawing(self, element: Element, load: Callable[[list[Node]], Value], box: Rect) -> Value:
        fragments = element.findall(SVG + "*")
        data = b"".join(etree.tostring(each, with_tail=False) for each in fragments)
        if [each.tag for each in fragments] != [SVG + "svg"]:
            data = b'<svg xmlns="%s">%s</svg>' % (SVG_NAMESPACE.encode(), data)
        key = self.indirect(None).key
        make = partial(
            self._load, element, "9", lambda name: load(self.package.draw(name, data, box)), self.name
        )
        return _Followed(key, partial(self.package.recent.get, key, make))

    def file(self, element: Element, binding: Binding) -> Value:
        package = self.package
        with package.skipping(self.name, element):
            name = self.source(element)
            if (key := f"{name} {id(binding)}") not in package.objects:
                with package.entering(key):
                    part = package.part(name)
                    package.objects[key] = binding.read(part.root, part)
            return package.objects[key]
        return None

    def damage(self, element: Element, message: str, rule: str) -> None:
        self.package.log.damage(message, self.name, line_of(element), rule)

    def note(self, element: Element, message: str, rule: str) -> None:
        self.package.log.note(message, self.name, line_of(element), rule)
