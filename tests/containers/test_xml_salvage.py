"""What is saved of XML that is not well-formed."""

import pytest
from lxml import etree

from fixedpage.containers.xml import DoctypeError, XmlError, parse_xml
from fixedpage.containers.xml_salvage import salvage_xml
from fixedpage.errors import Log
from fixedpage.limits import DEFAULT_LIMITS


def salvaged(data, **options):
    log = Log()
    root = salvage_xml(data, "/a.xml", DEFAULT_LIMITS, log, **options)
    return etree.tostring(root, encoding="unicode"), [entry.damage for entry in log.entries]


@pytest.mark.parametrize(
    ("data", "expected", "is_damage"),
    [
        (b'<a b="Gr\xfc\xdfe \x80"/>', '<a b="Grüße €"/>', False),
        (b'<?xml version="1.0" encoding="utf-8"?><a>\xc3\xa9\xe9</a>', "<a>éé</a>", False),
        (b"<a>R&D <![CDATA[&]]>&amp;</a>", "<a>R&amp;D &amp;&amp;</a>", False),
        (b"<a/>\n\0\0\0\x1a", "<a/>", False),
        (b'<a b="1\x012"/>', '<a b="1 2"/>', True),
        (b"<a>1&#1;2&#xD800;3&#65;</a>", "<a>1 2 3A</a>", True),
        (b'<a><b><c/><d e="1" f="2', "<a><b><c/></b></a>", True),
        (b'<a><b/><d e=">" ', "<a><b/></a>", True),
        (b"<a><b/><!-- <c/>", "<a><b/></a>", True),
        (b'<a><b/><c d="\xe2\x82', "<a><b/></a>", True),
        ("<a><b/><c".encode("utf-16")[:-1], "<a><b/></a>", True),
        (b"<a>1&nbsp;2&lt;</a>", "<a>1 2&lt;</a>", True),
        (b"<a><b/><c></d><e/></a>", "<a><b/><c/></a>", True),
    ],
)
def test_repairs(data, expected, is_damage):
    with pytest.raises(XmlError):
        parse_xml(data, "/a.xml")
    markup, reports = salvaged(data)
    assert (markup, set(reports)) == (expected, {is_damage})


def test_sound_xml_gives_no_report():
    assert salvaged("<a>é</a>".encode()) == ("<a>é</a>", [])


@pytest.mark.parametrize("data", [b"", b"text", b"<a b=", b"<a>"])
def test_xml_without_content_is_refused(data):
    with pytest.raises(XmlError):
        salvaged(data)


def test_a_cut_does_not_let_a_doctype_or_another_file_in(tmp_path):
    (tmp_path / "secret").write_text("secret")
    data = f'<!DOCTYPE a [<!ENTITY e SYSTEM "{(tmp_path / "secret").as_uri()}">]><a><b/>&e;<c'.encode()
    with pytest.raises(DoctypeError):
        salvaged(data)
    assert salvaged(data, doctype="internal") == ("<a><b/> </a>", [True, True])


def test_too_many_attributes_are_refused_before_parsing():
    def attributes(count, equals="="):
        return "".join(f" a{number}{equals}''" for number in range(count))

    assert len(parse_xml(f"<a{attributes(1000)}>{'=' * 2000}</a>".encode(), "/a.xml").attrib) == 1000
    hidden = f'<!DOCTYPE a [<!ENTITY e "<b{attributes(1001, "&#61;")}/>">]><a>&e;</a>'
    for markup in (f"<a><b/><c{attributes(1001)}/>", hidden):
        with pytest.raises(XmlError, match="more than 1,000 attributes"):
            salvaged(markup.encode(), doctype="internal")
