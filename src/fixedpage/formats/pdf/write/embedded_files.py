"""Attachments, in the form that PDF/A-3 and PDF/UA require (ISO 19005-3 §6.8, ISO 14289-1 §7.11)."""

import re

from fixedpage.errors import Log
from fixedpage.formats.pdf.write.objects import Entries, Objects
from fixedpage.formats.pdf.write.syntax import Token
from fixedpage.model import Attachment, Dictionary, Document, Name, Stream, Value
from fixedpage.model.typed_values import one_or_many, tree_items
from fixedpage.model.values import as_dictionary, as_text, direct, encode_text

_RELATIONSHIPS = ("Source", "Data", "Alternative", "Supplement")
_MEDIA_TYPE = r"[-\w+.]+/[-\w+.]+"


def attached_files(document: Document) -> list[Attachment]:
    return [each for each in document.attachments() if each.kind in ("file", "model")]


def warn_of_loss(log: Log) -> None:
    log.warn("PDF/A-2 output has no embedded files, so they were left out. --pdfa-level 3b keeps them.")


def embed(document: Document, objects: Objects) -> tuple[Entries | None, Token | None]:
    """The name tree EmbeddedFiles, and the catalog's associated files, which are all that the file has."""
    tree = as_dictionary(document.extras.get("Names")).get("EmbeddedFiles")
    known = [*(value for _, value in tree_items(tree)), *one_or_many(document.extras.get("AF"))]
    originals = {_file_name(each): each for each in map(as_dictionary, known)}
    for each in attached_files(document):
        stream = Stream({"Subtype": each.media_type}, each.data)
        _add_specification(each.name, stream, originals.get(each.name, {}), objects)
    files: dict[bytes, Token] = {}
    for specification, name in objects.embedded_files.items():
        key = encode_text(name)
        if key in files:
            key = encode_text(f"{name} ({len(files)})")
        files[key] = specification
    if not files:
        return None, None
    names = [item for pair in sorted(files.items()) for item in pair]
    return {"Names": names}, objects.add(list(files.values()))


def associated_files(value: Value, objects: Objects) -> list[Token]:
    """An AF entry that came with a structure element or with marked content."""
    files = []
    for original in map(as_dictionary, one_or_many(value)):
        if isinstance(stream := _stream(original), Stream):
            files.append(_add_specification(_file_name(original), stream, original, objects))
    return files


def _file_name(specification: Dictionary) -> str:
    return as_text(specification.get("UF")) or as_text(specification.get("F")) or "attachment"


def _stream(specification: Dictionary) -> Value:
    streams = as_dictionary(specification.get("EF"))
    return direct(streams.get("UF", streams.get("F")))


def _add_specification(name: str, stream: Stream, original: Dictionary, objects: Objects) -> Token:
    media_type = as_text(stream.entries.get("Subtype"))
    if not re.fullmatch(_MEDIA_TYPE, media_type, re.ASCII):
        media_type = "application/octet-stream"
    modified = as_dictionary(as_dictionary(_stream(original)).get("Params")).get("ModDate")
    entries: Dictionary = {
        "Type": Name("EmbeddedFile"),
        "Subtype": Name(media_type),
        "Params": {"ModDate": modified} if modified else None,
    }
    entries |= {key: stream.entries[key] for key in ("Filter", "DecodeParms") if key in stream.entries}
    embedded = objects.add(Stream(entries, stream.data))
    relationship = as_text(original.get("AFRelationship"))
    specification = {
        "Type": Name("Filespec"),
        "F": name.encode("ascii", "replace"),
        "UF": name,
        "Desc": as_text(original.get("Desc")) or None,
        "AFRelationship": Name(relationship if relationship in _RELATIONSHIPS else "Unspecified"),
        "EF": Token(objects.encode({"F": embedded, "UF": embedded})),
    }
    token = objects.add(specification)
    objects.embedded_files[token] = name
    return token
