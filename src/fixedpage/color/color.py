"""One colour: its sRGB value, with the richer form that it came in."""

from collections.abc import Sequence
from typing import NamedTuple

from fixedpage.color.spaces import ColorSpace
from fixedpage.color.srgb import RGB


class Color(NamedTuple):
    """`rgb` is always sRGB from 0 to 1. `space` and `components` keep the colour as it was given."""

    rgb: RGB
    alpha: float = 1.0
    space: ColorSpace | None = None
    components: tuple[float, ...] = ()

    @classmethod
    def of(cls, space: ColorSpace, components: Sequence[float], alpha: float = 1.0) -> "Color":
        """The colour with these components, one for each channel of `space`."""
        values = tuple(components)
        return cls(space.to_srgb(values), alpha, space, values)

    def with_alpha(self, alpha: float) -> "Color":
        return Color(self.rgb, alpha, self.space, self.components)

    def faded(self, factor: float) -> "Color":
        """This colour with its alpha multiplied by `factor`."""
        return Color(self.rgb, self.alpha * factor, self.space, self.components)

    @property
    def hex(self) -> str:
        """The sRGB value as "#rrggbb"."""
        return "#" + bytes(min(255, max(0, int(value * 255 + 0.5))) for value in self.rgb).hex()


BLACK = Color((0.0, 0.0, 0.0))
WHITE = Color((1.0, 1.0, 1.0))
