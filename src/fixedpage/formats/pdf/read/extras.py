"""Hand out the file's objects as the model's PDF-shaped values.

Pages become `PageRef`s and forms become drawings. Streams lose all but their image filters. References
to what a writer builds anew, such as the page tree and the structure tree, lead to None.
"""

from collections.abc import Callable

from fixedpage.errors import InputError
from fixedpage.formats.pdf.read.file import PdfFile
from fixedpage.model.typed_values import as_name, without
from fixedpage.model.values import Dictionary, Form, Name, PageRef, Ref, Stream, Value, as_dictionary, as_text

_REGENERATED = frozenset({"StructParent", "StructParents", "ParentTree", "ParentTreeNextKey"})
_ENCODING_KEYS = frozenset({"Length", "Filter", "DecodeParms", "DP", "DL"})
_DRAWING_KEYS = _ENCODING_KEYS | {"Type", "Subtype", "FormType", "BBox", "Matrix", "Resources", "Group"}
_REBUILT_TYPES = frozenset({"Catalog", "Pages", "Page", "Outlines", "StructTreeRoot", "StructElem"})
_NO_FORM = ("PatternType", "ShadingType")


class Exporter:
    """Turns the file's objects into the model's extras. `draw` interprets a form XObject."""

    def __init__(self, pdf: PdfFile, draw: Callable[[Ref, Stream], Form]) -> None:
        self._pdf = pdf
        self._draw = draw

    def export(self, value: Value) -> Value:
        if isinstance(value, Ref):
            if (index := self._pdf.page_indices.get(value.key)) is not None:
                return PageRef(index)
            # Nothing depends on the identity of a name, number or string.
            is_container = self._pdf.store.is_container(value)
            return Ref(value.key, load=lambda: self._load(value)) if is_container else value.value
        if isinstance(value, list):
            return list(map(self.export, value))
        return self.entries(value) if isinstance(value, dict) else value

    def entries(self, entries: Dictionary, dropped: frozenset[str] = frozenset()) -> Dictionary:
        dropped |= _REGENERATED
        action = as_name(entries.get("S"))
        if action.startswith("GoTo"):
            dropped |= {"SD"}  # a destination in the structure tree, beside which there is always a D
        exported = {key: self.export(value) for key, value in entries.items() if key not in dropped}
        # `Document.destinations` goes by text, however a name was spelled.
        for key in ("D",) if action == "GoTo" else ("Dest", "OpenAction"):
            if isinstance(name := exported.get(key), bytes | Name):
                exported[key] = str(as_text(name))
        return exported

    def _load(self, ref: Ref) -> Value:
        value = ref.value
        try:
            if isinstance(value, Stream):
                return self._form(ref, value) if _is_form(value.entries) else self._stream(value)
            return None if isinstance(value, dict) and _is_rebuilt(value) else self.export(value)
        except InputError as error:
            self._pdf.damage(f"Object {ref.key} was left out. {error}")
            return None
        except RecursionError:
            raise self._pdf.limits.exceeded("depth", f"Object {ref.key}") from None

    def _form(self, ref: Ref, stream: Stream) -> Form:
        return self._draw(ref, stream)._replace(entries=self.entries(stream.entries, _DRAWING_KEYS) or None)

    def _stream(self, stream: Stream) -> Stream:
        data, rest, _ = self._pdf.decode(stream, "A stream")
        entries = without(stream.entries, _ENCODING_KEYS)
        if rest:
            entries["Filter"] = Name(rest.name)
            if rest.parameters:
                entries["DecodeParms"] = rest.parameters
        return Stream(self.entries(entries), data)


def _is_form(entries: Dictionary) -> bool:
    subtype = as_name(entries.get("Subtype"))
    return subtype == "Form" or (not subtype and "BBox" in entries and entries.keys().isdisjoint(_NO_FORM))


def _is_rebuilt(entries: Dictionary) -> bool:
    if "Type" in entries:
        return as_name(entries["Type"]) in _REBUILT_TYPES
    parent = as_dictionary(entries.get("P")) if as_name(entries.get("S")) else {}
    return "K" in parent
