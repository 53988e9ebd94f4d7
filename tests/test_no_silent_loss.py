"""Whatever byte of a document is changed and whatever part is removed, the result is the same or says so.

FIXEDPAGE_EXHAUSTIVE=1 tries every bit, instead of a seeded sample.
"""

import gzip
import os
import random
import re
from functools import cache

import pytest

from tests.support import svg_input, tickets, xps, xps_faults, xps_input
from tests.support.damage import converted, flipped, is_silently_wrong, messages, streamed

SAMPLE = 60
DUPLEX = tickets.feature("JobDuplexAllDocumentsContiguously", "TwoSidedLongEdge")
STRUCTURE = f'xmlns="{xps.XPS}/documentstructure"'


@cache
def xps_document():
    image = (
        '<Path Data="M0,0H9V9Z"><Path.Fill><ImageBrush ImageSource="/a.png" Viewbox="0,0,1,1" '
        'Viewport="0,0,9,9" ViewboxUnits="Absolute" ViewportUnits="Absolute"/></Path.Fill></Path>'
    )
    font = xps.parts_of(xps_input.with_font(xps_input.glyphs("AB")))["/box.ttf"]
    return xps.package(
        f'<Canvas Name="text">{xps_input.glyphs("AB")}</Canvas>',
        image,
        parts={
            "/box.ttf": font,
            "/a.png": xps_faults.picture("PNG"),
            "/job.ticket": tickets.ticket(DUPLEX),
            "/core.psmdcp": f'<coreProperties xmlns="{xps.OPC}/metadata/core-properties">'
            '<title xmlns="http://purl.org/dc/elements/1.1/">Title</title></coreProperties>',
            "/a.struct": f"<DocumentStructure {STRUCTURE}><DocumentStructure.Outline>"
            f'<DocumentOutline xml:lang="en"><OutlineEntry OutlineTarget="{xps.PAGE}" Description="One"/>'
            "</DocumentOutline></DocumentStructure.Outline></DocumentStructure>",
            "/1.frag": f'<StoryFragments {STRUCTURE}><StoryFragment FragmentType="Content">'
            '<ParagraphStructure><NamedElement NameReference="text"/></ParagraphStructure>'
            "</StoryFragment></StoryFragments>",
        },
        relationships={
            "/": [(f"{xps.OPC}/relationships/metadata/core-properties", "/core.psmdcp")],
            xps.SEQUENCE: [("printticket", "/job.ticket")],
            xps.DOCUMENT: [("documentstructure", "/a.struct")],
            xps.PAGE: [("storyfragments", "/1.frag")],
        },
    )


@cache
def svgz_document():
    pages = '<page><rect width="50" height="20" fill="red"/></page><page><circle r="19"/></page>'
    return gzip.compress(svg_input.svg(f"<pageSet>{pages}</pageSet>").encode(), mtime=0)


@cache
def pdf_document():
    """All its objects are in Flate streams."""
    return converted(xps_document())[0]


def checksummed(pdf):
    """The positions of the bytes inside streams. No checksum covers the dictionaries between them."""
    streams = re.finditer(rb"(?s)/FlateDecode.*?stream\n(.*?)\nendstream", pdf)
    return [position for stream in streams for position in range(*stream.span(1))]


DOCUMENTS = {
    "xps": xps_document,
    "streamed xps": lambda: streamed(xps.parts_of(xps_document())),
    "svgz": svgz_document,
    "pdf": pdf_document,
}


def sample(cases):
    return cases if os.environ.get("FIXEDPAGE_EXHAUSTIVE") else random.Random(1).sample(cases, SAMPLE)


def pixels(data):
    return converted(data, "tif")[0]


def sound(name):
    data = DOCUMENTS[name]()
    expected, report = converted(data)
    assert not report.warnings
    return data, expected


@pytest.mark.parametrize("name", DOCUMENTS)
def test_a_flipped_bit(name):
    data, expected = sound(name)
    positions = checksummed(data) if name == "pdf" else range(len(data))
    flips = sample([(position, 1 << bit) for position in positions for bit in range(8)])
    silent = [flip for flip in flips if is_silently_wrong(flipped(data, *flip), expected)]
    if name == "pdf":
        # An image is copied undecoded, so its header and its unused last bits reach the output.
        image = re.search(rb"(?s)/Image/.*?stream\n(.*?)\nendstream", data)
        harmless = [flip for flip in silent if flip[0] in range(*image.span(1))]
        assert all(pixels(flipped(data, *flip)) == pixels(data) for flip in harmless)
        silent = [flip for flip in silent if flip not in harmless]
    assert silent == []


@pytest.mark.parametrize("name", DOCUMENTS)
def test_a_cut(name):
    data, expected = sound(name)
    assert [end for end in sample(range(len(data))) if is_silently_wrong(data[:end], expected)] == []


def test_a_removed_part():
    data, expected = sound("xps")
    parts = xps.parts_of(data)
    without = {name: xps.zipped({key: parts[key] for key in parts if key != name}) for name in parts}
    of_ticket = without.pop("/_rels/FixedDocumentSequence.fdseq.rels")
    assert "print settings" in messages(converted(of_ticket)[1])
    assert [name for name in without if is_silently_wrong(without[name], expected)] == []


def test_a_removed_object():
    data, expected = sound("pdf")
    objects = [found[0] for found in re.finditer(rb"(?s)\d+ 0 obj.*?endobj\n", data)]
    assert len(objects) > 3
    assert [each[:9] for each in objects if is_silently_wrong(data.replace(each, b""), expected)] == []


def test_a_change_that_no_checksum_covers_is_silent():
    drawing = svg_input.svg('<rect width="50" height="20"/>').encode()
    assert is_silently_wrong(drawing.replace(b'"20"', b'"30"'), converted(drawing)[0])
