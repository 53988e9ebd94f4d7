"""Putting pages on sheets of paper: as their print settings ask (XPS §10.3.4), or to fit a given size."""

from __future__ import annotations

from fixedpage.errors import Log
from fixedpage.geometry import IDENTITY, Matrix, Rect
from fixedpage.imposition import n_up
from fixedpage.imposition.fitting import CENTER, aligned, fitted
from fixedpage.imposition.paper import POINTS_PER_MICRON, Size, named_size, paper_size
from fixedpage.imposition.rendering_intent import WithRenderingIntents
from fixedpage.imposition.sheets import Placement, Sheet, Sheets
from fixedpage.model import Document, PrintSettings

# The box of the page that each option fits, and whether into the imageable area or the whole medium.
_FITS = {
    "FitApplicationBleedSizeToPageImageableSize": ("bleed_box", True),
    "FitApplicationContentSizeToPageImageableSize": ("content_box", True),
    "FitApplicationMediaSizeToPageImageableSize": (None, True),
    "FitApplicationMediaSizeToPageMediaSize": (None, False),
}
# The properties that give each custom option's percentages, across and down.
_CUSTOM = {"Custom": ("ScaleWidth", "ScaleHeight"), "CustomSquare": ("Scale", "Scale")}

_ALIGNMENTS = {
    "TopLeft": (0.0, 0.0),
    "TopCenter": (0.5, 0.0),
    "TopRight": (1.0, 0.0),
    "LeftCenter": (0.0, 0.5),
    "Center": CENTER,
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
        matrix = fitted(page, sheet)
        return Sheet(sheet.width, sheet.height, [Placement(index, matrix, page.transformed(matrix))])

    pages = [range(index, index + 1) for index in range(document.page_count)]
    return Sheets(document, pages, lambda indices: arrange(indices[0]))


def print_layout(document: Document, log: Log) -> Document:
    """The sheets that a printer would make, given the medium, orientation, scaling and N-up asked for."""

    def arrange(indices: range) -> Sheet:
        singles = [_single(document, log, index) for index in indices]
        return n_up.on_one_sheet(singles, document.print_settings(indices[0]))

    return Sheets(WithRenderingIntents(document), list(n_up.pages_by_sheet(document, log)), arrange, log)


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
        matrix = fitted(box, _imageable(settings, medium) if imageable else medium, alignment or CENTER)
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
        (settings.number(f"PageImageableSize/ImageableArea/{name}") or 0.0) * POINTS_PER_MICRON
        for name in ("OriginWidth", "OriginHeight", "ExtentWidth", "ExtentHeight")
    )
    area = medium.intersection(Rect.sized(x, y, width, height))
    return area if area and area.width > 0 and area.height > 0 else medium


def _custom(
    settings: PrintSettings, scales: tuple[str, str], page: Rect, medium: Rect, alignment: tuple[float, float]
) -> Matrix:
    def parameter(name: str) -> float:
        return settings.number(f"PageScaling/{name}", f"PageScaling{name}") or 0.0

    def scale(name: str) -> float:
        percent = parameter(name)
        return percent / 100 if percent > 0 else 1.0

    across, down = map(scale, scales)
    offset = (parameter(name) * POINTS_PER_MICRON for name in ("OffsetWidth", "OffsetHeight"))
    return aligned(page, medium, across, down, alignment).then(Matrix.translation(*offset))
