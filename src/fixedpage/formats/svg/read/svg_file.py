"""One parsed file, with what is found in it by name, and the set of files that a document consists of."""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cached_property
from typing import Any, TypeVar
from urllib.parse import unquote

from fixedpage.containers.xml import Element, line_of, local_name
from fixedpage.errors import InputError, Log
from fixedpage.formats.svg.names import MASTER_PAGE, PAGE, PAGE_SET, SVG, USE, XHTML, XML_ID
from fixedpage.formats.svg.read.loader import Loader, OutsideError, decode_data_uri, is_data_uri
from fixedpage.formats.svg.read.markup import Markup, href, parse_markup
from fixedpage.formats.svg.read.non_rendering import DESCRIPTIVE
from fixedpage.formats.svg.read.page_set import Masters, assign_masters
from fixedpage.formats.svg.read.style_sheets import StyleSheets
from fixedpage.formats.svg.read.unread_pages import UnreadPages
from fixedpage.formats.svg.read.values import quoted
from fixedpage.limits import Limits
from fixedpage.model.context import Rasterizer

T = TypeVar("T")


class Files:
    """What all pages of a document share: the loader, the log, the limits and the files parsed so far."""

    def __init__(self, loader: Loader, log: Log, limits: Limits, rasterize: Rasterizer | None = None) -> None:
        self.loader, self.log, self.limits, self.rasterize = loader, log, limits, rasterize
        self._kept: dict[Hashable, Any] = {}

    def parse(self, data: bytes, name: str = "") -> SvgFile:
        """A file that is not kept, such as one page of many. `name` is what its references start from."""
        return SvgFile(self, name, parse_markup(data, name or "The file", self.limits, self.log))

    def open(self, name: str) -> SvgFile:
        """A file from the loader, which is parsed only once."""
        return self.keep(("source", name), lambda: self.parse(self.loader.read(name), name))

    def keep(self, key: Hashable, make: Callable[[], T]) -> T:
        """What `make` gives, or the `InputError` that it raises, worked out once for the whole document."""
        return _keep(self._kept, key, make)


def _keep(kept: dict[Hashable, Any], key: Hashable, make: Callable[[], T]) -> T:
    if key not in kept:
        try:
            kept[key] = make()
        except InputError as error:
            kept[key] = error
    if isinstance(kept[key], InputError):
        raise kept[key].with_traceback(None)
    value: T = kept[key]
    return value


def _ids(root: Element) -> Iterator[tuple[str, Element]]:
    for element in root.iter():
        for name in (element.get("id"), element.get(XML_ID)):
            if name:
                yield name, element


class OtherPageError(InputError):
    """A reference leads into another page, which makes it unsupported (SVG Print §3.2)."""


