"""Values that take a file of their own: streams, drawings, and XML that is kept out of the backbone."""

from collections.abc import Mapping

from fixedpage.containers.ucf import safe_name
from fixedpage.containers.xml import Element
from fixedpage.formats.mars.coordinates import flipped_matrix
from fixedpage.formats.mars.table import scalars
from fixedpage.formats.mars.table.binding_shorthand import (
    boolean,
    child,
    expected,
    name,
    plural,
    string,
    text,
)
from fixedpage.formats.mars.table.bindings import DERIVED, Adapted, Implied, Positional
from fixedpage.formats.mars.table.protocols import Binding, MarsInput, MarsOutput
from fixedpage.formats.mars.table.records import ANY_DICTIONARY, Record
from fixedpage.formats.svg.names import SVG
from fixedpage.geometry import IDENTITY, Matrix, Rect
from fixedpage.model import Dictionary, Form, Stream, Value
from fixedpage.model.values import as_dictionary, direct

FILE_ID = child("FileId", Positional(string("PermanentId"), string("ContentId")))
FILE_NAMES: dict[str, Binding] = {
    "Type": Implied("Filespec"),
    "FS": name("FSType"),
    "F": expected(string("Name")),
    "UF": text("UName"),
    "ID": FILE_ID,
    "V": boolean("Volatile"),
}
"""The entries of a file specification that say which file is meant."""


def as_file_specification(value: Value) -> Value:
    """PDF may give only a string, or only the name in Unicode."""
    if scalars.is_string(direct(value)):
        return {"F": value}
    entries = as_dictionary(value)
    if "UF" in entries and "F" not in entries and isinstance(direct(value), dict):
        return entries | {"F": entries["UF"]}
    return value


_OUTSIDE_FILE: dict[str, Binding] = {
    "F": child("File", Adapted(Record(FILE_NAMES), as_file_specification, direct)),
    "FFilter": plural("FileFilters", "Filter", scalars.NAME, or_one=True),
    "FDecodeParms": plural("FDecodeParms", "ParmDictionary", ANY_DICTIONARY, or_one=True),
}
"""For a stream whose data is outside the document (§4.5.4). The reference is kept, and never followed."""


class Stored(Binding):
    """A stream. `{}` in `name` stands for the Name of its element or of the one above, if there is one.

    With `has_metadata`, its XMP is a file beside it (§15).
    """

    attributes = ("src", "UncompressedSize")

    def __init__(
        self, name: str, *shared: Mapping[str, Binding], has_metadata: bool = False, **entries: Binding
    ) -> None:
        self.name, self.has_metadata = name, has_metadata
        self.record = Record({"Length": DERIVED, "DL": DERIVED}, _OUTSIDE_FILE, *shared, entries)

    def fits(self, value: Value) -> bool:
        return isinstance(direct(value), Stream) and self.record.fits(as_dictionary(value))

    def write(self, value: Value, element: Element, output: MarsOutput) -> None:
        stream = direct(value)
        if isinstance(stream, Stream):
            self.write_as(stream, self.name.format(_title(element)), element, output)

    def write_as(self, stream: Stream, name: str, element: Element, output: MarsOutput) -> None:
        entries = dict(stream.entries)
        metadata = entries.pop("Metadata", None) if self.has_metadata else None
        if stream.data or not _OUTSIDE_FILE["F"].fits(entries.get("F")):
            element.set("src", output.store(stream.data, name, metadata))
        self.record.write(entries, element, output)

    def read(self, element: Element, input: MarsInput) -> Value:
        if "src" not in element.attrib:
            return self._outside(element, input)
        entries = self.record.read(element, input)
        if element.find("File") is not None:
            input.note(
                element, f"<{element.tag}> has its own data, so its outside file is not used.", "4.5.4"
            )
            entries = without(entries, *_OUTSIDE_FILE)

        def load(name: str) -> Value:
            whole = _with_metadata(entries, name, input) if self.has_metadata else entries
            return self.loaded(Stream(whole, self.data(name, input)), input)

        return input.lazily(element, load)

    def _outside(self, element: Element, input: MarsInput) -> Value:
        if element.find("File") is None:
            return None
        input.damage(
            element, f"The data of <{element.tag}> is in an outside file, which is not read.", "4.5.4"
        )
        return Stream(self.record.read(element, input), b"")

    def defines(self, value: Value) -> bool:
        return True

    def data(self, name: str, input: MarsInput) -> bytes:
        return input.data(name)

    def loaded(self, stream: Stream, input: MarsInput) -> Stream:
        """The stream that a file stands for."""
        return stream


def _title(element: Element) -> str:
    holders = (holder for holder in (element, element.getparent()) if holder is not None)
    title = next(filter(None, (holder.get("UName") or holder.get("Name") for holder in holders)), "data")
    return safe_name(title.replace("\\", "/").rpartition("/")[2].replace("#", "_").replace("%", "_"))


