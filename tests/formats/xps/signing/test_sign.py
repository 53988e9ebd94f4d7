import io
import subprocess
from datetime import UTC, datetime, timedelta, timezone

import pytest
from lxml import etree

from fixedpage.containers import opc
from fixedpage.containers.signatures.results import SignatureDefinition
from fixedpage.errors import InputError, Log, UsageError
from fixedpage.formats.xps import signing
from fixedpage.formats.xps.names import OPENXPS
from fixedpage.formats.xps.read.signature_definitions import answers
from fixedpage.formats.xps.signing.definitions import signature_id
from fixedpage.limits import DEFAULT_LIMITS
from tests.support import outside, xps
from tests.support.editing import (
    errors,
    opened,
    replaced,
    rewritten,
    signed,
    square,
    states,
    text,
    verified,
    with_definition,
)
from tests.support.fonts import box_font
from tests.support.signing import identity

PLAIN = xps.package(text("/f.ttf"), square(), parts={"/f.ttf": box_font(), "/private.bin": "?"})
SIGNATURE = "/package/services/digital-signature/xml-signature/signature.psdsxs"
KINDS = [2048, "ec", "p521"]


@pytest.mark.parametrize("openxps", [False, True])
@pytest.mark.parametrize("kind", KINDS)
def test_a_signed_package_conforms_and_its_signature_is_valid(kind, openxps):
    who, start = identity(kind=kind), datetime.now(UTC).replace(microsecond=0)
    data = signed(rewritten(PLAIN, dialect=OPENXPS) if openxps else PLAIN, who.pem)
    (signature,) = verified(data, who).signatures
    assert errors(data) == []
    assert signature._replace(time=None) == (SIGNATURE, "CN=Ada", None, "valid", (), None, ("/private.bin",))
    assert start <= signature.time <= datetime.now(UTC)


@pytest.mark.parametrize("kind", KINDS)
def test_xmlsec_accepts_the_signed_info(kind, tmp_path):
    def accepts(markup):
        (tmp_path / "signature.xml").write_bytes(markup)
        command = [outside.program("xmlsec1"), "--verify", "--ignore-manifests", "--trusted-pem", "root.pem"]
        return subprocess.run([*command, "signature.xml"], cwd=tmp_path, capture_output=True).returncode == 0

    root = identity("Root", authority=True)
    (tmp_path / "root.pem").write_bytes(root.certificate_pem)
    markup = opened(signed(PLAIN, identity(issuer=root, kind=kind).pem)).read(SIGNATURE)
    assert b"-sha256" in markup and b"#sha1" not in markup
    assert accepts(markup)
    assert not accepts(markup.replace(b"1.fpage?", b"9.fpage?"))


def test_the_markup_is_valid_by_the_schemas():
    schemas = outside.shared("spec/schemas/xps")
    root = opened(signed(PLAIN)).xml(SIGNATURE)
    etree.XMLSchema(file=str(schemas / "xmldsig-core-schema.xsd")).assertValid(root)
    of_opc = etree.XMLSchema(file=str(schemas / "OPC_DigSig.xsd"))
    groups = root.findall(".//{*}RelationshipsGroupReference")
    assert groups and all(map(of_opc.validate, [*groups, root.find(".//{*}SignatureTime")]))


def test_signing_changes_only_the_packages_own_lists():
    before, after = xps.parts_of(PLAIN), xps.parts_of(signed(PLAIN))
    assert {name for name in before if after[name] != before[name]} == {opc.CONTENT_TYPES, "/_rels/.rels"}


def test_a_package_may_be_signed_again():
    assert states(signed(signed(PLAIN), identity("Bob").pem), identity(), identity("Bob")) == ["valid"] * 2


def test_a_final_signature_is_broken_by_a_later_one():
    final, log = signed(signed(PLAIN), final=True), Log()
    assert states(final) == ["valid", "valid"] and errors(final) == []
    assert states(signed(final, log=log)) == ["valid", "broken", "valid"]
    assert [(each.part, each.rule) for each in log.entries] == [
        (verified(final).signatures[1].part, "S10.11")
    ]


def test_an_interleaved_package_keeps_its_pieces_and_gets_the_signature_in_front():
    interleaved = rewritten(PLAIN, interleave=True)
    data = signed(interleaved)
    before, after = list(xps.parts_of(interleaved))[2:], list(xps.parts_of(data))
    assert after[-len(before) :] == before and SIGNATURE in after[: -len(before)]
    assert states(data) == ["valid"] and errors(data) == []


