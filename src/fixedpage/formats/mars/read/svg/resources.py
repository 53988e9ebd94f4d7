"""The definitions that SVG files have in the pdf namespace: as values by the table, and then as the model."""

import base64
from collections.abc import Iterator
from contextlib import contextmanager
from copy import deepcopy
from functools import partial

from lxml import etree

from fixedpage.color import DEVICE_CMYK, DEVICE_GRAY, DEVICE_RGB, ColorSpace, Function, IccBased
from fixedpage.containers.xml import Element, line_of, local_name
from fixedpage.errors import InputError
from fixedpage.formats.mars.names import PDF
from fixedpage.formats.mars.read.package import Part
from fixedpage.formats.mars.read.svg.files import files_of
from fixedpage.formats.mars.table import color, page_resources
from fixedpage.formats.mars.table.binding_shorthand import number, numbers
from fixedpage.formats.mars.table.bindings import Child
from fixedpage.formats.mars.table.protocols import Binding
from fixedpage.formats.pdf.read.cache import Cache
from fixedpage.formats.pdf.read.color_spaces import Spaces
from fixedpage.formats.pdf.read.functions import read_function
from fixedpage.formats.pdf.read.objects import Objects
from fixedpage.formats.pdf.read.shadings import Shading, read_shading
from fixedpage.formats.svg.names import RENDERING_INTENTS, SVG, XML_ID
from fixedpage.formats.svg.read import SvgFile
from fixedpage.formats.svg.read.loader import is_data_uri
from fixedpage.formats.svg.read.markup import href
from fixedpage.limits import MAX_MARS_REFERENCE_HOPS
from fixedpage.model import Name, Ref, Stream, Value
from fixedpage.model.typed_values import as_integer, as_name
from fixedpage.model.values import as_dictionary, as_numbers, direct

PREDEFINED = {space.name: space for space in (DEVICE_GRAY, DEVICE_RGB, DEVICE_CMYK)}


def find(source: SvgFile, reference: str) -> tuple[SvgFile, Element]:
    """The definition that a name or an address leads to. One may only point at another (§7.5.3)."""
    for _ in range(MAX_MARS_REFERENCE_HOPS):
        reference = reference.strip().removeprefix("url(").removesuffix(")")
        source, element = source.find(reference if "#" in reference else "#" + reference)
        if "#" not in (reference := href(element)):
            return source, element
    raise InputError("A definition refers to itself.")


def part_of(source: SvgFile, element: Element) -> Part:
    """An element in the form that the table knows. The examples of Mars vary in their use of prefixes."""
    root = deepcopy(element)
    for found in root.iter(PDF + "*", SVG + "*", "{}*"):
        found.tag = local_name(found)
        for name in [str(name) for name in found.attrib if str(name).startswith(PDF)]:
            found.set(name.removeprefix(PDF), found.attrib.pop(name))
    for file in list(root.iter("File")):
        if (holder := file.getparent()) is not None and holder.tag.endswith(("Function", "Shader")):
            holder.set("src", holder.get("src") or file.get("Name", ""))
            holder.remove(file)
    for found in root.iter():
        if found.tag.endswith(("Function", "Shader")) and (reference := href(found)):
            _follow(source, found, reference)
    places = source.keep("places", lambda: {found: place for place, found in enumerate(source.root.iter())})
    return Part(files_of(source).package, source.name, root, label=str(places[element]))


def _follow(source: SvgFile, element: Element, reference: str) -> None:
    """An address on a function leads to its data, or with a fragment to another function (§7.5.4)."""
    if "#" not in reference:
        element.set("src", reference)
        return
    package = files_of(source).package
    address = package.address(source.name, reference)
    package.objects.setdefault(address, Ref(address, load=partial(function_value, source, reference)))
    element.set("ref", reference)


def _read(part: Part, options: Child, what: str) -> Value:
    if part.root.tag != "Halftone" and part.root.find(".//*[@type]") is not None:
        part.note(part.root, f"The extension data of a {what} is not kept.", "21.3.2")
    binding: Binding | None = options.options.get(part.root.tag)
    value = binding.read(part.root, part) if binding else None
    if direct(value) is None:
        raise InputError(f"The {part.root.tag} element in line {line_of(part.root)} is no complete {what}.")
    return value


def value_of(source: SvgFile, reference: str, options: Child, what: str) -> Value:
    source, element = find(source, reference)
    return source.keep((element, what), lambda: _read(part_of(source, element), options, what))


def function_value(source: SvgFile, reference: str) -> Value:
    return value_of(source, reference, color.FUNCTION, "function")


