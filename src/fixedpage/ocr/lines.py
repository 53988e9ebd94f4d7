"""Finding lines of text among marks, from their boxes alone."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fixedpage.geometry import Rect
from fixedpage.ocr.boxes import (
    Boxes,
    Flags,
    Indices,
    Numbers,
    around,
    around_each,
    centers,
    cheapest,
    connected,
    heights,
    members,
    overlapping,
    upright,
    widths,
)

# Lengths are in heights of the mark or the line that they concern.
_LETTER_GAP = 1.0
_WORD_GAP = 1.3
_HEIGHT_RATIO = 2.2  # of a bracket to a small letter
_LINE_TO_MARK = 1.45
_SMALLEST_SIGN = 0.06
_ACCENT_REACH = 0.35
_LONGEST_DASH = 2.0
_TIGHT_GAP = 0.33
_LARGEST_DOT = 2.6  # points
_LEADER_GAP = 5.5
_LEADER_DOTS = 5
_JOINING_ROUNDS = 3
_LOWEST_LINE = 2.0  # points
_MARKS_FOR_A_SLOPE = 15
_STEEPEST_WARP = 5.0  # degrees


@dataclass
class Line:
    """Marks that follow each other. Its frame is page space turned so that it runs to the right."""

    marks: Indices
    """From left to right."""
    boxes: Boxes
    """Of those marks, in its frame."""
    angle: float

    @staticmethod
    def of(all_boxes: Boxes, marks: Indices, angle: float) -> "Line":
        boxes = upright(all_boxes[marks], angle)
        order = np.argsort(centers(boxes)[:, 0], kind="stable")
        return Line(marks[order], boxes[order], angle % 360)

    @cached_property
    def box(self) -> Rect:
        return around(self.boxes)

    @cached_property
    def body(self) -> Boxes:
        """The boxes without those of dots, dashes and accents."""
        sizes = heights(self.boxes)
        return self.boxes[sizes >= 0.45 * _quantile(sizes, 0.9)]

    @cached_property
    def baseline(self) -> float:
        return _quantile(self.body[:, 3], 0.35)

    @cached_property
    def ascent(self) -> float:
        """How far its tall letters rise above the baseline."""
        return self.baseline - _quantile(self.body[:, 1], 0.08)

    def part(self, chosen: Flags | Indices) -> "Line":
        return Line(self.marks[chosen], self.boxes[chosen], self.angle)

    @property
    def superscripts(self) -> list[Indices]:
        """The positions of each run of small raised marks. Quotes are smaller still."""
        rise, size = self.baseline - self.boxes[:, 3], heights(self.boxes)
        is_raised = (rise > 0.3 * self.ascent) & (size > 0.5 * self.ascent) & (size < 0.85 * self.ascent)
        raised = np.flatnonzero(is_raised & (widths(self.boxes) < 2 * size))
        return np.split(raised, np.flatnonzero(np.diff(raised) > 1) + 1) if len(raised) else []

    @property
    def is_tight(self) -> bool:
        """Whether its marks stand as close as the letters of a word, unlike those of a column."""
        gaps = self.boxes[1:, 0] - self.boxes[:-1, 2]
        return _quantile(gaps, 0.5) < _TIGHT_GAP * self.ascent


def _quantile(values: Numbers, share: float) -> float:
    """For a few values this is many times as quick as numpy's."""
    return float(sorted(values.tolist())[int(share * len(values))])


def main_angle(boxes: Boxes) -> float:
    """The angle at which most marks are lined up, from -45 to 135 degrees. They may be upside down."""
    points, size = centers(boxes), float(np.median(np.maximum(widths(boxes), heights(boxes))))
    one, other = overlapping(boxes + np.array([-size, -size, size, size]), boxes)
    one, other = one[one != other], other[one != other]
    if not len(one):
        return 0.0
    steps = points[other] - points[one]
    steps = steps[cheapest(one, np.hypot(*steps.T))]
    # A letter's nearest neighbour is mostly in its word. With angles doubled, left and right count alike.
    doubled = np.exp(2j * np.arctan2(steps[:, 1], steps[:, 0])).sum()
    rough = round(math.degrees(np.angle(doubled)) / 2)

    def sharpness(angle: float) -> float:
        depths = points @ [-math.sin(math.radians(angle)), math.cos(math.radians(angle))]
        rows = np.unique(np.floor(depths / size * 3), return_counts=True)[1]
        return float((rows**2).sum())

    best = max((rough + step / 5 for step in range(-60, 61)), key=sharpness)
    quarter = round(best / 90) * 90
    if sharpness(best) < 1.25 * sharpness(quarter):
        best = quarter
    return (best + 45) % 180 - 45


def find_lines(all_boxes: Boxes, marks: Indices, angle: float, fewest_marks: int) -> list[Line]:
    """The lines that these marks make at this angle, those with the most marks first."""
    boxes = upright(all_boxes[marks], angle)
    is_kept = ~_are_leaders(boxes)
    marks, boxes = marks[is_kept], boxes[is_kept]
    labels = _chains(boxes, _LETTER_GAP)
    for _ in range(_JOINING_ROUNDS):
        labels = _joined(boxes, labels)[labels]
    is_legible = heights(around_each(boxes, labels)) >= _LOWEST_LINE
    lines = []
    for line, is_wanted in zip(members(labels), is_legible, strict=True):
        if is_wanted and len(line) >= fewest_marks:
            lines.append(_straightened(all_boxes, Line.of(all_boxes, marks[line], angle)))
    return sorted(lines, key=lambda line: -len(line.marks))


