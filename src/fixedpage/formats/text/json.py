"""JSON: pages, lines, words and tables with their boxes."""

from __future__ import annotations

import json
from collections.abc import Iterable
from typing import BinaryIO

from fixedpage.formats.text.pages import read_pages
from fixedpage.model import Document, Page, WriteContext
from fixedpage.textlayout.blocks import Cell, Line, PageLayout, Passage, Table, Word
from fixedpage.textlayout.layout import layout_of


def write_json(document: Document, out: BinaryIO, context: WriteContext) -> None:
    """One object in UTF-8, with each page on a line of its own."""
    out.write(b'{"pages": [')
    for data in read_pages(document, context, _encoded):
        out.write(data)
    out.write(b"\n]}\n")


def _encoded(index: int, page: Page, passages: list[Passage]) -> bytes:
    text = json.dumps(_page(index, layout_of(page, passages)), ensure_ascii=False)
    return ((",\n" if index else "\n") + text).encode()


def _page(index: int, layout: PageLayout) -> dict[str, object]:
    return {
        "number": index + 1,
        "width": round(layout.width, 2),
        "height": round(layout.height, 2),
        "has_text": bool(layout.blocks),
        "blocks": [{"role": block.role, "box": _rounded(block.box)} for block in layout.blocks],
        "lines": [_line(line, number) for number, block in enumerate(layout.blocks) for line in block.lines],
        "tables": [_table(table) for table in layout.tables],
    }


def _table(table: Table) -> dict[str, object]:
    return {"box": _rounded(table.box), "cells": [_cell(cell) for cell in table.cells]}


def _cell(cell: Cell) -> dict[str, object]:
    return {
        "row": cell.row,
        "column": cell.column,
        "row_span": cell.row_span,
        "column_span": cell.column_span,
        "text": cell.text,
        "box": _rounded(cell.box),
    }


def _line(line: Line, block: int) -> dict[str, object]:
    return {
        "text": line.text,
        "box": _rounded(line.box),
        "block": block,
        "rtl": line.rtl,
        "angle": line.angle,
        "words": [_word(word) for word in line.words],
    }


def _word(word: Word) -> dict[str, object]:
    entries = {"text": word.text, "box": _rounded(word.box), "font": word.font, "size": round(word.size, 2)}
    return entries | {"recognized": True} if word.recognized else entries


def _rounded(numbers: Iterable[float]) -> list[float]:
    return [round(number, 2) + 0.0 for number in numbers]
