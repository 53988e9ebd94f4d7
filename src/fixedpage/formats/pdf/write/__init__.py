"""Writes the model as PDF 1.7 or PDF/A-2b, streamed a page at a time.

Pages are encoded independently (`page`), perhaps in other processes, into objects that have keys
instead of numbers (`objects`). Only `file` numbers them, in page order, so the bytes do not depend
on where the pages were encoded.
"""

from functools import partial
from importlib import import_module
from io import BytesIO
from typing import BinaryIO, NamedTuple

from fixedpage.errors import OutputError
from fixedpage.fonts import Font
from fixedpage.formats.pdf.write import catalog
from fixedpage.formats.pdf.write.file import FileWriter
from fixedpage.formats.pdf.write.file_resources import Purpose
from fixedpage.formats.pdf.write.fonts import FontTable
from fixedpage.formats.pdf.write.metadata import info
from fixedpage.formats.pdf.write.navigation import Navigation
from fixedpage.formats.pdf.write.objects import Entries, Object, page_key, reference
from fixedpage.formats.pdf.write.page import PAGES_KEY, PageEncoder, link_key
from fixedpage.formats.pdf.write.structure import StructureTree
from fixedpage.formats.pdf.write.text import FontUse
from fixedpage.model import Document, Link, Name, PageFrame, WriteContext
from fixedpage.model.values import as_dictionary


def write(document: Document, out: BinaryIO, context: WriteContext, *, pdfa: bool = False) -> None:
    _Writer(document, out, context, Purpose(archival=pdfa)).write()


class PdfForPdfium(NamedTuple):
    data: bytes
    form_depth: int
    """How deep its forms and patterns nest."""


def for_pdfium(document: Document, context: WriteContext) -> PdfForPdfium:
    """A PDF that is only good for drawing at once: quick to make, and with nothing but ink."""
    out = BytesIO()
    writer = _Writer(document, out, context, Purpose(for_pdfium=True))
    writer.write()
    return PdfForPdfium(out.getvalue(), writer.form_depth)


class _Writer:
    def __init__(self, document: Document, out: BinaryIO, context: WriteContext, purpose: Purpose) -> None:
        if not document.page_count:
            raise OutputError("A PDF must have at least one page.")
        self._document = document
        self._context = context
        self._purpose = purpose
        self._file = FileWriter(out, purpose.compression)
        self._fonts = FontTable(embed_all=purpose.embeds_all_fonts, keeps_rights=not purpose.for_pdfium)
        self._structure = None
        if not purpose.for_pdfium and document.structure:
            self._structure = StructureTree(
                document.structure, document.page_count, annotations=not purpose.archival
            )
        self._start = partial(PageEncoder, purpose, self._structure.tagging if self._structure else None)
        self._resources = self._start(document, context).file
        self._frames: list[PageFrame] = []
        self._links: list[list[Link]] = []
        self._language: str | None = None
        self.form_depth = 0

    def write(self) -> None:
        document, objects = self._document, self._resources.objects
        for index, page in enumerate(self._context.map_pages(document, self._start)):
            self._store(page.objects, page.fonts, page.font_uses)
            if page.fonts and self._context.parallel:
                import_module("fixedpage.fonts.subset")  # needed at the end, and free while workers are busy
            self._frames.append(page.frame)
            self._links.append(page.links)
            self.form_depth = max(self.form_depth, page.form_depth)
            self._language = self._language or page.language
            if self._structure:
                self._structure.note(index, page.marks, page.descriptions)

        kids = [reference(page_key(index)) for index in range(document.page_count)]
        pages = objects.add({"Type": Name("Pages"), "Kids": kids, "Count": len(kids)}, PAGES_KEY)
        entries = {} if self._purpose.for_pdfium else self._catalog()
        trailer = f"/Root {objects.add({**entries, 'Type': Name('Catalog'), 'Pages': pages}, 'catalog')}"
        if not self._purpose.for_pdfium:
            trailer += f"/Info {objects.add(info(document.properties), 'info')}"
        self._store(objects.take(), *self._resources.take_fonts())
        for key in self._fonts.in_order():
            self._fonts.write(key, objects)
            self._file.write(objects.take())
        self._file.close(trailer)

    def _store(self, objects: list[Object], fonts: list[Font], uses: list[FontUse]) -> None:
        self._fonts.fonts.update((font.key, font) for font in fonts)
        for use in uses:
            if key := self._fonts.place(use):
                self._file.alias(use.key, key)
        self._file.write(objects)

    def _catalog(self) -> Entries:
        document, objects, archival = self._document, self._resources.objects, self._purpose.archival
        navigation = Navigation(self._frames, document.destinations, archival=archival)
        for index, links in enumerate(self._links):
            for number, link in enumerate(links):
                objects.add(navigation.link(link, index), link_key(index, number))
        extras = catalog.kept_extras(document, self._context.log, archival=archival)
        names = {**as_dictionary(extras.get("Names")), "Dests": navigation.name_tree(objects)}
        structure = self._structure and self._structure.write(
            objects, as_dictionary(extras.get("StructTreeRoot"))
        )
        return {
            "PageMode": Name("UseOutlines") if document.outline and not extras else None,
            "MarkInfo": {"Marked": True} if structure else None,
            "OutputIntents": [catalog.output_intent()] if archival else None,
            "Lang": document.properties.language or self._language,
            **extras,
            "Names": names if any(names.values()) else None,
            "Outlines": navigation.outline(document.outline, objects),
            "StructTreeRoot": structure,
            "ViewerPreferences": catalog.viewer_preferences(document, extras),
            "Metadata": catalog.metadata(document.properties, archival=archival),
        }
