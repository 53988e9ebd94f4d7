"""The files of one page: its information, content and annotations (§6)."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from lxml import etree

from fixedpage.containers import ucf
from fixedpage.containers.xml import Element
from fixedpage.formats.drafts import drafts
from fixedpage.formats.mars import names
from fixedpage.formats.mars.coordinates import page_height
from fixedpage.formats.mars.table import actions, annotations, xobjects
from fixedpage.formats.mars.table.pages import DATES_KEY, EXTENSION, EXTENSION_OWNER, PAGE
from fixedpage.formats.mars.table.scalars import spell_number
from fixedpage.formats.mars.write.drafts import Draft, Drafter, DraftFinisher
from fixedpage.formats.mars.write.fields import SplitForm
from fixedpage.formats.mars.write.package import Package, Part
from fixedpage.formats.mars.write.svg import SvgWriter, frame_of
from fixedpage.formats.pdf.write.color_spaces import space_value
from fixedpage.geometry import Rect
from fixedpage.model import Dictionary, Document, Link, Name, Page, PageFrame, Ref, Value
from fixedpage.model.typed_values import as_name, without
from fixedpage.model.values import as_dictionary, as_list

_SOME_DATE = "2007-05-31"
_MARK_BYTES = 8


@dataclass(slots=True)
class WrittenPage:
    """What is kept of a page, for the files that can only be filled once all pages are known."""

    folder: str
    contents: str
    info: Part
    frame: PageFrame
    links: Sequence[Link]
    marks: Mapping[str, Sequence[str]]
    """The ids of the elements that each `Semantics.name` became."""
    content_annotations: Part | None = None
    markup_annotations: Part | None = None

    def part(self, tag: str, filename: str) -> Part:
        """Begin a file that the page information names."""
        part = self.info.package.part(f"{self.folder}/{filename}", tag, self.info.height)
        etree.SubElement(self.info.root, tag, src=self.info.link(part.name))
        return part

    def annotate(self, annotation: Value) -> Element:
        if any(binding.fits(annotation) for binding in annotations.CONTENT.values()):
            part = self.content_annotations or self.part("Annotations", "pg.can")
            self.content_annotations = part
        else:
            name = ucf.related_name(self.contents, names.ANNOTATION_TARGET)
            part = self.markup_annotations or self.info.package.part(name, "Annotations", self.info.height)
            self.markup_annotations = part
        annotations.ANNOTATION.write(annotation, part.root, part)
        return part.root[-1]


class PageWriter:
    def __init__(self, document: Document, package: Package, svg_writer: SvgWriter, form: SplitForm) -> None:
        self._document, self._package, self._svg_writer, self._form = document, package, svg_writer, form
        self._mark = os.urandom(_MARK_BYTES).hex()
        self._finisher = DraftFinisher(package, svg_writer.faces, self._mark)

    def write(self, roles: Mapping[int, Mapping[str, str]]) -> list[WrittenPage]:
        """All pages. `roles` has those of the named groups on each."""
        start = partial(Drafter, self._mark, self._package.version, roles)
        made = drafts(self._document, self._package.context, start)
        return [self._page(index, draft, roles.get(index, {})) for index, draft in enumerate(made)]

    def _page(self, index: int, draft: Draft | None, roles: Mapping[str, str]) -> WrittenPage:
        bare = draft.page if draft else None
        page = bare or self._document.page(index)
        package, folder, frame = self._package, f"/page/{index}", frame_of(page)
        package.recent.age()
        package.heights.append(page_height(frame))
        info = package.part(f"{folder}/info.xml", "Page", page_height(frame))
        entry = package.pages[index].element
        entry.set("src", ucf.relative_name(info.name, names.BACKBONE))
        xobjects.BOX.write([*frame.media_box], entry, info)
        if frame.user_unit != 1:
            entry.set("UserUnit", spell_number(frame.user_unit))

        contents = package.container.reserve(f"{folder}/pg.svg")
        drafted = self._finisher.drawing(draft, contents) if draft else None
        if bare and not drafted:
            page = self._document.page(index)
        drawing, marks = drafted or self._svg_writer.page(page, frame, contents, roles)
        package.add(contents, drawing)
        package.store_metadata(contents, page.extras.get("Metadata"))
        etree.SubElement(info.root, "Contents", src=info.link(contents))
        _describe(_entries(page, frame), info)

        links = [link for link in page.links if not (link.is_annotation and page.extras.get("Annots"))]
        written = WrittenPage(folder, contents, info, frame, links, marks)
        self._annotate(written, as_list(page.extras.get("Annots")))
        return written

    def _annotate(self, page: WrittenPage, listed: list[Value]) -> None:
        """A pop-up lies inside its parent. Where the two files would change the order, it is noted."""
        popups = {popup for item in listed if isinstance(popup := as_dictionary(item).get("Popup"), Ref)}
        written = []
        for item in listed:
            entries = self._form.widget(item)
            is_popup = as_name(entries.get("Subtype")) == "Popup"
            if not entries or (is_popup and isinstance(item, Ref) and item in popups):
                continue
            if as_name(entries.get("Subtype")) == "Link" and "Dest" in entries:
                entries = {"A": actions.go_to(entries["Dest"])} | without(entries, {"Dest"})
            written.append(page.annotate(Ref(item.key, entries) if isinstance(item, Ref) else entries))
        markup_root = page.markup_annotations.root if page.markup_annotations else None
        is_markup = [element.getparent() is markup_root for element in written]
        if is_markup != sorted(is_markup):
            for place, element in enumerate(written):
                element.set(names.ORDER, str(place))


def _entries(page: Page, frame: PageFrame) -> Dictionary:
    def box(rect: Rect | None) -> Value:
        return [round(value, 5) for value in rect.transformed(frame.from_page)] if rect else None

    return without(page.extras, {"Annots", "Metadata"}) | {
        "CropBox": [*frame.crop_box] if frame.crop_box != frame.media_box else None,
        "BleedBox": box(page.bleed_box),
        "TrimBox": box(page.trim_box or (page.rect if page.bleed_box and not page.frame else None)),
        "ArtBox": box(page.content_box),
        "Rotate": frame.rotate or None,
        "Group": {"S": Name("Transparency"), "CS": space_value(page.space)} if page.space else None,
    }


def _describe(entries: Dictionary, info: Part) -> None:
    given: Dictionary = {key: value for key, value in entries.items() if value is not None}
    known: Dictionary = {
        key: value for key, value in given.items() if key == "UserXML" or PAGE.takes(key, value)
    }
    extension = without(given, known.keys() - {"LastModified"})
    if pieces := as_dictionary(known.get("PieceInfo")):
        extension[DATES_KEY] = {
            owner: as_dictionary(data).get("LastModified") for owner, data in pieces.items()
        }
    PAGE.write(known, info.root, info)
    if extension:
        found = info.root.find("ApplicationDatasets")
        datasets = etree.SubElement(info.root, "ApplicationDatasets") if found is None else found
        data = etree.SubElement(datasets, "ApplicationData", Owner=EXTENSION_OWNER, LastModified=_SOME_DATE)
        EXTENSION.write(extension, etree.SubElement(data, "Private", type="stream"), info)
