"""Signatures in META-INF/signatures.xml (§3.11, §E.8), with xmlsec1 as the other party."""

import io
import re
import zipfile

import pytest

import fixedpage
from tests.support import mars
from tests.support.signing import identity, xmlsec

GRAPHICS, RICH = mars.seeds()
ADA, BOB = identity("Ada", kind=2048), identity("Bob")
SIGNATURES, PAGE, MARKUP = "META-INF/signatures.xml", "page/0/pg.svg", "page/0/pg.svg.ann"
DSIG = "http://www.w3.org/2000/09/xmldsig#"
C14N, EXCLUSIVE = "http://www.w3.org/TR/2001/REC-xml-c14n-20010315", "http://www.w3.org/2001/10/xml-exc-c14n#"
XMP = '<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"/>'


def signed(files, signer=ADA, **options):
    out = io.BytesIO()
    fixedpage.sign(mars.zipped(files), out, key=signer.pem, **options)
    return mars.unzipped(out.getvalue())


def verified(files, trust=(ADA, BOB)):
    return fixedpage.verify(mars.zipped(files), trust=[each.certificate_pem for each in trust]).signatures


def states(files):
    return [signature.state for signature in verified(files)]


@pytest.fixture(scope="module")
def sealed():
    return signed(RICH)


def test_a_signature_has_its_signer_and_time_and_changes_no_file(sealed):
    (signature,) = verified(sealed)
    assert (signature.state, signature.signer, signature.reasons) == ("valid", "CN=Ada", ())
    assert signature.time.tzinfo
    assert set(signature.unsigned) == {"/" + MARKUP, "/form/form_data.xfdf"}
    assert {name: sealed[name].decode() for name in RICH} == RICH
    assert fixedpage.validate(mars.zipped(sealed)) == []
    assert [each.state for each in verified(sealed, trust=())] == ["questionable"]
    assert verified(RICH) == []
    assert mars.opened(mars.zipped(sealed)).facts()["signatures"][0]["signer"] == "CN=Ada"


LOOK = '<Appearance><Normal><Graphic src="s.svg" BBox="0 0 9 9"/></Normal></Appearance>'
STAMP = f'<Stamp Rect="0 9 9 0">{LOOK}</Stamp>'
ALLOWED = {
    "filling in": {"form/form_data.xfdf": mars.xfdf(name="Grace")},
    "changed markup": {MARKUP: mars.xml("Annotations")},
    "new markup": {"page/1/pg.svg.ann": mars.xml("Annotations", STAMP), "page/1/s.svg": mars.svg()},
    "metadata": {"META-INF/metadata.xml": XMP, PAGE + ".xmp": XMP},
}


@pytest.mark.parametrize("change", ALLOWED)
def test_clause_3_11_allows_these_changes(sealed, change):
    assert states(sealed | ALLOWED[change]) == ["valid"]


def test_clause_3_11_holds_for_tagged_markup_its_appearances_and_xfa():
    files = RICH | {
        MARKUP: mars.xml("Annotations", STAMP.replace("<Stamp", '<Stamp ID="s"')),
        "page/0/s.svg": mars.svg(),
        "page/0/struct.xml": mars.xml("Structure", '<MCR Path="/1" ref="pg.svg.ann#s"/>'),
        "backbone.xml": RICH["backbone.xml"].replace(
            "</AcroForm>", '<XFA><FormPart Name="datasets" src="d"/></XFA></AcroForm>'
        ),
        "d": "<data/>",
    }
    assert {"/" + MARKUP, "/page/0/s.svg", "/d"} < set(verified(signed(files))[0].unsigned)


@pytest.mark.parametrize("name", sorted(RICH.keys() - {MARKUP, "form/form_data.xfdf", "mimetype"}))
def test_changing_or_removing_any_other_file_breaks_it(sealed, name):
    (changed,) = verified(sealed | {name: sealed[name] + b" "})
    assert (changed.state, changed.reasons) == ("broken", (f"The part /{name} has changed since signing.",))
    assert states({key: data for key, data in sealed.items() if key != name}) == ["broken"]


@pytest.mark.parametrize(("old", "new"), [(b"page/1/pg.svg", b"page/0/pg.svg"), (b'">20', b'">19')])
def test_an_altered_manifest_or_time_breaks_it(sealed, old, new):
    assert old in sealed[SIGNATURES]
    (signature,) = verified(sealed | {SIGNATURES: sealed[SIGNATURES].replace(old, new)})
    assert "The signature's list of parts, or its time, has been altered." in signature.reasons


def test_a_signature_file_that_cannot_be_read_is_a_broken_signature(sealed):
    assert states(sealed | {SIGNATURES: sealed[SIGNATURES][:-9]}) == ["broken"]


def test_a_second_entry_of_the_same_name_breaks_it(sealed):
    out = io.BytesIO(mars.zipped({**sealed, PAGE: mars.svg()}))
    with zipfile.ZipFile(out, "a") as archive, pytest.warns(UserWarning, match="Duplicate"):
        archive.writestr(PAGE, sealed[PAGE])
    assert fixedpage.verify(out.getvalue()).signatures[0].state == "broken"


def test_a_link_is_no_markup_and_must_not_be_added(sealed):
    (signature,) = verified(sealed | {MARKUP: mars.xml("Annotations", '<Link Rect="0 9 9 0"/>')})
    assert signature.state == "incompliant"


def test_a_file_that_a_page_would_use_must_not_be_added():
    files = signed(mars.files('<rect width="9" height="9" fill="red" pdf:TransferFunction="f.xml#f"/>'))
    assert states(files) == ["valid"]
    for name in ("page/0/f.xml", "page/0/dests.xml"):
        (signature,) = verified(files | {name: mars.xml("Resources")})
        assert signature.reasons == (f"The document is shown with /{name}, which is not signed.",)
        assert signature.state == "incompliant"