def test_a_resource_without_its_relationship_is_signed_all_the_same():
    parts, log = xps.parts_of(PLAIN), Log()
    del parts[opc.relationships_part(xps.PAGE)]
    (signature,) = verified(signed(xps.zipped(parts), log=log)).signatures
    assert (signature.state, signature.unsigned) == ("valid", ("/private.bin",))
    assert [each.rule for each in log.entries] == ["M2.10"]


@pytest.mark.parametrize(
    "markup",
    ["<v:Note/>", '<mc:AlternateContent><mc:Choice Requires="v"><Canvas/></mc:Choice></mc:AlternateContent>'],
)
def test_markup_that_is_not_understood_is_not_signed(markup):
    attributes = f'xmlns:mc="{xps.MC}" xmlns:v="urn:v" mc:Ignorable="v"'
    assert states(signed(xps.package("", page_attributes=attributes))) == ["valid"]
    with pytest.raises(InputError, match=r"urn:v.*M10\.12"):
        signed(xps.package(markup, page_attributes=attributes))


def test_a_package_that_lacks_a_page_is_not_signed():
    with pytest.raises(InputError, match="damaged"):
        signed(replaced(PLAIN, xps.DOCUMENT, b"2.fpage", b"3.fpage"))


def test_signing_with_an_expired_certificate_warns():
    who, log = identity(days=(-9, -1)), Log()
    assert states(signed(PLAIN, who.pem, log), who) == ["questionable"]
    assert "expired" in log.entries[0].message


@pytest.mark.parametrize("openxps", [False, True])
def test_a_definition_is_listed_and_can_be_answered(openxps):
    deadline = datetime(2999, 1, 2, 3, tzinfo=timezone(timedelta(hours=2)))
    request = {
        "signer": 'A "B" <C>',
        "intent": "I agree & approve",
        "location": "Zürich",
        "sign_by": deadline,
    }
    data, first = with_definition(xps.package("", "", openxps=openxps), **request, spot=(1, 9.5, 20))
    data, second = with_definition(data)
    assert verified(data).definitions == [
        SignatureDefinition(first, 0, **request, spot=(1, 9.5, 20)),
        SignatureDefinition(second, 0, None, None, None, None, None),
    ]
    data = signed(signed(data, definition=second), definition=first)
    assert first != second and errors(data) == []
    assert [(each.state, each.definition) for each in verified(data).signatures] == [
        ("valid", second),
        ("valid", first),
    ]


def test_an_id_that_starts_with_a_digit_is_escaped_as_windows_does():
    assert signature_id("584455fe-2875") == "_x0035_84455fe-2875"
    assert answers("_x0035_84455fe-2875", "584455fe-2875") and not answers("_x0036_", "5")


def test_adding_a_definition_warns_that_it_breaks_signatures():
    log = Log()
    data, _ = with_definition(signed(PLAIN), log)
    assert states(data) == ["incompliant"]
    assert [(each.part, each.rule) for each in log.entries] == [(SIGNATURE, "S10.11")]


def test_a_definition_must_exist_and_not_be_overdue():
    data, id = with_definition(PLAIN, sign_by=datetime(2001, 1, 1))
    with pytest.raises(UsageError, match=id):
        signed(data, definition="other")
    with pytest.raises(InputError, match="2001-01-01"):
        signed(data, definition=id)


@pytest.mark.parametrize(
    "options", [{"spot": (2, 0, 0)}, {"spot": (0, float("nan"), 0)}, {"document": 1}, {"intent": "\0"}]
)
def test_a_senseless_definition_is_refused(options):
    with pytest.raises(UsageError):
        signing.add_definition(io.BytesIO(PLAIN), io.BytesIO(), Log(), DEFAULT_LIMITS, **options)


def test_definitions_follow_their_pages_through_edits():
    data, id = with_definition(PLAIN, spot=(1, 1, 2))
    first, second, third = verified(rewritten((data, [1]), data, (data, [0]), dialect=OPENXPS)).definitions
    assert [(each.document, each.spot) for each in (first, second, third)] == [
        (0, (0, 1, 2)),
        (1, (2, 1, 2)),
        (2, None),
    ]
    assert first.id == id and len({first.id, second.id, third.id}) == 3
