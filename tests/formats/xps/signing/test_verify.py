"""Only what the digests really cover counts as signed."""

import io
import re
import struct
import subprocess
import sys
import zipfile
import zlib
from datetime import datetime

import pytest
from PIL import Image

from fixedpage.containers import opc
from fixedpage.containers.signatures.coverage import Selector
from fixedpage.containers.signatures.create import signature_xml
from fixedpage.containers.signatures.keys import load_signer
from fixedpage.containers.signatures.read import read_signature
from fixedpage.errors import InputError, LimitError, Log
from fixedpage.formats.xps.names import OPENXPS
from fixedpage.formats.xps.signing import verify
from fixedpage.formats.xps.signing.unsigned_content import Content
from fixedpage.limits import DEFAULT_LIMITS
from tests.support import outside, xps
from tests.support.editing import filled, opened, picture, replaced, rewritten, signed, states, verified
from tests.support.images import saved
from tests.support.signing import identity

BLACK, WHITE = (saved(Image.new("L", (1, 1), level), "PNG") for level in (0, 255))
PLAIN = xps.package(
    filled(picture("/a.png")), filled(picture("/b.png")), parts={"/a.png": BLACK, "/b.png": WHITE}
)
SIGNED = signed(PLAIN)
SIGNATURE = "/package/services/digital-signature/xml-signature/signature.psdsxs"
PAGE_RELATIONSHIPS = opc.relationships_part(xps.PAGE)
MICROSOFT = {
    "wpf/WPF_ZTRANS_001_DIGITALLY_SIGNED.xps": ("2007-07-02T11:30:47.1-07:00", "e18daddd"),
    "qualitylogic/mb06.xps": ("2006-10-03T17:23:36.1-07:00", "584455fe"),
}


def verdict(data):
    (signature,) = verified(data).signatures
    return signature.state, " ".join(signature.reasons)


def with_parts(data, parts):
    return xps.zipped(xps.parts_of(data) | parts)


def with_relationship(data, part, type, target):
    row = f'<Relationship Id="new" Type="{type}" Target="{target}"/></Relationships>'
    return replaced(data, part, b"</Relationships>", row.encode())


def resigned(data, change=lambda coverage: None, time=None):
    """The package with a sound signature over what `change` makes of its signature's coverage."""
    package = opened(data)
    original = read_signature(package, SIGNATURE)
    change(original.coverage)
    signer = load_signer(identity().pem, None, None)
    return with_parts(
        data, {SIGNATURE: signature_xml(package, original.coverage, signer, "a", time or original.time)}
    )


@pytest.mark.parametrize("name", MICROSOFT)
def test_microsofts_signatures_hold_and_break_when_one_byte_of_a_page_changes(name):
    data = (outside.shared("corpus/xps") / name).read_bytes()
    (signature,), (definition,) = verified(data)
    assert signature.state == "questionable"
    assert all(re.search("certificate|1024 bits|SHA-1", reason) for reason in signature.reasons)
    assert signature.time == datetime.fromisoformat(MICROSOFT[name][0])
    assert signature.definition == definition.id and definition.id.startswith(MICROSOFT[name][1])
    changed = replaced(data, xps.PAGE, b" Height", b"\tHeight")
    assert verdict(changed) == ("broken", f"The part {xps.PAGE} has changed since signing.")


def test_an_unsigned_package_has_no_signatures():
    assert verified(PLAIN) == ([], [])


def test_repacking_changes_nothing():
    assert verdict(xps.zipped(dict(sorted(xps.parts_of(SIGNED).items())))) == ("valid", "")


@pytest.mark.parametrize("part", [xps.SEQUENCE, xps.DOCUMENT, xps.PAGE, "/b.png"])
def test_a_changed_part_breaks_it(part):
    changed = with_parts(SIGNED, {part: xps.parts_of(SIGNED)[part] + b" "})
    assert verdict(changed) == ("broken", f"The part {part} has changed since signing.")


def test_a_removed_part_breaks_it():
    parts = xps.parts_of(SIGNED)
    del parts["/b.png"]
    state, reasons = verdict(xps.zipped(parts))
    assert state == "broken" and "/b.png is missing" in reasons


