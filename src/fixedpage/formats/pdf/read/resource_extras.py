"""What forms, images and fonts have apart from their look: XMP, private data and extensions."""

from fixedpage.model.typed_values import one_or_many, without
from fixedpage.model.values import Dictionary, as_dictionary

_STREAM = "Type Subtype Name Length DL Filter DecodeParms DP F FFilter FDecodeParms"
_FORM = "FormType BBox Matrix Resources Group OC StructParent StructParents ProcSet"
_IMAGE = """Width Height BitsPerComponent ColorSpace Decode ImageMask Mask SMask SMaskInData Matte Interpolate
    Intent ColorTransform ImageName"""
_FONT = """Type Subtype Name BaseFont FirstChar LastChar Widths FontDescriptor Encoding ToUnicode
    DescendantFonts CIDSystemInfo DW W DW2 W2 CIDToGIDMap WMode FontBBox FontMatrix CharProcs Resources"""
_DESCRIPTOR = """Type FontName FontFamily FontStretch FontWeight Flags FontBBox ItalicAngle Ascent Descent
    Leading CapHeight XHeight StemV StemH AvgWidth MaxWidth MissingWidth CharSet CIDSet Style Lang FD"""
_PROGRAMS = ("FontFile", "FontFile2", "FontFile3")

_XOBJECT_KEYS = frozenset(f"{_STREAM} {_FORM} {_IMAGE}".split())
_FONT_KEYS = frozenset(_FONT.split())
_DESCRIPTOR_KEYS = frozenset([*_DESCRIPTOR.split(), *_PROGRAMS])


def xobject_extras(entries: Dictionary) -> Dictionary:
    return {} if _XOBJECT_KEYS.issuperset(entries) else without(entries, _XOBJECT_KEYS)


def font_extras(entries: Dictionary) -> Dictionary:
    """In the form of `Glyphs.font_extras`."""
    descendant = as_dictionary(next(iter(one_or_many(entries.get("DescendantFonts"))), None))
    extras = without(descendant | entries, _FONT_KEYS)
    descriptor = as_dictionary(descendant.get("FontDescriptor") or entries.get("FontDescriptor"))
    if own := without(descriptor, _DESCRIPTOR_KEYS):
        extras["FontDescriptor"] = own
    for key in _PROGRAMS:
        if metadata := as_dictionary(descriptor.get(key)).get("Metadata"):
            extras["Metadata"] = metadata
    return extras