class SvgFile:
    """A parsed file. Its root need not be an svg element. What SVG Print calls unsupported is taken out."""

    def __init__(self, files: Files, name: str, markup: Markup, unread: UnreadPages | None = None) -> None:
        self._unread = unread
        self._held: Element | None = None
        self._kept_for_page: dict[Hashable, Any] = {}
        self.files, self.name, self.markup, self.root = files, name, markup, markup.root
        self._kept: dict[Hashable, Any] = {}
        for fault in markup.faults:
            self.warn(fault)
        self.page_set = self.root.find(PAGE_SET)
        if self.page_set is not None:
            for child in list(self.page_set.iterchildren(SVG + "*")):
                if child.tag not in (PAGE, MASTER_PAGE, USE):
                    self._drop(child, "in a pageSet")
            for sibling in list(self.page_set.itersiblings(SVG + "*")):
                self._drop(sibling, "after the pageSet")

    @contextmanager
    def holding(self, page: Element | None) -> Iterator[None]:
        """Surrounds the use of a page's content, which in a large file is parsed only for that long."""
        if page is None or not self._unread or page not in self._unread.places:
            yield
            return
        ids, sheet = self.ids, self.sheet  # which are made while the page is empty
        page.extend(self._parse_unread(self._unread, page))
        self._held = page
        added = {
            name: element for name, element in reversed(list(_ids(page))) if page not in ids.get(name, ())
        }
        for name, element in added.items():
            ids.setdefault(name, {})[page] = element
        try:
            if sheet.match_inside:
                self.sheet = sheet._replace(
                    declarations=ChainMap(sheet.match_inside(page), sheet.declarations)
                )
            yield
        finally:
            self.sheet, self._held = sheet, None
            self._kept_for_page.clear()
            for name in added:
                del ids[name][page]
                if not ids[name]:
                    del ids[name]
            del page[:]

    def _parse_unread(self, unread: UnreadPages, page: Element) -> list[Element]:
        try:
            markup = unread.parse(page, self.files.log)
        except InputError as error:
            self.damage(str(error), page)
            return []
        for fault in markup.faults:
            self.warn(fault)
        return list(markup.root)

    @cached_property
    def unread_ids(self) -> dict[str, Element]:
        """The first page that has each id, of those that are still in the file. This reads them all."""
        found: dict[str, Element] = {}
        if self._unread:
            for page in self._unread.places:
                with suppress(InputError):  # which is reported when the page is drawn
                    root = self._unread.parse(page).root
                    found |= {name: page for name, _ in _ids(root) if name not in found}
        return found

    def _line(self, element: Element | None) -> int | None:
        if element is None or not (line := line_of(element)):
            return None
        if self._unread and self._held is not None and self._held in element.iterancestors(PAGE):
            return line + self._unread.places[self._held].lines_before
        return line

    def _drop(self, element: Element, place: str) -> None:
        if element.tag not in DESCRIPTIVE:
            self.warn(f"A {local_name(element)} element {place} is unsupported, and is ignored.", element)
            if (parent := element.getparent()) is not None:
                parent.remove(element)

    def note(self, message: str, element: Element) -> None:
        self.files.log.note(message, self.name or None, self._line(element))

    def warn(self, message: str, element: Element | None = None) -> None:
        self.files.log.warn(message, self.name or None, self._line(element))

    def damage(self, message: str, element: Element | None = None) -> None:
        self.files.log.damage(message, self.name or None, self._line(element))

    def report(self, error: InputError, element: Element) -> None:
        """Note why an element is left out."""
        by_rule = isinstance(error, OutsideError | OtherPageError)
        (self.warn if by_rule else self.damage)(str(error), element)

    def keep(self, key: Hashable, make: Callable[[], T], page: Element | None = None) -> T:
        """What `make` gives, or the `InputError` that it raises, worked out once for this file.

        What concerns only one `page` is dropped with that page's content.
        """
        return _keep(
            self._kept_for_page if page is not None and page is self._held else self._kept, key, make
        )

    def load(self, reference: str, base: str | None = None) -> bytes:
        """The data that an address stands for. `base` names the file that holds it, if not this one."""
        if is_data_uri(reference):
            return decode_data_uri(reference)
        return self.files.loader.read(self.resolve(reference, base))

    def resolve(self, reference: str, base: str | None = None) -> str:
        return self.files.loader.resolve(self.name if base is None else base, reference.partition("#")[0])

    def find(self, reference: str, page: Element | None = None) -> tuple[SvgFile, Element]:
        """The element that an address leads to from within `page`, and its file."""
        path, _, fragment = reference.partition("#")
        source = self
        if is_data_uri(path):
            source = self.keep(path, lambda: self.files.parse(self.load(path), self.name), page)
        elif path and (name := self.resolve(path)) != self.name:
            source = self.files.open(name)
        if path and not fragment:
            return source, source.root
        fragment = unquote(fragment.removeprefix("xpointer(id('").removesuffix("'))"))
        places = source.ids.get(fragment, {})
        if not places and fragment not in source.unread_ids:
            raise InputError(f"The reference {quoted(reference)} leads to no element.")
        if source is not self:
            return source, next(iter(places.values()))
        if page not in places and None not in places:
            raise OtherPageError(
                f"The reference {quoted(reference)} leads into another page, and is ignored."
            )
        element = places[page if page in places else None]
        if page in self.masters and not self._is_current(element, self.masters[page]):
            raise OtherPageError(
                f"The reference {quoted(reference)} leads into a master page that is not current, "
                "and is ignored."
            )
        return source, element

    @staticmethod
    def _is_current(element: Element, current: Masters) -> bool:
        """A master page is discarded when the next of its kind comes (SVG Print §3.4)."""
        return next(element.iterancestors(MASTER_PAGE), None) in (None, current.under, current.over)

    @cached_property
    def masters(self) -> Mapping[Element | None, Masters]:
        """The master pages that are current at each child of the pageSet."""
        return {} if self.page_set is None else assign_masters(self.page_set)

    @cached_property
    def ids(self) -> dict[str, dict[Element | None, Element]]:
        """For each id the first element that has it on each page, and outside the pages under None."""
        found: dict[str, dict[Element | None, Element]] = {}
        for name, element in _ids(self.root):
            found.setdefault(name, {}).setdefault(self.page_of(element), element)
        return found

    def page_of(self, element: Element) -> Element | None:
        if self.page_set is None:
            return None
        return element if element.tag == PAGE else next(element.iterancestors(PAGE), None)

    @cached_property
    def link_targets(self) -> set[str]:
        """The ids that links lead to."""
        addresses = map(href, self.root.iter(SVG + "a", XHTML + "a"))
        fragments = {address[1:] for address in addresses if address.startswith("#")}
        return set(map(unquote, fragments.union(self._unread.link_targets if self._unread else ())))

    @cached_property
    def sheet(self) -> StyleSheets:
        if not self.markup.sheets and next(self.root.iter(SVG + "style", XHTML + "style"), None) is None:
            return StyleSheets({})
        from fixedpage.formats.svg.read.style_sheet_loading import read_sheets

        return read_sheets(self, self.markup, self.files.limits)
