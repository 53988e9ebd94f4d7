"""The scanner gives what lxml gives, and refuses what lxml refuses."""

from random import Random

import pytest

from fixedpage import Limits
from fixedpage.containers import xml_scan
from tests.support.kernels import kernel_and_twin, mutated, outcome

MARKUP = """<?xml version="1.0" encoding="{}"?>
<A xmlns="http://schemas.example.org/a" xmlns:x='http://schemas.example.org/x' xml:lang="en">
  <!-- a comment --><B.c x:Key="a&amp;b&#10;&#x1F600;" D = 'é "q"\r
\tz'
  /><x:E><F G=""></F ></x:E>
  <H xmlns:y="http://schemas.example.org/y" y:I="1>"><y:J/></H><K/>
</A>
"""
PIECES = [
    *"<>/=\"'&;:#!?- \n\r\tx1é\0\x01\x7f\x85\ufffe",
    "&#0;",
    "&#xD800;",
    "y:",
    "xmlns",
    ' G="2"',
    "<y:L/>",
    "]]>",
]


def described(element):
    children = [described(child) for child in element]
    below = [each.tag for each in element.iter("{*}F")]
    return element.tag, element.items(), element.get("G"), element.sourceline, len(element), children, below


def assert_alike(data, **limits):
    kernel, twin = kernel_and_twin(xml_scan, "scan")
    results = [
        outcome(lambda scan=scan: described(scan(data, "a", Limits(**limits)))) for scan in (kernel, twin)
    ]
    assert results[0] == results[1], data


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_mutated_markup(encoding):
    random = Random(1)
    sound = MARKUP.format(encoding)
    kernel, _ = kernel_and_twin(xml_scan, "scan")
    assert type(kernel(sound.encode(encoding), "a", Limits())).__name__ == "ScannedElement"
    for _ in range(4000):
        assert_alike(mutated(random, sound, PIECES).encode(encoding))


def test_bad_bytes_and_every_cut():
    random, data = Random(2), MARKUP.format("UTF-8").encode()
    for end in range(len(data)):
        assert_alike(data[:end])
        assert_alike(mutated(random, data, [b"\xff", b"\xc3", b"\xed\xa0\x80", b"\xc0\x80"]))


@pytest.mark.parametrize("count", [4, 5, 6, 199, 200, 257, 600])
def test_many_names_and_deep_nesting(count):
    assert_alike(b"<a>" * count + b"</a>" * count, depth=5)
    assert_alike(b"<a " + b" ".join(b'n%d=""' % number for number in range(count)) + b"/>")
    assert_alike(b"<a>" + b"<b/>" * count + b"</a>", nodes=100)
