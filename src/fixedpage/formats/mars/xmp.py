"""What an XMP packet says, where there is no Info dictionary beside it (§B.3.5)."""

import re

from fixedpage.containers.xml import local_name, parse_xml
from fixedpage.errors import InputError, Log
from fixedpage.formats.mars.table.strings import read_tag
from fixedpage.formats.pdf.read.metadata import read_properties
from fixedpage.formats.pdf.read.objects import Objects
from fixedpage.limits import Limits
from fixedpage.model import Properties, Stream

RDF = "{http://www.w3.org/1999/02/22-rdf-syntax-ns#}"
DESCRIPTION = RDF + "Description"
CUSTOM = "http://ns.adobe.com/pdfx/1.3/"
"""The schema in which Acrobat keeps the further keys of an Info dictionary."""


def properties(packet: bytes, limits: Limits) -> Properties:
    objects = Objects(Log(), limits)
    objects.catalog = {"Metadata": Stream({}, packet)}
    try:
        custom = parse_xml(packet, "XMP", limits).iter(f"{{{CUSTOM}}}*")
        other = {read_tag(local_name(found)): found.text for found in custom if found.text and not len(found)}
    except InputError:
        other = {}
    return read_properties(objects)._replace(other=other or None)


def wrapped(packet: bytes) -> bytes:
    """PDF wants the wrapper that Mars leaves out (§15)."""
    if b"<?xpacket" in packet or b"\0" in packet:
        return packet
    body = packet.removeprefix(b"\xef\xbb\xbf")
    body = body.partition(b"?>")[2] if body.startswith(b"<?xml") else body
    return (
        b'<?xpacket begin="\xef\xbb\xbf" id="W5M0MpCehiHzreSzNTczkc9d"?>\n%s\n<?xpacket end="w"?>'
        % body.strip()
    )


def unwrapped(packet: bytes) -> bytes:
    """Without its wrapper and padding. One in UTF-16 or UTF-32 stays as it is."""
    return packet if b"\0" in packet else re.sub(rb"<\?xpacket[^<>]*>", b"", packet).strip()
