"""File specifications, embedded files and portfolios."""

from fixedpage.containers.xml import Element
from fixedpage.formats.mars.table import color
from fixedpage.formats.mars.table.binding_shorthand import (
    alike,
    all_required,
    binary,
    boolean,
    child,
    choice,
    expected,
    name,
    number,
    numbers,
    plural,
    required,
    string,
    text,
)
from fixedpage.formats.mars.table.binding_shorthand import color as rgb
from fixedpage.formats.mars.table.bindings import (
    DERIVED,
    Adapted,
    Also,
    Attribute,
    Child,
    Implied,
    Later,
    Many,
    OneOf,
)
from fixedpage.formats.mars.table.image_files import Picture
from fixedpage.formats.mars.table.protocols import Binding, MarsInput, MarsOutput
from fixedpage.formats.mars.table.records import TYPED_IN_PLACE, Inline, Keyed, Record, Tree
from fixedpage.formats.mars.table.scalars import BOOLEAN, NAME, NUMBERS, STRING, TEXT, Scalar
from fixedpage.formats.mars.table.streams import FILE_NAMES, Stored, as_file_specification, without
from fixedpage.formats.mars.table.strings import Spelling
from fixedpage.model import Dictionary, Ref, Stream, Value
from fixedpage.model.values import as_dictionary, as_list, as_text, direct


class _EmbeddedFile(Stored):
    def write_as(self, stream: Stream, name: str, element: Element, output: MarsOutput) -> None:
        """The schema requires Params."""
        entries: Dictionary = {"Params": {"Size": len(stream.data)}, **stream.entries}
        super().write_as(Stream(entries, stream.data), name, element, output)

    def loaded(self, stream: Stream, input: MarsInput) -> Stream:
        """Once a file has been edited, its old size and checksum would make viewers refuse it."""
        parameters = as_dictionary(stream.entries.get("Params"))
        if "CheckSum" in parameters:
            import hashlib

            parameters = parameters | {"CheckSum": hashlib.md5(stream.data, usedforsecurity=False).digest()}
        return Stream(stream.entries | {"Params": parameters | {"Size": len(stream.data)}}, stream.data)


IMAGE_BASICS: dict[str, Binding] = {
    **all_required(alike(number, "Width Height")),
    "BitsPerComponent": expected(number("BitsPerComponent")),
    "ColorSpace": expected(child("ColorSpace", color.SPACE)),
    "Decode": child("ColorSpaceMap", NUMBERS),
}
THUMBNAIL = child("Thumbnail", Picture("/image/thumbnail", IMAGE_BASICS, Type=DERIVED, Subtype=DERIVED))

_FILE_DATA: Binding = _EmbeddedFile(
    "/file/{}",
    Type=Implied("EmbeddedFile"),
    Subtype=name("FileType"),
    Params=expected(
        child(
            "Params",
            Record(
                Size=number("Size"),
                CreationDate=OneOf(text("CreationDate"), text("Creation")),
                ModDate=OneOf(text("ModDate"), text("ModificationDate")),
                CheckSum=binary("Checksum"),
                Mac=child(
                    "Mac",
                    Record(
                        Subtype=number("FileType"),
                        Creator=number("Creator"),
                        ResFork=child("ResFork", Later(lambda: _FILE_DATA)),
                    ),
                ),
            ),
        )
    ),
)


def _item_fields(value: Value) -> Value:
    """Each entry of a collection item as a subitem, which is the only form that Mars has."""
    entries = without(value, "Type").items()
    return {key: item if isinstance(direct(item), dict) else {"D": item} for key, item in entries}


def _item_entries(value: Value) -> Value:
    fields = as_dictionary(value).items()
    return {key: item if "P" in as_dictionary(item) else as_dictionary(item).get("D") for key, item in fields}


_SUBITEM = Record(Type=DERIVED, P=text("Prefix"), D=TYPED_IN_PLACE)
_COLLECTION_ITEM = child(
    "Collection", Adapted(Keyed(Child({"Field": _SUBITEM}, is_typed=True)), _item_fields, _item_entries)
)


def _one_stream(value: Value) -> Value:
    """F and UF of an EF dictionary are nearly always the same stream."""
    streams = as_dictionary(value)
    first = streams.get("F", streams.get("UF"))
    return first if all(key in ("F", "UF") and item == first for key, item in streams.items()) else None


def _with_unicode_name(value: Value) -> Value:
    """The schema has UFileData as text, so it can only be the file's name in Unicode."""
    entries = as_dictionary(value)
    if "UFileData" in entries and "UF" not in entries:
        return without(entries, "UFileData") | {"UF": entries["UFileData"]}
    return value