def test_a_changed_content_type_breaks_it():
    state, reasons = verdict(replaced(SIGNED, opc.CONTENT_TYPES, b"image/png", b"image/tiff"))
    assert state == "broken" and "content type of /a.png" in reasons


def test_an_added_part_that_nothing_uses_is_listed_as_unsigned():
    (signature,) = verified(with_parts(SIGNED, {"/note.txt": "Pay me"})).signatures
    assert (signature.state, signature.unsigned) == ("valid", ("/note.txt",))
    assert verified(SIGNED).signatures[0].unsigned == ()


def test_an_added_resource_makes_it_incompliant():
    data = with_relationship(SIGNED, PAGE_RELATIONSHIPS, f"{xps.XPS}/required-resource", "/c.png")
    state, reasons = verdict(with_parts(data, {"/c.png": BLACK}))
    assert state == "incompliant" and "must cover /c.png" in reasons


def test_an_added_page_makes_it_incompliant():
    data = replaced(
        SIGNED, xps.DOCUMENT, b"</FixedDocument>", b'<PageContent Source="/3.fpage"/></FixedDocument>'
    )
    state, reasons = verdict(with_parts(data, {"/3.fpage": xps.parts_of(PLAIN)[xps.PAGE]}))
    assert state == "incompliant" and "must cover /3.fpage" in reasons


def carelessly_signed(data, monkeypatch):
    """As by a signer that does not ask whether the resources are there."""
    with monkeypatch.context() as patch:
        patch.setattr(Content, "resources", {})
        return signed(data)


def test_an_added_part_that_a_signed_page_was_waiting_for_makes_it_incompliant(monkeypatch):
    data = xps.package(filled(picture("/late.png")), parts={"/unused.png": BLACK})
    assert verdict(with_parts(carelessly_signed(data, monkeypatch), {"/late.png": BLACK})) == (
        "incompliant",
        f"The page {xps.PAGE} draws with /late.png, which is not signed.",
    )


@pytest.mark.parametrize("type", [f"{xps.XPS}/printticket", f" {xps.XPS}/printticket "])
def test_an_added_ticket_breaks_it(type):
    data = with_relationship(SIGNED, PAGE_RELATIONSHIPS, type, "/t.ticket")
    assert verdict(with_parts(data, {"/t.ticket": ""}))[0] == "broken"


def test_a_swapped_relationship_breaks_it():
    half = replaced(SIGNED, PAGE_RELATIONSHIPS, b"a.png", b"b.png")
    state, reasons = verdict(replaced(half, PAGE_RELATIONSHIPS.replace("1.", "2."), b"b.png", b"a.png"))
    assert state == "broken" and f"The relationships in {PAGE_RELATIONSHIPS} have changed" in reasons
    assert verdict(half)[0] == "incompliant"  # it now covers a part that no page requires


def test_a_swapped_start_relationship_makes_it_incompliant():
    data = with_parts(SIGNED, {"/other.fdseq": xps.parts_of(PLAIN)[xps.SEQUENCE]})
    assert (
        verdict(replaced(data, "/_rels/.rels", xps.SEQUENCE[1:].encode(), b"other.fdseq"))[0] == "incompliant"
    )


def test_a_second_start_relationship_in_the_other_dialect_makes_it_questionable():
    data = with_relationship(SIGNED, "/_rels/.rels", f"{xps.OPENXPS}/fixedrepresentation", "/other.fdseq")
    state, reasons = verdict(data)
    assert state == "questionable" and "will follow the relationship new" in reasons


def test_two_start_relationships_are_questionable_even_if_both_are_signed():
    data = with_relationship(SIGNED, "/_rels/.rels", f"{xps.XPS}/fixedrepresentation", xps.SEQUENCE)
    state, reasons = verdict(resigned(data))
    assert state == "questionable" and "several start relationships" in reasons


@pytest.mark.parametrize(
    "type", [f"{xps.OPENXPS}/printticket", f"{xps.XPS}/PrintTicket", f"{xps.XPS}/documentstructure"]
)
def test_a_relationship_that_escapes_the_selection_by_type_is_questionable(type):
    data = with_parts(with_relationship(SIGNED, PAGE_RELATIONSHIPS, type, "/t.ticket"), {"/t.ticket": ""})
    state, reasons = verdict(data)
    assert state == "questionable" and "will follow the relationship new" in reasons


