"""Encryption by META-INF/encryption.xml (§E.9), with xmlsec1 as the other party."""

import base64
import hashlib
import io
import random
import re
import zipfile
import zlib

import pytest
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import padding
from cryptography.hazmat.primitives.serialization import pkcs12
from lxml import etree

import fixedpage
from fixedpage.containers import ucf
from fixedpage.containers.signatures import create, names
from fixedpage.containers.signatures.digests import Digests
from fixedpage.containers.signatures.keys import load_signer
from fixedpage.formats.mars.signing import verify
from tests.support import mars
from tests.support.signing import identity, xmlsec

ADA, EVE, MAY = (identity(name, kind=2048) for name in ("Ada", "Eve", "May"))
ENCRYPTION, PAGE = "META-INF/encryption.xml", "page/0/pg.svg"
ENC, ENC11 = "http://www.w3.org/2001/04/xmlenc#", "http://www.w3.org/2009/xmlenc11#"
XMP = '<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"/>'
FILES = mars.files(
    '<text x="9" y="50" font-family="Helvetica">Secret words</text>',
    backbone='<EmbeddedFiles src="file/list.xml"/>',
    more={
        "META-INF/metadata.xml": XMP,
        "file/list.xml": mars.xml(
            "EmbeddedFiles", '<EmbeddedFile Key="a" Name="Secret.txt"><FileData src="a"/></EmbeddedFile>'
        ),
        "file/a": "Secret attachment",
    },
)


def converted(source, **options):
    out = io.BytesIO()
    fixedpage.convert(source, out, to="mars", **options)
    return out.getvalue()


def text(files, key=ADA.key_pem, **options):
    with fixedpage.open(mars.zipped(files), key=key, strict=True, **options) as document:
        return document.pages[0].text().strip()


@pytest.fixture(scope="module")
def archive():
    return converted(mars.zipped(FILES), recipients=[ADA.certificate_pem, MAY.certificate_pem])


@pytest.fixture(scope="module")
def locked(archive):
    return mars.unzipped(archive)


def test_each_recipient_reads_it_whole(archive, locked):
    secret = serialization.BestAvailableEncryption(b"open")
    bundle = pkcs12.serialize_key_and_certificates(b"", MAY.key, MAY.certificate, None, secret)
    assert text(locked) == text(locked, bundle, password="open") == "Secret words"
    assert converted(archive, key=ADA.pem) == converted(converted(mars.zipped(FILES)))


def test_clause_e_9_says_which_files_stay_clear_and_that_the_others_are_stored(archive, locked):
    listed = set(re.findall('CipherReference URI="(.*?)"', locked[ENCRYPTION].decode()))
    assert locked.keys() - listed == {
        "mimetype",
        "META-INF/container.xml",
        "META-INF/metadata.xml",
        ENCRYPTION,
    }
    assert b"Secret" not in archive + b"".join(locked.values())
    with zipfile.ZipFile(io.BytesIO(archive)) as opened:
        assert {opened.getinfo(name).compress_type for name in listed} == {zipfile.ZIP_STORED}
    assert [(finding.severity, finding.rule) for finding in fixedpage.validate(archive)] == [
        ("warning", "17")
    ]


def test_a_file_that_must_stay_clear_is_an_error_if_listed(locked):
    files = locked | {ENCRYPTION: locked[ENCRYPTION].replace(b'"backbone.xml"', b'"META-INF/metadata.xml"')}
    assert ("error", "E.9") in {(each.severity, each.rule) for each in fixedpage.validate(mars.zipped(files))}


@pytest.mark.parametrize("key", [None, EVE.pem, identity("Bob").pem], ids=["none", "wrong", "no RSA"])
def test_a_missing_or_wrong_key_is_refused(locked, key):
    with pytest.raises(fixedpage.PasswordError, match=r"encrypted for CN=Ada and CN=May|key for RSA"):
        text(locked, key)


def test_a_changed_byte_in_any_encrypted_file_is_refused(locked):
    chance = random.Random(9)
    for name in re.findall('CipherReference URI="(.*?)"', locked[ENCRYPTION].decode()):
        data = bytearray(locked[name])
        data[chance.randrange(len(data))] ^= 1
        with pytest.raises(fixedpage.InputError, match=f"/{name} cannot be decrypted"):
            fixedpage.open(mars.zipped(locked | {name: bytes(data)}), key=ADA.pem)


