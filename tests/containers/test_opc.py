import io

import pytest

from fixedpage.containers import opc
from fixedpage.errors import InputError, LimitError
from fixedpage.limits import Limits
from tests.support import xps_faults
from tests.support.xps import PAGE, SEQUENCE, XPS, package, parts_of, zipped


def opened(data, **limits):
    return opc.Package(io.BytesIO(data), Limits(**limits))


@pytest.mark.parametrize(
    ("reference", "expected"),
    [
        ("c", "/a/b/c"),
        ("./../c", "/a/c"),
        ("../../../../c", "/c"),
        ("/c#1", "/c#1"),
        ("#name", "/a/b/page#name"),
        ("..\\c", "/a/c"),
        ("https://example.org/../c", "https://example.org/../c"),
    ],
)
def test_resolve(reference, expected):
    assert opc.resolve("/a/b/page", reference) == expected


@pytest.mark.parametrize(
    ("base", "target", "expected"),
    [
        ("/a/b/p", "/a/c/d#1", "../c/d#1"),
        ("/", "/a/b", "a/b"),
        ("/a/p", "/a", "../a"),
        ("/p", "/a:b", "./a:b"),
    ],
)
def test_relative(base, target, expected):
    assert opc.relative(base, target) == expected
    assert opc.resolve(base, expected) == target


@pytest.mark.parametrize("spelling", ["/A/é b", "a/%C3%A9%20B", "\\a\\É b"])
def test_any_spelling_finds_a_part(spelling):
    assert opened(zipped({"a/": b"", "a\\%c3%a9%20b": b""})).find(spelling) == "/a/%c3%a9%20b"


def test_pieces_are_joined_by_number():
    pieces = {f"a/[{number}].piece": str(number) for number in reversed(range(11))}
    found = opened(zipped({"A/[11].LAST.piece": "!"} | pieces))
    assert (found.names, found.read("/a")) == (["/A"], b"012345678910!")


def test_the_limit_is_on_all_pieces_together():
    with pytest.raises(LimitError):
        opened(zipped({"a/[0].piece": "12", "a/[1].last.piece": "34"}), part_bytes=3).read("/a")


@pytest.mark.parametrize(("name", "sentence"), [("/a", "piece 1 is missing"), ("/b", "/b is missing")])
def test_what_is_missing_is_named(name, sentence):
    with pytest.raises(InputError, match=sentence):
        opened(zipped({"a/[0].piece": "", "a/[2].last.piece": ""})).read(name)


def test_content_types_and_relationships_in_pieces():
    data = package(content_types={PAGE.upper(): "Text/Plain; a=b"}, relationships={"/": [("urn:t", "urn:x")]})
    for part in (xps_faults.TYPES, xps_faults.RELS):
        data = xps_faults.in_pieces(data, part, "[0]", "[1].last")
    found = opened(data)
    assert [found.content_type(name) for name in (PAGE, "/a.FPAGE", "/a")] == [
        "text/plain",
        "application/vnd.ms-package.xps-fixedpage+xml",
        None,
    ]
    assert found.relationships() == [
        ("R1", f"{XPS}/fixedrepresentation", SEQUENCE, False),
        ("R2", "urn:t", "urn:x", True),
    ]
    assert found.related("/", "urn:t") == found.relationships(PAGE) == []


def test_relationships_follow_markup_compatibility():
    row = '<Relationship Id="a" Type="urn:t" Target="{}"/>'.format
    markup = (
        f'<Relationships xmlns="{opc.RELATIONSHIPS_NAMESPACE}" xmlns:mc="{xps_faults.MC}" xmlns:v="urn:v">'
        f'<mc:AlternateContent><mc:Choice Requires="v">{row("/new")}</mc:Choice>'
        f"<mc:Fallback>{row('/old')}</mc:Fallback></mc:AlternateContent></Relationships>"
    )
    assert opened(zipped({xps_faults.RELS: markup.encode()})).related("/", "urn:t") == ["/old"]


def test_core_properties():
    data = xps_faults.properties("<dc:title> A </dc:title><dc:creator/><keywords>b</keywords>")
    assert opc.core_properties(opened(data)) == {"title": "A", "keywords": "b"}


def test_writer():
    out = io.BytesIO()
    writer = opc.PackageWriter(out)
    types = {"/a/1.xml": "text/a", "/b/2.xml": "text/b", "/bare": "text/c"}
    for name, content_type in types.items():
        writer.add(name, b"x", content_type)
        writer.relate("/a/1.xml", "urn:t", "/b/2.xml")
    writer.relate("/", "urn:t", "https://example.org/?a&b", external=True)
    writer.close()
    assert parts_of(out.getvalue())["/a/_rels/1.xml.rels"].count(b'Target="../b/2.xml"') == 1
    found = opened(out.getvalue())
    assert {name: found.content_type(name) for name in types} == types
    assert found.relationships() == [("R1", "urn:t", "https://example.org/?a&b", True)]
