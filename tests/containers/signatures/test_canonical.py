import io
import subprocess

import pytest

from fixedpage.containers import opc
from fixedpage.containers.signatures import canonical, names
from fixedpage.containers.signatures.coverage import Selector
from fixedpage.containers.signatures.read import read_signature
from fixedpage.containers.signatures.validate import Validator
from fixedpage.limits import DEFAULT_LIMITS
from tests.support import outside, xps
from tests.support.signing import identity


@pytest.mark.parametrize("codec", ["utf-8", "utf-16"])
def test_an_element_inherits_namespaces_and_xml_attributes(codec):
    inner = "<b z='&#10;' p:y='é'><c><!--x--><d/></c><?q?></b>"
    markup = f"<a xmlns='urn:a' xmlns:p='urn:p' xml:lang='en'>{inner}tail</a>"
    element = canonical.parse_exactly(markup.encode(codec), "a", DEFAULT_LIMITS)[0]
    assert canonical.of_element(element).decode() == (
        '<b xmlns="urn:a" xmlns:p="urn:p" z="&#xA;" xml:lang="en" p:y="é"><c><d></d></c><?q?></b>'
    )


def test_the_relationships_transform_selects_sorts_and_normalizes():
    markup = f"""<r:Relationships xmlns:r="{opc.RELATIONSHIPS_NAMESPACE}" xmlns:unused="urn:u">
        <r:Relationship Type="t" Id="b" Target="x">text</r:Relationship> <!-- comment -->
        <r:Relationship Type="u" Id="a" Target="y"/>
        <r:Relationship Type="u" Id="C" Target="z" TargetMode="External"/>
    </r:Relationships>"""
    package = opc.Package(io.BytesIO(xps.zipped({"/_rels/.rels": markup})))
    selector = Selector(frozenset("C"), frozenset("t"))
    assert canonical.of_relationships(package, "/_rels/.rels", selector).decode() == (
        f'<Relationships xmlns="{opc.RELATIONSHIPS_NAMESPACE}">'
        '<Relationship Id="C" Target="z" TargetMode="External" Type="u"></Relationship>'
        '<Relationship Id="b" Target="x" TargetMode="Internal" Type="t"></Relationship></Relationships>'
    )


@pytest.mark.parametrize(
    ("kind", "method", "canonicalization"),
    [(2048, "rsa-sha512", names.C14N), ("ec", "ecdsa-sha384", names.C14N_WITH_COMMENTS)],
)
def test_what_xmlsec_signs_is_intact(kind, method, canonicalization, tmp_path):
    who = identity(kind=kind)
    template = f"""<ds:Signature xmlns:ds="{names.NAMESPACE}" xmlns="urn:other" xml:lang="en" Id="s">
      <ds:SignedInfo> <!-- a comment -->
        <ds:CanonicalizationMethod Algorithm="{canonicalization}"/>
        <ds:SignatureMethod Algorithm="http://www.w3.org/2001/04/xmldsig-more#{method}"/>
        <ds:Reference URI="#idPackageObject">
          <ds:Transforms><ds:Transform Algorithm="{canonicalization}"/></ds:Transforms>
          <ds:DigestMethod Algorithm="{names.SHA256}"/><ds:DigestValue/>
        </ds:Reference>
      </ds:SignedInfo>
      <ds:SignatureValue/>
      <ds:KeyInfo><ds:X509Data><ds:X509Certificate/></ds:X509Data></ds:KeyInfo>
      <ds:Object Id="idPackageObject"><ds:Manifest/> <!-- another --> <?instruction?>
        <ds:SignatureProperties><ds:SignatureProperty Target="#s">
          <SignatureTime xmlns="{opc.SIGNATURE_NAMESPACE}">
            <Format>YYYY</Format><Value>2020</Value>
          </SignatureTime>
        </ds:SignatureProperty></ds:SignatureProperties>
      </ds:Object>
    </ds:Signature>"""
    for name, data in {"template": template.encode(), "key": who.key_pem, "own": who.certificate_pem}.items():
        (tmp_path / name).write_bytes(data)
    command = [outside.program("xmlsec1"), "--sign", "--privkey-pem", "key,own", "template"]
    markup = subprocess.run(command, cwd=tmp_path, capture_output=True, check=True).stdout

    def faults(data):
        package = opc.Package(io.BytesIO(xps.zipped({"/s": data})))
        return Validator(package).validate(read_signature(package, "/s")).faults

    assert faults(markup) == []
    assert bool(faults(markup.replace(b"a comment", b"changed"))) == (
        canonicalization == names.C14N_WITH_COMMENTS
    )
