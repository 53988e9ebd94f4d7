"""Tesseract, used only to read one clean line at a time."""

import os
import unicodedata
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import tesserocr
from PIL.Image import Image

from fixedpage.errors import UsageError
from fixedpage.fonts import bidi

_JOINED_SCRIPTS = frozenset(
    {"ara", "asm", "ben", "bod", "fas", "hin", "mar", "nep", "pan", "pus", "san", "snd", "syr", "uig", "urd"}
)


class Guess(NamedTuple):
    """A word as the engine reads it."""

    text: str
    confidence: float
    """From 0 to 100."""
    left: float
    right: float


class Engine:
    """Not for several threads at once. What it reads does not depend on what it has read before."""

    def __init__(self, models: Sequence[Path]) -> None:
        folder = models[0].parent
        # Tesseract takes one folder, but a model's name may lead out of it.
        names = [os.path.relpath(model.with_suffix(""), folder) for model in models]
        settings = {"debug_file": os.devnull, "tessedit_do_invert": "0", "user_defined_dpi": "300"}
        try:
            self._api = tesserocr.PyTessBaseAPI(
                path=str(folder),
                lang="+".join(names),
                oem=tesserocr.OEM.LSTM_ONLY,
                variables=settings,
            )
            loaded = self._api.GetLoadedLanguages()
        except RuntimeError:
            loaded = []
        for name, model in zip(names, models, strict=True):
            if name not in loaded:
                raise UsageError(f"{model} is not a model for Tesseract 4 or later.")
        self.joins_letters = any(model.stem in _JOINED_SCRIPTS for model in models)
        """Whether a long stroke may run through a word, as in Arabic and Devanagari."""

    def read(self, line: Image, *, as_it_is: bool = False) -> list[Guess]:
        """The words in a gray picture of one line, from left to right, measured in pixels.

        Tesseract frames the line anew, which mostly helps, but can lose a short one. Not so `as_it_is`.
        """
        self._api.SetPageSegMode(tesserocr.PSM.RAW_LINE if as_it_is else tesserocr.PSM.SINGLE_LINE)
        self._api.SetImageBytes(line.tobytes(), line.width, line.height, 1, line.width)
        self._api.Recognize()
        guesses = []
        level, words = tesserocr.RIL.WORD, self._api.GetIterator()
        for word in tesserocr.iterate_level(words, level) if words else ():
            if not word.Empty(level) and (box := word.BoundingBox(level)):
                try:
                    text = "".join(word.GetUTF8Text(level).split())
                except RuntimeError:  # how tesserocr says that a word is blank
                    continue
                if text:
                    guesses.append(Guess(logical(text), word.Confidence(level), box[0], box[2]))
        if any(
            is_leftward(guess.text) for guess in guesses
        ):  # otherwise their order is surer than their boxes
            guesses.sort(key=lambda guess: guess.left + guess.right)
        return guesses


def is_leftward(text: str) -> bool:
    return any(unicodedata.bidirectional(character) in ("R", "AL") for character in text)


def logical(seen: str) -> str:
    """tesserocr spells every word from left to right. Reordering it as for display undoes that."""
    if not is_leftward(seen):
        return seen
    return "".join(seen[index] for index in bidi.visual_order(bidi.levels(seen, base_rtl=True)))
