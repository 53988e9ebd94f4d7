"""What content streams can name, read once and shared between pages (ISO 32000-1 §7.8.3)."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import TYPE_CHECKING, Any, TypeVar

from fixedpage import budget
from fixedpage.errors import InputError
from fixedpage.formats.pdf.read.cache import Cache
from fixedpage.formats.pdf.read.color_spaces import Spaces
from fixedpage.formats.pdf.read.extras import Exporter
from fixedpage.formats.pdf.read.file import PdfFile
from fixedpage.formats.pdf.read.images import Picture, read_image
from fixedpage.formats.pdf.read.resource_extras import font_extras
from fixedpage.formats.pdf.read.shadings import Shading, read_shading
from fixedpage.limits import STEPS_PER_CONTENT_BYTE
from fixedpage.model.optional_content import Layers
from fixedpage.model.typed_values import as_name, require_stream
from fixedpage.model.values import Dictionary, Name, Ref, Stream, Value, as_dictionary

if TYPE_CHECKING:
    from fixedpage.formats.pdf.read.typeface import Typeface

T = TypeVar("T")

_HELVETICA: Dictionary = {"BaseFont": Name("Helvetica"), "Encoding": Name("WinAnsiEncoding")}


class SharedResources:
    """What the pages of one document share."""

    def __init__(self, pdf: PdfFile, exporter: Exporter) -> None:
        self.pdf = pdf
        self.export = exporter.export
        self.layers = Layers(pdf.catalog, pdf.limits)
        self.lasting: Cache[Any] = Cache(least=200)
        """Fonts, colour spaces and print states: small, and slow to make or to compare."""
        self.passing: Cache[Any] = Cache()
        """Images, shadings and drawings, which are forgotten once a page has gone by without them."""
        self.open_streams: list[Value] = []
        self._interpreted = 0

    def extras(self, entries: Dictionary) -> Dictionary | None:
        """Those of a form, an image or a font, as the model has them."""
        return as_dictionary(self.export(entries)) if entries else None

    def turn_page(self) -> None:
        self.lasting.age()
        self.passing.age()
        self.restart()

    def restart(self) -> None:
        self._interpreted = 0

    def content(self, stream: Stream) -> bytes:
        """The instructions in a stream. All those of a page count together, each time that they are run."""
        data = self.pdf.data(stream, "A content stream", "xml_bytes")
        self.charge(len(data))
        return data

    def charge(self, size: int) -> None:
        self._interpreted += size
        self.pdf.limits.require("xml_bytes", self._interpreted, "The content of a page")
        budget.spend(size * STEPS_PER_CONTENT_BYTE, "The content of the pages")


class Resources:
    """A resource dictionary. What it lacks is sought in that of the stream that uses it, as viewers do."""

    def __init__(self, library: SharedResources, value: Value, parent: Resources | None = None) -> None:
        self.library = library
        self.has_borrowed = False
        self._entries = as_dictionary(value)
        self._parent = parent
        self._direct: Cache[Any] = Cache()
        self._fonts: dict[str, Typeface] = {}
        named = as_dictionary(self._entries.get("ColorSpace"))
        self.spaces = Spaces(library.pdf, named, library.lasting, library.export)

    def find(self, category: str, name: str) -> Value:
        found = as_dictionary(self._entries.get(category)).get(name)
        if found is not None:
            return found
        if self._parent is None:
            raise InputError(f"The resource {category}/{name} is missing.")
        self.has_borrowed = True
        return self._parent.find(category, name)

    def font(self, name: str) -> Typeface:
        try:
            if name not in self._fonts:
                self._fonts[name] = self.typeface(self.find("Font", name))
            return self._fonts[name]
        except InputError as error:
            self.library.pdf.damage(f"{error} Helvetica stands in for the font {name}.")
            return self.typeface(_HELVETICA)

    def typeface(self, value: Value) -> Typeface:
        def read() -> Typeface:
            typeface = _read_font(self.library.pdf, as_dictionary(value))
            typeface.extras = self.library.extras(font_extras(as_dictionary(value)))
            return typeface

        return self.shared(self.library.lasting, value, "font", read)

    def shading(self, value: Value) -> Shading:
        key = "shading", self.spaces.key
        pdf = self.library.pdf
        return self.shared(self.library.passing, value, key, lambda: read_shading(pdf, self.spaces, value))

    def xobject(self, value: Value) -> Picture | Stream:
        """An image, or the stream of any other kind of XObject."""

        def read() -> Picture | Stream:
            stream = require_stream(value, "An XObject")
            subtype = as_name(stream.entries.get("Subtype"))
            is_image = subtype == "Image" or (not subtype and "Width" in stream.entries)
            return read_image(self.library.pdf, self.spaces, stream) if is_image else stream

        return self.shared(self.library.passing, value, ("xobject", self.spaces.key), read)

    def shared(self, cache: Cache[Any], value: Value, key: Hashable, make: Callable[[], T]) -> T:
        """What is made of an object, kept in `cache` if it is indirect and else for as long as this is."""
        if isinstance(value, Ref):
            found: T = cache.get((value, key), make)
        else:
            found = self._direct.get((id(value), key), lambda: (make(), value))[0]
        return found


def _read_font(pdf: PdfFile, entries: Dictionary) -> Typeface:
    from fixedpage.formats.pdf.read.composite_fonts import CompositeFont
    from fixedpage.formats.pdf.read.legacy_cjk import as_composite
    from fixedpage.formats.pdf.read.simple_fonts import SimpleFont, Type3Font

    if not entries:
        raise InputError("A font is missing.")
    if "DescendantFonts" in entries or as_name(entries.get("Subtype")) == "Type0":
        return CompositeFont(pdf, entries)
    if "CharProcs" in entries:
        return Type3Font(pdf, entries)
    if composite := as_composite(entries):
        return CompositeFont(pdf, composite)
    return SimpleFont(pdf, entries)
