"""Shows one line to the engine."""

import math
from typing import NamedTuple, Protocol

import numpy as np
from PIL.Image import Image

from fixedpage.geometry import Matrix, Rect
from fixedpage.limits import MAX_OCR_LINE_COLUMNS, MAX_OCR_PAGE_COLUMNS
from fixedpage.ocr.boxes import Boxes, Flags, Indices
from fixedpage.ocr.engine import Engine
from fixedpage.ocr.lines import Line
from fixedpage.ocr.plausibility import POSSIBLE, SURE
from fixedpage.ocr.words import Reading, Word, is_ideograph, matched

_ROWS = 48  # pixels
_ABOVE, _BELOW, _BESIDE = 0.2, 0.38, 0.4  # margins, in ascents
_OVERHEAD = 100  # what each call of the engine costs, in columns
_SHORT = 12  # marks
_LIKE_A_BULLET = frozenset("oO0QDeaBms@®©«»*+¢°=")


class Marks(Protocol):
    """Pieces of ink, each of which may be a letter or part of one."""

    boxes: Boxes
    """In page space."""

    def draw(self, marks: Indices, to_pixels: Matrix, size: tuple[int, int]) -> Image:
        """These marks alone, black on white."""

    def is_legible(self, line: Line) -> bool:
        """Whether a line is worth showing to the engine."""

    def is_on_plain_ground(self, line: Line) -> bool:
        """Whether it stands so clear that a few characters of it may be believed."""


class Strip(NamedTuple):
    """A line with its margins, at the size that the engine reads best."""

    box: Rect
    """In the frame of the line."""
    to_pixels: Matrix
    """From page space."""
    size: tuple[int, int]

    @staticmethod
    def of(line: Line) -> "Strip":
        ascent = max(line.ascent, line.box.height / 2)
        top = min(line.baseline - ascent * (1 + _ABOVE), line.box.y0)
        bottom = max(line.baseline + ascent * _BELOW, line.box.y1)
        box = Rect(line.box.x0 - ascent * _BESIDE, top, line.box.x1 + ascent * _BESIDE, bottom)
        scale = _ROWS / box.height
        to_box = Matrix.rotation(-line.angle).then(Matrix.translation(-box.x0, -box.y0))
        return Strip(box, to_box.then(Matrix.scaling(scale)), (math.ceil(box.width * scale), _ROWS))

    def crop(self, image: Image, box: Rect) -> Image:
        """What a picture of the strip has in this part of the line's frame."""
        x0, y0, x1, y1 = map(round, box.transformed(Matrix.between(self.box, Rect(0, 0, *self.size))))
        return image.crop((x0, y0, max(x1, x0 + 1), max(y1, y0 + 1)))


class LineReader:
    """Reads the lines of one page, for as long as its budget lasts."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self.columns = 0
        """The cost so far: the total width of what the engine was shown."""
        self.has_skipped = False
        """Whether a line was left unread for its cost."""

    def read(self, marks: Marks, line: Line) -> Reading:
        """Footnote marks and exponents are read apart. In their line they would pass for quotes."""
        raised: list[Word] = []
        is_level = np.ones(len(line.marks), bool)
        for run in line.superscripts:
            reading = self._read(marks, line.part(run))
            if reading.text.isdecimal() and reading.confidence >= SURE:
                letters = [letter for word in reading.words for letter in word.letters]
                raised.append(Word(reading.text, reading.confidence, letters, is_raised=True))
                is_level[run] = False
        reading = self._read(marks, line.part(is_level) if raised else line)
        if not raised:
            return reading
        if any(map(is_ideograph, reading.text)):  # they were strokes of its characters
            return self._read(marks, line)
        return Reading(line, sorted(reading.words + raised, key=lambda word: word.box.x0))

    def _read(self, marks: Marks, line: Line) -> Reading:
        strip, best = Strip.of(line), Reading(line, [])
        if strip.size[0] > MAX_OCR_LINE_COLUMNS or self.columns >= MAX_OCR_PAGE_COLUMNS:
            self.has_skipped = True
            return best
        image = marks.draw(line.marks, strip.to_pixels, strip.size)
        start, scale = strip.box.x0, strip.box.height / _ROWS
        for as_it_is in (False, True):
            self.columns += image.width + _OVERHEAD
            guesses = [
                guess._replace(left=start + guess.left * scale, right=start + guess.right * scale)
                for guess in self._engine.read(image, as_it_is=as_it_is)
            ]
            reading = matched(line, guesses)
            if not best.words or reading.confidence > best.confidence:
                best = reading
            if best.confidence >= SURE or (best.words and len(line.marks) > _SHORT):
                break
        for word in best.words:
            if len(word.letters) == 1 and _LIKE_A_BULLET.issuperset(word.text):
                word.text = _bullet(np.asarray(strip.crop(image, word.box)) < 192) or word.text
            elif "|" in word.text and word.is_spelled_out:
                word.text = _without_false_bars(word, line)
                word.confidence = max(word.confidence, POSSIBLE)
        return best


def _without_false_bars(word: Word, line: Line) -> str:
    """A plain I or l is often read as a bar, but a bar reaches below the baseline."""
    text = ""
    for character, letter in zip(word.text, word.letters, strict=True):
        if character == "|" and abs(letter.box.y1 - line.baseline) < line.ascent / 10:
            character = "l" if text[-1:].islower() else "I"
        text += character
    return text


def _bullet(is_ink: Flags) -> str | None:
    """A disc, a square or a box to tick. The engine knows none of them, and would name a letter."""
    height, width = is_ink.shape
    if not 0.75 < width / height < 1.33 or height < 6:
        return None
    if is_ink[height // 4 : -(height // 4), width // 4 : -(width // 4)].all():
        return "•"
    edge = max(height // 8, 2)
    sides = is_ink[:edge], is_ink[-edge:], is_ink.T[:edge], is_ink.T[-edge:]
    is_square = all(side.any(axis=0).mean() > 0.82 for side in sides)
    return "☐" if is_square and not is_ink[height // 2, width // 2] else None
