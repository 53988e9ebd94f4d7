"""Putting pages on sheets of paper: as their print settings ask (XPS §10.3.4), or to fit a given size."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial
from itertools import groupby, product

from fixedpage.errors import Log
from fixedpage.geometry import IDENTITY, Matrix, Rect
from fixedpage.imposition.paper import POINTS_PER_MICRON, Size, named_size, paper_size
from fixedpage.imposition.rendering_intent import WithRenderingIntents
from fixedpage.imposition.sheets import Placement, Sheet, Sheets
from fixedpage.limits import MAX_PAGES_PER_SHEET
from fixedpage.model import Document, PrintSettings

_JOB_N_UP, _DOCUMENT_N_UP = "JobNUpAllDocumentsContiguously", "DocumentNUp"

# The box of the page that each option fits, and whether into the imageable area or the whole medium.
_FITS = {
    "FitApplicationBleedSizeToPageImageableSize": ("bleed_box", True),
    "FitApplicationContentSizeToPageImageableSize": ("content_box", True),
    "FitApplicationMediaSizeToPageImageableSize": (None, True),
    "FitApplicationMediaSizeToPageMediaSize": (None, False),
}
# The properties that give each custom option's percentages, across and down.
_CUSTOM = {"Custom": ("ScaleWidth", "ScaleHeight"), "CustomSquare": ("Scale", "Scale")}

# The share of the spare room that goes to the left, and to the top.
_CENTER = (0.5, 0.5)
_ALIGNMENTS = {
    "TopLeft": (0.0, 0.0),
    "TopCenter": (0.5, 0.0),
    "TopRight": (1.0, 0.0),
    "LeftCenter": (0.0, 0.5),
    "Center": _CENTER,
    "RightCenter": (1.0, 0.5),
    "BottomLeft": (0.0, 1.0),
    "BottomCenter": (0.5, 1.0),
    "BottomRight": (1.0, 1.0),
}


def fit_to_paper(document: Document, paper: str) -> Document:
    """Each page scaled to fit a sheet, and centred. A named paper turns to lie as the page does."""
    size, turns = paper_size(paper), named_size(paper) is not None

    def arrange(index: int) -> Sheet:
        page = Rect(0.0, 0.0, *document.page_size(index))
        sheet = Rect(0.0, 0.0, *(size[::-1] if turns and page.width > page.height else size))
        matrix = _fitted(page, sheet)
        return Sheet(sheet.width, sheet.height, [Placement(index, matrix, page.transformed(matrix))])

    pages = [range(index, index + 1) for index in range(document.page_count)]
    return Sheets(document, pages, lambda indices: arrange(indices[0]))


def print_layout(document: Document, log: Log) -> Document:
    """The sheets that a printer would make, given the medium, orientation, scaling and N-up asked for."""
    pages = list(_pages_by_sheet(document, log))
    return Sheets(WithRenderingIntents(document), pages, partial(_arranged, document, log), log)


def _pages_by_sheet(document: Document, log: Log) -> Iterator[range]:
    def run(index: int) -> tuple[int, str, int | None]:
        settings = document.print_settings(index)
        scope = None if _n_up(settings) == _JOB_N_UP else settings.document
        return settings.pages_per_sheet, _direction(settings), scope

    for (count, _, _), group in groupby(range(document.page_count), run):
        if count > MAX_PAGES_PER_SHEET:
            log.warn(f"{count} pages on a sheet are too many; {MAX_PAGES_PER_SHEET} were put on each.")
        indices, count = list(group), _per_sheet(count)
        for start in indices[::count]:
            yield range(start, min(start + count, indices[-1] + 1))


def _per_sheet(count: int) -> int:
    return min(max(count, 1), MAX_PAGES_PER_SHEET)


def _number(settings: PrintSettings, *names: str) -> float | None:
    """The first of these features that is a number of a sensible size."""
    for name in names:
        try:
            number = float((settings.features or {}).get(name, ""))
        except ValueError:
            continue
        if abs(number) < 1e9:
            return number
    return None


def _n_up(settings: PrintSettings) -> str:
    return _JOB_N_UP if (_number(settings, f"{_JOB_N_UP}/PagesPerSheet") or 1) > 1 else _DOCUMENT_N_UP


def _direction(settings: PrintSettings) -> str:
    return (settings.features or {}).get(f"{_n_up(settings)}/PresentationDirection", "RightBottom")


def _arranged(document: Document, log: Log, indices: range) -> Sheet:
    singles = [_single(document, log, index) for index in indices]
    settings = document.print_settings(indices[0])
    count = _per_sheet(settings.pages_per_sheet)
    if count == 1:
        return singles[0]
    size, columns, rows = _grid((singles[0].width, singles[0].height), count)
    width, height = size[0] / columns, size[1] / rows
    placements = []
    for single, (column, row) in zip(singles, _cells(columns, rows, _direction(settings)), strict=False):
        cell = Rect.sized(column * width, row * height, width, height)
        shrink = _fitted(Rect(0.0, 0.0, single.width, single.height), cell)
        index, matrix, clip = single.placements[0]
        placements.append(Placement(index, matrix.then(shrink), clip.transformed(shrink)))
    return Sheet(*size, placements)


def _grid(medium: Size, count: int) -> tuple[Size, int, int]:
    """The sheet, turned or not, and the columns and rows that leave the pages largest."""

    def page_scale(grid: tuple[Size, int, int]) -> float:
        (width, height), columns, rows = grid
        return min(width / columns / medium[0], height / rows / medium[1])

    grids = []
    for size in (medium, (medium[1], medium[0])):
        for columns in range(1, count + 1):
            if count % columns == 0:
                grids.append((size, columns, count // columns))
    return max(grids, key=page_scale)


def _cells(columns: int, rows: int, direction: str) -> list[tuple[int, int]]:
    """A PresentationDirection names the way that pages run first, and then the other."""
    across = range(columns)[:: -1 if "Left" in direction else 1]
    down = range(rows)[:: -1 if "Top" in direction else 1]
    if direction.startswith(("Top", "Bottom")):
        return list(product(across, down))
    return [(column, row) for row, column in product(down, across)]


def _single(document: Document, log: Log, index: int) -> Sheet:
    """One page on a medium of its own."""
    settings = document.print_settings(index)
    page = Rect(0.0, 0.0, *document.page_size(index))
    medium = Rect(0.0, 0.0, *_medium(settings, page))
    shown, matrix = page, IDENTITY
    alignment = _ALIGNMENTS.get((settings.features or {}).get("PageScaling/ScaleOffsetAlignment", ""))
    if settings.scaling in _FITS:
        box_name, imageable = _FITS[settings.scaling]
        box = (box_name and getattr(document.page(index), box_name)) or page
        box = box if box.width > 0 and box.height > 0 else page
        matrix = _fitted(box, _imageable(settings, medium) if imageable else medium, alignment or _CENTER)
        shown = page.union(box)
    elif settings.scaling in _CUSTOM:
        matrix = _custom(settings, _CUSTOM[settings.scaling], page, medium, alignment or (0.0, 0.0))
    elif settings.scaling:
        log.warn(f"The page scaling {settings.scaling} is a printer's own, and was not applied.")
    clip = medium.intersection(shown.transformed(matrix)) or Rect(0.0, 0.0, 0.0, 0.0)
    return Sheet(medium.width, medium.height, [Placement(index, matrix, clip)])


def _medium(settings: PrintSettings, page: Rect) -> Size:
    """Orientation turns the medium, never the page. What a ticket leaves open follows the page."""
    width, height = settings.media_size or sorted((page.width, page.height))
    if settings.orientation:
        turned = settings.orientation.endswith("landscape")
    else:
        turned = (page.width > page.height) != (width > height)
    return (height, width) if turned else (width, height)


def _imageable(settings: PrintSettings, medium: Rect) -> Rect:
    """A file has no unprintable margin, unless the ticket records that of the printer it was meant for."""
    x, y, width, height = (
        (_number(settings, f"PageImageableSize/ImageableArea/{name}") or 0.0) * POINTS_PER_MICRON
        for name in ("OriginWidth", "OriginHeight", "ExtentWidth", "ExtentHeight")
    )
    area = medium.intersection(Rect.sized(x, y, width, height))
    return area if area and area.width > 0 and area.height > 0 else medium


def _custom(
    settings: PrintSettings, scales: tuple[str, str], page: Rect, medium: Rect, alignment: tuple[float, float]
) -> Matrix:
    def parameter(name: str) -> float:
        return _number(settings, f"PageScaling/{name}", f"PageScaling{name}") or 0.0

    def scale(name: str) -> float:
        percent = parameter(name)
        return percent / 100 if percent > 0 else 1.0

    across, down = map(scale, scales)
    offset = (parameter(name) * POINTS_PER_MICRON for name in ("OffsetWidth", "OffsetHeight"))
    return _aligned(page, medium, across, down, alignment).then(Matrix.translation(*offset))


def _fitted(box: Rect, area: Rect, alignment: tuple[float, float] = _CENTER) -> Matrix:
    scale = min(area.width / (box.width or 1), area.height / (box.height or 1))
    scale = scale if math.isfinite(scale) else 1.0
    return _aligned(box, area, scale, scale, alignment)


def _aligned(box: Rect, area: Rect, across: float, down: float, alignment: tuple[float, float]) -> Matrix:
    x = area.x0 + (area.width - box.width * across) * alignment[0] - box.x0 * across
    y = area.y0 + (area.height - box.height * down) * alignment[1] - box.y0 * down
    return Matrix(across, 0.0, 0.0, down, x, y)
