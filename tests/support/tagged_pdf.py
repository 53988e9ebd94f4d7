"""Reads tags back with independent programs, and checks files against PDF/A and PDF/UA."""

import io
import re
import subprocess

import pikepdf

import fixedpage
from tests.support import outside


def written(source, **options):
    """The PDF, and the text of its warnings and of its notes."""
    out = io.BytesIO()
    report = fixedpage.convert(source, out, to="pdf", **options)
    return out.getvalue(), " ".join(map(str, report.warnings)), " ".join(map(str, report.notes))


def broken_rules(data, profile):
    """Those that the checker page-validation finds. `profile` is "2b", "2u", "2a", "3b" or "ua1"."""
    report = outside.module("page").validate_pdf_bytes(data, profile=profile)
    return sorted({failure.rule_id for failure in report.failures})


def claims(data):
    """The level of PDF/A and the part of PDF/UA that the file says it meets."""
    with pikepdf.open(io.BytesIO(data)) as pdf:
        xmp = pdf.open_metadata()
        return xmp.pdfa_status.lower() or None, xmp.get("{http://www.aiim.org/pdfua/ns/id/}part")


def outline(data):
    """The tags as poppler reads them, such as 'Document(P("a" Link("b")))'."""
    command = [outside.program("pdfinfo"), "-struct-text", "-"]
    lines = subprocess.run(command, input=data, capture_output=True, check=True).stdout.decode().splitlines()
    text, open_depths = "", []
    for line in lines:
        found = re.fullmatch(r'( *)(?:(".*")|(?!Object)([A-Z]\w*).*)', line)
        if not found:
            continue
        while open_depths and open_depths[-1] >= len(found[1]):
            text += ")"
            open_depths.pop()
        text += "" if text.endswith("(") or not text else " "
        text += found[2] or found[3] + "("
        if found[3]:
            open_depths.append(len(found[1]))
    return (text + ")" * len(open_depths)).replace('""', "")


def elements(pdf, role):
    """The structure elements of a pikepdf document that have this role, in reading order."""
    pending, found = [pdf.Root.StructTreeRoot], []
    while pending:
        each = pending.pop()
        if isinstance(each, pikepdf.Dictionary):
            found += [each] if each.get("/S") == "/" + role else []
            pending += reversed(list(each.get("/K", [])))
    return found