_OWN_FILE_DATA = Child({"FileData": _FILE_DATA, "File": _FILE_DATA})
FILE_SPECIFICATION = Adapted(
    Record(
        FILE_NAMES,
        EF=OneOf(
            Also(Inline(F=_OWN_FILE_DATA, UF=child("UFileData", _FILE_DATA)), "UFileData/@src"),
            Adapted(_OWN_FILE_DATA, _one_stream, lambda data: {"F": data, "UF": data}),
        ),
        UFileData=child(
            "UFileData", Adapted(Attribute("", TEXT), direct, lambda text: as_text(text).strip() or None)
        ),
        RF=child(
            "RelatedFiles",
            Inline(
                F=OneOf(
                    child("Files", Many(Child({"FileData": _FILE_DATA, "Name": Attribute("", STRING)}))),
                    Also(Adapted(child("FileData", _FILE_DATA), direct, lambda data: [b"", data])),
                )
            ),
        ),
        Desc=child("Desc", TEXT),
        CI=_COLLECTION_ITEM,
        Thumb=THUMBNAIL,
    ),
    as_file_specification,
    _with_unicode_name,
)
FILE = child("File", FILE_SPECIFICATION)
EMBEDDED_FILES = Tree(child("EmbeddedFile", FILE_SPECIFICATION))

_SCHEMA = child(
    "Schema",
    Keyed(
        child(
            "Field",
            Record(
                Type=Implied("CollectionField"),
                Subtype=required(name("Subtype")),
                N=required(text("FieldName")),
                O=number("Order"),
                V=boolean("Visible"),
                E=boolean("Editable"),
            ),
        ),
        has_type=True,
    ),
)
_RESOURCES = child("Resources", Tree(child("Resource", Stored("/misc/resource"))))


def _nested_folder(value: Value) -> Value:
    """PDF chains the folders within a folder, where Mars nests them."""
    if not isinstance(direct(value), dict):
        return None
    inner: dict[Value, None] = {}
    folder = as_dictionary(value).get("Child")
    while isinstance(folder, Ref) and folder not in inner:
        inner[folder] = None
        folder = as_dictionary(folder).get("Next")
    return without(value, "Child", "Next", "Parent") | {"Folders": list(inner)}


def _chained_folder(value: Value) -> Value:
    entries = without(value, "Folders")
    folder = Ref(f"folder {entries.get('ID')!r} {entries.get('Name')!r}", entries)
    before: Dictionary = entries
    for inner in as_list(as_dictionary(value).get("Folders")):
        before["Child" if before is entries else "Next"] = inner
        before = as_dictionary(inner)
        before["Parent"] = folder
    return folder


_FOLDER: Child = child(
    "Folder",
    Adapted(
        Record(
            {"Name": required(text("Name"))},
            alike(text, "CreationDate ModDate"),
            Type=Implied("Folder"),
            ID=required(number("UID")),
            Free=numbers("FreeIDs"),
            CI=_COLLECTION_ITEM,
            Desc=child("Desc", TEXT),
            Thumb=THUMBNAIL,
            Folders=Later(lambda: Many(_FOLDER)),
        ),
        _nested_folder,
        _chained_folder,
    ),
)


def _spell_booleans(value: Value) -> Spelling | None:
    spellings = [BOOLEAN.spell(direct(item)) for item in as_list(value) or [value]]
    return Spelling(" ".join(s.text for s in spellings if s)) if all(spellings) else None


def _read_booleans(text: str, _: str | None) -> Value:
    values = [BOOLEAN.read(word, None) for word in text.split()]
    return values[0] if len(values) == 1 else values


COLLECTION = Record(
    Type=Implied("Collection"),
    Schema=_SCHEMA,
    D=string("EmbeddedFilename"),
    View=choice("View", D="Details", T="Title", H="Hidden", C="Custom"),
    Sort=child(
        "Sort",
        Record(
            Type=Implied("CollectionSort"),
            S=required(OneOf(child("SortField", NAME), plural("SortFields", "SortField", NAME))),
            A=Attribute("SortAscending", Scalar(_spell_booleans, _read_booleans)),
        ),
    ),
    Navigator=child(
        "Navigator",
        Record(
            alike(text, "Name Category Version Icon Locale"),
            APIVersion=required(text("APIVersion")),
            SWF=required(text("SWFResource")),
            Desc=text("Description"),
            ID=text("URI"),
            LoadType=name("LoadType"),
            Strings=child("Strings", Tree(child("String", text("Value")), string("UID"))),
            InitialFields=_SCHEMA,
            Resources=required(_RESOURCES),
        ),
    ),
    Resources=_RESOURCES,
    Colors=child(
        "Colors", Record(alike(rgb, "Background CardBackground CardBorder PrimaryText SecondaryText"))
    ),
    Folders=child("Folders", _FOLDER),
    Split=child(
        "Split",
        Record(
            Direction=choice("Direction", H="Horizontal", V="Vertical", N="None"),
            Position=number("PositionPercentage"),
        ),
    ),
)