def _with_metadata(entries: Dictionary, name: str, input: MarsInput) -> Dictionary:
    metadata = input.metadata(name)
    return entries if metadata is None else entries | {"Metadata": metadata}


class Drawn(Binding):
    """A form XObject, whose content is SVG. Its matrix is flipped by the top of its box (§B.3.4)."""

    attributes = ("src", "BBox", "Matrix")

    def __init__(self, record: Record) -> None:
        self.record = record

    def fits(self, value: Value) -> bool:
        return isinstance(direct(value), Form)

    @staticmethod
    def is_inline(element: Element) -> bool:
        """Whether the element holds its SVG itself (§9)."""
        return "src" not in element.attrib and element.find(SVG + "*") is not None

    def defines(self, value: Value) -> bool:
        return True

    def write(self, value: Value, element: Element, output: MarsOutput) -> None:
        form = direct(value)
        if isinstance(form, Form):
            entries = dict(form.entries or {})
            element.set("src", output.store_form(form, entries.pop("Metadata", None)))
            element.set("Matrix", scalars.spell_numbers(flipped_matrix(form.matrix, form.bbox.y1)))
            element.set("BBox", scalars.spell_numbers(form.bbox))
            self.record.write(entries, element, output)

    def read(self, element: Element, input: MarsInput) -> Value:
        is_inline = self.is_inline(element)
        if not is_inline and ("src" not in element.attrib or "BBox" not in element.attrib):
            return None
        try:
            x0, y0, x1, y1 = _box(element)
            a, b, c, d, e, f = scalars.read_numbers(element.get("Matrix", "")) or IDENTITY
        except ValueError:
            input.damage(element, f"The BBox or Matrix of <{element.tag}> is malformed.", "A")
            return None
        box = Rect.around([(x0, y0), (x1, y1)])
        matrix = flipped_matrix(Matrix(a, b, c, d, e, f), box.y1)
        entries = self.record.read(element, input)

        if is_inline:
            return input.inline_drawing(element, lambda nodes: Form(nodes, box, matrix, entries or None), box)

        def load(name: str) -> Value:
            children = input.drawing(name, box)
            return Form(children, box, matrix, _with_metadata(entries, name, input) or None)

        return input.lazily(element, load)


def _box(element: Element) -> list[float]:
    """The BBox of a form, or else the size of the svg element inside it."""
    drawing = element.find(SVG + "svg")
    if "BBox" in element.attrib or drawing is None:
        return scalars.read_numbers(element.get("BBox", ""))
    return [0, 0, *(scalars.read_number(drawing.get(side, "")) for side in ("width", "height"))]


class Separate(Binding):
    """A value in an XML file of its own, which an element names by `src`."""

    attributes = ("src",)

    def __init__(self, name: str, root: str, binding: Binding) -> None:
        self.name, self.root, self.binding = name, root, binding

    def fits(self, value: Value) -> bool:
        return self.binding.fits(value)

    def write(self, value: Value, element: Element, output: MarsOutput) -> None:
        element.set("src", output.store_xml(value, self.name, self.root, self.binding))

    def read(self, element: Element, input: MarsInput) -> Value:
        if "src" in element.attrib:
            return input.file(element, self.binding)
        return self.binding.read(element, input)


class Points(Binding):
    """Pairs of coordinates on the page, in one attribute. `inner` parts x from y, and `outer` the pairs."""

    def __init__(self, name: str, inner: str = ",", outer: str = " ") -> None:
        self.name, self.inner, self.outer = name, inner, outer

    def fits(self, value: Value) -> bool:
        numbers = scalars.only_numbers(value)
        return numbers is not None and len(numbers) % 2 == 0

    def write(self, value: Value, element: Element, output: MarsOutput) -> None:
        words = list(map(scalars.spell_number, _flipped(scalars.only_numbers(value) or [], output.height)))
        element.set(
            self.name, self.outer.join(map(self.inner.join, zip(words[::2], words[1::2], strict=True)))
        )

    def read(self, element: Element, input: MarsInput) -> Value:
        if self.name not in element.attrib:
            return None
        try:
            return list(_flipped(scalars.read_numbers(element.get(self.name, "")), input.height))
        except ValueError:
            input.damage(element, f"The {self.name} of <{element.tag}> is not a list of numbers.", "A")
            return None


def _flipped(numbers: list[float], height: float) -> list[float]:
    return [round(height - number, 7) if index % 2 else number for index, number in enumerate(numbers)]


def without(value: Value, *keys: str) -> Dictionary:
    return {key: item for key, item in as_dictionary(value).items() if key not in keys}
