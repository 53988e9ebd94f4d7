"""Encodes one page at a time, each independently of the others."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import count
from math import ceil
from typing import TYPE_CHECKING, NamedTuple

from fixedpage.fonts import Font
from fixedpage.formats.pdf.write.content_stream import ContentStream
from fixedpage.formats.pdf.write.file_resources import FileResources
from fixedpage.formats.pdf.write.marked_content import MarkedStream, MarkedStreams
from fixedpage.formats.pdf.write.objects import Object, page_key, reference
from fixedpage.formats.pdf.write.page_links import PageLink, page_links
from fixedpage.formats.pdf.write.painter import Painter, form_stream
from fixedpage.formats.pdf.write.purpose import Purpose
from fixedpage.formats.pdf.write.syntax import Token
from fixedpage.formats.pdf.write.text import FontUse
from fixedpage.formats.pdf.write.thin_lines import ThinLines
from fixedpage.geometry import Rect
from fixedpage.model import Document, Group, Name, Node, Page, PageFrame, Stream, WriteContext
from fixedpage.model.traversal import groups, unknown_runs
from fixedpage.model.values import as_dictionary, as_list, as_text

if TYPE_CHECKING:
    from fixedpage.formats.pdf.write.page_tags import PageTags

PAGES_KEY = "pages"

_SHORTEST_SIDE, _LONGEST_SIDE = 3, 14400  # ISO 32000-1 annex C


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
    links: list[PageLink]
    """The page refers to an annotation for each, which can be written once all frames are known."""
    tags: PageTags | None
    form_depth: int
    has_unknown_glyphs: bool
    beyond_limits: frozenset[str]
    """What exceeds the limits of PDF/A, here or on an earlier page."""
    embedded_files: dict[Token, str]
    """Those that marked content has brought, here or on an earlier page."""


def link_key(page: int, number: int) -> str:
    return f"link {page} {number}"


def with_tags(document: Document, purpose: Purpose) -> Document:
    """The document with the structure that text layout finds, if the purpose needs all of it tagged."""
    if not purpose.accessible:
        return document
    from fixedpage.textlayout.tagging import with_inferred_structure

    return with_inferred_structure(document)


class PageEncoder:
    def __init__(
        self, purpose: Purpose, tagging: Tagging | None, document: Document, context: WriteContext
    ) -> None:
        self._file = FileResources(context, purpose, form_stream)
        self._purpose = purpose
        self._tagging = tagging
        self._document = with_tags(document, purpose)
        self._log = context.log
        if tagging:
            self._file.objects.additions = {
                key: {"StructParent": n} for key, n in tagging.annotations.items()
            }

    def __call__(self, index: int) -> EncodedPage:
        file, purpose = self._file, self._purpose
        page = self._document.page(index)
        extras = page.extras if purpose.keeps_meaning and not purpose.follows_standard else {}
        links = []
        if page.links and purpose.keeps_meaning:
            tagged = self._tagging.annotations if self._tagging else {}
            links = page_links(page, tagged, self._log, keeps_annotations=bool(extras))
        page = self._prepared(page)
        frame = page.frame or _frame(page, purpose)
        content = self._content_stream(page, frame)
        tags = None
        if self._tagging:
            tags = self._draw_tagged(index, page, content, links, self._tagging)
        else:
            Painter(content).draw(page.children)

        annotations = [
            *as_list(extras.get("Annots")),
            *(reference(link_key(index, n)) for n in range(len(links))),
        ]
        entries: dict[str, object] = {
            **extras,
            "Type": Name("Page"),
            "Parent": reference(PAGES_KEY),
            **_geometry(page, frame),
            "Group": {"S": Name("Transparency"), "CS": file.spaces[page.space]} if page.space else None,
            "Resources": content.resources(),
            "Contents": Stream({}, content.data()),
            "Annots": annotations or None,
            "StructParents": index if tags else None,
        }
        if tags and links:
            entries.setdefault("Tabs", Name("S"))  # in the order of the structure
        if purpose.archival and not _has_archival_size(entries):
            file.objects.beyond_limits.add(f"a page side outside {_SHORTEST_SIDE} to {_LONGEST_SIDE:,} units")
        file.objects.add(entries, page_key(index))
        objects = file.objects.take()
        fonts, uses = file.take_fonts()
        return EncodedPage(
            objects,
            fonts,
            uses,
            frame,
            page.language,
            links,
            tags,
            file.form_depth,
            self._has_unknown_glyphs(page, uses),
            frozenset(file.objects.beyond_limits),
            dict(file.objects.embedded_files),
        )

    def _content_stream(self, page: Page, frame: PageFrame) -> ContentStream:
        file, purpose = self._file, self._purpose
        file.thin_lines = None if page.frame or purpose.for_pdfium else ThinLines(page)
        file.tile_colors.clear()
        file.tile_streams.clear()
        content = ContentStream(file, frame.media_box, purpose.corrections())
        content.is_from_pdf = page.frame is not None and not purpose.for_pdfium
        content.transform(frame.from_page)
        return content

    def _draw_tagged(
        self, index: int, page: Page, content: ContentStream, links: list[PageLink], tagging: Tagging
    ) -> PageTags:
        page_count = self._document.page_count
        numbers = count(page_count + len(tagging.annotations) + index, page_count)
        untagged = [each for each in links if not each.replaces]
        from fixedpage.formats.pdf.write.page_tags import PageTagger

        tagger = PageTagger(
            page, tagging.roles.get(index, {}), [each.link.rect for each in untagged], self._purpose
        )
        painter = Painter(content, MarkedStreams(tagger.tags.streams, numbers))
        painter.draw(tagger.marked_nodes())
        tagger.tags.streams.append(MarkedStream(index, None, painter.marks))
        for link, element in zip(untagged, tagger.tags.additions, strict=False):
            link.structure_parent = next(numbers)
            link.description = link.description or " ".join(element.text.split())
        return tagger.tags

    def _has_unknown_glyphs(self, page: Page, uses: list[FontUse]) -> bool:
        if not self._purpose.keeps_meaning or all(all(use.texts.values()) for use in uses):
            return False
        from fixedpage.formats.dropped_features import note_unknown_glyphs

        note_unknown_glyphs(page, self._log)
        return any(unknown_runs(page.children))

    def _prepared(self, page: Page) -> Page:
        """The page without what this kind of PDF cannot have."""
        purpose = self._purpose
        if purpose.follows_standard:
            from fixedpage.annotations.on_page import with_appearances
            from fixedpage.formats.dropped_features import warn_of_blanks

            if purpose.pdfua and _has_comments(page):
                self._log.warn("PDF/UA output has no comments; only what they show on the pages is kept.")
            page = with_appearances(page, self._document.extras)
            warn_of_blanks(page, self._log)
        is_plain = purpose.for_pdfium or self._document.is_plainly_composited
        if not is_plain and any(map(_needs_flattening, groups(page.children))):
            from fixedpage.lower.flatten import flatten

            page = flatten(page, self._file.context, _needs_flattening)
        return page


def _has_comments(page: Page) -> bool:
    annotations = map(as_dictionary, as_list(page.extras.get("Annots")))
    return any(as_text(each.get("Subtype")) not in ("Link", "Widget") for each in annotations)


def _geometry(page: Page, frame: PageFrame) -> dict[str, object]:
    """The entries that give a page its size and its boxes."""
    trim_box = page.trim_box or (page.rect if page.bleed_box and not page.frame else None)
    boxes = {"BleedBox": page.bleed_box, "TrimBox": trim_box, "ArtBox": page.content_box}
    return {
        "MediaBox": frame.media_box,
        "CropBox": frame.crop_box if frame.crop_box != frame.media_box else None,
        **{name: box and box.transformed(frame.from_page) for name, box in boxes.items()},
        "Rotate": frame.rotate or None,
        "UserUnit": frame.user_unit if frame.user_unit != 1 else None,
    }


def _has_archival_size(entries: dict[str, object]) -> bool:
    """ISO 19005-2 §6.1.13."""
    boxes = (value for value in entries.values() if isinstance(value, Rect))
    return all(_SHORTEST_SIDE <= side <= _LONGEST_SIDE for box in boxes for side in (box.width, box.height))


def _needs_flattening(node: Node) -> str | None:
    if isinstance(node, Group) and node.compositing != "sRGB":
        return f"blending in {node.compositing}"
    return None


def _frame(page: Page, purpose: Purpose) -> PageFrame:
    unit = 1  # PDFium takes any size, and its corrections count on a unit being a pixel
    if not purpose.for_pdfium:
        whole = page.rect.union(page.bleed_box)
        unit = ceil(max(whole.width, whole.height) / _LONGEST_SIDE) or 1
    crop = Rect(0.0, 0.0, page.width / unit, page.height / unit)
    frame = PageFrame(crop, crop, 0, unit)
    return frame._replace(
        media_box=crop.union(page.bleed_box and page.bleed_box.transformed(frame.from_page))
    )
