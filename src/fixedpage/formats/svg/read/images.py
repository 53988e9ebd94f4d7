"""The image element (SVG 1.1 §5.7), with the color-profile property (SVG Print §5.3.5)."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import TYPE_CHECKING

from fixedpage.color import IccBased, Indexed
from fixedpage.containers.xml import Element
from fixedpage.errors import InputError
from fixedpage.formats.svg.names import SVG
from fixedpage.formats.svg.read import pages, profiles, structure, values
from fixedpage.formats.svg.read.loader import is_data_uri
from fixedpage.formats.svg.read.markup import href
from fixedpage.formats.svg.read.state import State
from fixedpage.geometry import IDENTITY, Matrix, Rect
from fixedpage.images import Bitmap
from fixedpage.images.file import detect
from fixedpage.limits import Limits
from fixedpage.model import Image, Node

if TYPE_CHECKING:
    from fixedpage.formats.svg.read.reader import Reader

_LOOKS_PROFILED = re.compile(rb"iCCP|acsp")  # PNG's chunk, and the signature of an uncompressed profile
_INTENTS_BY_NUMBER = ("Perceptual", "RelativeColorimetric", "Saturation", "AbsoluteColorimetric")
_SHARP = ("optimizespeed", "pixelated", "crisp-edges")
_SVG_STARTS = (b"<", b"\x1f\x8b", b"\xef\xbb\xbf", b"\xff\xfe", b"\xfe\xff")


def load_bitmap(element: Element, state: State) -> Bitmap | None:
    source, reference = state.source, href(element)
    space = profiles.image_space(state)
    name = "An embedded image" if is_data_uri(reference) else f"The image {values.quoted(reference)}"

    def load() -> Bitmap | None:
        data = source.load(reference)
        if not detect(data) and data[:256].lstrip().startswith(_SVG_STARTS):
            return None
        bitmap = Bitmap.load(data, source.files.limits, profile=space and space.profile, name=name)
        if space:
            return _with_intent(bitmap, space.intent, source.files.limits) if space.intent else bitmap
        return _with_intent(bitmap, None, source.files.limits) if _LOOKS_PROFILED.search(data) else bitmap

    return source.keep((reference, space), load)


def _with_intent(bitmap: Bitmap, intent: str | None, limits: Limits) -> Bitmap:
    """Without an intent that of the image's own profile is taken (SVG Print §5.3.3)."""
    planes = bitmap.planes()
    space = planes.color.space
    base = space.base if isinstance(space, Indexed) else space
    if not isinstance(base, IccBased) or not (intent or base.profile.has_tables):
        return bitmap  # Only a profile with tables has one for each intent.
    base = replace(base, intent=intent or _INTENTS_BY_NUMBER[base.profile.data[67] % 4])
    space = replace(space, base=base) if isinstance(space, Indexed) else base
    return Bitmap.from_planes(
        replace(planes, color=replace(planes.color, space=space)), limits, dpi=bitmap.dpi
    )


def read_image(reader: Reader, element: Element, state: State) -> list[Node]:
    if not href(element):
        return []
    if not (bitmap := reader.bitmap(element, state)):
        return _drawing(reader, element, state)
    pixels = Rect(0.0, 0.0, bitmap.width, bitmap.height)
    if not (viewport := _viewport(element, state, pixels)):
        return []
    rect = pixels.transformed(_aspect(element, state).fit(pixels, viewport))
    nodes: list[Node] = [Image(bitmap, rect, state.style["image-rendering"] not in _SHARP)]
    clip = structure.clip_of(state, viewport)
    if clip and not clip.padded(1e-9 * (rect.width + rect.height)).contains(rect):
        nodes = structure.framed(nodes, IDENTITY, clip)
    return structure.viewport_fill(reader, state, viewport) + nodes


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


def _drawing(reader: Reader, element: Element, state: State) -> list[Node]:
    """Another SVG file, which inherits nothing. Of several pages it shows the first."""
    source, root = state.source.find(href(element).partition("#")[0], state.page)
    if root.tag != SVG + "svg":
        raise InputError("An image is XML, but not SVG.")
    inner = state.child(reader.cascade.initial)
    inner.source, inner.page, inner.extent = source, None, None
    inner.role = "paint" if state.role == "page" else state.role
    frame = pages.frame_of(root, inner.child(reader.style_of(root, source)))
    if not values.has_area(frame.viewport) or not (viewport := _viewport(element, state, frame.viewport)):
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
    clip = frame.viewport.transformed(matrix).intersection(viewport)
    return structure.viewport_fill(reader, state, viewport) + structure.framed(nodes, matrix, clip)