def test_a_damaged_archive_or_list_is_refused_and_not_salvaged(archive, locked):
    flipped = bytearray(archive)
    flipped[archive.index(locked[PAGE]) + 20] ^= 1
    cut_list = locked | {ENCRYPTION: locked[ENCRYPTION][:-700]}
    for data in (bytes(flipped), mars.zipped(cut_list)):
        with pytest.raises(fixedpage.InputError):
            converted(data, key=ADA.pem)


@pytest.mark.parametrize(
    "recipient", [identity("Bob").pem, identity("Weak", kind=1024).pem, b"none"], ids=["ec", "weak", "junk"]
)
def test_a_recipient_needs_a_sound_rsa_key(recipient):
    with pytest.raises(fixedpage.UsageError):
        converted(mars.zipped(FILES), recipients=recipient)


def test_other_formats_refuse_recipients():
    with pytest.raises(fixedpage.UsageError, match="recipients"):
        fixedpage.convert(mars.zipped(FILES), io.BytesIO(), to="pdf", recipients=[ADA.pem])


@pytest.mark.parametrize("recipient", [ADA, MAY], ids=["first", "second"])
def test_xmlsec1_decrypts_ours(tmp_path, locked, recipient):
    mars.unpack(locked | {"key.pem": recipient.key_pem}, tmp_path)
    node = f"//*[*/*/@URI='{PAGE}']"
    options = ["--privkey-pem", "key.pem", "--id-attr:Id", "EncryptedKey", "--node-xpath", node]
    xmlsec(tmp_path, "--decrypt", *options, "--output", "out", ENCRYPTION)
    clear = mars.unzipped(converted(mars.zipped(FILES)))
    assert zlib.decompress((tmp_path / "out").read_bytes(), -15) == clear[PAGE]


def by_xmlsec(folder, cipher, transport="rsa-oaep-mgf1p", *, deflated=True, files=FILES):
    """It puts the ciphertext in the element, where UCF has it in place of the file."""
    template = f"""<EncryptedData xmlns="{ENC}"><EncryptionMethod Algorithm="{cipher}"/>
    <KeyInfo xmlns="http://www.w3.org/2000/09/xmldsig#"><EncryptedKey xmlns="{ENC}">
    <EncryptionMethod Algorithm="{ENC}{transport}"/><CipherData><CipherValue/></CipherData></EncryptedKey>
    </KeyInfo><CipherData><CipherValue/></CipherData></EncryptedData>"""
    files, listed = dict(files), []
    for name in ("backbone.xml", PAGE):
        data = files[name] if isinstance(files[name], bytes) else files[name].encode()
        data = zlib.compress(data, wbits=-15) if deflated else data
        mars.unpack({"template.xml": template, "to.pem": ADA.certificate_pem, "in": data}, folder)
        options = ["--pubkey-cert-pem", "to.pem", "--session-key", "aes-" + re.search(r"aes(\d+)", cipher)[1]]
        xmlsec(folder, "--encrypt", *options, "--binary-data", "in", "--output", "out.xml", "template.xml")
        root = etree.parse(folder / "out.xml").getroot()
        value = root.find("{*}CipherData/{*}CipherValue")
        files[name] = base64.b64decode(value.text)
        value.tag, value.text, value.attrib["URI"] = f"{{{ENC}}}CipherReference", None, name
        listed.append(etree.tostring(root).decode())
    return files | {ENCRYPTION: f'<encryption xmlns="{ucf.NAMESPACE}">{"".join(listed)}</encryption>'}


@pytest.mark.parametrize(
    ("cipher", "transport", "deflated"),
    [
        (ENC11 + "aes256-gcm", "rsa-oaep-mgf1p", True),
        (ENC11 + "aes128-gcm", "rsa-oaep-mgf1p", False),
        (ENC + "aes128-cbc", "rsa-1_5", True),
        (ENC + "aes256-cbc", "rsa-oaep-mgf1p", False),
    ],
)
def test_we_decrypt_xmlsec1s(tmp_path, cipher, transport, deflated):
    files = by_xmlsec(tmp_path, cipher, transport, deflated=deflated)
    assert text(files) == "Secret words"
    with pytest.raises(fixedpage.InputError, match="key"):
        text(files, EVE.pem)


