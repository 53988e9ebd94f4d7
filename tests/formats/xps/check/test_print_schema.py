"""PrintTickets against the Print Schema Framework (M2.64), and other advice of `validate`."""

import pytest

import fixedpage
from tests.support import xps_faults as faults
from tests.support.tickets import feature, parameter, ticket, ticketed

XSI = 'xmlns:i="http://www.w3.org/2001/XMLSchema-instance" xmlns:d="http://www.w3.org/2001/XMLSchema"'
REFERENCE = '<f:ParameterRef name="k:PageScalingScale"/>'


def said(data, rule):
    return [finding.message for finding in fixedpage.validate(data) if finding.rule == rule]


def with_settings(*settings):
    return ticketed(job=ticket(*settings).replace("Laser 5", "Laser"))


def scored(content):
    option = f'<f:Option><f:ScoredProperty name="k:Scale">{content}</f:ScoredProperty></f:Option>'
    return f'<f:Feature name="k:PageScaling">{option}</f:Feature>'


def typed(kind, text):
    value = f'<f:Value {XSI} i:type="d:{kind}">{text}</f:Value>'
    return f'<f:ParameterInit name="k:JobCopies">{value}</f:ParameterInit>'


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ('<f:Feature name="k:PageOrientation"/>', "must select an Option"),
        ("<f:Feature><f:Option/></f:Feature>", "Feature must have a name"),
        ('<f:Feature name="nowhere:PageA"><f:Option/></f:Feature>', "prefix that is declared"),
        (feature("Orientation", "Portrait"), "must start with Job, Document or Page"),
        (feature("PageOrientation", "Portrait") * 2, "the same Feature twice"),
        ('<f:ParameterDef name="k:PageScalingScale"/>', 'must not hold "ParameterDef"'),
        ('<own:Feature name="own:PageA"/>', 'must not hold "Feature"'),
        ('<f:ParameterInit name="k:JobCopies"/>', "must have a Value"),
        (scored(REFERENCE), "must be set by a ParameterInit"),
        (
            scored(REFERENCE + "<f:Value/>") + parameter("PageScalingScale", 1),
            "both a Value and a ParameterRef",
        ),
        (typed("integer", "two"), "is no integer"),
        (typed("date", "2001-01-01"), "must be a string"),
    ],
)
def test_each_fault_of_a_ticket_is_found(settings, words):
    assert [words in message for message in said(with_settings(settings), "M2.64")] == [True]


def test_a_sound_ticket_has_no_findings():
    settings = [scored(REFERENCE), parameter("PageScalingScale", 50), typed("integer", "2")]
    assert said(with_settings(*settings, feature("PageOrientation", "Portrait")), "M2.64") == []


def test_a_caret_that_skips_a_combining_mark_is_sound():
    """S5.1. The flags 1010 allow a stop before the letter and after its mark."""
    assert said(faults.text('UnicodeString="A\u0301" CaretStops="A"'), "S5.1") == []
    assert len(said(faults.text('UnicodeString="A\u0301"'), "S5.1")) == 1  # M5.1 allows every stop


def test_structure_that_names_what_exists_is_sound():
    assert said(faults.fragments("a", markup='<Path Name="a"/>'), "S9.1") == []
    assert (
        said(faults.structure('<Story StoryName="s"><StoryFragmentReference Page="1"/></Story>'), "M2.1")
        == []
    )


@pytest.mark.parametrize(("name", "in_xps", "in_openxps"), [("/i.wdp", 0, 1), ("/i.jxr", 1, 0)])
def test_each_dialect_has_its_own_extension_for_jpeg_xr(name, in_xps, in_openxps):
    data = faults.image(faults.jpeg_xr(), name)
    assert (len(said(data, "S2.12")), len(said(faults.in_other_dialect(data), "S2.12"))) == (
        in_xps,
        in_openxps,
    )
