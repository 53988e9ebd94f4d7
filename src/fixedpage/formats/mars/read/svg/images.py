"""Images, with the colour space, decoding and mask that their elements give them (§11, table 9)."""

from dataclasses import replace
from typing import NamedTuple

from fixedpage.color import DEVICE_GRAY, ColorSpace, Indexed
from fixedpage.containers.xml import Element
from fixedpage.errors import InputError
from fixedpage.formats.mars import jbig2
from fixedpage.formats.mars.names import OWN, PDF
from fixedpage.formats.mars.read.svg import resources
from fixedpage.formats.mars.read.svg.files import files_of
from fixedpage.formats.mars.table.scalars import read_numbers
from fixedpage.formats.svg.names import SVG
from fixedpage.formats.svg.read import Reader, State, SvgFile, fill_and_stroke
from fixedpage.formats.svg.read.loader import is_data_uri
from fixedpage.formats.svg.read.markup import href
from fixedpage.geometry import Rect
from fixedpage.images import Bitmap, Planes
from fixedpage.images.file import detect
from fixedpage.model import Image, Node


class _ImageSpec(NamedTuple):
    """What an image element says about its pixels."""

    file: str
    space: ColorSpace | None
    decode: tuple[float, ...]
    matte: tuple[float, ...]
    color_transform: str | None
    is_recoded: bool


def _image_spec(element: Element, state: State) -> _ImageSpec:
    source, reference, space = state.source, href(element), element.get("color-profile", "auto").strip()
    return _ImageSpec(
        reference if is_data_uri(reference) else source.resolve(reference),
        None if space in ("auto", "sRGB") else resources.space(source, space),
        tuple(state.attribute(element, PDF + "Decode", read_numbers, [])),
        tuple(state.attribute(element, PDF + "Matte", read_numbers, [])),
        element.get(OWN + "ColorTransform"),
        element.get(OWN + "recoded") == "true",
    )


def read_image(reader: Reader, element: Element, state: State) -> list[Node]:
    source, spec, alpha = state.source, _image_spec(element, state), None
    mask = _mask_image(element, state)
    if mask is not None and "transform" not in mask.attrib and _has_size(mask, element, state):
        alpha, state.style["mask"] = _image_spec(mask, state), None
    bitmap: Bitmap = files_of(source).recent.get((spec, alpha), lambda: _bitmap(source, spec, alpha))
    width = state.length(element, "width", str(bitmap.width))
    height = state.length(element, "height", str(bitmap.height))
    if width < 0 or height < 0:
        raise InputError("An image element has a negative size.")
    state.measure(rect := Rect(0.0, 0.0, width, height))
    is_shown = width and height and state.style["visibility"]
    return [_image(source, element, spec, bitmap, rect)] if is_shown else []


def read_stencil(reader: Reader, element: Element, state: State) -> list[Node]:
    """A rectangle whose mask is one image of one bit that covers it."""
    source, mask, rect = state.source, _mask_image(element, state), state.rect(element)
    if mask is None or rect.width < 0 or rect.height < 0:
        raise InputError("A stencil has no image as its mask.")
    spec, state.style["mask"] = _image_spec(mask, state), None

    def load() -> Bitmap:
        samples = _planes(source, spec).color
        if samples.bits > 1:
            raise InputError("The image of a stencil is more than one bit deep.")
        inverted = replace(samples.inverted(), space=DEVICE_GRAY)
        return Bitmap.from_planes(Planes(inverted), reader.limits)

    bitmap: Bitmap = files_of(source).recent.get((spec, "stencil"), load)
    paint = fill_and_stroke.paint(reader, element, state, "fill", lambda: rect)
    return [replace(_image(source, mask, spec, bitmap, rect), stencil=paint)] if paint else []


def _image(source: SvgFile, element: Element, spec: _ImageSpec, bitmap: Bitmap, rect: Rect) -> Image:
    extras = files_of(source).extras(source, element, None if is_data_uri(spec.file) else spec.file)
    return Image(bitmap, rect, element.get(PDF + "Interpolate") == "true", extras=extras)


def _mask_image(element: Element, state: State) -> Element | None:
    """The image that is all of an element's mask, if there is one."""
    try:
        source, mask = state.source.find(state.style["mask"] or "#")
    except InputError:
        return None
    is_lone = source is state.source and mask.tag == SVG + "mask" and len(mask) == 1
    return mask[0] if is_lone and mask[0].tag == SVG + "image" else None


def _has_size(mask: Element, host: Element, state: State) -> bool:
    box = state.rect(host)
    return state.rect(mask) == Rect(0.0, 0.0, box.width, box.height)


def _bitmap(source: SvgFile, spec: _ImageSpec, alpha: _ImageSpec | None) -> Bitmap:
    planes = _planes(source, spec)
    if alpha:
        mask = _planes(source, alpha).color
        if mask.space.channels != 1 or isinstance(mask.space, Indexed):
            mask = Bitmap.from_pillow(Bitmap.from_planes(Planes(mask)).pillow().convert("L")).planes().color
        matte = alpha.matte if len(alpha.matte) == planes.color.space.channels else None
        planes = Planes(planes.color, replace(mask, space=DEVICE_GRAY), matte=matte)
    return Bitmap.from_planes(planes, source.files.limits)


def _planes(source: SvgFile, spec: _ImageSpec) -> Planes:
    data = source.load(spec.file) if is_data_uri(spec.file) else source.files.loader.read(spec.file)
    name = "An embedded image" if is_data_uri(spec.file) else f"The image {spec.file}"
    if data.startswith(jbig2.SIGNATURE):
        planes = Planes(jbig2.read(data, name))
    else:
        bitmap = Bitmap.load(data, source.files.limits, name=name)
        is_recoded = spec.is_recoded and detect(data) == "jp2"
        planes = _recoded(data, spec.space, name) if spec.space and is_recoded else bitmap.planes()

    color, space = planes.color, spec.space
    if space and isinstance(color.space, Indexed) and space.channels == color.space.base.channels:
        color = replace(color, space=Indexed(space, color.space.table))
    elif space and space.channels == color.space.channels:
        color = replace(color, space=space)
    elif space:
        source.damage(f"{name} does not fit its colour space, and is drawn in its own.")
    if len(spec.decode) == len(color.default_decode):
        is_usual = spec.decode == color.default_decode or (
            isinstance(color.space, Indexed) and spec.decode == (0, 255)
        )
        color = replace(color, decode=None if is_usual else tuple(map(float, spec.decode)))
    if color.encoding == "jpeg" and spec.color_transform in ("0", "1"):
        color = replace(color, parameters={"ColorTransform": int(spec.color_transform)})
    return replace(planes, color=color)


def _recoded(data: bytes, space: ColorSpace, name: str) -> Planes:
    """Samples that are JPEG 2000 only because PNG has too few channels. Viewers are surer of them plain."""
    from fixedpage.images.packing import pack
    from fixedpage.images.read import jp2

    pixels, bits = jp2.decode(data)
    if pixels.shape[2] != space.channels or bits not in (8, 16):
        raise InputError(f"{name} does not fit its colour space.")
    return Planes(pack(pixels, bits, space))
