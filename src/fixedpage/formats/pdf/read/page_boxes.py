"""The boxes of a page's dictionary (ISO 32000-1 §14.11.2)."""

from fixedpage.geometry import Rect
from fixedpage.model import Dictionary, Page, PageFrame
from fixedpage.model.typed_values import as_integer, as_number, as_rect

LETTER = Rect(0.0, 0.0, 612.0, 792.0)


def with_area(rect: Rect | None) -> Rect | None:
    return rect if rect and rect.width > 1e-6 and rect.height > 1e-6 else None


def read_frame(entries: Dictionary) -> PageFrame:
    media = with_area(as_rect(entries.get("MediaBox"))) or LETTER
    crop = with_area(media.intersection(as_rect(entries.get("CropBox")))) or media
    rotate, unit = as_integer(entries.get("Rotate")), as_number(entries.get("UserUnit"))
    return PageFrame(media, crop, 0 if rotate % 90 else rotate % 360, unit if unit > 1e-6 else 1.0)


def boxed_page(frame: PageFrame, entries: Dictionary) -> Page:
    """A page with its boxes, and nothing on it yet."""

    def box(key: str) -> Rect | None:
        rect = with_area(as_rect(entries.get(key)))
        return rect and rect.transformed(frame.to_page)

    return Page(
        *frame.size,
        bleed_box=box("BleedBox"),
        content_box=box("ArtBox"),
        trim_box=box("TrimBox"),
        frame=frame,
    )
