"""The image element (SVG 1.1 §5.7), with the color-profile property (SVG Print §5.3.5)."""

import re
from dataclasses import replace

from fixedpage.color import DEVICE_GRAY, DEVICE_RGB, ColorSpace, IccBased, Indexed, fits_pdf, from_linear
from fixedpage.containers.xml import Element
from fixedpage.errors import InputError
from fixedpage.formats.svg.names import SVG
from fixedpage.formats.svg.read import color_profiles, pages, values, viewports
from fixedpage.formats.svg.read.base_reader import Reader
from fixedpage.formats.svg.read.loader import is_data_uri
from fixedpage.formats.svg.read.markup import href
from fixedpage.formats.svg.read.state import State
from fixedpage.geometry import IDENTITY, Matrix, Rect
from fixedpage.images import Bitmap
from fixedpage.images.file import detect
from fixedpage.model import Image, Node

_LOOKS_PROFILED = re.compile(rb"iCCP|acsp")  # PNG's chunk, and the signature of an uncompressed profile
_INTENTS_BY_NUMBER = ("Perceptual", "RelativeColorimetric", "Saturation", "AbsoluteColorimetric")
_INTENT_BYTE = 67  # ICC.1 §7.2.15
_GAMMA_CHUNK = re.compile(rb"\x00{3}\x04gAMA(....)", re.DOTALL)
_SRGB_CHUNK = b"\0\0\0\1sRGB"
_GAMMA_UNIT = 100_000
_DISPLAY_GAMMA = 2.2
_NEGLIGIBLE_GAMMA = 0.05
_PLAIN = {1: DEVICE_GRAY, 3: DEVICE_RGB}
_SHARP = ("optimizespeed", "pixelated", "crisp-edges")
_SVG_STARTS = (b"<", b"\x1f\x8b", b"\xef\xbb\xbf", b"\xff\xfe", b"\xfe\xff")


def _address(element: Element) -> str:
    return href(element) or element.get("src", "").strip()  # as XHTML's img has it


def natural_size(element: Element, state: State) -> tuple[float, float] | None:
    """The pixels across and down of an image, or None if it is SVG."""
    bitmap = _load_bitmap(element, state)
    return (bitmap.width, bitmap.height) if bitmap else None


def _load_bitmap(element: Element, state: State) -> Bitmap | None:
    """The pixels of an image element, or None if it refers to an SVG file."""
    source, reference = state.source, _address(element)
    space = color_profiles.image_space(state)
    name = "An embedded image" if is_data_uri(reference) else f"The image {values.quoted(reference)}"

    def load() -> Bitmap | None:
        data = source.load(reference)
        if not detect(data) and data[:256].lstrip().startswith(_SVG_STARTS):
            return None
        bitmap = Bitmap.load(data, source.files.limits, name=name)
        if not space and not _LOOKS_PROFILED.search(data):
            return _gamma_corrected(bitmap, data)
        planes = bitmap.planes()
        try:
            recolored = _recolored(planes.color.space, space)
        except InputError as error:
            source.warn(f"The color-profile of an image is ignored. {error}", element)
            return bitmap
        if recolored == planes.color.space:
            return bitmap
        planes = replace(planes, color=replace(planes.color, space=recolored))
        return Bitmap.from_planes(planes, source.files.limits, dpi=bitmap.dpi)

    return source.keep((reference, space), load, source.page_of(element))


def _gamma_corrected(bitmap: Bitmap, data: bytes) -> Bitmap:
    """Browsers apply the gAMA chunk of a PNG file that is not marked as sRGB (PNG §11.3.2.2)."""
    header = data[: data.find(b"IDAT")] if detect(data) == "png" else b""
    if not (chunk := _GAMMA_CHUNK.search(header)) or _SRGB_CHUNK in header:
        return bitmap
    exponent = int.from_bytes(chunk[1]) / _GAMMA_UNIT * _DISPLAY_GAMMA
    if not exponent or abs(exponent - 1) < _NEGLIGIBLE_GAMMA:
        return bitmap
    pixels = bitmap.pillow()
    curve = [round(255 * from_linear((level / 255) ** (_DISPLAY_GAMMA / exponent))) for level in range(256)]
    table = [level for band in pixels.getbands() for level in (range(256) if band == "A" else curve)]
    return Bitmap.from_pillow(pixels.point(table))


