"""The structure tree of a tagged PDF (ISO 32000-1 §14.7)."""

from fixedpage.formats.pdf.read.extras import Exporter
from fixedpage.formats.pdf.read.file import PdfFile
from fixedpage.kernels import kernel
from fixedpage.memo import Memo
from fixedpage.model import ContentRef, ObjectRef, StructureElement
from fixedpage.model.typed_values import as_integer, as_name, one_or_many
from fixedpage.model.values import Dictionary, Ref, Stream, Value, as_dictionary, as_list, as_text, direct

_Child = StructureElement | ContentRef | ObjectRef
# Ref points at other elements, which have no identity in the model.
_UNDERSTOOD = frozenset({"Type", "S", "P", "K", "Pg", "Alt", "ActualText", "Lang", "Ref"})
_REMEMBERED_PAGES = 16


def content_name(stream: str, mcid: int | None) -> str:
    """The `Semantics.name` of marked content, or of a whole XObject. `stream` is empty for a page."""
    return "-".join(filter(None, [stream and f"x{stream}", "" if mcid is None else f"mc{mcid}"]))


def read_structure(pdf: PdfFile, exporter: Exporter) -> list[StructureElement]:
    root = as_dictionary(pdf.catalog.get("StructTreeRoot"))
    children = _Reader(pdf, exporter, root).children(root, None, 0)
    return [child for child in children if isinstance(child, StructureElement)]


class _Reader:
    def __init__(self, pdf: PdfFile, exporter: Exporter, root: Dictionary) -> None:
        self._pdf = pdf
        self._exporter = exporter
        self._classes = as_dictionary(root.get("ClassMap"))
        self._seen: set[str] = set()
        self._spans_by_class: dict[Value, tuple[int, int]] = Memo(lambda name: self._spans({"C": name}))
        self._annotations = Memo(self._annotation_keys, most=_REMEMBERED_PAGES)

    def children(self, parent: Dictionary, page: int | None, depth: int) -> list[_Child]:
        self._pdf.limits.require("depth", depth, "The structure tree")
        kids = parent.get("K")
        if isinstance(direct(kids), list) and not self._is_new(kids):
            return []
        children = []
        for kid in one_or_many(kids):
            if child := read_child(self, kid, page, depth):
                children.append(child)
        return children

    def _is_new(self, value: Value) -> bool:
        if not isinstance(value, Ref):
            return True
        is_new = value.key not in self._seen
        self._seen.add(value.key)
        return is_new

    def _object(self, target: Ref, page: int | None) -> _Child | None:
        if isinstance(target.value, Stream):
            return None if page is None else ContentRef(page, content_name(target.key, None))
        page = self._page(as_dictionary(target).get("P"), page)
        annotation = self._exporter.export(target)
        if page is None or target.key not in self._annotations[page]:
            return None
        return ObjectRef(page, annotation) if isinstance(annotation, Ref) else None

    def _annotation_keys(self, page: int) -> set[str]:
        annotations = as_list(self._pdf.page_objects[page].entries.get("Annots"))
        return {item.key for item in annotations if isinstance(item, Ref)}

    def _page(self, value: Value, default: int | None) -> int | None:
        return self._pdf.page_indices.get(value.key, default) if isinstance(value, Ref) else default

    def _spans(self, entries: Dictionary) -> tuple[int, int]:
        """The rows and columns that an element spans, by its own attributes or those of its classes."""
        classes = [self._classes.get(as_name(name)) for name in one_or_many(entries.get("C"))]
        attributes: Dictionary = {}
        for owner in (*classes, entries.get("A")):
            for item in one_or_many(owner):
                attributes |= as_dictionary(item)
        return max(as_integer(attributes.get("RowSpan")), 1), max(as_integer(attributes.get("ColSpan")), 1)

    def _element(self, entries: Dictionary, page: int | None, depth: int) -> StructureElement:
        row_span, column_span = self._spans(entries)
        return StructureElement(
            as_name(entries["S"]) or "NonStruct",
            self.children(entries, page, depth + 1),
            alt=as_text(entries.get("Alt")) or None,
            actual_text=as_text(entries["ActualText"]) if "ActualText" in entries else None,
            language=as_text(entries.get("Lang")) or None,
            row_span=row_span,
            column_span=column_span,
            extras=self._exporter.entries(entries, _UNDERSTOOD) or None,
        )


@kernel
def read_child(reader: _Reader, kid: Value, page: int | None, depth: int) -> _Child | None:
    """An element with all below it, or the content that a kid stands for."""
    if isinstance(mcid := direct(kid), int):
        return None if page is None else ContentRef(page, content_name("", mcid))
    entries = as_dictionary(kid)
    page = reader._page(entries.get("Pg"), page) if "Pg" in entries else page
    if "S" in entries:
        return reader._element(entries, page, depth) if reader._is_new(kid) else None
    if isinstance(target := entries.get("Obj"), Ref):
        return reader._object(target, page)
    if page is None or "MCID" not in entries:
        return None
    stream = entries.get("Stm")
    is_form = isinstance(stream, Ref) and "BBox" in as_dictionary(stream)
    key = stream.key if isinstance(stream, Ref) and is_form else ""
    return ContentRef(page, content_name(key, as_integer(entries["MCID"])))
