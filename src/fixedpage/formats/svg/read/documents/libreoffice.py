"""The slides of LibreOffice Impress and the pages of Draw, which a script would put together in a browser."""

from collections.abc import Iterator
from contextlib import suppress
from copy import deepcopy
from typing import NamedTuple

from fixedpage.containers.xml import Element
from fixedpage.formats.svg.names import SVG, XML_LANG
from fixedpage.formats.svg.read import counters, pages, values
from fixedpage.formats.svg.read.base_reader import Reader
from fixedpage.formats.svg.read.documents.base import SvgDocument
from fixedpage.formats.svg.read.markup import text_of
from fixedpage.formats.svg.read.state import State
from fixedpage.formats.svg.read.svg_file import SvgFile
from fixedpage.formats.svg.read.svg_reader import SvgReader
from fixedpage.geometry import Matrix, Rect
from fixedpage.model import Destination, Node, Page

_NAMESPACE = "http://xml.openoffice.org/svg/export"
_OOO = f"{{{_NAMESPACE}}}"
_PIXELS_PER_UNIT = 96 / 2540  # It draws in hundredths of a millimetre.

# By the class of a master's object: the name that its attributes have on a slide, and its default visibility.
_FIELDS = {
    "Slide_Number": ("page-number", "hidden"),
    "Date/Time": ("date-time", "visible"),
    "Footer": ("footer", "visible"),
    "Header": ("header", "visible"),
}
_PLACEHOLDERS = {"<date/time>": "date-time", "<footer>": "footer", "<header>": "header"}
_CLOCKS = ("<date>", "<time>")
_ANCHORS = {"center": ("middle", 0.5), "right": ("end", 1.0)}


class _Slide(NamedTuple):
    element: Element
    settings: Element
    """Its entry in the file's list of slides. Draw writes no list, and then this is the slide itself."""
    master: Element | None

    def get(self, name: str, default: str = "") -> str:
        return self.settings.get(_OOO + name, default)


def _of_class(parent: Element, name: str, tag: str = "g") -> Iterator[Element]:
    return (element for element in parent.iter(SVG + tag) if name in element.get("class", "").split())


def _is_part(group: Element) -> bool:
    return group.get("class") in ("SlideGroup", "DummySlide", "Master_Slide")


def slide_elements(root: Element) -> list[Element]:
    if _NAMESPACE not in root.nsmap.values():
        return []
    slides = [slide for group in _of_class(root, "SlideGroup") for slide in _of_class(group, "Slide")]
    is_edited_drawing = len(slides) == 1 and root.find("{*}namedview") is not None  # in Inkscape
    return [] if is_edited_drawing else slides


