"""A typeface at a size."""

from __future__ import annotations

import os
from pathlib import Path

from fixedpage import fonts
from fixedpage.drawing import arguments
from fixedpage.drawing.arguments import Box
from fixedpage.drawing.typesetting import Typeface, typeset
from fixedpage.errors import UsageError
from fixedpage.fonts.matching import match_family
from fixedpage.pipeline.inputs import Input

_SUFFIXES = (".ttf", ".otf", ".ttc", ".otc", ".woff", ".woff2")


class Font:
    """A font file, as a path or bytes, or family names with commas between them, as in CSS.

    "sans-serif", "serif" and "monospace" come with fixedpage, and are the same on every machine.
    """

    def __init__(
        self,
        source: str | os.PathLike[str] | bytes = "sans-serif",
        size: float = 11.0,
        *,
        bold: bool = False,
        italic: bool = False,
    ) -> None:
        style = fonts.Style(700 if bold else 400, bool(italic))
        self._typeface = Typeface(_faces(source, style), style, arguments.positive("size", size))

    @property
    def size(self) -> float:
        return self._typeface.size

    def measure(self, text: str, *, width: float | None = None, line_height: float = 1.2) -> Box:
        """The box that `Canvas.text` would fill at 0, 0."""
        return typeset(text, self._typeface, width=width, line_height=line_height).box

    def __repr__(self) -> str:
        return f"<fixedpage.Font {self._typeface.faces[0].postscript_name} {self.size:g} pt>"


def _faces(source: object, style: fonts.Style) -> list[fonts.Font]:
    if isinstance(source, str) and not source.lower().endswith(_SUFFIXES):
        families = (name.strip().strip("'\"") for name in source.split(","))
        if found := [font for name in families if name and (font := match_family(name, style))]:
            return found
        raise UsageError(
            f"No font of the family {source!r} is installed. "
            'Give a font file, or add a family to fall back on, such as ", sans-serif".'
        )
    if not isinstance(source, str | os.PathLike | bytes):
        raise arguments.refusal("source", "a family name, or a font file as a path or bytes", source)
    with Input(source) as opened:
        name = "The font" if isinstance(source, bytes) else f"The font {Path(source)}"
        return [fonts.Font.load(opened.file.read(), name=name)]
