"""What else a person may want to know of a PDF: its encryption, signatures, form and layers."""

from collections.abc import Iterator

from fixedpage.formats.pdf.read.file import PdfFile
from fixedpage.formats.pdf.read.metadata import parse_date
from fixedpage.model.optional_content import Layers
from fixedpage.model.typed_values import as_flag
from fixedpage.model.values import Dictionary, Ref, as_dictionary, as_list, as_text


def read_facts(pdf: PdfFile, layers: Layers) -> dict[str, object]:
    form = as_dictionary(pdf.catalog.get("AcroForm"))
    fields = list(_fields(form))
    kinds = ["AcroForm"] * bool(fields) + ["XFA"] * ("XFA" in form)
    facts: dict[str, object] = {
        "encryption": _encryption(pdf),
        "signatures": [_signature(name, value) for name, value in fields if "ByteRange" in value],
        "form": " and ".join(kinds),
        "layers": [
            {"name": as_text(as_dictionary(group).get("Name")), "visible": layers.is_visible(group)}
            for group in layers.groups
        ],
        "tagged": as_flag(as_dictionary(pdf.catalog.get("MarkInfo")).get("Marked")),
        "portfolio": "Collection" in pdf.catalog,
    }
    return {key: value for key, value in facts.items() if value}


def _encryption(pdf: PdfFile) -> dict[str, object] | None:
    security = pdf.store.security
    return {"method": security.cipher, "denied": security.denied} if security else None


def _fields(form: Dictionary) -> Iterator[tuple[str, Dictionary]]:
    """The name of each field, and its value if that is a dictionary."""
    pending = as_list(form.get("Fields"))[::-1]
    seen: set[Ref] = set()
    while pending:
        field = pending.pop()
        if isinstance(field, Ref) and field not in seen:
            seen.add(field)
            entries = as_dictionary(field)
            pending += as_list(entries.get("Kids"))[::-1]
            yield as_text(entries.get("T")), as_dictionary(entries.get("V"))


def _signature(field: str, entries: Dictionary) -> dict[str, str]:
    signed = parse_date(as_text(entries.get("M")))
    keys = {"signer": "Name", "reason": "Reason", "location": "Location", "format": "SubFilter"}
    found = {"field": field, "time": signed.isoformat() if signed else ""}
    found |= {label: as_text(entries.get(key)) for label, key in keys.items()}
    return {label: text for label, text in found.items() if text}