def test_a_ticket_beside_one_that_is_signed_by_its_id_is_questionable():
    ticket = f"{xps.XPS}/printticket"
    data = signed(xps.package(parts={"/a.ticket": ""}, relationships={xps.PAGE: [(ticket, "/a.ticket")]}))
    package = opened(with_relationship(data, PAGE_RELATIONSHIPS, ticket, "/b.ticket"))
    coverage, policy = read_signature(package, SIGNATURE).coverage, Content(package).policy(package)
    assert list(policy.doubts(coverage)) == []
    coverage.selectors[xps.PAGE] = Selector(ids=frozenset(["R1"]))
    assert "will follow the relationship new" in next(policy.doubts(coverage))


@pytest.mark.parametrize(
    "markup",
    [
        '<PageContent Source="/3.fpage"/>',
        f'<mc:AlternateContent xmlns:mc="{xps.MC}" xmlns:r="{opc.RELATIONSHIPS_NAMESPACE}">'
        f'<mc:Choice Requires="r"/><mc:Fallback><Relationship Id="n" Type="{xps.XPS}/printticket" '
        'Target="/t.ticket"/></mc:Fallback></mc:AlternateContent>',
    ],
)
def test_markup_that_the_relationships_transform_drops_is_questionable(markup):
    data = replaced(SIGNED, PAGE_RELATIONSHIPS, b"</Relationships>", f"{markup}</Relationships>".encode())
    state, reasons = verdict(data)
    assert state == "questionable" and "more than Relationship elements" in reasons


@pytest.mark.parametrize(
    "rows",
    [
        '{}<Default Extension="PNG" ContentType="image/tiff"/>',
        '<Other Extension="png" ContentType="image/png"/>{}',
        '{}<Override Extension="png" PartName="/a.png" ContentType="image/tiff"/>',
    ],
)
def test_content_types_that_can_be_read_in_two_ways_break_it_and_are_not_signed(rows):
    default = '<Default Extension="png" ContentType="image/png"/>'
    change = opc.CONTENT_TYPES, default.encode(), rows.format(default).encode()
    state, reasons = verdict(replaced(SIGNED, *change))
    assert state == "broken" and opc.CONTENT_TYPES in reasons
    with pytest.raises(InputError, match="cannot be signed"):
        signed(replaced(PLAIN, *change))


def with_entry(name, extra=b""):
    out, entry = io.BytesIO(SIGNED), zipfile.ZipInfo()
    entry.filename, entry.extra = name, extra
    with zipfile.ZipFile(out, "a") as archive:
        archive.writestr(entry, WHITE)
    return out.getvalue()


@pytest.mark.parametrize(
    "name", ["a.png\0x", "./a.png", "x/../A.png", "Documents//1/Pages/1.fpage", "a.png."]
)
def test_a_name_that_other_programs_take_for_a_signed_part_breaks_it(name):
    state, reasons = verdict(with_entry(name))
    assert state == "broken" and "one and the same" in reasons


@pytest.mark.parametrize(("name", "state"), [(b"a.png", "broken"), (b"z.png", "valid")])
def test_a_unicode_path_field_must_not_rename_its_entry(name, state):
    extra = struct.pack("<2HBI", 0x7075, 10, 1, zlib.crc32(b"z.png")) + name
    assert verdict(with_entry("z.png", extra))[0] == state


@pytest.mark.parametrize("offset", [8, 18], ids=["method", "size"])
def test_a_header_that_disagrees_with_the_directory_breaks_it(offset):
    state, reasons = verdict(SIGNED[:offset] + b"\1" + SIGNED[offset + 1 :])
    assert state == "broken" and "another size or compression" in reasons


def test_a_relationship_of_a_type_that_is_not_signed_may_be_added():
    assert verdict(with_relationship(SIGNED, PAGE_RELATIONSHIPS, "urn:note", "/a.png")) == ("valid", "")


