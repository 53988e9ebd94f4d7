"""What a `Page` and a `Document` give of their content, as plain values."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from fixedpage import model
from fixedpage.geometry import Rect
from fixedpage.limits import Limits
from fixedpage.pipeline.guard import guarded

if TYPE_CHECKING:
    from datetime import datetime

    from PIL.Image import Image

    from fixedpage.images import Bitmap
    from fixedpage.textlayout import blocks


@dataclass(frozen=True, slots=True)
class Word:
    """What stands between two spaces or line ends.

    Attributes:
        text: Its characters, in logical order.
        box: Where it is, in points from the top left of the page.
        font: The name of its font.
        size: The font size in points, as it appears on the page.
    """

    text: str
    box: Rect
    font: str
    size: float


@dataclass(frozen=True, slots=True)
class Cell:
    """A cell of a `Table`.

    Attributes:
        row: Its first row, from 0 within the part of the table that is on the page.
        column: Its first column, from 0. In a right-to-left table that is on the right.
        row_span: How many rows it takes up.
        column_span: How many columns it takes up.
        text: With a line feed between its lines. It is "" for an empty cell.
        box: Where it is, in points from the top left of the page.
    """

    row: int
    column: int
    row_span: int
    column_span: int
    text: str
    box: Rect


@dataclass(frozen=True, slots=True)
class Table:
    """A table, or the part of one that is on a page.

    Attributes:
        box: Where it is, in points from the top left of the page.
        rows: The texts of each row, header included, as `pandas.DataFrame` takes them. All rows are
            equally long. A cell that spans has its text at its top left, and "" in the rest.
        cells: Every cell with its spans, row by row, empty ones too.
        header_rows: How many of the first rows seem to be its header.
    """

    box: Rect
    rows: list[list[str]]
    cells: list[Cell] = field(repr=False)
    header_rows: int


@dataclass(frozen=True, slots=True)
class Link:
    """An area of a page that leads somewhere.

    Attributes:
        box: Where it is, in points from the top left of the page.
        text: The words in that area.
        uri: The address outside the document that it leads to, or None. It is as the document has it,
            and may have any scheme, so check it before you open it.
        page: The index from 0 of the page that it leads to, or None.
    """

    box: Rect
    text: str
    uri: str | None
    page: int | None


@dataclass(frozen=True, slots=True)
class PageImage:
    """An image where a page shows it.

    Attributes:
        box: The part of the page that it covers, in points from the top left.
        width: Of the whole image, in pixels.
        height: Likewise.
        description: Its alternative text, or None.
    """

    box: Rect
    width: int
    height: int
    description: str | None
    _bitmap: Bitmap = field(repr=False)
    _limits: Limits = field(repr=False, compare=False)

    def to_pillow(self) -> Image:
        """Decode the whole image as it is stored, neither turned nor clipped.

        Returns:
            A Pillow image in sRGB, in the mode L, RGB or RGBA.

        Raises:
            InputError: The image is broken.
        """
        with guarded(self._limits):
            return self._bitmap.pillow().copy()


@dataclass(frozen=True, slots=True)
class Bookmark:
    """An entry of a document's outline.

    Attributes:
        title: Its text.
        page: The index from 0 of the page that it leads to, or None.
        uri: The address outside the document that it leads to, or None.
        children: The entries under it.
    """

    title: str
    page: int | None
    uri: str | None
    children: list[Bookmark]


@dataclass(frozen=True, slots=True)
class Properties:
    """What a document says about itself. What it does not say is None.

    Attributes:
        title: Its title.
        author: Who wrote it.
        subject: What it is about.
        keywords: As one string.
        description: A summary.
        language: A tag such as "en-US".
        created: When it was made.
        modified: When it was last changed.
        application: The program that it was made in.
        producer: The program that wrote the file.
        other: Further properties by their names, such as "category" or "revision".
    """

    title: str | None
    author: str | None
    subject: str | None
    keywords: str | None
    description: str | None
    language: str | None
    created: datetime | None
    modified: datetime | None
    application: str | None
    producer: str | None
    other: Mapping[str, str]


def table_of(table: blocks.Table) -> Table:
    cells = [Cell(c.row, c.column, c.row_span, c.column_span, c.text, c.box) for c in table.cells]
    return Table(table.box, table.rows, cells, table.header_rows)


def page_and_uri(target: model.Target | None, document: model.Document) -> tuple[int | None, str | None]:
    if isinstance(target, model.NamedDestination):
        target = document.destinations.get(target.name)
    if isinstance(target, model.Destination):
        return target.page, None
    return None, target.address if target else None


def outline_of(bookmarks: Sequence[model.Bookmark], document: model.Document) -> list[Bookmark]:
    return [
        Bookmark(each.title, *page_and_uri(each.target, document), outline_of(each.children, document))
        for each in bookmarks
    ]


def properties_of(properties: model.Properties) -> Properties:
    stated = {
        name: getattr(properties, name) or None for name in Properties.__annotations__ if name != "other"
    }
    return Properties(**stated, other=dict(properties.other or {}))
