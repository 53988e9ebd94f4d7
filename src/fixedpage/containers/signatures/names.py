"""The namespaces and algorithms of XML signatures."""

from fixedpage.containers.opc import SIGNATURE_NAMESPACE

NAMESPACE = "http://www.w3.org/2000/09/xmldsig#"
DSIG = f"{{{NAMESPACE}}}"
OPC = f"{{{SIGNATURE_NAMESPACE}}}"
PROPERTIES_NAMESPACE = "http://www.w3.org/2009/xmldsig-properties"
PACKAGE_OBJECT = "idPackageObject"

_MORE = "http://www.w3.org/2001/04/xmldsig-more#"
_ENCRYPTION = "http://www.w3.org/2001/04/xmlenc#"

C14N = "http://www.w3.org/TR/2001/REC-xml-c14n-20010315"
C14N_WITH_COMMENTS = f"{C14N}#WithComments"
CANONICALIZATIONS = (C14N, C14N_WITH_COMMENTS)
"""Those that OPC allows."""
C14N_1_1 = "http://www.w3.org/2006/12/xml-c14n11"
EXCLUSIVE_C14N = "http://www.w3.org/2001/10/xml-exc-c14n#"
ALL_CANONICALIZATIONS = (
    *CANONICALIZATIONS,
    *(C14N_1_1, f"{C14N_1_1}#WithComments"),
    *(EXCLUSIVE_C14N, f"{EXCLUSIVE_C14N}WithComments"),
)
ENVELOPED_TRANSFORM = f"{NAMESPACE}enveloped-signature"
DECRYPTION_TRANSFORMS = (
    "http://www.w3.org/2002/07/decrypt#Binary",
    "http://www.w3.org/2002/07/decrypt#XML",
    "http://www.w3.org/2001/04/decrypt#",
)
RELATIONSHIP_TRANSFORM = "http://schemas.openxmlformats.org/package/2006/RelationshipTransform"

SHA256 = f"{_ENCRYPTION}sha256"
DIGEST_METHODS = {
    f"{NAMESPACE}sha1": "sha1",
    f"{_MORE}sha224": "sha224",
    SHA256: "sha256",
    f"{_MORE}sha384": "sha384",
    f"{_ENCRYPTION}sha512": "sha512",
}
"""The name in `hashlib` of each."""

SIGNATURE_METHODS = {
    f"{NAMESPACE}rsa-sha1": ("rsa", "sha1"),
    f"{NAMESPACE}dsa-sha1": ("dsa", "sha1"),
    "http://www.w3.org/2009/xmldsig11#dsa-sha256": ("dsa", "sha256"),
    **{
        f"{_MORE}{key}-{digest}": (key, digest)
        for key in ("rsa", "ecdsa")
        for digest in DIGEST_METHODS.values()
    },
}
"""The kind of key and the digest of each."""
