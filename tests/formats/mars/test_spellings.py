"""Strings, names and tags (appendix D), node names (§16.4.1) and coordinates (§B.3.4)."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

from fixedpage.formats.mars.coordinates import flipped_matrix
from fixedpage.formats.mars.structure_paths import is_valid_path, node_key
from fixedpage.formats.mars.table import strings
from fixedpage.formats.mars.table.scalars import spell_number
from fixedpage.geometry import Matrix


def through_xml(spelling):
    return etree.fromstring(etree.tostring(etree.Element("a", v=spelling.text))).get("v"), spelling.encoding


@given(st.sampled_from([b"", b"\xfe\xff", b"\xef\xbb\xbf", b"\xff\xfe"]), st.binary(max_size=8))
def test_any_bytes_come_back(mark, data):
    assert strings.read_bytes(*through_xml(strings.spell_bytes(mark + data))) == mark + data


@given(st.binary(max_size=8))
def test_any_name_comes_back(data):
    name = data.decode(errors="surrogateescape")
    assert strings.read_name(*through_xml(strings.spell_name(name))) == name
    assert strings.read_tag(etree.Element(strings.spell_tag(name)).tag) == name


@pytest.mark.parametrize(
    ("text", "encoding", "data"),
    [
        ("caf\xe9 •", None, b"caf\xe9 \x80"),
        ("A", "UTF-16", b"\xfe\xff\0A"),
        ("AAEC", "BASE64", b"\0\1\2"),
        ("日", "SHIFT-JIS", b"\x93\xfa"),
    ],
)
def test_the_encodings_of_table_42(text, encoding, data):
    assert strings.read_bytes(text, encoding) == data


@pytest.mark.parametrize(
    "pair",
    [
        "1<2",
        "1.1<2",
        "1.2.1<1.2.1.1",
        "0.0.1<0.1",
        "9<10",
        "2.98<2.99",
        "a:1.1<b:1.1",
        "1.1<a:1.1",
        "1.23-beta<1.23-betafish",
        "95.43-alpha<95.43-beta",
        "1.2.3.4<1.2.xyzzy.4",
    ],
)
def test_the_order_of_node_names(pair):
    first, second = pair.split("<")
    assert node_key(first) < node_key(second)


@pytest.mark.parametrize(
    ("path", "is_valid"), [("/0.0.1/A:3.1-Sect", True), ("/0.0", False), ("1", False), ("/a", False)]
)
def test_valid_paths(path, is_valid):
    assert is_valid_path(path) == is_valid


def test_a_matrix_is_flipped_as_in_table_36():
    assert flipped_matrix(Matrix(1, 2, 3, 4, 5, 6), 10) == (1, -2, -3, 4, 5 + 3 * 10, 10 * (1 - 4) - 6)


def test_numbers_have_no_exponent():
    assert [spell_number(value) for value in (1e-7, 2.5e12, -0.0)] == ["0.0000001", "2500000000000", "0"]
