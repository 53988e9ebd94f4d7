import io
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from fixedpage.color.profile_writer import profile_data
from fixedpage.errors import LimitError, Log
from fixedpage.formats.xps.check import check
from fixedpage.formats.xps.signing import sign
from fixedpage.limits import Limits
from tests.formats.xps.check.advice import WARNINGS
from tests.formats.xps.check.errors import ARCHIVE_ERRORS, ERRORS
from tests.support import outside, profiles
from tests.support import xps_faults as faults
from tests.support.fonts import box_font, with_tables
from tests.support.images import png_file, saved
from tests.support.signing import identity
from tests.support.xps import DOCUMENT, PAGE, SEQUENCE, package, parts_of


def findings(data, severity):
    return [each for each in check(io.BytesIO(data)) if each.severity == severity]


def rules(data, severity="error"):
    return {f"{each.spec}:{each.rule}".removeprefix("xps:") for each in findings(data, severity)}


OPENXPS_ONLY = {"M2.80", "M2.81", "M2.82", "M2.86", "M2.87", "M2.88", "M2.89", "M2.90", "M2.91", "M3.21"}
in_both_dialects = pytest.mark.parametrize("dialect", ["XPS", "OpenXPS"])


def written_in(dialect, data):
    return data if dialect == "XPS" else faults.in_other_dialect(data)


def expected_in(dialect, listed):
    included = {rule for spec, rule in (("opc:", "M1.1"), ("mc:", "M2.69")) if spec in listed}
    return {*listed.split(), *included} - (OPENXPS_ONLY if dialect == "XPS" else set())


@in_both_dialects
@pytest.mark.parametrize("name", ERRORS)
def test_a_fault_breaks_exactly_its_rules(name, dialect):
    listed, build = ERRORS[name]
    data, expected = written_in(dialect, build()), expected_in(dialect, listed)
    advice = {rule for rule in expected if rule.startswith("S")}
    assert rules(data) == expected - advice
    assert not advice or advice <= rules(data, "warning")


@in_both_dialects
@pytest.mark.parametrize("name", ARCHIVE_ERRORS)
def test_a_damaged_archive_breaks_exactly_its_rules(name, dialect):
    listed, damage = ARCHIVE_ERRORS[name]
    assert rules(damage(written_in(dialect, package(parts={"/a.xml": ""})))) == expected_in(dialect, listed)


@in_both_dialects
@pytest.mark.parametrize("name", WARNINGS)
def test_advice_is_a_warning(name, dialect):
    listed, build = WARNINGS[name]
    data = written_in(dialect, build())
    assert rules(data) == set()
    assert rules(data, "warning") >= set(listed.split())


def test_only_xps_pads_a_colour_to_three_channels():
    data = faults.colored(profiles.linear_gray_profile().data, "1,0.5,0,0")
    assert rules(data) == set()
    assert rules(faults.in_other_dialect(data)) == {"M8.17"}


def test_the_dialect_is_told_without_a_start_relationship():
    data = faults.edited(package(openxps=True), SEQUENCE, '"Doc', '"/Doc')
    assert rules(faults.replaced(data, {faults.RELS: None})) == {"M2.3", "M2.13", "M2.14", "M2.80"}