def _chains(boxes: Boxes, widest_gap: float) -> Indices:
    """Labels that join each mark to its nearest neighbour on the right, if they are level and alike."""
    size, middle = heights(boxes), centers(boxes)
    ahead = np.column_stack([middle[:, 0], boxes[:, 1], boxes[:, 2] + widest_gap * size, boxes[:, 3]])
    left, right = overlapping(ahead, boxes)
    lower, higher = np.minimum(size[left], size[right]), np.maximum(size[left], size[right])
    shared = np.minimum(boxes[left, 3], boxes[right, 3]) - np.maximum(boxes[left, 1], boxes[right, 1])
    fits = (middle[right, 0] > middle[left, 0]) & (higher <= _HEIGHT_RATIO * lower) & (shared >= 0.6 * lower)
    left, right = left[fits], right[fits]
    costs = boxes[right, 0] - boxes[left, 2] + np.abs(middle[right, 1] - middle[left, 1])
    mutual = np.intersect1d(cheapest(left, costs), cheapest(right, costs))
    return connected(len(boxes), left[mutual], right[mutual])


def _joined(boxes: Boxes, labels: Indices) -> Indices:
    """Labels that join each chain to a higher one: as its next word, or its dots, accents and commas."""
    chains, counts = around_each(boxes, labels), np.bincount(labels)
    tallest = np.zeros(len(chains))
    np.maximum.at(tallest, labels, heights(boxes))
    # Measured by its marks, a chain cannot swell by what it takes in, and then take in more.
    size = np.clip(heights(chains), 1e-9, _LINE_TO_MARK * tallest)
    length, middle = widths(chains), centers(chains)[:, 1]
    reach = np.outer(size, [-_WORD_GAP, -_ACCENT_REACH, _WORD_GAP, _ACCENT_REACH])
    guest, host = overlapping(chains, chains + reach)
    # From here on, each guest is measured in heights of its host.
    gap = np.maximum(chains[guest, 0] - chains[host, 2], chains[host, 0] - chains[guest, 2]) / size[host]
    offset = np.abs(middle[guest] - middle[host]) / size[host]
    height, width = size[guest] / size[host], length[guest] / size[host]

    is_lower = (height < 1) | ((height == 1) & (guest > host))
    is_word = (height > 1 / _HEIGHT_RATIO) & (offset < 0.3)
    # A drop cap or a drawing is no host for the lines beside it.
    is_word &= (length[host] > 1.5 * size[host]) | (height > 0.55)
    is_sign = (height < 0.7) & (width < _LONGEST_DASH) & (gap < 0.6) & (offset < 0.5 + _ACCENT_REACH)
    is_sign &= np.maximum(height, width) > _SMALLEST_SIGN
    is_part = (gap < -0.9 * width) & (offset < 0.45) & (height > 0.12)  # as of a Chinese character
    is_small_print = (counts[guest] > 2) & (height < 1 / 3) & (width > 2 * height)
    fits = is_lower & (is_word | is_sign | is_part) & ~is_small_print

    costs = (offset + np.maximum(gap, 0) / 4 + 0.1) * size[host]
    guest, host, costs, is_word = guest[fits], host[fits], costs[fits], is_word[fits]
    chosen = np.union1d(cheapest(guest, costs), np.flatnonzero(is_word))
    return connected(len(chains), guest[chosen], host[chosen])


def _are_leaders(boxes: Boxes) -> Flags:
    """Which marks are in a row of evenly spaced dots. The engine would take those for letters."""
    dots = np.flatnonzero(np.maximum(widths(boxes), heights(boxes)) <= _LARGEST_DOT)
    found = np.zeros(len(boxes), bool)
    for chain in members(_chains(boxes[dots], _LEADER_GAP)):
        if len(chain) >= _LEADER_DOTS:
            row = boxes[dots[chain]]
            steps = np.diff(np.sort(centers(row)[:, 0]))
            usual = _quantile(steps, 0.5)
            is_even = np.mean(np.abs(steps - usual) < 0.2 * usual) > 0.7
            found[dots[chain]] = is_even and usual > 1.5 * _quantile(widths(row), 0.5)
    return found


def _straightened(all_boxes: Boxes, line: Line) -> Line:
    """The line at an angle of its own, if it climbs or falls as on a warped page."""
    if len(line.marks) < _MARKS_FOR_A_SLOPE or len(line.body) < _MARKS_FOR_A_SLOPE:
        return line
    third = len(line.body) // 3
    start, end = np.median(line.body[:third], axis=0), np.median(line.body[-third:], axis=0)
    top_fall, fall = end[1] - start[1], end[3] - start[3]
    if top_fall * fall <= 0 or min(abs(top_fall), abs(fall)) < 0.12 * line.box.height:
        return line
    slope = math.degrees(math.atan2(fall, end[0] - start[0]))
    return Line.of(all_boxes, line.marks, line.angle + slope) if abs(slope) < _STEEPEST_WARP else line