def test_cbc_that_no_longer_inflates_is_refused(tmp_path):
    files = by_xmlsec(tmp_path, ENC + "aes128-cbc")
    with pytest.raises(fixedpage.InputError, match="cannot be decrypted"):
        text(files | {PAGE: bytes([files[PAGE][0] ^ 1]) + files[PAGE][1:]})


def test_oaep_of_version_1_1_names_its_digests(locked):
    sha1, sha256 = (padding.OAEP(padding.MGF1(each), each, None) for each in (hashes.SHA1(), hashes.SHA256()))
    listing = locked[ENCRYPTION].decode()
    old = re.search("<enc:CipherValue>(.*?)<", listing)[1]
    new = ADA.key.public_key().encrypt(ADA.key.decrypt(base64.b64decode(old), sha1), sha256)
    method = f'{ENC11}rsa-oaep"><ds:DigestMethod Algorithm="{ENC}sha256"/>'
    method += f'<MGF xmlns="{ENC11}" Algorithm="{ENC11}mgf1sha256"/></enc:EncryptionMethod>'
    listing = listing.replace(old, base64.b64encode(new).decode()).replace(
        f'{ENC}rsa-oaep-mgf1p"/>', method, 1
    )
    assert text(locked | {ENCRYPTION: listing}) == "Secret words"


def test_the_key_wrap_of_the_clauses_example_is_named_as_the_cause(locked):
    listing = locked[ENCRYPTION].decode().replace(ENC11 + "aes256-gcm", ENC + "kw-aes128")
    with pytest.raises(fixedpage.InputError, match="only wraps keys"):
        text(locked | {ENCRYPTION: listing})


def test_a_bomb_inside_the_encryption_meets_the_limits(tmp_path):
    files = by_xmlsec(tmp_path, ENC11 + "aes128-gcm", files=FILES | {PAGE: mars.svg(" " * 2_000_000)})
    with pytest.raises(fixedpage.LimitError):
        text(files, limits=fixedpage.Limits(part_bytes=4_000_000))


@pytest.mark.parametrize("signer", [ADA, EVE], ids=["a recipient", "another"])
def test_an_encrypted_package_is_signed_as_it_is_stored(archive, signer):
    def state(files):
        return fixedpage.verify(mars.zipped(files), trust=signer.pem).signatures[0].state

    fixedpage.sign(archive, out := io.BytesIO(), key=signer.pem)
    files = mars.unzipped(out.getvalue())
    assert (state(files), text(files)) == ("valid", "Secret words")
    assert state(files | {PAGE: files["backbone.xml"]}) == "broken"
    assert state(files | {"page/0/added.png": ""}) == "questionable"


def test_the_decryption_transform_lets_signed_files_be_encrypted_later(tmp_path):
    root = etree.fromstring(f'<signatures><Signature xmlns="{names.NAMESPACE}" Id="s"/></signatures>')
    signature = create.NewSignature(root[0], load_signer(ADA.pem, None, None), "o")
    for name, content in FILES.items():
        reference = create.add(signature.manifest, "Reference", URI=name)
        create.add(
            create.add(reference, "Transforms"),
            "Transform",
            Algorithm="http://www.w3.org/2002/07/decrypt#Binary",
        )
        create.add_digest(reference, hashlib.sha256(content.encode()).digest())
    signature.sign(Digests(ucf.Container([], fixedpage.Limits())))

    def state(files, key):
        data = mars.zipped(
            by_xmlsec(tmp_path, ENC11 + "aes128-gcm", files=files)
            | {"META-INF/signatures.xml": etree.tostring(root)}
        )
        return verify(io.BytesIO(data), fixedpage.Limits(), trust=[ADA.pem], key=key).signatures[0].state

    assert [state(FILES, ADA.pem), state(FILES, None)] == ["valid", "questionable"]
    assert state(FILES | {PAGE: mars.svg()}, ADA.pem) == "broken"
