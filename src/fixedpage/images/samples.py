"""An image as PDF holds it: planes of samples, each still in its encoding."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Literal

from fixedpage.color import ColorSpace, Indexed

Encoding = Literal["raw", "flate", "jpeg", "jpx", "jbig2", "ccitt"]

DEPTHS = (1, 2, 4, 8, 16)
"""The bits that a sample may have."""


@dataclass(frozen=True, slots=True)
class Samples:
    """One plane, as in an image XObject. Raw rows start on a byte, and 16-bit samples are big-endian."""

    width: int
    height: int
    bits: int
    space: ColorSpace
    data: bytes = field(repr=False)
    encoding: Encoding = "raw"
    parameters: dict[str, int | bool | bytes] = field(default_factory=dict, hash=False)
    """By the names of PDF's DecodeParms. JBIG2Globals is the decoded data of that stream."""
    decode: tuple[float, ...] | None = None

    @property
    def row_bytes(self) -> int:
        return (self.width * self.space.channels * self.bits + 7) // 8

    @property
    def default_decode(self) -> tuple[float, ...]:
        """What a `decode` of None stands for."""
        if isinstance(self.space, Indexed):
            return 0.0, float((1 << self.bits) - 1)
        return tuple(end for bounds in self.space.ranges for end in bounds)

    @property
    def has_default_decode(self) -> bool:
        return self.decode is None or tuple(self.decode) == self.default_decode

    def number(self, name: str, default: int) -> int:
        """One of the `parameters`."""
        value = self.parameters.get(name)
        return int(value) if isinstance(value, int | float) else default

    def inverted(self) -> Samples:
        """One channel, with black and white swapped by `decode`."""
        return replace(self, decode=None if self.decode == (1.0, 0.0) else (1.0, 0.0))


@dataclass(frozen=True, slots=True)
class Planes:
    """An image's colour, and what makes parts of it transparent."""

    color: Samples
    alpha: Samples | None = None
    """Gray, 1 being opaque after its `decode`, and of any size. One bit deep, it is PDF's explicit mask."""
    color_key: tuple[int, ...] | None = None
    """The lowest and highest stored value, for each channel, of the pixels that are transparent."""
    matte: tuple[float, ...] | None = None
    """The colour with which `color` has been blended by `alpha`."""

    @property
    def is_one_size(self) -> bool:
        color, alpha = self.color, self.alpha or self.color
        return (color.width, color.height) == (alpha.width, alpha.height)
