"""Several pages on one sheet."""

from collections.abc import Iterator, Sequence
from itertools import groupby, product

from fixedpage.errors import Log
from fixedpage.geometry import Rect
from fixedpage.imposition.fitting import fitted
from fixedpage.imposition.paper import Size
from fixedpage.imposition.sheets import Placement, Sheet
from fixedpage.limits import MAX_PAGES_PER_SHEET
from fixedpage.model import Document, PrintSettings

_JOB_N_UP, _DOCUMENT_N_UP = "JobNUpAllDocumentsContiguously", "DocumentNUp"


def pages_by_sheet(document: Document, log: Log) -> Iterator[range]:
    """The indices of the pages on each sheet."""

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


def on_one_sheet(singles: Sequence[Sheet], settings: PrintSettings) -> Sheet:
    """Sheets of one page each, shrunk into the cells of one."""
    count = _per_sheet(settings.pages_per_sheet)
    if count == 1:
        return singles[0]
    size, columns, rows = _grid((singles[0].width, singles[0].height), count)
    width, height = size[0] / columns, size[1] / rows
    placements = []
    for single, (column, row) in zip(singles, _cells(columns, rows, _direction(settings)), strict=False):
        cell = Rect.sized(column * width, row * height, width, height)
        shrink = fitted(Rect(0.0, 0.0, single.width, single.height), cell)
        index, matrix, clip = single.placements[0]
        placements.append(Placement(index, matrix.then(shrink), clip.transformed(shrink)))
    return Sheet(*size, placements)


def _per_sheet(count: int) -> int:
    return min(max(count, 1), MAX_PAGES_PER_SHEET)


def _n_up(settings: PrintSettings) -> str:
    return _JOB_N_UP if (settings.number(f"{_JOB_N_UP}/PagesPerSheet") or 1) > 1 else _DOCUMENT_N_UP


def _direction(settings: PrintSettings) -> str:
    return (settings.features or {}).get(f"{_n_up(settings)}/PresentationDirection", "RightBottom")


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
