"""A file opened: its trailer, its catalog and its pages, or what is left of them.

Streams come decrypted and still encoded, so that `filters` can hold every one to the limits.
"""

import re
from typing import BinaryIO

from fixedpage.errors import InputError
from fixedpage.formats.pdf.read.body import Body
from fixedpage.formats.pdf.read.cross_references import BrokenTable
from fixedpage.formats.pdf.read.file_limits import allowance
from fixedpage.formats.pdf.read.object_store import REBUILT, ObjectStore
from fixedpage.formats.pdf.read.objects import Objects
from fixedpage.formats.pdf.read.page_tree import PageObject, has_root, stray_pages, tree_pages
from fixedpage.model import ReadContext
from fixedpage.model.typed_values import as_integer, as_name
from fixedpage.model.values import Dictionary, Ref, as_dictionary

_VERSION = re.compile(rb"%PDF-(\d\.\d)")
_INFO_KEYS = frozenset({"Producer", "Creator", "CreationDate", "ModDate", "Author"})
_TRUNCATED = "The PDF is truncated: it is cut off before its cross-reference table."


class PdfFile(Objects):
    def __init__(self, file: BinaryIO, context: ReadContext) -> None:
        body = Body(file)
        super().__init__(context.log, allowance(context.limits, body.size))
        header = _VERSION.match(body.read(0, len("%PDF-1.7")))
        self.version = header[1].decode() if header else "1.2"
        self.is_rebuilt = False
        """Its cross-reference table was broken, so objects may be gone without a trace."""
        try:
            self._open(body, context.password)
        except BrokenTable:
            self._rebuild(body, context.password)
        self.page_objects = self._find_pages()
        self.pages = [page.ref for page in self.page_objects]
        self.page_indices = {page.key: index for index, page in reversed(list(enumerate(self.pages)))}

    def _open(self, body: Body, password: str | None) -> None:
        self.store = ObjectStore(body, self, password)
        self.trailer = self.store.trailer
        self.catalog = as_dictionary(self.trailer.get("Root"))
        if not as_dictionary(self.catalog.get("Pages")):
            raise BrokenTable

    def _rebuild(self, body: Body, password: str | None) -> None:
        self.is_rebuilt = True
        self.store = ObjectStore(body, self, password, rebuild=True)
        if self.store.survey.is_truncated:
            self.damage(f"{_TRUNCATED} What came after the cut is lost.")
        else:
            self.warn(REBUILT)
        self.trailer = self.store.trailer
        self.catalog = as_dictionary(self.trailer.get("Root"))
        if "Pages" not in self.catalog or "Info" not in self.trailer:
            self._find_roots()

    def _find_roots(self) -> None:
        """Look among all objects for those that a lost trailer or catalog would have named."""
        catalog: Dictionary = {}
        page_trees: list[Ref] = []
        for ref in self.store.references():
            entries = as_dictionary(ref)
            kind = as_name(entries.get("Type"))
            if kind == "Catalog":
                catalog = entries
            elif kind == "Pages" and "Parent" not in entries:
                page_trees.append(ref)
            elif not kind and "Subtype" not in entries and not _INFO_KEYS.isdisjoint(entries):
                self.trailer.setdefault("Info", ref)
        if "Pages" not in self.catalog:
            self.catalog = catalog or self.catalog
        if not self.catalog:
            self.damage("The catalog of the PDF is lost, and with it any outline, form, layers and tags.")
        # A branch whose parent is lost looks like a root too.
        if "Pages" not in self.catalog and len(page_trees) == 1:
            self.catalog = self.catalog | {"Pages": page_trees[0]}

    def _find_pages(self) -> list[PageObject]:
        root = self.catalog.get("Pages")
        pages = list(tree_pages(root, self.damage))
        stated = as_integer(as_dictionary(root).get("Count"))
        if not pages or (self.is_rebuilt and (stated > len(pages) or "Root" not in self.trailer)):
            pages = self._with_strays(pages)
        if not pages:
            raise InputError(self._why_no_pages())
        # A wrong count is common in sound files, but in a broken one it is the only trace of a loss.
        if self.is_rebuilt and stated > len(pages):
            self.damage(f"Only {len(pages):,} of the PDF's {stated:,} pages were found.")
        return pages

    def _with_strays(self, listed: list[PageObject]) -> list[PageObject]:
        """If pages have lost their place in the tree, all pages in the order of their objects."""
        known = {page.ref for page in listed}
        found = list(stray_pages(self.store.references()))
        strays = [page for page in found if page.ref not in known]
        if listed:  # a page that is not listed although its parent is there was deleted on purpose
            strays = [page for page in strays if not has_root(page, self.catalog.get("Pages"))]
        if not strays:
            return listed
        self.warn("The PDF's list of pages is broken. They were taken in the order of their objects.")
        known.update(page.ref for page in strays)
        return [page for page in found if page.ref in known]

    def _why_no_pages(self) -> str:
        if self.is_rebuilt and self.store.survey.is_truncated:
            return f"{_TRUNCATED} None of its pages is described in what is left."
        if self.is_rebuilt:
            return "The PDF is damaged, and no page was found in it."
        return "The PDF has no pages."
