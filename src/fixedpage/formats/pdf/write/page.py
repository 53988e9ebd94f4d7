"""Encodes one page at a time, each independently of the others."""

from collections.abc import Mapping
from math import ceil
from typing import NamedTuple

from fixedpage.fonts import Font
from fixedpage.formats.pdf.write.content_stream import ContentStream
from fixedpage.formats.pdf.write.file_resources import FileResources, Purpose
from fixedpage.formats.pdf.write.marked_content import MarkedStream, PageMarks
from fixedpage.formats.pdf.write.objects import Object, page_key, reference
from fixedpage.formats.pdf.write.painter import Painter, form_stream
from fixedpage.formats.pdf.write.text import FontUse
from fixedpage.formats.pdf.write.thin_lines import ThinLines
from fixedpage.geometry import Rect
from fixedpage.model import Document, Group, Link, Name, Node, Page, PageFrame, Stream, Uri, WriteContext
from fixedpage.model.traversal import groups
from fixedpage.model.values import as_list

PAGES_KEY = "pages"

_LONGEST_SIDE = 14400  # ISO 32000-1 annex C


class Tagging(NamedTuple):
    """What pages need to know of the structure tree."""

    roles: Mapping[int, Mapping[str, str]]
    """By page and name, the spelled role of the element that holds that content."""
    annotations: Mapping[str, int]
    """By the key of an annotation, its key in the parent tree. These follow the pages' keys."""


class EncodedPage(NamedTuple):
    objects: list[Object]
    fonts: list[Font]
    font_uses: list[FontUse]
    frame: PageFrame
    language: str | None
    links: list[Link]
    """The page refers to an annotation for each, which can be written once all frames are known."""
    marks: list[MarkedStream]
    descriptions: dict[str, str]
    form_depth: int


def link_key(page: int, number: int) -> str:
    return f"link {page} {number}"


class PageEncoder:
    def __init__(
        self, purpose: Purpose, tagging: Tagging | None, document: Document, context: WriteContext
    ) -> None:
        self.file = FileResources(context, purpose, form_stream)
        self._tagging = tagging
        self._document = document
        if tagging:
            self.file.objects.additions = {key: {"StructParent": n} for key, n in tagging.annotations.items()}

    def __call__(self, index: int) -> EncodedPage:
        file, purpose = self.file, self.file.purpose
        page = self._prepared(self._document.page(index))
        frame = page.frame or _frame(page, purpose)
        file.thin_lines = None if page.frame or purpose.for_pdfium else ThinLines(page)
        file.tile_colors.clear()
        file.tile_streams.clear()
        marks = None
        if self._tagging:
            count = self._document.page_count
            first_form = count + len(self._tagging.annotations) + index
            marks = PageMarks(self._tagging.roles.get(index, {}), page.children, first_form, count)
        painter = Painter(ContentStream(file, frame.media_box, purpose.corrections), marks)
        painter.content.is_from_pdf = page.frame is not None and not purpose.for_pdfium
        painter.content.transform(frame.from_page)
        painter.draw(page.children)
        if marks:
            marks.streams.append(MarkedStream(index, None, painter.names))

        extras = {} if purpose.archival or purpose.for_pdfium else page.extras
        links = [
            link
            for link in (() if purpose.for_pdfium else page.links)
            if not (link.is_annotation and extras)
            and (not isinstance(link.target, Uri) or link.target.is_safe)
        ]
        annotations = [
            *as_list(extras.get("Annots")),
            *(reference(link_key(index, n)) for n in range(len(links))),
        ]
        trim_box = page.trim_box or (page.rect if page.bleed_box and not page.frame else None)
        boxes = {"BleedBox": page.bleed_box, "TrimBox": trim_box, "ArtBox": page.content_box}
        entries: dict[str, object] = {
            **extras,
            "Type": Name("Page"),
            "Parent": reference(PAGES_KEY),
            "MediaBox": frame.media_box,
            "CropBox": frame.crop_box if frame.crop_box != frame.media_box else None,
            **{name: box and box.transformed(frame.from_page) for name, box in boxes.items()},
            "Rotate": frame.rotate or None,
            "UserUnit": frame.user_unit if frame.user_unit != 1 else None,
            "Group": {"S": Name("Transparency"), "CS": file.spaces[page.space]} if page.space else None,
            "Resources": painter.content.resources(),
            "Contents": Stream({}, painter.content.data()),
            "Annots": annotations or None,
            "StructParents": index if marks else None,
        }
        file.objects.add(entries, page_key(index))
        objects = file.objects.take()
        streams, descriptions = (marks.streams, marks.descriptions) if marks else ([], {})
        fonts, uses = file.take_fonts()
        if purpose.keeps_meaning and not all(all(use.texts.values()) for use in uses):
            from fixedpage.formats.losses import note_unknown_glyphs

            note_unknown_glyphs(page, file.context.log)
        return EncodedPage(
            objects, fonts, uses, frame, page.language, links, streams, descriptions, file.form_depth
        )

    def _prepared(self, page: Page) -> Page:
        """The page without what this kind of PDF cannot have."""
        purpose, context = self.file.purpose, self.file.context
        if purpose.archival:
            from fixedpage.annotations.on_page import with_appearances
            from fixedpage.formats.losses import warn_of_blanks

            page = with_appearances(page, self._document.extras)
            warn_of_blanks(page, context.log)
        is_plain = purpose.for_pdfium or self._document.is_plainly_composited
        if not is_plain and any(map(_needs_flattening, groups(page.children))):
            from fixedpage.lower.flatten import flatten

            page = flatten(page, context, _needs_flattening)
        return page


def _needs_flattening(node: Node) -> str | None:
    return (
        f"blending in {node.compositing}" if isinstance(node, Group) and node.compositing != "sRGB" else None
    )


def _frame(page: Page, purpose: Purpose) -> PageFrame:
    unit = 1  # PDFium takes any size, and its corrections count on a unit being a pixel
    if not purpose.for_pdfium:
        unit = ceil(max(page.width, page.height) / _LONGEST_SIDE) or 1
    frame = PageFrame(crop := Rect(0.0, 0.0, page.width / unit, page.height / unit), crop, 0, unit)
    return frame._replace(
        media_box=crop.union(page.bleed_box and page.bleed_box.transformed(frame.from_page))
    )
