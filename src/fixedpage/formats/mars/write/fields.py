"""Splits a form into fields, widgets and values, which Mars keeps in three places (§9.2, §B.1)."""

from fixedpage.formats.mars.table.bindings import as_field
from fixedpage.formats.mars.table.fields import FIELD_KEYS, WIDGET_KEY
from fixedpage.formats.mars.table.scalars import is_string
from fixedpage.formats.mars.table.strings import xml_text
from fixedpage.formats.mars.xfdf import FieldValue
from fixedpage.model import Dictionary, Name, Ref, Stream, Value
from fixedpage.model.typed_values import as_name, one_or_many, without
from fixedpage.model.values import as_dictionary, as_list, as_text, direct


class SplitForm:
    def __init__(self, form: Value) -> None:
        self.values: dict[tuple[str, ...], FieldValue] = {}
        self._names: set[str] = set()
        self._seen: set[Ref] = set()
        self.entries: Dictionary | None = None
        if entries := as_dictionary(form):
            fields = self._fields(entries.get("Fields"), (), {"DA": entries.get("DA")})
            self.entries = entries | {"Fields": fields}

    def widget(self, annotation: Value) -> Dictionary:
        """The entries of an annotation, less those that have gone to its field."""
        entries = as_dictionary(annotation)
        if isinstance(annotation, Ref) and annotation in self._seen:
            return without(entries, FIELD_KEYS)
        return entries

    def _fields(self, fields: Value, names: tuple[str, ...], inherited: Dictionary) -> list[Value]:
        split: list[Value] = []
        for field in as_list(fields):
            if not as_dictionary(field) or (isinstance(field, Ref) and field in self._seen):
                continue
            if not isinstance(field, Ref):
                split.append(self._field(as_dictionary(field), names, inherited))
                continue
            self._seen.add(field)
            entries = as_dictionary(field)
            if as_name(entries.get("Subtype")) == "Widget":
                entries = {key: item for key, item in entries.items() if key in FIELD_KEYS}
                entries[WIDGET_KEY] = field
            split.append(as_field(field, self._field(entries, names, inherited)))
        return split

    def _field(self, entries: Dictionary, names: tuple[str, ...], inherited: Dictionary) -> Dictionary:
        """A value that XFDF cannot hold, such as a signature, stays in the field as extension data."""
        inherited = inherited | {key: entries[key] for key in ("FT", "DA") if key in entries}
        entries, type = dict(entries), as_name(inherited.get("FT"))
        if "FT" in entries and type != "Sig" and inherited["DA"] is not None:
            entries["DA"] = inherited["DA"]  # The schema wants it in each field.
        if "T" in entries:
            names = (*names, as_text(entries["T"]).rstrip("\0"))
            full_name = ".".join(names)
            self.values.setdefault(names, FieldValue())
            is_first = full_name not in self._names and full_name == xml_text(full_name)
            if is_first and (texts := _texts(entries.get("V"), type)):
                rich_text = _texts(entries.get("RV"), "Tx")
                self.values[names] = FieldValue(texts, rich_text[0] if rich_text else None)
                entries = without(entries, {"V", "RV"} if rich_text else {"V"})
                self._names.add(full_name)
        if "Kids" in entries:
            entries["Kids"] = self._fields(entries["Kids"], names, inherited)
        return entries


def _texts(value: Value, type: str) -> list[str] | None:
    items = [direct(item) for item in (one_or_many(value) if type == "Ch" else [value])]
    items = [item.data if isinstance(item, Stream) and type == "Tx" else item for item in items]
    if not all(isinstance(item, Name) if type == "Btn" else is_string(item) for item in items):
        return None
    texts = [as_text(item) for item in items]
    return texts if all(text == xml_text(text) for text in texts) else None
