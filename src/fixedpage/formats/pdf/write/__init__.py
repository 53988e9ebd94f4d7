"""Writes the model as PDF 1.7, PDF/A or PDF/UA, streamed a page at a time.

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
from fixedpage.formats.pdf.write.file_resources import FileResources
from fixedpage.formats.pdf.write.fonts import FontTable
from fixedpage.formats.pdf.write.languages import language_tag
from fixedpage.formats.pdf.write.metadata import info
from fixedpage.formats.pdf.write.navigation import Navigation
from fixedpage.formats.pdf.write.objects import Entries, Object, page_key, reference
from fixedpage.formats.pdf.write.page import PAGES_KEY, EncodedPage, PageEncoder, link_key, with_tags
from fixedpage.formats.pdf.write.page_links import PageLink
from fixedpage.formats.pdf.write.painter import form_stream
from fixedpage.formats.pdf.write.purpose import Purpose
from fixedpage.formats.pdf.write.separations import Separations
from fixedpage.formats.pdf.write.syntax import Token
from fixedpage.formats.pdf.write.text import FontUse
from fixedpage.model import Document, Name, PageFrame, Properties, WriteContext
from fixedpage.model.values import as_dictionary, as_text

_DEEPEST_FORM_IN_CHROME = 40


def write(
    document: Document,
    out: BinaryIO,
    context: WriteContext,
    *,
    pdfa: bool = False,
    pdfa_level: str | None = None,
    pdfua: bool = False,
    encrypt: str | None = None,
) -> None:
    if pdfa and not pdfa_level:
        pdfa_level = "2b"
    purpose = Purpose(pdfa_level, pdfua)
    if encrypt is None:
        _Writer(document, out, context, purpose).write()
        return
    from fixedpage.formats.pdf.write.encryption import encrypting

    with encrypting(out, encrypt) as plain:
        _Writer(document, plain, context, purpose).write()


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
        self._resources = FileResources(context, purpose, form_stream)
        self._separations = Separations(context.log) if purpose.archival else None
        self._structure = None
        if purpose.accessible or (purpose.keeps_meaning and document.structure):
            from fixedpage.formats.pdf.write.structure import StructureTree

            self._structure = StructureTree(with_tags(document, purpose), purpose)
        self._frames: list[PageFrame] = []
        self._links: list[list[PageLink]] = []
        self._page_language: str | None = None
        self._pages_with_unknown_glyphs: list[int] = []
        self.form_depth = 0

    def write(self) -> None:
        document, objects = self._document, self._resources.objects
        start = partial(PageEncoder, self._purpose, self._structure.tagging if self._structure else None)
        for index, page in enumerate(self._context.map_pages(document, start)):
            self._add_page(index, page)

        kids = [reference(page_key(index)) for index in range(document.page_count)]
        pages = objects.add({"Type": Name("Pages"), "Kids": kids, "Count": len(kids)}, PAGES_KEY)
        entries: Entries = {}
        trailer = ""
        if self._purpose.keeps_meaning:
            properties = self._properties()
            trailer = f"/Info {objects.add(info(properties), 'info')}"
            entries = self._catalog(properties)
        root = objects.add({**entries, "Type": Name("Catalog"), "Pages": pages}, "catalog")
        self._store(objects.take(), *self._resources.take_fonts())
        for key in self._fonts.in_order():
            self._fonts.write(key, objects)
            self._file.write(objects.take())
        if self._separations:
            self._file.write(self._separations.colorants())
        self._file.close(f"/Root {root}{trailer}")

    def _add_page(self, index: int, page: EncodedPage) -> None:
        self._store(page.objects, page.fonts, page.font_uses)
        if page.fonts and self._context.parallel:
            import_module("fixedpage.fonts.subset")  # needed at the end, and free while workers are busy
        self._frames.append(page.frame)
        self._links.append(page.links)
        self._page_language = self._page_language or language_tag(page.language)
        self._resources.objects.beyond_limits |= page.beyond_limits
        self._resources.objects.embedded_files |= page.embedded_files
        if page.has_unknown_glyphs:
            self._pages_with_unknown_glyphs.append(index)
        if self._structure:
            self._structure.add_page(index, page)
        self.form_depth = max(self.form_depth, page.form_depth)
        if page.form_depth >= _DEEPEST_FORM_IN_CHROME:
            self._context.log.note(
                f"Groups are nested {_DEEPEST_FORM_IN_CHROME} or more deep. Chrome and other viewers "
                "that use PDFium leave out the innermost."
            )

    def _store(self, objects: list[Object], fonts: list[Font], uses: list[FontUse]) -> None:
        self._fonts.fonts.update((font.key, font) for font in fonts)
        for use in uses:
            if key := self._fonts.place(use):
                self._file.alias(use.key, key)
        self._file.write(self._separations.reconciled(objects) if self._separations else objects)

    def _properties(self) -> Properties:
        """The document's own, with the file's name for a title that a screen reader needs and it lacks."""
        properties = self._document.properties
        if self._purpose.accessible and not (properties.title or "").strip():
            return properties._replace(title=self._context.name or None)
        return properties

    def _language(self) -> str | None:
        stated = as_text(self._document.extras.get("Lang")), self._document.properties.language
        return next(
            filter(None, map(language_tag, (*stated, self._page_language, self._context.language))), None
        )

    def _catalog(self, properties: Properties) -> Entries:
        document, objects, purpose = self._document, self._resources.objects, self._purpose
        navigation = Navigation(
            self._frames, document.destinations, self._context.log, keeps_extras=not purpose.follows_standard
        )
        self._add_links(navigation)
        extras = catalog.kept_extras(document, self._context.log, purpose)
        names: dict[str, object] = {
            **as_dictionary(extras.get("Names")),
            "Dests": navigation.name_tree(objects),
        }
        language = self._language()
        structure = self._structure and self._structure.write(objects, language)
        entries: dict[str, object] = {
            "PageMode": Name("UseOutlines") if document.outline and not extras else None,
            "MarkInfo": {"Marked": True} if structure else None,
            "OutputIntents": [catalog.output_intent()] if purpose.archival else None,
            **extras,
            "Outlines": navigation.outline(document.outline, objects),
            "StructTreeRoot": structure,
            "ViewerPreferences": (preferences := catalog.viewer_preferences(document, extras)),
        }
        claimed = purpose
        if purpose.follows_standard:
            names["EmbeddedFiles"], entries["AF"] = self._attachments()
            claimed = self._claimed(properties, language)
        if purpose.accessible:
            entries["MarkInfo"] = {"Marked": True}
            entries["ViewerPreferences"] = {**(preferences or {}), "DisplayDocTitle": bool(properties.title)}
        metadata = catalog.metadata(properties, purpose, claimed)
        return entries | {
            "Lang": language,
            "Names": names if any(names.values()) else None,
            "Metadata": metadata and objects.add(metadata),
        }

    def _add_links(self, navigation: Navigation) -> None:
        for index, links in enumerate(self._links):
            for number, each in enumerate(links):
                entries = dict(navigation.link(each.link, index))
                if self._structure or self._purpose.archival:
                    entries["Contents"] = each.description or navigation.description(each.link.target)
                    entries["StructParent"] = each.structure_parent
                self._resources.objects.add(entries, link_key(index, number))

    def _attachments(self) -> tuple[Entries | None, Token | None]:
        """The name tree EmbeddedFiles and the catalog's associated files, as far as the standard has them."""
        from fixedpage.formats.pdf.write import embedded_files

        if self._purpose.allows_attachments:
            return embedded_files.embed(self._document, self._resources.objects)
        if embedded_files.attached_files(self._document):
            embedded_files.warn_of_loss(self._context.log)
        return None, None

    def _claimed(self, properties: Properties, language: str | None) -> Purpose:
        """The standards that the file meets, now that all else has been encoded."""
        log, objects = self._context.log, self._resources.objects
        self._store(objects.take(), *self._resources.take_fonts())
        if self._structure:
            from fixedpage.formats.pdf.write import conformance

            conformance.report_undescribed_figures(self._structure.undescribed_figures, self._purpose, log)
        from fixedpage.formats.pdf.write import conformance

        findings = conformance.Findings(
            self._pages_with_unknown_glyphs,
            sorted(objects.beyond_limits),
            bool(language),
            bool(properties.title),
        )
        return conformance.attained(self._purpose, findings, log)