@contextmanager
def _as_pdf(source: SvgFile) -> Iterator[Objects]:
    objects = files_of(source).package.pdf
    before, objects.part = objects.part, source.name
    try:
        yield objects
    finally:
        objects.part = before


def function(source: SvgFile, reference: str) -> Function:
    with _as_pdf(source) as objects:
        return read_function(objects, function_value(source, reference))


class _NamedSpaces(Spaces):
    """Names are those of the definitions in one file."""

    def __init__(self, objects: Objects, source: SvgFile) -> None:
        self._file = source
        super().__init__(objects, {}, Cache(), direct)

    def read(self, value: Value, depth: int = 0) -> ColorSpace:
        return space(self._file, name) if (name := as_name(value)) else super().read(value, depth)


def space(source: SvgFile, reference: str) -> ColorSpace:
    if reference in PREDEFINED:
        return PREDEFINED[reference]
    source, element = find(source, reference)

    def make() -> ColorSpace:
        with _as_pdf(source) as objects, files_of(source).package.entering(f"{source.name}#{reference}"):
            found = _NamedSpaces(objects, source).read(_space_value(source, element))
        intent = RENDERING_INTENTS.get(element.get("rendering-intent", ""))
        if intent and isinstance(found, IccBased):
            return IccBased(found.profile, intent, found.alternate)
        return found

    return source.keep((element, "space"), make)


def _space_value(source: SvgFile, element: Element) -> Value:
    part = part_of(source, element)
    root = part.root
    if root.tag == "color-profile":
        if not is_data_uri(href(element)) and part.metadata(source.resolve(href(element))):
            part.note(element, "The XMP of a colour profile in a drawing is not kept.", "15")
        if family := _family(source, part, href(element)):
            return color.SPACE_ARRAY.options[family].read(root, part)
        entries = color.PROFILE.record.named(root, part)
        return [Name("ICCBased"), Stream(entries, source.load(href(element)))]
    if root.tag == "Indexed" and (table := root.get("LookupTableSrc")):
        return _acrobat_indexed(source, part, source.load(table))
    return _read(part, page_resources.SPACE, "colour space")


def _family(source: SvgFile, part: Part, profile: str) -> str | None:
    """The space that the attributes beside a profile describe, unless they leave it to the profile."""
    given = part.root.attrib
    if "WhitePoint" not in given:
        return None
    if "Gamma" in given or "Matrix" in given:
        white = as_numbers(numbers("WhitePoint").read(part.root, part))
        return "CalRGB" if white and min(white) > 0 else None
    return "Lab" if "Range" in given or source.load(profile)[16:20] == b"Lab " else None


def _acrobat_indexed(source: SvgFile, part: Part, data: bytes) -> Value:
    """Acrobat has the table in Base64, and its HiVal is the number of entries."""
    base = Name(part.root.get("Base", ""))
    try:
        table = base64.b64decode(b"".join(data.split()), validate=True)
    except ValueError:
        table = data
    highest = as_integer(number("HiVal").read(part.root, part), 255)
    return [Name("Indexed"), base, min(highest, len(table) // space(source, base).channels - 1), table]


def shading(source: SvgFile, element: Element) -> tuple[Shading, Value]:
    """A shader, and its Matrix."""

    def make() -> tuple[Shading, Value]:
        part = part_of(source, element)
        own = part.root.attrib
        matrix = page_resources.SHADER_MATRIX.read(part.root, part)
        for name in {*own} & {"id", XML_ID, "ID", "Name", "Matrix", "mtx"}:
            del own[name]
        # Placements that differ only in their matrices are one shading, on whichever pages they are.
        colors = space(source, own.get("ColorSpace", ""))
        files = [part.source(each) for each in part.root.iter() if "src" in each.attrib]
        is_local = any("ref" in each.attrib for each in part.root.iter())
        key = etree.tostring(part.root, with_tail=False), colors, *files, source.name if is_local else None
        found: Shading = files_of(source).recent.get(key, lambda: _read_shading(source, part))
        return found, matrix

    return source.keep((element, "shading"), make)


def _read_shading(source: SvgFile, part: Part) -> Shading:
    value = direct(_read(part, page_resources.SHADER, "shader"))
    entries = as_dictionary(value) | {"ColorSpace": Name(part.root.get("ColorSpace", ""))}
    with _as_pdf(source) as objects:
        whole = Stream(entries, value.data) if isinstance(value, Stream) else entries
        return read_shading(objects, _NamedSpaces(objects, source), whole)
