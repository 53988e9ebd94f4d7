import pytest
from hypothesis import given
from hypothesis import strategies as st

from fixedpage.containers.xml import (
    DoctypeError,
    XmlError,
    escape_attribute,
    escape_text,
    local_name,
    parse_xml,
    serialize,
)
from fixedpage.errors import LimitError
from fixedpage.limits import Limits


@pytest.mark.parametrize(
    ("declared", "codec"),
    [
        (None, "utf-8-sig"),
        (None, "utf-16"),
        (None, "utf-16-le"),
        (None, "utf-16-be"),
        ("UTF-16", "utf-16-le"),
        ("UTF-16", "utf-8"),
        ("UTF-8", "utf-16"),
        ("windows-1252", "cp1252"),
        ("ISO-8859-15", "iso-8859-15"),
    ],
)
def test_encodings(declared, codec):
    declaration = f'<?xml version="1.0" encoding="{declared}"?>' if declared else ""
    assert parse_xml(f"{declaration}<a>€</a>".encode(codec), "a").text == "€"


def test_comments_and_instructions_are_dropped():
    root = parse_xml(b'<p:a xmlns:p="urn:p">x<!-- c -->y<?pi?></p:a>', "a")
    assert (local_name(root), len(root), root.text) == ("a", 0, "xy")


def test_a_namespace_may_have_spaces_but_that_hides_no_other_fault():
    assert parse_xml(b'<a xmlns:p="http://a/b c"><p:b/></a>', "a")[0].tag == "{http://a/b c}b"
    with pytest.raises(XmlError):
        parse_xml(b'<a xmlns:p="http://a/b c"><b></a>', "a")


@pytest.mark.parametrize("data", [b"", b"text", b"<a>\xff</a>", b"\xff\xfe<", b"<a>&b;</a>", b"<p:a/>"])
def test_what_is_not_xml(data):
    with pytest.raises(XmlError, match="/part is not well-formed"):
        parse_xml(data, "/part")


def test_an_error_has_its_line():
    with pytest.raises(XmlError) as caught:
        parse_xml(b"<a>\n<b>\n</a>", "a")
    assert caught.value.line == 3


@pytest.mark.parametrize("codec", ["utf-8", "utf-16"])
def test_a_doctype_is_refused(codec):
    with pytest.raises(DoctypeError):
        parse_xml("<!DOCTYPE a><a/>".encode(codec), "a")


def test_internal_entities_are_expanded_on_request():
    root = parse_xml(b'<!DOCTYPE a [<!ENTITY e "x">]><a b="&e;">&e;</a>', "a", doctype="internal")
    assert (root.get("b"), root.text) == ("x", "x")


@pytest.mark.parametrize(
    "doctype", ['[<!ENTITY e SYSTEM "{}">]', 'SYSTEM "{}"', '[<!ENTITY % p SYSTEM "{}">%p;]']
)
def test_nothing_is_loaded_from_outside(doctype, tmp_path):
    file = tmp_path / "outside"
    file.write_text("secret" if "ENTITY e" in doctype else '<!ENTITY e "secret">')
    with pytest.raises(XmlError):
        parse_xml(f"<!DOCTYPE a {doctype.format(file.as_uri())}><a>&e;</a>".encode(), "a", doctype="internal")


def test_entities_cannot_multiply():
    entities = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
    with pytest.raises(XmlError, match="out of all proportion"):
        parse_xml(f'<!DOCTYPE a [<!ENTITY e0 "ha">{entities}]><a>&e9;</a>'.encode(), "a", doctype="internal")


@pytest.mark.parametrize("depth", [3, 256, 2000])
def test_depth(depth):
    assert parse_xml(b"<a>" * depth + b"</a>" * depth, "a", Limits(depth=depth)).tag == "a"
    with pytest.raises(LimitError, match="'depth'"):
        parse_xml(b"<a>" * (depth + 1) + b"</a>" * (depth + 1), "a", Limits(depth=depth))


def test_too_many_elements():
    with pytest.raises(LimitError, match="'nodes'"):
        parse_xml(b"<a>" + b"<b/>" * 10 + b"</a>", "a", Limits(nodes=10))


def test_a_huge_attribute():
    assert len(parse_xml(b'<a b="' + b"x" * 11_000_000 + b'"/>', "a").get("b")) == 11_000_000


@given(st.text(st.sampled_from("a<>&\"' \t\r\n]é\U0001d400")))
def test_escaped_text_survives_parsing_and_serializing(text):
    root = parse_xml(f'<a b="{escape_attribute(text)}">{escape_text(text)}</a>'.encode(), "a")
    root = parse_xml(serialize(root), "a")
    assert (root.get("b"), root.text or "") == (text, text)


def test_forbidden_characters_are_replaced():
    assert escape_text("\0\x1b\ud800\uffff") == escape_attribute("\0\x1b\ud800\uffff") == "\ufffd" * 4


def test_an_external_dtd_is_never_read(tmp_path):
    (tmp_path / "a.dtd").write_text('<!ENTITY e "outside"><!ATTLIST a b CDATA "outside">')
    head = f'<!DOCTYPE a SYSTEM "{(tmp_path / "a.dtd").as_uri()}">'
    assert parse_xml(f'{head}<a xml:id="0"/>'.encode(), "It", doctype="internal").get("b") is None
    with pytest.raises(XmlError, match="'e' not defined"):
        parse_xml(f"{head}<a>&e;</a>".encode(), "It", doctype="internal")


@pytest.mark.parametrize("fault", ["<p:b/>", '<b p:c=""/>', '<p:q:b xmlns:p="urn:p"/>'])
@pytest.mark.parametrize(
    "around", ['{}<b xml:space="odd"/>', '<b xmlns:s="a space"/>' * 120 + "{}"], ids=["warning", "spaces"]
)
def test_lesser_faults_do_not_hide_a_name_without_its_namespace(fault, around):
    with pytest.raises(XmlError):
        parse_xml(f"<a>{around.format(fault)}</a>".encode(), "a.xml")
