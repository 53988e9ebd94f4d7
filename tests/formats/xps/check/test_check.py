import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fixedpage.errors import LimitError
from fixedpage.formats.xps.check import check
from fixedpage.limits import Limits
from tests.support import outside
from tests.support import xps_faults as faults
from tests.support.fonts import box_font
from tests.support.xps import DOCUMENT, PAGE, SEQUENCE, package, parts_of


def findings(data, severity):
    return [each for each in check(io.BytesIO(data)) if each.severity == severity]


def rules(data, severity="error"):
    return {f"{each.spec}:{each.rule}".removeprefix("xps:") for each in findings(data, severity)}


@pytest.mark.parametrize("name", faults.ERRORS)
def test_a_fault_breaks_exactly_its_rules(name):
    expected, build = faults.ERRORS[name]
    assert rules(build()) == set(expected.split()) | ({"M1.1"} if "opc:" in expected else set())


@pytest.mark.parametrize("name", faults.WARNINGS)
def test_advice_is_a_warning(name):
    expected, build = faults.WARNINGS[name]
    data = build()
    assert rules(data) == set()
    assert rules(data, "warning") >= set(expected.split())


KEYED = '<SolidColorBrush x:Key="k" Color="#000000"/>'
USE = '<Path Fill="{StaticResource k}"/>'
SHADOWING = (
    '<Canvas><Canvas.Resources><ResourceDictionary><Path x:Key="k" Fill="{StaticResource k}"/>'
    "</ResourceDictionary></Canvas.Resources></Canvas>"
)
CONFORMING = {
    "OpenXPS": lambda: faults.text(uri=f"../../..{faults.FONT}", openxps=True),
    "CFF": lambda: faults.text(font=box_font(cff=True), uri=f"{faults.FONT}#0"),
    "clusters": lambda: faults.text('UnicodeString="{}{\U0001d400B" Indices="(1:2)2;3;(2:1)69,50,-1,2;;"'),
    "print and preview": lambda: faults.text(
        font=box_font(fs_type=4), relationships={DOCUMENT: [("restricted-font", faults.FONT)]}
    ),
    "least restrictive right": lambda: faults.text(font=box_font(fs_type=2 | 4 | 8)),
    "pieces": lambda: faults.in_pieces(package(), faults.RELS, "[0]", "[1]", "[2].last"),
    "UTF-16": lambda: faults.replaced(package(), {PAGE: parts_of(package())[PAGE].decode().encode("utf-16")}),
    "scopes": lambda: package(faults.resources(KEYED, SHADOWING + USE)),
    "remote key": lambda: faults.remote(KEYED, content=USE),
    "profile": lambda: faults.colored(faults.profile()),
    "signature": faults.signed,
    "GUID as spot": lambda: faults.definitions(f'<SignatureDefinition SpotID="{faults.GUID}"/>'),
    "properties": lambda: faults.properties(
        '<dc:title>t</dc:title><dcterms:created xsi:type="dcterms:W3CDTF">2020-02-29</dcterms:created>'
    ),
    "ignorable": lambda: faults.compatible('<v:a/><Path v:b=""/>', 'mc:Ignorable="v"'),
    "links": lambda: package(
        f'<Path FixedPage.NavigateUri="{DOCUMENT}#a"/><Path FixedPage.NavigateUri="{SEQUENCE}#1"/>',
        link_targets={1: "a"},
    ),
}


@pytest.mark.parametrize("name", CONFORMING)
def test_what_conforms_has_no_error(name):
    assert findings(CONFORMING[name](), "error") == []


def test_a_package_that_takes_all_advice_has_no_finding():
    assert check(io.BytesIO(faults.text(page_attributes='ContentBox="0,0,100,100"'))) == []


def test_every_fault_is_reported_with_its_part_and_line():
    data = package('\n<Path Opacity="2"/>\n\n<Path Colour="red"/>')
    assert [(each.part, each.line, each.message) for each in findings(data, "error")] == [
        (PAGE, 2, 'Opacity of Path is "2", but must be a number from 0 to 1.'),
        (PAGE, 4, "Path must not have the attribute Colour."),
    ]


def test_a_recurring_warning_is_counted():
    (warning,) = findings(package("", "", ""), "warning")
    assert warning.message == "FixedPage should have a ContentBox. This occurs 3 times."


def test_a_quoted_value_is_short_and_printable():
    (error,) = findings(package(f'<Path Data="\x9b{"M" * 999}"/>'), "error")
    assert "\\x9b" in error.message
    assert len(error.message) < 200


def test_a_limit_is_not_a_finding():
    with pytest.raises(LimitError):
        check(io.BytesIO(package("<Canvas>" * 9 + "</Canvas>" * 9)), Limits(depth=5))


SAMPLES = [
    faults.signed(),
    faults.text(),
    faults.remote(KEYED, content=USE),
    faults.image(faults.picture("TIFF")),
]


@given(st.sampled_from(SAMPLES), st.data())
def test_damage_to_any_part_gives_only_findings(sample, data):
    name, part = data.draw(st.sampled_from([item for item in parts_of(sample).items() if item[1]]))
    at = data.draw(st.integers(0, len(part) - 1))
    damaged = part[:at] + data.draw(st.binary(max_size=2)) + part[at + 1 :]
    try:
        found = check(io.BytesIO(faults.replaced(sample, {name: damaged})))
    except LimitError:
        return
    assert all(each.message.endswith(".") for each in found)


def test_microsofts_violations_are_found():
    folder = outside.shared("corpus/violations")
    for path in sorted(folder.glob("*.xps")):
        spec, rule = path.stem.rstrip("abc").split("-")
        found = rules(path.read_bytes())
        assert rule in found if spec == "xps" else found, path.name
        assert spec != "mc" or any(each.startswith("mc:") for each in found), path.name
