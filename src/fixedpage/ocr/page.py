"""Recognises the words that one page lacks."""

import math
from typing import NamedTuple

import numpy as np

from fixedpage.geometry import Matrix, Rect
from fixedpage.limits import MAX_OCR_PIXELS, MAX_OCR_SIDE
from fixedpage.model import Group, Page
from fixedpage.model.context import Rasterizer
from fixedpage.ocr import plausibility
from fixedpage.ocr.content import Content
from fixedpage.ocr.coverage import Coverage
from fixedpage.ocr.engine import Engine
from fixedpage.ocr.line_reader import LineReader, Strip
from fixedpage.ocr.pictures import Picture, find_blots
from fixedpage.ocr.reader import Habits, Reader
from fixedpage.ocr.shapes import Shapes
from fixedpage.ocr.spacing import respace
from fixedpage.ocr.voting import Ballot
from fixedpage.ocr.words import Reading

_MARGIN = 4.0  # points of paper around the ink
_LOWEST_DPI, _DPI, _HIGHEST_DPI = 140, 300, 600
_ORDINARY_PIXELS = 9_000_000  # A4 at 300 dpi
_HEADLINE_REDUCTION = 4
_LEAST_LIKENESS = 0.25  # a correlation


class Recognition(NamedTuple):
    readings: list[Reading]
    is_complete: bool
    """False if part of the page was too large or intricate to be read."""


def recognize(page: Page, engine: Engine, rasterize: Rasterizer) -> Recognition:
    content = Content(page)
    if not content.area:
        return Recognition([], True)
    area = content.area.padded(_MARGIN)
    shapes = Shapes(content.outlines, page.rect, rasterize)
    if not content.has_pictures and shapes.is_complete and len(shapes.boxes) < 2:
        return Recognition([], True)
    coverage, lines, habits = Coverage(area, content.texts), LineReader(engine), Habits()
    picture = _picture(content, area, rasterize)

    readings = Reader(shapes, lines, coverage, habits, Ballot(shapes)).read()
    for reading in readings:
        _drop_hidden_words(reading, shapes, picture)
    # What was hidden must not keep what hides it from being read.
    coverage = Coverage(area, content.texts + [place for reading in readings for place in reading.places()])

    dpi = 72 / picture.to_page.a
    is_complete = dpi >= min(content.image_dpi, _LOWEST_DPI)
    for each in (picture, picture.reduced(_HEADLINE_REDUCTION)):
        for blots in find_blots(each, has_rules=not engine.joins_letters):
            readings += Reader(blots, lines, coverage, habits).read()
            is_complete = is_complete and blots.is_complete

    for reading in readings:
        respace(reading)
        reading.words = plausibility.trimmed(reading.words)
    return Recognition([each for each in readings if each.words], is_complete and not lines.has_skipped)


def _picture(content: Content, area: Rect, rasterize: Rasterizer) -> Picture:
    """The page as it looks without its text. Images that are cut into strips are whole here."""

    def fitting(pixels: int) -> float:
        return math.sqrt(pixels / (area.width * area.height))

    sharpest = min(content.image_dpi / 72, _HIGHEST_DPI / 72, fitting(_ORDINARY_PIXELS))
    largest = min(fitting(MAX_OCR_PIXELS), MAX_OCR_SIDE / max(area.width, area.height))
    scale = min(max(_DPI / 72, sharpest), largest)
    to_page = Matrix.scaling(1 / scale).then(Matrix.translation(area.x0, area.y0))
    size = math.ceil(area.width * scale), math.ceil(area.height * scale)
    shown = Group(content.without_text, to_page.inverse(), content.page_outline)
    return Picture(rasterize(Page(*size, [shown]), 72).pillow(), to_page)


def _drop_hidden_words(reading: Reading, shapes: Shapes, picture: Picture) -> None:
    """Shapes that are clipped away, painted over or the colour of their ground are not on the page."""
    strip = Strip.of(reading.line)
    alone = shapes.draw(reading.line.marks, strip.to_pixels, strip.size)
    seen = picture.view(strip.to_pixels, strip.size)
    shown = []
    for word in reading.words:
        box = word.box.padded(strip.box.height / 16)
        expected = np.asarray(strip.crop(alone, box), float).ravel()
        channels = np.asarray(strip.crop(seen, box), float).reshape(len(expected), -1)
        expected, channels = expected - expected.mean(), channels - channels.mean(axis=0)
        spreads = np.linalg.norm(expected) * np.linalg.norm(channels, axis=0)
        if (np.abs(expected @ channels) > _LEAST_LIKENESS * spreads + 1).any():
            shown.append(word)
    reading.words = shown
