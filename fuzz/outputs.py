"""The outputs that inputs are sent to, and what must hold of each."""

import json
import re
import zlib

from lxml import etree

from tests.support import xps

OUTPUTS = [
    {"to": "pdf"},
    {"to": "pdf", "pdfa": True},
    {"to": "pdf", "print_layout": True},
    {"to": "svg"},
    {"to": "html"},
    {"to": "oxps"},
    {"to": "oxps", "paper": "A6"},  # without a change of paper, XPS would not pass through the model
    {"to": "xps", "pages": "1"},
    {"to": "mars"},
    {"to": "pdfxml", "pages": "1"},
    {"to": "txt"},
    {"to": "md"},
    {"to": "json"},
    {"to": "png", "pages": "1", "dpi": 24},
]

_NOT_FINITE = re.compile(
    rb" (?:d|d?[xy][12]?|[cf]?[xyr]|\w*[tT]ransform|viewBox|stroke-\w+|\w*[oO]pacity|width|height|font-size"
    rb'|Data|Clip|Indices|View(?:box|port)|Origin[XY]|\w+Point|Radius[XY]|Stroke\w+|FontRenderingEmSize)="'
    rb'[^"]*(?:nan|inf)'
)


def output_for(data):
    """By checksum, so that an input can be a plain file and still always takes the same way."""
    return OUTPUTS[zlib.crc32(data) % len(OUTPUTS)]


def check(output, options):
    """Markup that we have drawn is well-formed, and its numbers are finite."""
    if options["to"] == "json":
        json.loads(output, parse_constant=_refuse)
    elif options["to"] == "svg":
        _check_markup(output)
    elif options["to"] == "mars" or "paper" in options:
        for name, part in xps.parts_of(output).items():
            if re.fullmatch(r"/page/\d+/pg\.svg|/backbone\.xml|.*\.(fpage|fdoc|struct|rels)", name):
                _check_markup(part)


def _check_markup(data):
    etree.fromstring(data, etree.XMLParser(huge_tree=True, collect_ids=False))
    if found := _NOT_FINITE.search(data):
        _refuse(found[0])


def _refuse(number):
    raise AssertionError(f"The output has a number that is not finite: {number[:200]}")
