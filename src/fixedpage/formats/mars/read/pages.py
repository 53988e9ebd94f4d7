"""Pages: their frames, their information files, and their annotations (§6)."""

import posixpath
from collections.abc import Iterator
from contextlib import suppress

from lxml import etree

from fixedpage.containers.xml import Element
from fixedpage.errors import InputError
from fixedpage.formats.mars import names
from fixedpage.formats.mars.coordinates import page_height
from fixedpage.formats.mars.read.package import Part
from fixedpage.formats.mars.read.svg import Drawings
from fixedpage.formats.mars.table.annotations import ANNOTATION
from fixedpage.formats.mars.table.binding_shorthand import number
from fixedpage.formats.mars.table.pages import BOXES, DATES_KEY, EXTENSION, EXTENSION_OWNER, PAGE
from fixedpage.formats.mars.table.xobjects import BOX
from fixedpage.formats.pdf.read.cache import Cache
from fixedpage.formats.pdf.read.color_spaces import Spaces
from fixedpage.formats.pdf.read.page_boxes import LETTER, boxed_page, read_frame, with_area
from fixedpage.geometry import Rect
from fixedpage.memo import Memo
from fixedpage.model import Dictionary, Group, Page, PageFrame, PageRef, Ref, Value
from fixedpage.model.typed_values import as_flag, as_rect, without
from fixedpage.model.values import as_dictionary, direct

_OWN_DATA = f"ApplicationDatasets/ApplicationData[@Owner='{EXTENSION_OWNER}']/Private"
_UNIT = number("UserUnit")


class Pages:
    def __init__(self, backbone: Part, drawings: Drawings) -> None:
        self._backbone, self._package, self._drawings = backbone, backbone.package, drawings
        self._listed = backbone.root.findall("Pages/Page")
        self.count = len(self._listed)
        self.frames = Memo(self._frame)
        self._infos = Memo(self._info)
        self._entries: dict[int, Dictionary] = {}
        self._unread = iter(range(self.count))
        self._boxes = [self._media_box(entry) for entry in self._listed]
        self._by_folder: dict[str, int] = {}
        package = self._package
        package.height_of = lambda index: page_height(self.frames[index])
        for index, entry in enumerate(self._listed):
            if "ID" in entry.attrib:
                package.page_indices.setdefault(f"{backbone.name}#{entry.get('ID')}", index)
            with suppress(InputError):
                package.page_indices.setdefault(backbone.source(entry), index)
                self._by_folder.setdefault(posixpath.dirname(backbone.source(entry)), index)

    def _media_box(self, entry: Element) -> Rect:
        box = with_area(as_rect(BOX.read(entry, self._backbone)))
        if box is None:
            self._backbone.damage(entry, "A page has no media box, and is taken to be US Letter.", "5.6")
        return box or LETTER

    def index_of(self, file: str) -> int | None:
        """The page in whose folder a file lies."""
        return self._by_folder.get(posixpath.dirname(file))

    def unread(self) -> Iterator[int]:
        """The pages that no earlier call has given."""
        return self._unread

    def info(self, index: int) -> Part:
        return self._infos[index]

    def _info(self, index: int) -> Part:
        package, entry = self._package, self._listed[index]
        with package.skipping(self._backbone.name, entry):
            part = package.part(self._backbone.source(entry), index)
            if part.root.tag == "Page":
                return part
            raise InputError(f"{part.name} is not the information file of a page.")
        return Part(package, self._backbone.name, etree.Element("Missing"), index, f"page {index}")

    def file(self, index: int, tag: str, usual_name: str | None = None) -> str | None:
        """The file that a page names in this element. Acrobat leaves some to be found by their usual name."""
        info = self.info(index)
        if (element := info.root.find(f"{tag}[@src]")) is not None:
            with self._package.skipping(info.name, element):
                return info.source(element)
        usual = posixpath.join(posixpath.dirname(info.name), usual_name or "")
        return usual if usual in self._package.container and self.index_of(usual) == index else None

    def part(self, index: int, name: str | None) -> Part | None:
        if name:
            with self._package.skipping(self.info(index).name):
                return self._package.part(name, index)
        return None

    def _frame(self, index: int) -> PageFrame:
        media, info = self._boxes[index], self.info(index)
        # §5.6 has the unit in the backbone, and table 6 in the page's own file.
        unit = _UNIT.read(self._listed[index], self._backbone) or _UNIT.read(info.root, info)
        crop, rotate = (PAGE.entries[key].read(info.root, info) for key in ("CropBox", "Rotate"))
        return read_frame({"MediaBox": [*media], "CropBox": crop, "Rotate": rotate, "UserUnit": unit})

    def entries(self, index: int) -> Dictionary:
        """The dictionary of a page, without its content."""
        if index not in self._entries:
            entries = self._entries[index] = {}
            info = self.info(index)
            with self._package.skipping(info.name):
                entries |= PAGE.read(info.root, info)
                pieces = as_dictionary(entries.pop("PieceInfo", None))
                if (private := info.root.find(_OWN_DATA)) is not None:
                    entries |= as_dictionary(EXTENSION.read(private, info))
                for owner, date in as_dictionary(entries.pop(DATES_KEY, None)).items():
                    as_dictionary(pieces.get(owner))["LastModified"] = date
                if others := without(pieces, {EXTENSION_OWNER}):
                    entries["PieceInfo"] = others
                if annotations := self._annotations(index):
                    entries["Annots"] = annotations
        return self._entries[index]

    def _annotations(self, index: int) -> list[Value]:
        contents = self.file(index, "Contents")
        files = (
            self.file(index, "Annotations"),
            contents and self._package.related(contents, names.ANNOTATION),
        )
        found: list[tuple[float, Ref]] = []
        for part in filter(None, (self.part(index, name) for name in files)):
            for element in part.root.iterchildren("{}*"):
                if element.tag not in ANNOTATION.options:
                    part.damage(element, f"<{element.tag}> is no kind of annotation.", "13")
                elif as_dictionary(annotation := ANNOTATION.read_one(element, part)):
                    order = element.get(names.ORDER, "")
                    found.append(
                        (int(order[:9]) if order.isdecimal() else float("inf"), part.indirect(annotation))
                    )
        listed: list[Value] = []
        for _, annotation in sorted(found, key=lambda pair: pair[0]):
            entries = as_dictionary(annotation)
            entries["P"] = PageRef(index)
            listed.append(annotation)
            if isinstance(popup := entries.get("Popup"), Ref) and as_dictionary(popup):
                as_dictionary(popup).update(P=PageRef(index), Parent=annotation)
                listed.append(popup)
        return listed

    def page(self, index: int) -> Page:
        package, frame = self._package, self.frames[index]
        entries, info = self.entries(index), self.info(index)
        page = boxed_page(frame, entries)
        page.extras = without(entries, {*BOXES, "Rotate", "Group"})
        with package.skipping(info.name, rule="6.1"):
            if contents := self.file(index, "Contents"):
                self._drawings.fill(page, frame, contents)
                if metadata := package.metadata(contents):
                    page.extras["Metadata"] = metadata
            elif info.root.tag == "Page":
                raise InputError("The page names no file for its content.")
        group = as_dictionary(entries.get("Group"))
        if as_flag(group.get("K")):
            page.children = [Group(page.children, knockout=True, isolated=as_flag(group.get("I")))]
        if "CS" in group:
            with package.skipping(info.name, rule="12"):
                page.space = Spaces(package.pdf, {}, Cache(), direct).read(group["CS"])
        return page
