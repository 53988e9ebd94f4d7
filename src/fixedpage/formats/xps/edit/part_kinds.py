"""The kinds of parts that an edit tells apart, and what a change of dialect does to their types."""

from fixedpage.containers import opc
from fixedpage.formats.xps import names
from fixedpage.formats.xps.names import DIALECTS, OPENXPS, XPS, Dialect

MEDIA = frozenset([*names.FONT_TYPES, *names.IMAGE_TYPES, names.PROFILE_TYPE])
RESOURCES = MEDIA | {names.DICTIONARY_TYPE}
SIGNING = frozenset([opc.SIGNATURE_ORIGIN_TYPE, opc.SIGNATURE_TYPE, opc.CERTIFICATE_TYPE])
KNOWN = MEDIA | SIGNING | {*names.MARKUP_TYPES, names.PRINT_TICKET_TYPE, opc.CORE_PROPERTIES_TYPE}

DEFINITIONS_TYPES = {
    XPS: names.SIGNATURE_DEFINITIONS_TYPE,
    OPENXPS: names.OPENXPS_SIGNATURE_DEFINITIONS_TYPE,
}


def _uris(dialect: Dialect) -> tuple[str, ...]:
    return (
        *dialect.namespaces,
        dialect.fixed_representation,
        dialect.required_resource,
        dialect.restricted_font,
        dialect.print_ticket,
        dialect.story_fragments,
        dialect.annotations,
    )


def translations(target: Dialect) -> dict[str, str]:
    """The namespace, relationship type or image type in `target` for each of either dialect.

    The relationship types that are not listed are spelled like a namespace.
    """
    found = {old: new for each in DIALECTS for old, new in zip(_uris(each), _uris(target), strict=True)}
    return found | dict.fromkeys(names.JPEG_XR_TYPES.values(), names.JPEG_XR_TYPES[target])
