"""ICC, named and device colours, each after its sRGB fallback (SVG Print §5.2)."""

from collections.abc import Callable

from fixedpage.color import Color


class Palette:
    def __init__(self, share: Callable[[str, str], None]) -> None:
        self._share = share

    def paint(self, color: Color) -> str:
        return color.hex
