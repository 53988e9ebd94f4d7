"""An image as a file for a format that embeds files, re-encoded only where it must be."""

from collections.abc import Callable, Collection

from fixedpage.color import DEVICE_GRAY, DEVICE_RGB, ColorSpace, IccBased, Indexed, Profile
from fixedpage.images import png
from fixedpage.images.file import DEFAULT_DPI, ImageFile
from fixedpage.images.flate import best_filter, deflated, filtered_stream
from fixedpage.images.read import jp2, jpeg
from fixedpage.images.read.png import plain
from fixedpage.images.samples import Planes, Samples

Dpi = tuple[float, float]


def export(
    file: ImageFile | None, read: Callable[[], Planes], dpi: Dpi, formats: Collection[str]
) -> ImageFile:
    """`file` is the original, if it says all there is to say about the image. `read` gives its planes."""
    if file and file.format == "png":
        return ImageFile(plain(file.data), "png")
    planes = read()
    if file and file.format in formats and _is_shown_faithfully(file, planes.color):
        return file
    color = planes.color
    if not (planes.alpha or planes.color_key) and color.has_default_decode and _is_plain(color.space):
        if not isinstance(color.space, Indexed):
            if color.encoding == "jpeg" and "jpeg" in formats and (data := _own_jpeg(color, dpi)):
                return ImageFile(data, "jpeg")
            if color.encoding == "jpx" and "jp2" in formats and _is_own_jp2(color):
                return ImageFile(color.data, "jp2")
        if data := _own_png(color, dpi):
            return ImageFile(data, "png")
    return ImageFile(_new_png(planes, dpi), "png")


def _is_shown_faithfully(file: ImageFile, color: Samples) -> bool:
    if file.format == "jpeg":
        frame = jpeg.parse(file.data)
        is_labelled = (
            bool(frame.profile_pieces) == isinstance(color.space, IccBased) or color.space is DEVICE_RGB
        )
        return color.data is file.data and frame.channels != 4 and is_labelled and not frame.is_turned
    if file.format in ("gif", "webp"):
        from fixedpage.images.read.pillow_formats import is_animated

        return not is_animated(file.data)
    return True


def _is_plain(space: ColorSpace) -> bool:
    """Whether PNG and JPEG can name the space."""
    if isinstance(space, Indexed):
        return space.base.channels == 3 and _is_plain(space.base)
    if isinstance(space, IccBased):
        return space.profile.signature in ("GRAY", "RGB")
    return space in (DEVICE_GRAY, DEVICE_RGB)


def _profile(space: ColorSpace) -> Profile | None:
    base = space.base if isinstance(space, Indexed) else space
    return base.profile if isinstance(base, IccBased) and not base.profile.is_srgb else None


def _own_jpeg(color: Samples, dpi: Dpi) -> bytes | None:
    frame = jpeg.parse(color.data)
    if not frame.is_common or frame.channels != color.space.channels:
        return None
    if frame.channels == 3 and not frame.is_transformed(color.number("ColorTransform", -1)):
        return None
    return jpeg.relabelled(jpeg.complete(color.data, frame), dpi, _profile(color.space))


def _is_own_jp2(color: Samples) -> bool:
    """Whether the data, read as a file, means what the plane does."""
    header = jp2.header(color.data)
    if header.has_alpha or color.data.startswith(b"\xff"):
        return False
    own = jp2.planes(color.data, None).color.space
    return own.channels == color.space.channels and _profile(own) == _profile(color.space)


def _own_png(color: Samples, dpi: Dpi) -> bytes | None:
    """PNG at the plane's own depth and with its palette and profile."""
    space = color.space
    if (color.bits < 8 and space.channels == 3) or (color.bits > 8 and isinstance(space, Indexed)):
        return None
    extra = b""
    if profile := _profile(space):
        extra += png.chunk(b"iCCP", b"ICC profile\0\0" + deflated(profile.data))
    color_type = 0 if space.channels == 1 else 2
    if isinstance(space, Indexed):
        table = space.table[: len(space.table) // 3 * 3] or bytes(3)
        extra += png.chunk(b"PLTE", (table + table[-3:] * 256)[: 3 << color.bits])
        color_type = 3
    return png.assemble(
        color.width, color.height, color.bits, color_type, _png_rows(color), _stated(dpi), extra
    )


def _png_rows(color: Samples) -> bytes:
    """The samples as filtered and compressed rows."""
    if _has_png_rows(color):
        return color.data
    from fixedpage.images.decode import decode
    from fixedpage.images.packing import pack

    raw = pack(decode(color), color.bits, color.space)
    return filtered_stream(raw, best_filter(raw))


def _has_png_rows(color: Samples) -> bool:
    layout = color.number("Columns", 1), color.number("Colors", 1), color.number("BitsPerComponent", 8)
    is_predicted = color.encoding == "flate" and color.number("Predictor", 1) >= 10
    return is_predicted and layout == (color.width, color.space.channels, color.bits)


def _stated(dpi: Dpi) -> Dpi | None:
    """PNG cannot state 96 dpi exactly, but means it when it states nothing."""
    return None if dpi == DEFAULT_DPI else dpi


def _new_png(planes: Planes, dpi: Dpi) -> bytes:
    from io import BytesIO

    from fixedpage.images.pixels import to_pillow

    image, file = to_pillow(planes), BytesIO()
    # Alpha that is finer than the colour makes the image larger, and its resolution with it.
    stated = _stated((dpi[0] * image.width / planes.color.width, dpi[1] * image.height / planes.color.height))
    image.save(file, "PNG", compress_level=3, dpi=stated)
    return file.getvalue()
