"""The colour settings of a PrintTicket (XPS §15.4 to §15.6), applied to a page."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from fixedpage import budget
from fixedpage.color import LINEAR_RGB, Color, ColorSpace, IccBased, Profile, Separation, context_color
from fixedpage.containers import opc
from fixedpage.errors import InputError, Log
from fixedpage.formats.xps import names
from fixedpage.model import Dictionary, Gradient, Group, Image, Name, Node, Page, Paint, Stop, Stream, Tile
from fixedpage.model.traversal import paints

_KEYWORDS = (b"PageBlendColorSpace", b"PageDeviceColorSpaceUsage", b"DocumentImpositionColor")
_OUTPUT_TAGS = {"A2B0", "A2B1", "A2B2", "B2A0", "B2A1", "B2A2"}  # M8.28
_PILLOW_MODES = {"GRAY": "L", "RGB": "RGB", "CMYK": "CMYK"}
_STEPS_BETWEEN_STOPS = 16
_MAX_STOPS_SUBDIVIDED = 100  # XPS table 18-1

Features = Mapping[str, str]


class ColorSettings(NamedTuple):
    blend: str | None = None
    """The option of PageBlendColorSpace, if one is given that can be used."""
    blend_profile: Profile | None = None
    imposition_spaces: frozenset[ColorSpace] = frozenset()
    """The named colours that stand for every colorant."""


def may_have_color_settings(package: opc.Package) -> bool:
    """Whether any ticket mentions one. Few do, which spares the others merging each page's tickets."""
    try:
        tickets = [name for name in package.names if package.content_type(name) == names.PRINT_TICKET_TYPE]
    except InputError:
        return True  # Without content types, only the relationships can tell.
    for name in tickets:
        try:
            data = package.read(name, "xml_bytes").replace(b"\0", b"")
        except InputError:
            continue  # It is reported if its settings are asked for.
        if any(keyword in data for keyword in _KEYWORDS):
            return True
    return False


def read_color_settings(package: opc.Package, features: Features, log: Log) -> ColorSettings:
    blend, profile = features.get("PageBlendColorSpace"), None
    if blend == "ICCProfile":
        uri = _first(features, "PageBlendColorSpace/URI", "PageBlendColorSpaceICCProfileURI")
        profile = _blend_profile(package, uri, log)
        if profile is None:
            blend = None
    elif blend not in ("sRGB", "scRGB"):
        blend = None
    name = _first(features, "DocumentImpositionColor", "DocumentImpositionColor/ColorName")
    return ColorSettings(blend, profile, _imposition_spaces(package, name) if name else frozenset())


def _first(features: Features, *keys: str) -> str:
    """The value of the first of these features. Table 15-5 and the Print Schema differ in letter case."""
    folded = {key.lower(): value for key, value in features.items()}
    return next(filter(None, (folded.get(key.lower()) for key in keys)), "")


def _profile(package: opc.Package, uri: str) -> Profile:
    part = opc.resolve("/", uri)
    if not uri.startswith("/") or not package.find(part) or package.content_type(part) != names.PROFILE_TYPE:
        raise InputError("A PrintTicket's colour setting names no profile in the package.")
    return Profile.load(package.read(part))


def _blend_profile(package: opc.Package, uri: str, log: Log) -> Profile | None:
    try:
        profile = _profile(package, uri)
    except InputError as error:
        log.warn(f"{error} PageBlendColorSpace was ignored.", rule="M8.28")
        return None
    if profile.device_class != "prtr" or not profile.tags.keys() >= _OUTPUT_TAGS:
        log.note("PageBlendColorSpace names no output profile, and was ignored.", uri, rule="M8.28")
        return None
    if profile.signature not in _PILLOW_MODES:
        log.warn("Colours were blended in sRGB, since PageBlendColorSpace is not gray, RGB or CMYK.", uri)
        return None
    return profile


def _imposition_spaces(package: opc.Package, name: str) -> frozenset[ColorSpace]:
    """Only a profile whose colorant table has just this name matches, letter case included (M8.22, M8.24)."""
    spaces = set()
    for part in package.names:
        if package.content_type(part) != names.PROFILE_TYPE:
            continue
        try:
            profile = _profile(package, part)
            colorants = [colorant.name.strip() for colorant in profile.colorants]
            if list(filter(None, colorants)) == [name.strip()]:
                tints = [float(bool(colorant)) for colorant in colorants]
                spaces.add(context_color(profile, tints).space)
        except InputError:
            continue  # It is reported if a colour uses it.
    return frozenset(space for space in spaces if isinstance(space, Separation))


def output_intent(package: opc.Package, features: Features, log: Log) -> Dictionary | None:
    """The CMYK profile that a ticket puts in place of the device's own (S8.11), as PDF says the same."""
    if features.get("PageDeviceColorSpaceUsage") != "OverrideDeviceDefault":
        return None
    try:
        profile = _profile(package, _first(features, "PageDeviceColorSpaceProfileURI"))
    except InputError as error:
        log.warn(f"{error} PageDeviceColorSpaceUsage was ignored.", rule="S8.11")
        return None
    if profile.signature != "CMYK" or profile.device_class != "prtr":
        return None
    return {
        "Type": Name("OutputIntent"),
        "S": Name("GTS_PDFX"),
        "OutputConditionIdentifier": "Custom",
        "Info": profile.description,
        "DestOutputProfile": Stream({"N": profile.channels}, profile.data),
    }


