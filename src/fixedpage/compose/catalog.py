"""Merging the PDF catalogs of joined documents. Their values are renumbered and renamed already."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from fixedpage.compose.unique_names import unique_names
from fixedpage.model.values import (
    Dictionary,
    Ref,
    Value,
    as_dictionary,
    as_list,
    as_text,
    direct,
    encode_text,
)


def merge_catalogs(catalogs: Sequence[Dictionary]) -> Dictionary:
    """What cannot be merged, such as how the document opens, comes from the first."""
    merged = dict(catalogs[0])
    for key, merge in _MERGERS.items():
        if values := [catalog[key] for catalog in catalogs if key in catalog]:
            merged[key] = merge(values)
    return merged


def _joined(arrays: Iterable[Value]) -> list[Value]:
    return [item for array in arrays for item in as_list(array)]


def _union(dictionaries: Iterable[Value]) -> Dictionary:
    """Where several have a key, the first wins."""
    union: Dictionary = {}
    for dictionary in dictionaries:
        for key, value in as_dictionary(dictionary).items():
            union.setdefault(key, value)
    return union


def _entries(dictionaries: Iterable[Value], key: str) -> list[Value]:
    return [entries[key] for entries in map(as_dictionary, dictionaries) if key in entries]


def _union_of_each(dictionaries: Sequence[Value]) -> Dictionary:
    """For dictionaries of dictionaries, such as resources."""
    return {
        key: _union(_entries(dictionaries, key)) if as_dictionary(first) else first
        for key, first in _union(dictionaries).items()
    }


def _with_arrays_joined(dictionaries: Sequence[Value], *keys: str) -> Dictionary:
    union = _union(dictionaries)
    return union | {key: _joined(_entries(dictionaries, key)) for key in keys if key in union}


def _forms(forms: Sequence[Value]) -> Dictionary:
    merged = _with_arrays_joined(forms, "Fields", "CO")
    for inherited in ("DA", "Q"):
        if any(direct(as_dictionary(form).get(inherited)) != direct(merged.get(inherited)) for form in forms):
            del merged[inherited]
    # An XFA form describes one document, and would replace the whole where it is understood.
    merged.pop("XFA", None)
    if "DR" in merged:
        merged["DR"] = _union_of_each(_entries(forms, "DR"))
    for key in ("NeedAppearances", "SigFlags"):
        if flags := [flag for flag in map(direct, _entries(forms, key)) if isinstance(flag, int)]:
            merged[key] = max(flags)
    return merged


def _layers(properties: Sequence[Value]) -> Dictionary:
    defaults = [_starting_on(as_dictionary(entries)) for entries in properties]
    default = _with_arrays_joined(defaults, "ON", "OFF", "Order", "RBGroups", "Locked", "AS")
    return {**_with_arrays_joined(properties, "OCGs", "Configs"), "D": default}


def _starting_on(properties: Dictionary) -> Value:
    """The default configuration, restated for the base state ON."""
    default = dict(as_dictionary(properties.get("D")))
    if as_text(default.pop("BaseState", None)) == "OFF":
        shown = {layer for layer in as_list(default.get("ON")) if isinstance(layer, Ref)}
        layers = as_list(properties.get("OCGs"))
        default["OFF"] = [layer for layer in layers if isinstance(layer, Ref) and layer not in shown]
    return default


def _name_trees(names: Sequence[Value]) -> Dictionary:
    return {kind: _name_tree(_entries(names, kind), files=kind == "EmbeddedFiles") for kind in _union(names)}


def _name_tree(trees: Sequence[Value], *, files: bool) -> Value:
    arrays = [as_list(as_dictionary(tree).get("Names")) for tree in trees]
    renamed = unique_names(([as_text(key) for key in array[::2]] for array in arrays), files=files)
    merged: dict[bytes, Value] = {}
    for array, names in zip(arrays, renamed, strict=True):
        for key, value in zip(map(direct, array[::2]), array[1::2], strict=False):
            name = names[as_text(key)]
            unchanged = name == as_text(key)
            merged[key if unchanged and isinstance(key, bytes) else encode_text(name)] = (
                _renamed_file(value, name) if files and not unchanged else value
            )
    return {"Names": [item for key in sorted(merged) for item in (key, merged[key])]}


def _renamed_file(specification: Value, name: str) -> Value:
    entries = as_dictionary(specification)
    return {**entries, **{key: name for key in ("F", "UF") if key in entries}}


_MERGERS: dict[str, Callable[[Sequence[Value]], Value]] = {
    "AF": _joined,
    "AcroForm": _forms,
    "Extensions": _union,
    "Names": _name_trees,
    "OCProperties": _layers,
    "OutputIntents": lambda intents: intents[0],
    "StructTreeRoot": _union_of_each,
    "Threads": _joined,
}
