"""The namespaces, element names and keywords that reading, writing and checking SVG share."""

from fixedpage.color import DEVICE_CMYK, DEVICE_GRAY, DEVICE_RGB, ColorSpace, Interpolation

SVG_NAMESPACE = "http://www.w3.org/2000/svg"
XLINK_NAMESPACE = "http://www.w3.org/1999/xlink"
OWN_NAMESPACE = "urn:fixedpage:svg"
"""Of the attributes that give a page a size of its own, and that describe the inks of a deviceColor."""

SVG = f"{{{SVG_NAMESPACE}}}"
"""What lxml puts before the local name of an SVG element."""

XHTML_NAMESPACE = "http://www.w3.org/1999/xhtml"
XHTML = f"{{{XHTML_NAMESPACE}}}"

XLINK_HREF = f"{{{XLINK_NAMESPACE}}}href"
XML_BASE = "{http://www.w3.org/XML/1998/namespace}base"
XML_ID = "{http://www.w3.org/XML/1998/namespace}id"
XML_LANG = "{http://www.w3.org/XML/1998/namespace}lang"
XML_SPACE = "{http://www.w3.org/XML/1998/namespace}space"

PAGE_SET, PAGE, MASTER_PAGE, USE = (SVG + name for name in ("pageSet", "page", "masterPage", "use"))

POINTS_PER_PIXEL = 0.75

INTERPOLATIONS: dict[str, Interpolation] = {
    "auto": "sRGB",
    "sRGB": "sRGB",
    "linearRGB": "linearRGB",
    "CIE-Lab": "Lab",
    "CIE-LCHab": "LCHab",
}
"""The values of color-interpolation (SVG Print §5.1)."""

RENDERING_INTENTS = {
    "auto": None,
    "perceptual": "Perceptual",
    "relative-colorimetric": "RelativeColorimetric",
    "saturation": "Saturation",
    "absolute-colorimetric": "AbsoluteColorimetric",
}
"""The values of rendering-intent, with PDF's names for them."""

BLEND_MODES = {
    name: name.title().replace("-", "")
    for name in (
        *("normal", "multiply", "screen", "overlay", "darken", "lighten", "color-dodge", "color-burn"),
        *("hard-light", "soft-light", "difference", "exclusion", "hue", "saturation", "color", "luminosity"),
    )
}
"""The values of mix-blend-mode, with PDF's names for them."""

DEVICES: dict[str, ColorSpace] = {
    "urn:fixedpage:device:gray": DEVICE_GRAY,
    "urn:fixedpage:device:rgb": DEVICE_RGB,
    "urn:fixedpage:device:cmyk": DEVICE_CMYK,
}
"""The addresses that are recognised on a deviceColor element (SVG Print §5.4). Values run from 0 to 1."""

DEVICE_ADDRESSES = {space: address for address, space in DEVICES.items()}

INKS = "urn:fixedpage:device:inks"
"""The address of a deviceColor element whose attributes describe spot inks."""
