"""The namespaces, relationship types and content types of both dialects (XPS annex H)."""


class Dialect:
    """XPS or OpenXPS. They differ in the prefix of every namespace and relationship type."""

    def __init__(self, name: str, namespace: str, jpeg_xr_extension: str) -> None:
        self.name = name
        self.jpeg_xr_extension = jpeg_xr_extension  # S2.12
        self.namespace = namespace
        self.key_namespace = f"{namespace}/resourcedictionary-key"
        self.structure_namespace = f"{namespace}/documentstructure"
        self.signature_definitions_namespace = f"{namespace}/signature-definitions"
        self.discard_control_namespace = f"{namespace}/discard-control"
        self.namespaces = (
            namespace,
            self.key_namespace,
            self.structure_namespace,
            self.signature_definitions_namespace,
            self.discard_control_namespace,
        )

        # Relationship types
        self.fixed_representation = f"{namespace}/fixedrepresentation"
        self.required_resource = f"{namespace}/required-resource"
        self.restricted_font = f"{namespace}/restricted-font"
        self.print_ticket = f"{namespace}/printticket"
        self.document_structure = f"{namespace}/documentstructure"
        self.story_fragments = f"{namespace}/storyfragments"
        self.signature_definitions = f"{namespace}/signature-definitions"
        self.discard_control = f"{namespace}/discard-control"
        self.annotations = f"{namespace}/annotations"

    def __repr__(self) -> str:
        return self.name

    def __reduce__(self) -> str:
        """Dialects are told apart by identity, in other processes too."""
        return self.name.upper()


XPS = Dialect("XPS", "http://schemas.microsoft.com/xps/2005/06", "wdp")
OPENXPS = Dialect("OpenXPS", "http://schemas.openxps.org/oxps/v1.0", "jxr")
DIALECTS = (XPS, OPENXPS)

SEQUENCE_TYPE = "application/vnd.ms-package.xps-fixeddocumentsequence+xml"
DOCUMENT_TYPE = "application/vnd.ms-package.xps-fixeddocument+xml"
PAGE_TYPE = "application/vnd.ms-package.xps-fixedpage+xml"
DICTIONARY_TYPE = "application/vnd.ms-package.xps-resourcedictionary+xml"
STRUCTURE_TYPE = "application/vnd.ms-package.xps-documentstructure+xml"
STORY_FRAGMENTS_TYPE = "application/vnd.ms-package.xps-storyfragments+xml"
DISCARD_CONTROL_TYPE = "application/vnd.ms-package.xps-discard-control+xml"
SIGNATURE_DEFINITIONS_TYPE = "application/xml"
OPENXPS_SIGNATURE_DEFINITIONS_TYPE = "application/vnd.ms-package.xps-signaturedefinitions+xml"
PRINT_TICKET_TYPE = "application/vnd.ms-printing.printticket+xml"
FONT_TYPE = "application/vnd.ms-opentype"
OBFUSCATED_FONT_TYPE = "application/vnd.ms-package.obfuscated-opentype"
PROFILE_TYPE = "application/vnd.ms-color.iccprofile"
JPEG_TYPE = "image/jpeg"
PNG_TYPE = "image/png"
TIFF_TYPE = "image/tiff"
HD_PHOTO_TYPE = "image/vnd.ms-photo"
JPEG_XR_TYPE = "image/jxr"

JPEG_XR_TYPES = {XPS: HD_PHOTO_TYPE, OPENXPS: JPEG_XR_TYPE}
FONT_TYPES = (FONT_TYPE, OBFUSCATED_FONT_TYPE)
IMAGE_TYPES = (JPEG_TYPE, PNG_TYPE, TIFF_TYPE, HD_PHOTO_TYPE, JPEG_XR_TYPE)
MARKUP_TYPES = (
    SEQUENCE_TYPE,
    DOCUMENT_TYPE,
    PAGE_TYPE,
    DICTIONARY_TYPE,
    STRUCTURE_TYPE,
    STORY_FRAGMENTS_TYPE,
    DISCARD_CONTROL_TYPE,
)
