"""TIFF's tags, and what they say about how an image's samples are stored."""

from typing import NamedTuple

from fixedpage.errors import InputError
from fixedpage.images.read.ifd import Directory
from fixedpage.limits import MAX_TIFF_SAMPLES_PER_PIXEL

WIDTH, HEIGHT, BITS, COMPRESSION, PHOTOMETRIC, FILL_ORDER = 256, 257, 258, 259, 262, 266
STRIP_OFFSETS, SAMPLES, ROWS_PER_STRIP, STRIP_BYTES, PLANAR, T4_OPTIONS = 273, 277, 278, 279, 284, 292
PREDICTOR, COLOR_MAP, TILE_WIDTH, TILE_HEIGHT, TILE_OFFSETS, TILE_BYTES = 317, 320, 322, 323, 324, 325
INK_SET, INKS, EXTRA_SAMPLES, SAMPLE_FORMAT, JPEG_TABLES, OLD_JPEG_START = 332, 334, 338, 339, 347, 513

WHITE_IS_ZERO, BLACK_IS_ZERO, RGB, PALETTE, SEPARATED, YCBCR, CIELAB, ICCLAB = 0, 1, 2, 3, 5, 6, 8, 9
GROUP_4, OLD_JPEG, JPEG = 4, 6, 7

REVERSED_BITS = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))

_ASSOCIATED_ALPHA, _UNASSOCIATED_ALPHA = 1, 2


class Layout(NamedTuple):
    tags: Directory
    width: int
    height: int
    bits: int
    samples: int
    compression: int
    photometric: int
    colors: int
    """The samples that are colour. They come first."""
    alpha: int | None
    """Which sample is alpha."""
    premultiplied: bool

    @property
    def channels(self) -> int:
        return 3 if self.photometric == PALETTE else self.colors

    def pieces(self) -> list[memoryview]:
        """The strips or tiles. One without a byte count reaches to the next, or to the file's end."""
        tags, view = self.tags, memoryview(self.tags.data)
        starts = tags.integers(TILE_OFFSETS) or tags.integers(STRIP_OFFSETS)
        sizes = tags.integers(TILE_BYTES) or tags.integers(STRIP_BYTES)
        if len(sizes) < len(starts) or not any(sizes):
            ordered = sorted(set(starts))
            ends = dict(zip(ordered, [*ordered[1:], len(view)], strict=False))
            return [view[start : ends[start]] for start in starts]
        return [view[start : start + size] for start, size in zip(starts, sizes, strict=False)]


def read_layout(data: bytes) -> Layout:
    tags = Directory(data)
    depths, extras = tags.integers(BITS) or (1,), tags.integers(EXTRA_SAMPLES)
    samples, compression = tags.integer(SAMPLES) or len(depths), tags.integer(COMPRESSION) or 1
    if samples > MAX_TIFF_SAMPLES_PER_PIXEL or not (0 < depths[0] <= 16 or depths[0] in (32, 64)):
        raise InputError("The image has an impossible number of channels or bits.")
    photometric = tags.integer(PHOTOMETRIC, WHITE_IS_ZERO if 2 <= compression <= 4 else BLACK_IS_ZERO)
    if photometric in (WHITE_IS_ZERO, BLACK_IS_ZERO, PALETTE) and samples - len(extras) >= 3:
        photometric = RGB
    elif (photometric in (RGB, YCBCR) and samples < 3) or (photometric == PALETTE and COLOR_MAP not in tags):
        photometric = BLACK_IS_ZERO
    if photometric == SEPARATED:
        inks = tags.integer(INKS) or (samples - len(extras) if extras or tags.integer(INK_SET) == 2 else 4)
        colors = min(max(inks, 1), samples)
    else:
        colors = 3 if photometric in (RGB, YCBCR, CIELAB, ICCLAB) and samples >= 3 else 1
    roles = dict(zip(range(colors, samples), extras, strict=False))
    alpha = next(
        (index for index, role in roles.items() if role in (_ASSOCIATED_ALPHA, _UNASSOCIATED_ALPHA)), None
    )
    premultiplied = alpha is not None and roles[alpha] == _ASSOCIATED_ALPHA and photometric != PALETTE
    size = tags.integer(WIDTH), tags.integer(HEIGHT)
    return Layout(tags, *size, depths[0], samples, compression, photometric, colors, alpha, premultiplied)