@pytest.mark.filterwarnings("ignore:Duplicate name")
@pytest.mark.parametrize("first", [False, True])
@pytest.mark.parametrize("name", ["a.png", "A.PNG", "%61.png", "/a.png", "a.png/[0].last.piece"])
def test_a_duplicate_zip_entry_is_never_valid(name, first):
    entries = [(part[1:], data) for part, data in xps.parts_of(SIGNED).items()]
    entries.insert(0 if first else len(entries), (name, WHITE))
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for each in entries:
            archive.writestr(*each)
    state, reasons = verdict(out.getvalue())
    assert state == "broken" and "duplicates a part" in reasons


def test_an_entry_with_two_names_breaks_it():
    data = with_parts(SIGNED, {"/z.png": WHITE}).replace(b"z.png", b"a.png", 1)
    assert verdict(data) == ("broken", "The ZIP entry z.png has another name in its own header.")


@pytest.mark.parametrize("first", [False, True])
def test_a_duplicate_id_breaks_it(first):
    markup = xps.parts_of(SIGNED)[SIGNATURE]
    genuine = re.search(rb"<Object .*</Object>", markup)[0]
    forged = genuine.replace(b"Value>20", b"Value>19")
    state, reasons = verdict(
        replaced(SIGNED, SIGNATURE, genuine, forged + genuine if first else genuine + forged)
    )
    assert state == "broken" and "have the Id" in reasons


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (b"Value>20", b"Value>19"),
        (b"<Manifest>", b"<Manifest><?x?>"),
        (b"ecdsa-sha256", b"ecdsa-sha512"),
        (b"ecdsa-sha256", b"hmac-sha256"),
        (b'Id="SignatureIdValue"', b'Id="another"'),
        (b'URI="#idPackageObject"', b'URI="#idSignatureTime"'),
        (b"<SignatureValue>", b"<SignatureValue>AAAA"),
        (b"<X509Certificate>", b"<X509Certificate>AAAA"),
        (b"</SignedInfo>", b"</SignedInfo><SignedInfo/>"),
        (b"<Signature ", b"<!DOCTYPE a []><Signature "),
        (b"</Signature>", b""),
    ],
)
def test_a_changed_signature_is_broken(old, new):
    assert verdict(replaced(SIGNED, SIGNATURE, old, new))[0] == "broken"


def test_a_comment_cannot_cut_the_time_short():
    data = replaced(SIGNED, SIGNATURE, b"Value>20", b"Value>20<!-- -->")
    assert verified(data) == verified(SIGNED)


def test_a_manifest_that_is_not_signed_counts_for_nothing():
    forged = signed(replaced(PLAIN, xps.PAGE, b"a.png", b"b.png"), log=Log())
    unsigned = re.search(rb"<Manifest>.*</Manifest>", xps.parts_of(forged)[SIGNATURE])[0]
    markup = xps.parts_of(SIGNED)[SIGNATURE].replace(
        b"<Object ", b"<Object>" + unsigned + b"</Object><Object "
    )
    assert verdict(with_parts(forged, {SIGNATURE: markup}))[0] == "broken"


def test_another_certificate_breaks_it():
    pattern = rb"<X509Certificate>.*</X509Certificate>"
    own, other = (
        re.search(pattern, xps.parts_of(each)[SIGNATURE])[0]
        for each in (SIGNED, signed(PLAIN, identity("Eve").pem))
    )
    assert states(replaced(SIGNED, SIGNATURE, own, other), identity("Eve")) == ["broken"]
    assert verdict(replaced(SIGNED, SIGNATURE, own, b""))[0] == "incompliant"
    (signature,) = verified(replaced(SIGNED, SIGNATURE, own, other + own), identity("Eve")).signatures
    assert (signature.signer, signature.state) == ("CN=Ada", "questionable")


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda coverage: coverage.parts.pop("/a.png"), "must cover /a.png"),
        (lambda coverage: coverage.selectors.pop(xps.PAGE), "must cover the relationship R1"),
        (lambda coverage: coverage.parts.update({"/c.png": None}), "not allow the signature to cover /c.png"),
        (
            lambda coverage: coverage.selectors.update({"/a.png": Selector(types=frozenset(["urn:x"]))}),
            "not allow the signature to cover the relationship",
        ),
    ],
)
def test_a_sound_signature_that_covers_too_little_or_too_much_is_incompliant(change, reason):
    relationships = opc.relationships_xml([opc.Relationship("R1", "urn:x", "/c.png", False)])
    data = with_parts(SIGNED, {"/c.png": BLACK, "/_rels/a.png.rels": relationships})
    assert verdict(resigned(data)) == ("valid", "")
    state, reasons = verdict(resigned(data, change))
    assert state == "incompliant" and reason in reasons


