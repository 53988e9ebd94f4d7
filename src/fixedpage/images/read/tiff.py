"""TIFF's first image (XPS §9.1.5.3), with the common mistakes that the clause lists put right.

Orientation is ignored, as the clause says. `tiff_strips` decodes the pixels.
"""

from dataclasses import replace
from io import BytesIO

from fixedpage.color import D50, ColorSpace, DeviceSpace, Indexed, Lab, Profile
from fixedpage.errors import InputError
from fixedpage.images.cost import charge
from fixedpage.images.file import DEFAULT_DPI, Header
from fixedpage.images.read import jpeg
from fixedpage.images.read.color_space import choose_space
from fixedpage.images.read.ifd import ICC_PROFILE, ORIENTATION, Directory
from fixedpage.images.read.tiff_layout import (
    CIELAB,
    COLOR_MAP,
    FILL_ORDER,
    GROUP_4,
    ICCLAB,
    OLD_JPEG,
    OLD_JPEG_START,
    PALETTE,
    REVERSED_BITS,
    SEPARATED,
    STRIP_BYTES,
    TILE_WIDTH,
    WHITE_IS_ZERO,
    Layout,
    read_layout,
)
from fixedpage.images.samples import Planes, Samples

_PILLOW_BYTES_PER_PIXEL = 14


def header(data: bytes) -> Header:
    layout = read_layout(data)
    dpi = layout.tags.dpi() or DEFAULT_DPI
    return Header(layout.width, layout.height, dpi, layout.alpha is not None, layout.channels)


def planes(data: bytes, profile: Profile | None) -> Planes:
    layout = read_layout(data)
    space = _space(layout, profile)
    result = _passed_through(layout, space) or _decoded(layout, space)
    is_ink = layout.photometric == SEPARATED and space.channels < 4 and isinstance(space, DeviceSpace)
    if layout.photometric == WHITE_IS_ZERO or is_ink:
        return replace(result, color=replace(result.color, decode=(1.0, 0.0) * result.color.space.channels))
    return result


def _space(layout: Layout, profile: Profile | None) -> ColorSpace:
    tags = layout.tags
    if layout.photometric in (CIELAB, ICCLAB) and layout.colors == 3:
        return Lab(D50, range=(-128.0, 127.0, -128.0, 127.0))
    space = choose_space(layout.channels, profile, tags.blob(ICC_PROFILE), adobe_rgb=tags.names_adobe_rgb())
    if layout.photometric != PALETTE:
        return space
    levels = tags.integers(COLOR_MAP)
    count = len(levels) // 3
    if layout.bits > 8 or not count:
        raise InputError("The image has a palette that does not fit its pixels.")
    shift = 8 if max(levels) > 255 else 0  # some writers store 8-bit values
    entries = range(min(count, 1 << layout.bits))
    return Indexed(
        space, bytes(levels[index + part * count] >> shift & 255 for index in entries for part in range(3))
    )


def _passed_through(layout: Layout, space: ColorSpace) -> Planes | None:
    """The data as it is, if it is one Group 4 strip or one whole JPEG file."""
    tags, size = layout.tags, (layout.width, layout.height)
    if layout.compression == GROUP_4 and layout.bits == layout.samples == 1 and TILE_WIDTH not in tags:
        pieces = layout.pieces()
        if len(pieces) == 1 and 0 < len(pieces[0]) == tags.integer(STRIP_BYTES) >= layout.height // 8:
            data = bytes(pieces[0]).translate(REVERSED_BITS if tags.integer(FILL_ORDER) == 2 else None)
            parameters = {"K": -1, "Columns": layout.width, "Rows": layout.height, "BlackIs1": True}
            return Planes(Samples(*size, 1, space, data, "ccitt", dict(parameters)))
    if layout.compression == OLD_JPEG and OLD_JPEG_START in tags and len(layout.pieces()) <= 1:
        data = tags.data[tags.integer(OLD_JPEG_START) :]
        end = data.rfind(b"\xff\xd9") + 2
        scan = data.find(b"\xff\xda", 0, tags.integer(OLD_JPEG_START + 1) or None)
        if data.startswith(b"\xff\xd8") and 0 < scan < end - 16 < tags.integer(OLD_JPEG_START + 1, len(data)):
            color = jpeg.planes(data[:end], None).color
            if (color.width, color.height, color.space.channels) == (*size, space.channels):
                return Planes(replace(color, space=space))
    return None


def _decoded(layout: Layout, space: ColorSpace) -> Planes:
    from fixedpage.images.packing import decoding, split_planes
    from fixedpage.images.read import tiff_strips

    # A lone strip is in memory as it is stored, unpacked, and in the image.
    is_bilevel = layout.bits == layout.samples == 1
    size = layout.width * layout.height * layout.samples * -(-layout.bits // 8)
    charge(size, copies=2.2 if is_bilevel else 3)
    if tiff_strips.can_decode(layout):
        pixels, bits = tiff_strips.decode(layout)
        if layout.photometric == CIELAB:
            pixels[..., 1:3] ^= 1 << bits - 1  # a* and b* are signed
        return split_planes(pixels, bits, space, layout.alpha, premultiplied=layout.premultiplied)
    import numpy as np
    from PIL.TiffImagePlugin import TiffImageFile

    charge(layout.width * layout.height, copies=_PILLOW_BYTES_PER_PIXEL, steps_per_byte=0)
    with decoding("TIFF"):  # libtiff has the rarer codings
        image = TiffImageFile(BytesIO(_upright(layout.tags)))
        pixels = np.atleast_3d(np.asarray(image.convert("RGB") if image.mode == "YCbCr" else image))
    if pixels.dtype != np.uint8 or pixels.shape[2] <= max(space.channels - 1, layout.alpha or 0):
        raise InputError("The image is a kind of TIFF that is not supported.")
    return split_planes(~pixels if layout.photometric == WHITE_IS_ZERO else pixels, 8, space, layout.alpha)


def _upright(tags: Directory) -> bytes:
    """The file with its orientation, which Pillow would obey, made void."""
    if ORIENTATION not in tags:
        return tags.data
    place = tags.position(ORIENTATION)
    return tags.data[:place] + (b"\1\0" if tags.order == "<" else b"\0\1") + tags.data[place + 2 :]