class Slides(SvgDocument):
    def __init__(self, source: SvgFile) -> None:
        super().__init__(source)
        root = source.root
        self._list = self._by_id("ooo:meta_slides")
        entries = {entry.get(_OOO + "slide"): entry for entry in (() if self._list is None else self._list)}
        self._slides = []
        only_master = None if entries else self._only_master()
        for element in slide_elements(root):
            settings = entries.get(element.get("id"), element)
            master = self._by_id(settings.get(_OOO + "master", "")) if entries else only_master
            self._slides.append(_Slide(element, settings, master))
        self.page_count = len(self._slides)
        self._others = [child for child in root if not any(map(_is_part, child.iter(SVG + "g")))]
        """Whatever was added to the file later, which a browser shows on every slide."""
        self._frame = frame = pages.root_frame(SvgReader(source))
        if frame.box and all(root.get(side, "%").endswith("%") for side in ("width", "height")):
            self._frame = frame._replace(
                viewport=frame.viewport.transformed(Matrix.scaling(_PIXELS_PER_UNIT))
            )

    def _by_id(self, name: str) -> Element | None:
        return self.source.ids.get(name, {}).get(None)

    def _only_master(self) -> Element | None:
        masters = list(_of_class(self.source.root, "Master_Slide"))
        if len(masters) == 1:
            return masters[0]
        if any(len(layer) for master in masters for layer in master):
            self.source.damage("The file does not say which master page each page has, so they are left out.")
        return None

    def page_size(self, index: int) -> tuple[float, float]:
        unit = SvgReader(self.source).unit
        return self._frame.viewport.width * unit, self._frame.viewport.height * unit

    def locate(self, name: str) -> Destination | None:
        for index, slide in enumerate(self._slides):
            if name in (slide.get("display-name"), slide.element.get("id"), f"Slide {index + 1}"):
                return Destination(index)
        return super().locate(name)

    def draw(self, reader: SvgReader, index: int) -> Page:
        def content(reader: Reader, root: Element, state: State) -> list[Node]:
            layers = [*self._beneath(index), self._filled(self._slides[index].element, index), *self._others]
            return [node for layer in layers for node in reader.element(layer, state)]

        reader.page_area = area = Rect(0.0, 0.0, *self.page_size(index))
        nodes = pages.background(reader, area) + pages.draw_in_points(reader, self._frame, None, content)
        return Page(area.width, area.height, nodes, reader.links, self.source.root.get(XML_LANG) or None)

    def _beneath(self, index: int) -> Iterator[Element]:
        """The background of a slide, and the objects of its master that it shows."""
        slide = self._slides[index]
        holders = [*_of_class(slide.element, "SlideBackground", "defs"), slide.master]
        if slide.get("background-visibility") != "hidden" and holders[0] is not None:
            yield from _of_class(holders[0], "Background")
        if slide.master is None or slide.get("master-objects-visibility") == "hidden":
            return
        for layer in _of_class(slide.master, "BackgroundObjects"):
            for shape in layer:
                if shape.get("class") not in _FIELDS:
                    yield self._filled(shape, index)
                    continue
                name, default = _FIELDS[shape.get("class", "")]
                has_text = name == "page-number" or slide.get(f"{name}-field")
                if has_text and slide.get(f"{name}-visibility", default) == "visible":
                    field = deepcopy(self._filled(shape, index))
                    field.set("visibility", "visible")
                    yield field

    def _filled(self, shape: Element, index: int) -> Element:
        """The shape, or a copy with a slide's values in place of its placeholders."""
        if all(self._value(span, index) is None for span in _of_class(shape, "PlaceholderText", "tspan")):
            return shape
        shape = deepcopy(shape)
        for span in _of_class(shape, "PlaceholderText", "tspan"):
            if (value := self._value(span, index)) is not None:
                span.text = value
                _align(span)
        return shape

    def _value(self, placeholder: Element, index: int) -> str | None:
        """None if it has its value already."""
        slide, text = self._slides[index], placeholder.text or ""
        if text == "<number>":
            style = "" if self._list is None else self._list.get(_OOO + "page-numbering-type", "")
            return counters.numeral("-".join(reversed(style.split("-"))), index + 1)
        if text == "<slide-name>":
            return slide.get("display-name")
        if text in _PLACEHOLDERS:
            field = self._by_id(slide.get(f"{_PLACEHOLDERS[text]}-field"))
            if field is None or field.get("class") != "VariableDateTimeField":
                return "" if field is None else text_of(field)
        elif text not in _CLOCKS:
            return None
        self.source.warn("A field for the current date or time is left empty.", placeholder)
        return ""


def _align(placeholder: Element) -> None:
    """A line was placed for the width of its placeholder, so one that is not flush left is anchored anew."""
    line = next((span for span in placeholder.iterancestors() if span.get("class") == "TextPosition"), None)
    shape = next((group for group in placeholder.iterancestors() if group.get(_OOO + "text-adjust")), None)
    if line is None or shape is None or shape.get(_OOO + "text-adjust") not in _ANCHORS:
        return
    anchor, share = _ANCHORS[shape.get(_OOO + "text-adjust", "")]
    for box in _of_class(shape, "BoundingBox", "rect"):
        with suppress(ValueError):
            line.set("x", str(values.number(box.get("x", "")) + share * values.number(box.get("width", ""))))
            line.set("text-anchor", anchor)
