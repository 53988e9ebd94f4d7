import re
import zipfile

import pytest

from fixedpage.errors import InputError
from fixedpage.fonts.obfuscation import mars_obfuscate, xps_obfuscate
from tests.support import outside
from tests.support.fonts import opened


def test_xps_masks_32_bytes_with_the_reversed_guid():
    masked = xps_obfuscate(bytes(34), "/Fonts/00010203-0405-0607-0809-0A0b0C0d0E0f.odttf")
    assert masked == bytes(range(15, -1, -1)) * 2 + bytes(2)


def test_xps_needs_a_guid_in_the_last_segment():
    with pytest.raises(InputError, match="holds no GUID"):
        xps_obfuscate(bytes(40), "/00010203-0405-0607-0809-0A0B0C0D0E0F/font.odttf")


def test_mars_masks_1024_bytes_with_at_most_64_of_the_key():
    assert mars_obfuscate(bytes(1026), bytes(range(70))) == bytes(range(64)) * 16 + bytes(2)
    assert mars_obfuscate(bytes(4), "AQID") == b"\1\2\3\1"


@pytest.mark.parametrize("document_id", ["", "A", "é"])
def test_mars_needs_a_document_id(document_id):
    with pytest.raises(InputError, match="DocumentID"):
        mars_obfuscate(bytes(4), document_id)


def test_mars_unmasks_adobes_fonts():
    with zipfile.ZipFile(outside.shared("corpus/mars/adobe/9_Form.pdfxml")) as package:
        document_id = re.search(r'DocumentID="(.*?)"', package.read("backbone.xml").decode())[1]
        assert opened(mars_obfuscate(package.read("font/f-0._sfnt"), document_id))["CFF "].cff.fontNames