def test_signed_markup_in_an_unknown_namespace_is_questionable():
    attributes = f' xmlns:mc="{xps.MC}" xmlns:v="urn:v" mc:Ignorable="v" v:a="1" Width'.encode()
    state, reasons = verdict(resigned(replaced(SIGNED, xps.PAGE, b" Width", attributes)))
    assert state == "questionable" and "urn:v" in reasons


def test_a_time_at_which_the_certificate_was_not_valid_is_questionable():
    state, reasons = verdict(resigned(SIGNED, time=datetime.fromisoformat("2001-01-01T00:00Z")))
    assert state == "questionable" and "stated time" in reasons


@pytest.mark.parametrize("edit", [{"dialect": OPENXPS}, {"pages": [1]}])
def test_an_edit_warns_and_removes_the_signature(edit):
    log = Log()
    data = rewritten((SIGNED, edit.get("pages")), dialect=edit.get("dialect"), log=log)
    assert not any("signature" in name for name in xps.parts_of(data))
    assert [(each.part, each.rule) for each in log.entries] == [(SIGNATURE, "S10.11")]


def test_a_plain_copy_keeps_the_signature():
    assert states(rewritten((SIGNED, [0, 1]))) == ["valid"]


def test_interleaving_keeps_the_signature_at_the_cost_of_the_discard_control():
    log = Log()
    assert states(rewritten(SIGNED, interleave=True, log=log)) == ["valid"]
    assert "Interleave, then sign" in log.entries[0].message


def test_a_trusted_certificate_must_be_one():
    with pytest.raises(InputError, match=r"X\.509"):
        verify(io.BytesIO(SIGNED), DEFAULT_LIMITS, trust=[identity().key_pem])


def test_thousands_of_signatures_are_refused():
    rows = [opc.Relationship(f"R{n}", opc.SIGNATURE, f"/{n}", False) for n in range(5000)]
    origin = "/package/services/digital-signature/_rels/origin.psdsor.rels"
    with pytest.raises(LimitError):
        verified(with_parts(SIGNED, {origin: opc.relationships_xml(rows)}))


def test_the_results_can_be_imported_without_heavy_libraries():
    code = "import sys, fixedpage.containers.signatures.results; assert 'cryptography' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize("place", [0, 3, 99])
def test_an_entry_that_the_directory_hides_breaks_it(place):
    entries = [(part[1:], data) for part, data in xps.parts_of(SIGNED).items()]
    entries.insert(place, ("hidden", WHITE))
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for each in entries:
            archive.writestr(*each)
        archive.filelist.remove(archive.getinfo("hidden"))
    state, reasons = verdict(out.getvalue())
    assert state == "broken" and "does not list" in reasons


def test_a_sequence_that_cannot_be_read_still_gets_a_verdict():
    state, reasons = verdict(replaced(SIGNED, xps.SEQUENCE, b"<", b"("))
    assert state != "valid" and f"{xps.SEQUENCE} has changed" in reasons


def test_a_late_resource_is_found_behind_a_dictionary_of_the_wrong_content_type(monkeypatch):
    dictionary = f'<ResourceDictionary xmlns="{xps.XPS}">{picture("/late.png")}</ResourceDictionary>'
    page = '<FixedPage.Resources><ResourceDictionary Source="/r.dict"/></FixedPage.Resources>'
    parts = {"/r.dict": dictionary, "/unused.png": BLACK}
    data = xps.package(page, parts=parts, content_types={"/r.dict": "image/png"})
    with pytest.raises(InputError, match=r"late\.png"):
        signed(data)
    assert states(with_parts(carelessly_signed(data, monkeypatch), {"/late.png": BLACK})) == ["incompliant"]