def apply_color_settings(page: Page, settings: ColorSettings) -> None:
    if settings != ColorSettings():
        page.children = _Recolorer(settings).nodes(page.children)
    if settings.blend_profile:
        page.space = IccBased(settings.blend_profile)


class _Recolorer:
    """Copies the nodes, since pages with other settings may share them."""

    def __init__(self, settings: ColorSettings) -> None:
        self._settings = settings
        self._tiles: dict[int, list[Node]] = {}

    def nodes(self, nodes: Sequence[Node]) -> list[Node]:
        return [self._blended(self._recolored(node)) for node in nodes]

    def _recolored(self, node: Node) -> Node:
        if isinstance(node, Group):
            return replace(node, children=self.nodes(node.children))
        if isinstance(node, Image):
            return node
        stroke = node.stroke and replace(node.stroke, paint=self._paint(node.stroke.paint))
        return replace(node, fill=node.fill and self._paint(node.fill), stroke=stroke)

    def _blended(self, node: Node) -> Node:
        """In scRGB, whatever lets its backdrop show through is composited in linear light (S8.9)."""
        if self._settings.blend != "scRGB":
            return node
        if isinstance(node, Group):
            return replace(node, compositing="linearRGB") if node.is_composited else node
        has_alpha = isinstance(node, Image) and node.bitmap.has_alpha
        if has_alpha or any(map(_is_translucent, paints(node))):
            return Group([node], compositing="linearRGB")
        return node

    def _paint(self, paint: Paint) -> Paint:
        if isinstance(paint, Color):
            return self._color(paint)
        if isinstance(paint, Tile):
            if id(paint.children) not in self._tiles:
                self._tiles[id(paint.children)] = self.nodes(paint.children)
            return replace(paint, children=self._tiles[id(paint.children)])
        assert isinstance(paint, Gradient)
        stops = [Stop(offset, self._color(color)) for offset, color in paint.stops]
        blend, profile = self._settings.blend, self._settings.blend_profile
        # One stop in sRGB or scRGB leaves the choice to the brush (M8.25).
        if blend is None or any(color.space in (None, LINEAR_RGB) for _, color in stops):
            return replace(paint, stops=stops)
        if profile and len(stops) <= _MAX_STOPS_SUBDIVIDED:
            stops = _subdivided(stops, IccBased(profile))
        return replace(paint, stops=stops, interpolation="linearRGB" if blend == "scRGB" else "sRGB")

    def _color(self, color: Color) -> Color:
        if isinstance(color.space, Separation) and color.space in self._settings.imposition_spaces:
            return color._replace(space=replace(color.space, name="All"))  # M8.29
        return color


def _is_translucent(paint: Paint) -> bool:
    if isinstance(paint, Gradient):
        return any(stop.color.alpha < 1 for stop in paint.stops)
    if isinstance(paint, Tile):
        return paint.opacity < 1 or any(map(_shows_through, paint.children))
    return isinstance(paint, Color) and paint.alpha < 1


def _shows_through(node: Node) -> bool:
    """Of a node that `_Recolorer` has made."""
    return isinstance(node, Group) and (node.compositing != "sRGB" or any(map(_shows_through, node.children)))


def _subdivided(stops: Sequence[Stop], space: IccBased) -> list[Stop]:
    """Stops so close together that it no longer matters in which space a writer blends between them."""
    result = []
    for (start, first), (end, last) in pairwise(stops):
        ends = list(zip(_components(first, space), _components(last, space), strict=True))
        budget.spend()
        steps = _STEPS_BETWEEN_STOPS if end > start else 1
        for step in range(steps + 1):
            share = step / steps
            components = [a + (b - a) * share for a, b in ends]
            alpha = first.alpha + (last.alpha - first.alpha) * share
            result.append(Stop(start + (end - start) * share, Color.of(space, components, alpha)))
    return result


def _components(color: Color, space: IccBased) -> Sequence[float]:
    """A colour that is given in the blending space is taken as it is (O8.8)."""
    if isinstance(color.space, IccBased) and color.space.profile == space.profile:
        return color.components
    return _separated(color.hex, space.profile)


@lru_cache(maxsize=1024)
def _separated(srgb: str, profile: Profile) -> list[float]:
    import io

    from PIL import Image, ImageCms

    try:
        pixel = ImageCms.profileToProfile(
            Image.new("RGB", (1, 1), srgb),
            ImageCms.createProfile("sRGB"),
            io.BytesIO(profile.data),
            ImageCms.Intent.RELATIVE_COLORIMETRIC,
            _PILLOW_MODES[profile.signature],
        )
    except ImageCms.PyCMSError:
        raise InputError("The profile of PageBlendColorSpace cannot take colours into its space.") from None
    assert pixel is not None
    return [level / 255 for level in pixel.tobytes()]
