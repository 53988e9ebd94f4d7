import io

import pytest

from fixedpage.errors import InputError
from fixedpage.formats.xps import names
from fixedpage.formats.xps.package import XpsPackage
from tests.support import outside
from tests.support.xps import DOCUMENT, PAGE, SEQUENCE, package, parts_of, zipped
from tests.support.xps_faults import RELS, TYPES, compatible, edited, replaced


def opened(data):
    return XpsPackage(io.BytesIO(data))


@pytest.mark.parametrize("dialect", names.DIALECTS)
def test_documents(dialect):
    data = package(openxps=dialect is names.OPENXPS, link_targets={1: ["a", "b"]})
    found = opened(edited(data, DOCUMENT, 'Pages/1.fpage"', 'pages/1.FPAGE" Width="1.5" Height="nan"'))
    assert (found.dialect, found.sequence) == (dialect, SEQUENCE)
    assert found.documents(pytest.fail) == [(DOCUMENT, [(PAGE, 1.5, None, ("a", "b"))])]


@pytest.mark.parametrize("source", ["/missing.fdoc", PAGE, DOCUMENT])
def test_a_bad_document_is_left_out_as_damage(source):
    reports = []
    data = edited(package(), SEQUENCE, "/>", f'/><DocumentReference Source="{source}"/>')
    assert [each.name for each in opened(data).documents(reports.append)] == [DOCUMENT]
    assert [(each.damage, source in each.message) for each in reports] == [(True, True)]


def test_markup_has_compatibility_applied():
    reports = []
    root = opened(compatible("<v:a/>", 'mc:Ignorable="v" mc:MustUnderstand="v"')).markup(PAGE, reports.append)
    assert len(root) == 0
    assert [(each.part, each.rule, each.damage) for each in reports] == [(PAGE, "MustUnderstand", True)]


def office(target):
    return zipped({RELS: f'<Relationships><Relationship Type="a" Target="{target}"/></Relationships>'})


@pytest.mark.parametrize(
    ("data", "sentence"),
    [
        (office("word/document.xml"), "a Word document"),
        (office("/xl/workbook.xml"), "an Excel workbook"),
        (office("ppt/presentation.xml"), "a PowerPoint presentation"),
        (replaced(package(), {RELS: None}), "no start relationship"),
        (zipped({TYPES: parts_of(package())[TYPES]}), "an OPC package"),
        (zipped({"a.txt": ""}), "a ZIP archive, but"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_packages_are_named(data, sentence):
    with pytest.raises(InputError, match=sentence):
        opened(data)


@pytest.mark.parametrize(
    ("name", "sentence"),
    [
        ("EncryptedWithProperties", "is a rights-managed"),
        ("EncryptedWithoutProperties", "is a rights-managed"),
        ("Invalid_1", "encrypted package"),
        ("truncated-35925_1_3", "truncated"),
    ],
)
def test_real_unreadable_files(name, sentence):
    with pytest.raises(InputError, match=sentence):
        opened(outside.shared(f"corpus/unreadable/{name}.xps").read_bytes())
