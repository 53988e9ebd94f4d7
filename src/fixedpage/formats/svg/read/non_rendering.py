"""The SVG elements that draw nothing where they stand."""

from fixedpage.formats.svg.names import SVG

DESCRIPTIVE = (SVG + "title", SVG + "desc", SVG + "metadata")
ANIMATIONS = ("animate", "animateColor", "animateMotion", "animateTransform", "set", "discard", "mpath")
SCRIPTS = ("script", "handler", "listener")

NOT_DRAWN = frozenset(
    SVG + name
    for name in (
        *("defs", "symbol", "marker", "clipPath", "mask", "filter", "style", "view", "cursor", "prefetch"),
        *("linearGradient", "radialGradient", "stop", "pattern", "solidColor", "solidcolor"),
        *("color-profile", "deviceColor", "font", "font-face", "altGlyphDef", "title", "desc", "metadata"),
        *("audio", *ANIMATIONS, *SCRIPTS),
    )
)

UNSUPPORTED = {
    "pageSet": "is not the first pageSet in the root",
    "page": "is outside the pageSet",
    "masterPage": "is outside the pageSet",
    "flowRoot": "is not part of any SVG standard",
    "video": "cannot be printed",
    "animation": "is not part of static SVG",
    **dict.fromkeys(["tspan", "tref", "textPath", "altGlyph", "tbreak"], "is outside any text"),
}
"""Why an element gets a warning."""