KEYED = '<SolidColorBrush x:Key="k" Color="#000000"/>'
USE = '<Path Fill="{StaticResource k}"/>'
SHADOWING = (
    '<Canvas><Canvas.Resources><ResourceDictionary><Path x:Key="k" Fill="{StaticResource k}"/>'
    "</ResourceDictionary></Canvas.Resources></Canvas>"
)
CONFORMING = {
    "CFF": lambda: faults.text(font=box_font(cff=True), uri=f"../../..{faults.FONT}#0"),
    "symbol font": lambda: faults.text(font=box_font(symbol=True)),
    "no character map needed": lambda: faults.text(
        'UnicodeString="A" Indices="2"', font=with_tables(box_font(), {"cmap": bytes(4)})
    ),
    "whole font": lambda: faults.text(font=box_font(fs_type=0x100)),
    "interlaced PNG": lambda: faults.image(png_file(2, 2, 8, 0, b"\0\7\1\7\4\7\7", interlace=1)),
    "progressive JPEG": lambda: faults.image(
        saved(Image.new("RGB", (9, 9)), "JPEG", progressive=True), "/i.jpg"
    ),
    "JPEG XR": lambda: faults.image(faults.jpeg_xr(), "/i.jxr"),
    "embedded profile": lambda: faults.with_profile(faults.profile()),
    "named colours": lambda: faults.colored(
        profiles.named_profile({"a": (9, 0, 0), "b": (0, 0, 0)}).data, "1,0,1"
    ),
    "gray with a table": lambda: faults.colored(
        profile_data("Gray", b"mntrGRAYLab ", {"A2B0": profiles.lut("mft2", 1, lambda x: (100 * x, 0, 0))}),
        "1,0",
    ),
    "tints": lambda: faults.colored(
        profile_data("Ink", b"prtrGRAYLab ", {"A2B1": profiles.lut("mft2", 1, profiles.inks)}), "1,0"
    ),
    "3D": faults.three_d,
    "row that goes on": lambda: faults.broken_table(3, 3),
    "two tables": lambda: faults.broken_table(3, 2, between="<StoryBreak/>"),
    "type of definitions": lambda: faults.definitions(
        '<SignatureDefinition SpotID="a"/>',
        content_types={"/d.xml": "application/vnd.ms-package.xps-signaturedefinitions+xml"},
    ),
    "clusters": lambda: faults.text('UnicodeString="{}{\U0001d400B" Indices="(1:2)2;3;(2:1)69,50,-1,2;;"'),
    "print and preview": lambda: faults.text(
        font=box_font(fs_type=4), relationships={DOCUMENT: [("restricted-font", faults.FONT)]}
    ),
    "least restrictive right": lambda: faults.text(font=box_font(fs_type=2 | 4 | 8)),
    "pieces": lambda: faults.in_pieces(package(), faults.TYPES, "[0]", "[1]", "[2].last"),
    "UTF-16": lambda: faults.replaced(package(), {PAGE: parts_of(package())[PAGE].decode().encode("utf-16")}),
    "scopes": lambda: package(faults.resources(KEYED, SHADOWING + USE)),
    "remote key": lambda: faults.remote(KEYED, content=USE),
    "profile": lambda: faults.colored(faults.profile()),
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


@in_both_dialects
@pytest.mark.parametrize("name", CONFORMING)
def test_what_conforms_has_no_error(name, dialect):
    assert findings(written_in(dialect, CONFORMING[name]()), "error") == []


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


def test_findings_of_one_rule_are_counted_beyond_a_thousand():
    found = findings(package('<Path a=""/>\n' * 1500), "error")
    assert len(found) == 1001
    assert found[-1].message == "500 more findings for this rule were left out."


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


@given(st.sampled_from(SAMPLES), st.data())
def test_damage_to_the_archive_gives_only_findings(sample, data):
    at = data.draw(st.integers(0, len(sample) - 1))
    damaged = sample[:at] + data.draw(st.binary(max_size=4)) + sample[at + data.draw(st.integers(0, 4)) :]
    with suppress(LimitError):
        assert all(each.message.endswith(".") for each in check(io.BytesIO(damaged)))


@pytest.mark.parametrize(("part", "tag"), [(faults.RELS, "<Relationship "), (faults.TYPES, "<Default ")])
def test_an_undeclared_prefix_in_the_parts_that_give_the_dialect(part, tag):
    assert "opc:M1.20" in rules(faults.edited(package(), part, tag, f"<p:{tag[1:]}"))


@in_both_dialects
def test_our_signature_holds_until_a_page_changes(dialect):
    out = io.BytesIO()
    sign(io.BytesIO(written_in(dialect, faults.text())), out, Log(), Limits(), key=identity().pem)
    assert rules(out.getvalue()) == set()
    assert rules(faults.edited(out.getvalue(), PAGE, '"A"', '"B"')) == {"M1.1", "M10.14", "opc:M6.29"}


def test_a_signature_from_windows_holds_until_a_page_changes():
    data = outside.shared("corpus/xps/wpf/WPF_ZTRANS_001_DIGITALLY_SIGNED.xps").read_bytes()
    assert rules(data) == set()
    name, page = next(item for item in parts_of(data).items() if item[0].endswith(".fpage"))
    assert rules(faults.replaced(data, {name: page + b" "})) == {"M1.1", "M10.14", "opc:M6.29"}


def test_microsofts_violations_are_found():
    folder = outside.shared("corpus/violations")
    for path in sorted(folder.glob("*.xps")):
        spec, rule = path.stem.rstrip("abc").split("-")
        found = rules(path.read_bytes())
        assert rule in found if spec == "xps" else found, path.name
        assert spec != "mc" or "M2.69" in found, path.name
