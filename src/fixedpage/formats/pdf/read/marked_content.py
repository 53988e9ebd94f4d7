"""Marked content: tags, layers, and the names by which structure finds it (ISO 32000-1 §14.6)."""

from fixedpage.formats.pdf.read.resources import SharedResources
from fixedpage.formats.pdf.read.structure import content_name
from fixedpage.model import MarkedContent, Semantics
from fixedpage.model.typed_values import as_integer, without
from fixedpage.model.values import Value, as_dictionary, as_text, direct

_UNDERSTOOD = frozenset({"MCID", "Lang", "Alt", "ActualText"})


def layer_semantics(library: SharedResources, layer: Value) -> Semantics | None:
    if not as_dictionary(layer):
        return None
    return Semantics(layer=library.export(layer), hidden=not library.layers.is_visible(layer))


def marked_semantics(library: SharedResources, tag: str, properties: Value, stream: str) -> Semantics | None:
    entries = as_dictionary(properties)
    if tag == "OC" and "MCID" not in entries:
        return layer_semantics(library, properties)
    semantics = Semantics(
        name=content_name(stream, as_integer(entries["MCID"])) if "MCID" in entries else None,
        language=as_text(entries.get("Lang")) or None,
        alt=as_text(entries.get("Alt")) or None,
        actual_text=as_text(entries["ActualText"])
        if isinstance(direct(entries.get("ActualText")), bytes)
        else None,
    )
    rest = without(entries, _UNDERSTOOD)
    is_implied = semantics.name is not None or (tag == "Span" and semantics != Semantics())
    if rest or tag == "Artifact" or not is_implied:
        semantics.marked = MarkedContent(str(tag), as_dictionary(library.export(rest)) or None)
    return semantics