def test_what_a_page_draws_is_signed_whatever_its_name():
    font = mars.svg(mars.STAR.replace('z"/>', 'z"><image xlink:href="backbone.xml.xmp"/></glyph>'))
    face = '<font-face font-family="S"><font-face-uri xlink:href="/f"/></font-face>'
    more = {PAGE + ".xmp": "", "backbone.xml.xmp": "", "f": mars.obfuscated(font.encode())}
    files = signed(mars.files(face + '<image xlink:href="pg.svg.xmp"/>', more=more))
    assert verified(files)[0].unsigned == ()


@pytest.mark.parametrize("name", ["res/tile.svg", "font/f.fd", PAGE])
def test_a_package_that_lacks_a_resource_is_not_signed(name):
    with pytest.raises(fixedpage.InputError, match=f"cannot be signed. The file /{name}"):
        signed({key: data for key, data in GRAPHICS.items() if key != name})


def test_clause_e_8_adds_signatures_last_and_a_final_one_forbids_more(sealed):
    both = signed(sealed, BOB, final=True)
    assert [(each.signer, each.state) for each in verified(both)] == [
        ("CN=Ada", "valid"),
        ("CN=Bob", "valid"),
    ]
    alone = re.sub(b"<Signature .*?</Signature>", b"", both[SIGNATURES], count=1)
    assert states(both | {SIGNATURES: alone}) == ["broken"]
    out = io.BytesIO()
    (warning,) = fixedpage.sign(mars.zipped(both), out, key=ADA.pem).warnings
    assert warning.rule == "E.8"
    assert states(mars.unzipped(out.getvalue())) == ["valid", "broken", "valid"]


def test_a_folder_is_signed_and_the_viewer_shows_the_state(tmp_path):
    mars.unpack(RICH, tmp_path / "a")
    assert fixedpage.sign(tmp_path / "a", f"{tmp_path}/b/", key=ADA.pem).pages == 2
    for verdict in ("Signature unconfirmed", "Signature broken"):
        fixedpage.convert(tmp_path / "b", tmp_path / "b.html")
        assert f">{verdict}<" in (tmp_path / "b.html").read_text("utf-8")
        (tmp_path / "b/page/1/pg.svg").write_text(mars.svg('<circle r="9"/>'))


@pytest.mark.parametrize(("signer", "final"), [(ADA, False), (BOB, True)], ids=["rsa", "ecdsa, final"])
def test_xmlsec1_accepts_ours(tmp_path, signer, final):
    files = signed(RICH | {"file/größe 1.txt": "x"}, signer, final=final)
    mars.unpack(files | {"root.pem": signer.certificate_pem}, tmp_path)
    count = len(files) - 3
    assert f"Manifests References (ok/all): {count}/{count}" in xmlsec(
        tmp_path, "--verify", "--trusted-pem", "root.pem", SIGNATURES
    )


def reference(uri, *transforms):
    steps = "".join(f'<Transform Algorithm="{each}"/>' for each in transforms)
    method = '<DigestMethod Algorithm="http://www.w3.org/2001/04/xmlenc#sha256"/>'
    steps = steps and f"<Transforms>{steps}</Transforms>"
    return f'<Reference URI="{uri}">{steps}{method}<DigestValue/></Reference>'


def by_xmlsec(folder, signed_info, manifest="", method=C14N, key="<X509Data/>"):
    template = f"""<signatures xmlns="urn:oasis:names:tc:opendocument:xmlns:container" xml:lang="en">
    <Signature Id="s" xmlns="{DSIG}"><SignedInfo><CanonicalizationMethod Algorithm="{method}"/><!-- c -->
    <SignatureMethod Algorithm="http://www.w3.org/2001/04/xmldsig-more#rsa-sha256"/>{signed_info}</SignedInfo>
    <SignatureValue/><KeyInfo>{key}</KeyInfo><Object><Manifest Id="m">{manifest}</Manifest></Object>
    </Signature> </signatures>"""
    mars.unpack(
        RICH | {"template.xml": template, "key.pem": ADA.key_pem, "own.pem": ADA.certificate_pem}, folder
    )
    xmlsec(folder, "--sign", "--privkey-pem", "key.pem,own.pem", "--output", SIGNATURES, "template.xml")
    return RICH | {SIGNATURES: (folder / SIGNATURES).read_bytes()}


ALL = "".join(reference(name, *[C14N] * name.endswith(".svg")) for name in RICH)
FORMS = {
    "manifest": {"signed_info": reference("#m"), "manifest": ALL},
    "direct": {
        "signed_info": ALL + reference("", DSIG + "enveloped-signature"),
        "manifest": reference("mimetype"),
    },
    "exclusive": {
        "signed_info": reference("#m", EXCLUSIVE),
        "manifest": ALL,
        "method": EXCLUSIVE + "WithComments",
    },
    "bare key": {"signed_info": reference("#m"), "manifest": ALL, "key": "<KeyValue/>"},
}


@pytest.mark.parametrize("form", FORMS)
def test_we_accept_xmlsec1s(tmp_path, form):
    files = by_xmlsec(tmp_path, **FORMS[form])
    assert [(each.state, each.signer) for each in verified(files)] == [("valid", "CN=Ada")]
    assert [each.state for each in verified(files, trust=[BOB])] == ["questionable"]
    assert states(files | {PAGE: files[PAGE].replace('r="5"', 'r="6"')}) == ["broken"]


def test_a_manifest_that_is_not_signed_covers_nothing(tmp_path):
    (signature,) = verified(by_xmlsec(tmp_path, reference("backbone.xml"), ALL))
    assert signature.state == "incompliant"
    assert "/" + PAGE in signature.unsigned
