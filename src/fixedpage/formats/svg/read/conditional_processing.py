"""The conditional processing attributes (SVG Tiny 1.2 §5.8)."""

import re
from collections.abc import Callable

from fixedpage.containers.xml import Element
from fixedpage.formats.svg.names import SVG, XHTML_NAMESPACE, XML_LANG
from fixedpage.formats.svg.read.properties import families
from fixedpage.formats.svg.read.svg_file import SvgFile

_FEATURE = re.compile(
    r"org\.w3c\.svg(\.static)?|http://www\.w3\.org/(TR/SVG11/feature|Graphics/SVG/feature/1\.2/)#("
    r"SVG|SVG-static|(Core|Container|Viewport|Opacity|Xlink)Attribute|(Basic)?(Paint|Graphics)Attribute"
    r"|(Basic)?(Structure|Text|Clip|Font)|ConditionalProcessing(Attribute)?|Image|Style|Shape|Marker"
    r"|ColorProfile|Gradient|Pattern|Mask|Hyperlinking|ExternalResourcesRequired(Attribute)?"
    r"|SolidColor|TextFlow|Extensibility|(Basic)?Filter|Prefetch)"
)
_FORMATS = {
    f"image/{name}" for name in ("png", "jpeg", "svg+xml", "gif", "tiff", "bmp", "webp", "jp2", "jxr")
}


def _features(text: str, source: SvgFile) -> bool:
    return bool(text.split()) and all(map(_FEATURE.fullmatch, text.split()))


def _formats(text: str, source: SvgFile) -> bool:
    return bool(text.split()) and _FORMATS.issuperset(text.lower().split())


def _language(text: str, source: SvgFile) -> bool:
    """The reader is taken to speak the document's own language, so that the machine makes no difference."""
    spoken = (source.root.get(XML_LANG) or "en").lower().partition("-")[0]
    return any(tag.strip().lower().partition("-")[0] == spoken for tag in text.split(","))


def _fonts(text: str, source: SvgFile) -> bool:
    from fixedpage.fonts.matching import match_family

    def declared() -> set[str]:
        rules = [rule.descriptors.get("font-family", "") for rule in source.sheet.font_faces]
        elements = [face.get("font-family", "") for face in source.root.iter(SVG + "font-face")]
        return {name.lower() for value in rules + elements for name in families(value)}

    names, own = families(text), source.keep("declared families", declared)
    return bool(names) and all(name.lower() in own or match_family(name) for name in names)


_TESTS: dict[str, Callable[[str, SvgFile], bool]] = {
    "requiredFeatures": _features,
    "requiredExtensions": lambda text, source: text.split() == [XHTML_NAMESPACE],
    "requiredFormats": _formats,
    "requiredFonts": _fonts,
    "systemLanguage": _language,
}
_NAMES = frozenset(_TESTS)


def passes(element: Element, source: SvgFile) -> bool:
    """Whether all the conditions on an element are true."""
    if _NAMES.isdisjoint(element.keys()):
        return True
    return all(test(text, source) for name, test in _TESTS.items() if (text := element.get(name)) is not None)
