"""Reads the lines among marks, in whichever direction they run, and keeps what is text."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from fixedpage.geometry import Matrix
from fixedpage.limits import MAX_OCR_FRUITLESS_COLUMNS, MAX_OCR_SLANTED_MARKS
from fixedpage.ocr import plausibility
from fixedpage.ocr.boxes import Flags, heights, upright
from fixedpage.ocr.coverage import Coverage
from fixedpage.ocr.line_reader import LineReader, Marks
from fixedpage.ocr.lines import Line, find_lines, main_angle
from fixedpage.ocr.voting import Ballot
from fixedpage.ocr.words import Reading

_LONG = 3  # marks. A shorter line does not show its direction.
_PHRASE = 6
_FURTHER_ANGLES = 2
_SAME_ANGLE = 5  # degrees
_BESIDE = 8  # heights of a line
_CLEARLY_BETTER = 15  # in confidence
_COVERED_LINE, _COVERED_WORD = 0.8, 1 / 3  # shares of their marks


class Habits:
    """What the lines that were read so far say about the rest of the page."""

    def __init__(self) -> None:
        self.characters: Counter[int] = Counter()
        """By the nearest quarter turn."""
        self.ascents: set[float] = set()

    def learn(self, reading: Reading) -> None:
        self.characters[_quarter(reading.line.angle)] += len(reading.text)
        self.ascents.add(round(reading.line.ascent, 1))


class Reader:
    """Reads one set of marks. A line that is read takes its marks, and the rest are lined up again."""

    def __init__(
        self,
        marks: Marks,
        lines: LineReader,
        coverage: Coverage,
        habits: Habits,
        ballot: Ballot | None = None,
    ) -> None:
        self._marks = marks
        self._line_reader = lines
        self._coverage = coverage
        self._habits = habits
        self._ballot = ballot
        self._is_free = np.ones(len(marks.boxes), bool)
        self._tried: dict[tuple[bytes, float], Reading] = {}
        self._readings: list[Reading] = []

    def read(self) -> list[Reading]:
        """The text among the marks that the page does not have yet."""
        if not self._is_free.any():
            return []
        first = main_angle(self._marks.boxes)
        angles = [first, first + 90]
        self._read_lines(first, is_main=True)
        self._read_lines(first + 90)
        for _ in range(_FURTHER_ANGLES):
            if not _LONG <= self._is_free.sum() <= MAX_OCR_SLANTED_MARKS:
                break
            angle = main_angle(self._marks.boxes[self._is_free])
            if any(abs((angle - tried + 90) % 180 - 90) < _SAME_ANGLE for tried in angles):
                break
            angles.append(angle)
            self._read_lines(angle)
        self._read_scraps(angles)
        if self._ballot:
            for reading in self._readings:
                self._ballot.correct(reading)
        return self._readings

    def _lines(self, chosen: Flags, angle: float, fewest_marks: int) -> Iterator[Line]:
        """The lines that are still to be read. After many failures, only those that look most like text."""
        patience = MAX_OCR_FRUITLESS_COLUMNS
        for line in find_lines(self._marks.boxes, np.flatnonzero(chosen), angle, fewest_marks):
            if patience < 0 and not (len(line.marks) >= _PHRASE and self._marks.is_on_plain_ground(line)):
                continue
            if self._coverage.share(self._marks.boxes[line.marks], line.box.height) >= _COVERED_LINE:
                self._is_free[line.marks] = False
            elif self._marks.is_legible(line):
                before = self._line_reader.columns
                yield line
                cost = self._line_reader.columns - before
                is_read = not self._is_free[line.marks[0]]
                patience += cost if is_read else -cost

    def _read_lines(self, angle: float, *, is_main: bool = False) -> None:
        for line in self._lines(self._is_free, angle, _LONG):
            if not (is_main or line.is_tight):
                continue
            reading = self._read_either_way(line)
            if plausibility.is_phrase(reading) or (
                plausibility.is_text(reading) and self._marks.is_on_plain_ground(line)
            ):
                self._habits.learn(reading)
                self._accept(reading)

    def _read_scraps(self, angles: list[float]) -> None:
        """Page numbers, labels and cells, which are believed only if they are like the page's other text."""
        ascents = self._habits.ascents
        if not ascents:
            return
        usual = self._habits.characters.most_common(1)[0][0]
        turns = [angle + half for angle in angles for half in (0, 180)]
        angle = next(turn for turn in [*turns, usual] if _quarter(turn) == usual)
        is_small = heights(upright(self._marks.boxes, angle)) < 2 * max(ascents)
        for line in self._lines(self._is_free & is_small, angle, fewest_marks=1):
            if plausibility.has_known_size(line, ascents) and self._marks.is_on_plain_ground(line):
                reading = self._read(line)
                if self._ballot and reading.confidence < plausibility.SURE:
                    self._ballot.correct(reading)
                characters = self._habits.characters.total()
                if plausibility.is_scrap_of_text(reading, characters, self._is_beside_text(line)):
                    self._accept(reading)

    def _is_beside_text(self, line: Line) -> bool:
        """Whether the page has text on the same baseline, as in a justified line or a table's row."""
        box = line.box
        steps = np.arange(1, _BESIDE) * box.height
        xs = np.concatenate([box.x0 - steps, box.x1 + steps])
        y, to_page = line.baseline - line.ascent / 2, Matrix.rotation(line.angle)
        points = np.array([to_page.apply(x, y) for x in xs])
        return self._coverage.share(np.hstack([points, points]), box.height) > 0

    def _accept(self, reading: Reading) -> None:
        """Keep the words that the page does not have yet."""
        line = reading.line
        words = [
            word
            for word in reading.words
            if self._coverage.share(self._marks.boxes[word.marks], line.box.height) < _COVERED_WORD
        ]
        self._is_free[line.marks] = False
        self._readings.append(Reading(line, words))
        for box, to_page in self._readings[-1].places():
            self._coverage.add(box, to_page)
        if self._ballot:
            self._ballot.count(reading)

    def _read_either_way(self, line: Line) -> Reading:
        turned = Line.of(self._marks.boxes, line.marks, line.angle + 180)
        counts = self._habits.characters
        lead = counts[_quarter(line.angle)] - counts[_quarter(turned.angle)]
        if lead < 0:
            line, turned = turned, line
        likely = self._read(line)
        if likely.confidence >= plausibility.SURE or (lead and len(line.marks) < 2 * _LONG):
            return likely
        unlikely = self._read(turned)
        if unlikely.confidence > likely.confidence + _CLEARLY_BETTER and plausibility.is_text(unlikely):
            return unlikely
        return likely

    def _read(self, line: Line) -> Reading:
        key = line.marks.tobytes(), line.angle
        if key not in self._tried:
            self._tried[key] = self._line_reader.read(self._marks, line)
        return self._tried[key]


def _quarter(angle: float) -> int:
    return round(angle / 90) % 4 * 90
