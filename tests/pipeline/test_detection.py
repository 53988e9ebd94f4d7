"""Formats that cannot be read are named."""

import struct

import pytest

import fixedpage
from fixedpage.errors import InputError
from tests.support import xps

EMF = struct.pack("<2I32x", 1, 88) + b" EMF" + bytes(44)
ARCHIVE = xps.zipped({"/manifest.xml": "<Manifest/>"})
FILES = {
    "Word document": xps.zipped({"/[Content_Types].xml": "<Types/>", "/word/document.xml": "<document/>"}),
    "Word 97": b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + "WordDocument".encode("utf-16-le"),
    "EMF picture": EMF,
    "spool file in EMF": struct.pack("<6I", 0x10000, 16, 0, 0, 12, len(EMF)) + EMF,
    "classic DWF": b"(DWF V06.00)" + ARCHIVE,
    "is PostScript": b"%!PS-Adobe-3.0\n",
    "Encapsulated PostScript": b"\xc5\xd0\xd3\xc6" + bytes(26),
    "job in PostScript": b"\x1b%-12345X@PJL ENTER LANGUAGE = POSTSCRIPT\n%!PS",
}


@pytest.mark.parametrize("name", FILES)
def test_what_cannot_be_read_is_named(name):
    with pytest.raises(InputError, match=name):
        fixedpage.open(FILES[name])


def test_a_package_behind_a_printer_header_is_read():
    with fixedpage.open(
        b"\x1b%-12345X@PJL ENTER LANGUAGE = XPS\n" + xps.package(""), strict=True
    ) as document:
        assert len(document.pages) == 1