def _recolored(own: ColorSpace, given: IccBased | None) -> ColorSpace:
    """The space of an image's samples, where the color-profile property may give one (SVG Print §5.3.5)."""
    if isinstance(own, Indexed):
        return replace(own, base=_recolored(own.base, given))
    embedded = _INTENTS_BY_NUMBER[own.profile.data[_INTENT_BYTE] % 4] if isinstance(own, IccBased) else None
    if given is None:
        return replace(own, intent=embedded) if isinstance(own, IccBased) else own
    given = replace(given, intent=given.intent or embedded)  # §5.3.3
    if given.profile.is_srgb and own.channels in _PLAIN and (own.channels == 1 or not given.intent):
        return _PLAIN[own.channels]
    if given.channels != own.channels or not fits_pdf(given):
        raise InputError("The profile is not for the image's kind of colour.")
    return given


def read_image(reader: Reader, element: Element, state: State, place: Rect | None = None) -> list[Node]:
    """An image element, or an element of another kind that is told its `place`."""
    if not _address(element):
        return []
    if not (bitmap := _load_bitmap(element, state)):
        return _drawing(reader, element, state, place)
    pixels = Rect(0.0, 0.0, bitmap.width, bitmap.height)
    if not (viewport := place or _viewport(element, state, pixels)):
        return []
    rect = pixels.transformed(_aspect(element, state).fit(pixels, viewport))
    nodes: list[Node] = [Image(bitmap, rect, state.style["image-rendering"] not in _SHARP)]
    clip = viewports.clip_of(state, viewport)
    if clip and not clip.padded(1e-9 * (rect.width + rect.height)).contains(rect):
        nodes = viewports.place_in_viewport(nodes, IDENTITY, clip)
    return viewports.viewport_fill(reader, state, viewport) + nodes


def _aspect(element: Element, state: State) -> values.Aspect:
    return state.attribute(element, "preserveAspectRatio", values.aspect, values.Aspect())


def _viewport(element: Element, state: State, natural: Rect) -> Rect | None:
    """Where the image goes, or None if it does not show. A missing size comes from the image itself."""
    width, height = (
        None if element.get(name, "auto") == "auto" else state.length(element, name)
        for name in ("width", "height")
    )
    if (width or 0) < 0 or (height or 0) < 0:
        raise InputError("An image element has a negative size.")
    if width is None:
        width = natural.width if height is None else height * natural.width / natural.height
    if height is None:
        height = width * natural.height / natural.width
    viewport = Rect.sized(state.length(element, "x"), state.length(element, "y"), width, height)
    state.measure(viewport)
    return viewport if values.has_area(viewport) and state.style["visibility"] else None


def _drawing(reader: Reader, element: Element, state: State, place: Rect | None) -> list[Node]:
    """Another SVG file, which inherits nothing. Of several pages it shows the first."""
    source, root = state.source.find(_address(element).partition("#")[0], state.page)
    if root.tag != SVG + "svg":
        raise InputError("An image is XML, but not SVG.")
    inner = state.child(reader.cascade.initial)
    inner.source, inner.page, inner.extent = source, None, None
    inner.role = "paint" if state.role == "page" else state.role
    of_root = inner.child(reader.style_of(root, source))
    frame = pages.frame_of(root, of_root)
    if not values.has_area(frame.viewport) or not (
        viewport := place or _viewport(element, state, frame.viewport)
    ):
        return []
    if frame.is_guess:
        frame, matrix = (
            pages.Frame(Rect(0.0, 0.0, viewport.width, viewport.height), None),
            Matrix.translation(*viewport[:2]),
        )
    else:
        matrix = _aspect(element, state).fit(frame.viewport, viewport)
    inner.move(matrix)
    sheet = next(iter(pages.list_sheets(type(reader)(source, unit=reader.unit))), None)
    nodes = reader.reuse(root, inner, lambda: pages.draw_root(reader, inner, frame, sheet), frame)
    nodes = viewports.viewport_fill(reader, of_root, frame.viewport, is_root=True) + nodes
    clip = frame.viewport.transformed(matrix).intersection(viewport)
    return viewports.viewport_fill(reader, state, viewport) + viewports.place_in_viewport(nodes, matrix, clip)
