"""A document whose pages have the words that its source lacks."""

import pickle
import zlib
from collections.abc import Container, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path

import numpy as np

from fixedpage import budget
from fixedpage.compose.view import DocumentView
from fixedpage.errors import Log
from fixedpage.geometry import IDENTITY, Matrix
from fixedpage.limits import OCR_STEPS_PER_PAGE, Limits
from fixedpage.model import Document, Glyphs, Group, Node, Page
from fixedpage.model.context import Rasterizer
from fixedpage.model.traversal import placed_nodes, unknown_runs
from fixedpage.ocr.content import is_unknown
from fixedpage.ocr.coverage import Coverage
from fixedpage.ocr.engine import Engine
from fixedpage.ocr.page import recognize
from fixedpage.ocr.text_layer import text_layer

_RESOLVED = 0.75  # the share of a run's glyphs that must have been read


class Recognizer:
    """Recognises the pages of one document, each of them once."""

    def __init__(self, models: Sequence[Path], rasterize: Rasterizer, log: Log, limits: Limits) -> None:
        self.packed_layers: dict[int, bytes] = {}
        """By page index, its invisible text, packed to be kept or sent. Other processes' may be added."""
        self._models = models
        self._rasterize = rasterize
        self._log = log
        self._limits = limits

    @cached_property
    def _engine(self) -> Engine:
        return Engine(self._models)

    def packed_layer(self, page: Page, index: int) -> bytes:
        if index not in self.packed_layers:
            # The caller has asked for this work, so each page has a budget apart from the document's.
            with (
                budget.free_of_charge(),
                budget.budgeted(budget.Budget(self._limits.work + OCR_STEPS_PER_PAGE)),
            ):
                readings, is_complete = recognize(page, self._engine, self._rasterize)
                packed = zlib.compress(pickle.dumps(text_layer(readings)), level=1)
            if not is_complete:
                self._log.warn(f"Page {index + 1} is too large or intricate for all text to be recognised.")
            self.packed_layers[index] = packed
        return self.packed_layers[index]


class RecognizedDocument(DocumentView):
    """Its pages at `indices` are recognised when they are first loaded. The others stay as they are."""

    def __init__(self, source: Document, recognizer: Recognizer, indices: Container[int]) -> None:
        super().__init__(source)
        self._recognizer = recognizer
        self._indices = indices

    def page(self, index: int) -> Page:
        page = self.source.page(index)
        if index not in self._indices:
            return page
        layer: list[Node] = pickle.loads(zlib.decompress(self._recognizer.packed_layer(page, index)))
        if not layer:
            return page
        children = page.children
        if any(unknown_runs(children)):
            places = [
                (run.box(), matrix) for run, matrix, _ in placed_nodes(layer) if isinstance(run, Glyphs)
            ]
            children = _resolved(children, IDENTITY, Coverage(page.rect, places))
        return replace(page, children=[*children, *layer])


def _resolved(nodes: Sequence[Node], matrix: Matrix, recognized: Coverage) -> list[Node]:
    """The nodes, in which glyphs of unknown meaning that have been read leave their text to the new runs."""
    result = []
    for node in nodes:
        if isinstance(node, Group):
            inner = node.transform.then(matrix) if node.transform else matrix
            node = replace(node, children=_resolved(node.children, inner, recognized))
        elif isinstance(node, Glyphs) and is_unknown(node) and _is_covered(node, matrix, recognized):
            node = replace(node, texts=[""] * len(node.ids), recognized=True)
        result.append(node)
    return result


def _is_covered(run: Glyphs, matrix: Matrix, recognized: Coverage) -> bool:
    boxes = []
    for glyph, (x, y) in zip(run.ids, run.origins(), strict=True):
        if box := run.font.outline(glyph).bounds():
            boxes.append(box.transformed(run.glyph_matrix()._replace(e=x, f=y).then(matrix)))
    return bool(boxes) and recognized.share(np.array(boxes), run.size * matrix.stretch) >= _RESOLVED
