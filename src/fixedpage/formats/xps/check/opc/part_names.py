"""Part names, and the ZIP items and pieces that they map to (OPC §8.1.1, §9.1.3, §9.2)."""

import re

from fixedpage.containers import opc
from fixedpage.formats.xps.check.findings import Faults, Where, quoted
from fixedpage.formats.xps.check.inspection import Inspection

# Each pattern finds a fault. Characters beyond ASCII are those of an IRI, which later editions allow.
_SYNTAX = [
    (rule, re.compile(pattern), complaint)
    for rule, pattern, complaint in (
        ("M1.1", r"\A/?\Z", "is empty"),
        ("M1.3", r"//", "has an empty segment"),
        ("M1.4", r"\A[^/]", "does not start with a slash"),
        ("M1.5", r"./\Z", "ends with a slash"),
        (
            "M1.6",
            r"[^A-Za-z0-9._~!$&'()*+,;=:@/%\xa0-\U0010ffff-]|%(?![0-9A-Fa-f]{2})",
            "has a character that must be percent-encoded",
        ),
        ("M1.7", r"(?i)%2f|%5c", "has a percent-encoded slash or backslash"),
        (
            "M1.8",
            r"(?i)%(?:2[de]|3\d|[46][1-9a-f]|[57][0-9a]|5f|7e)",
            "percent-encodes an unreserved character",
        ),
        ("M1.9", r"\.(?:/|\Z)", "has a segment that ends with a dot"),
        ("M1.10", r"/\.++(?:/|\Z)", "has a segment of nothing but dots"),
    )
]
_ESCAPES = re.compile(r"(?>%[0-9A-Fa-f]{2})++")
# A reference is a Unicode string, in which these become percent-encoded on resolving (OPC annex A).
_ENCODED_ON_RESOLVING = re.compile(r'[ <>"{}|^`\[\]]')


def name_faults(name: str) -> Faults:
    """The rule and the end of a sentence for each fault in a part name."""
    for rule, pattern, complaint in _SYNTAX:
        if pattern.search(name):
            yield rule, complaint
    try:
        for run in _ESCAPES.findall(name):
            bytes.fromhex(run.replace("%", "")).decode()
    except UnicodeDecodeError:
        yield "M1.6", "percent-encodes bytes that are not UTF-8"


def check_reference(package: Inspection, source: str, where: Where, target: str) -> None:
    """Check the part name that a reference resolved to."""
    for rule, complaint in name_faults(_ENCODED_ON_RESOLVING.sub("%20", target)):
        package.findings.opc(rule, source, where, f"The part name {quoted(target)} {complaint}.")


def check_part_names(package: Inspection) -> None:
    report = package.findings.opc
    items: set[str] = set()
    whole: dict[str, str] = {}
    pieces: dict[str, list[tuple[str, bool]]] = {}
    for entry in package.zip.entries:
        name = "/" + entry.name
        if entry.name.endswith("/") and not entry.size:  # a folder
            continue
        if name.lower() in items:
            rules = "M3.3 M2.14" if opc.PIECE.fullmatch(name) else "M3.3 M2.14 M1.12"
            report(rules, name, None, "The archive has several entries of this name, letter case aside.")
            continue
        items.add(name.lower())
        if not name.isascii():
            report("(M3.2)", name, None, "ZIP item names should be ASCII, with the rest percent-encoded.")
        if piece := opc.PIECE.fullmatch(name):
            name = piece[1]
            pieces.setdefault(package.find(name) or name, []).append((piece[2], bool(piece[3])))
        elif whole.setdefault(opc.part_key(name), name) != name:
            report("M1.12", name, None, f"The part name is equivalent to {whole[opc.part_key(name)]}.")
        # Deleted items that some producers leave behind map to no part.
        if name.lower() != opc.CONTENT_TYPES.lower() and not name.startswith("/[trash]/"):
            for rule, complaint in name_faults(name):
                report(rule, name, None, f"The part name {complaint}.")
    for name, found in pieces.items():
        if opc.part_key(name) in whole:
            report("M2.11", name, None, "The part is stored both whole and in pieces.")
        for rule, message in _piece_faults(found):
            report(rule, name, None, message)
    for name in package.names:
        _check_prefixes(package, name)


def _piece_faults(pieces: list[tuple[str, bool]]) -> Faults:
    """Each piece is its number as written, and whether it calls itself the last."""
    ordered = sorted(pieces, key=lambda piece: int(piece[0]))
    if len({int(number) for number, _ in pieces}) < len(pieces):
        yield "M2.15", "Two pieces of the part have the same number."
    elif ordered != [(str(number), number == len(pieces) - 1) for number in range(len(pieces))]:
        yield "M2.16", "The pieces must run from [0].piece to one [n].last.piece, without gaps."
    if pieces != ordered:
        yield "M2.18", "The pieces must be stored in the order of their numbers."


def _check_prefixes(package: Inspection, name: str) -> None:
    folder = name.rpartition("/")[0]
    for _ in range(min(folder.count("/"), package.limits.depth)):
        if other := package.find(folder):
            package.findings.opc("M1.11", name, None, f"The part name continues that of the part {other}.")
        folder = folder.rpartition("/")[0]
