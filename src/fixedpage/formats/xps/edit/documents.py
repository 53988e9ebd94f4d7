"""Writes the documents and pages that one selection takes, with what is attached to them."""

from collections import defaultdict
from contextlib import suppress
from functools import partial

from fixedpage.containers import markup_compatibility, opc
from fixedpage.containers.xml import DECLARATION, DoctypeError, element_xml, serialize
from fixedpage.errors import InputError, Log
from fixedpage.formats.xps import names
from fixedpage.formats.xps.edit import part_kinds
from fixedpage.formats.xps.edit.copier import Copier
from fixedpage.formats.xps.edit.output_package import OutputPackage
from fixedpage.formats.xps.edit.page_plan import Document, Page, SourcePlan
from fixedpage.formats.xps.edit.part_names import reference_to, spot_id
from fixedpage.formats.xps.edit.stories import Cut, Listed, add_breaks
from fixedpage.formats.xps.edit.structure import Entry, Structure
from fixedpage.formats.xps.read.values import whole_number
from fixedpage.memo import Memo

_LETTER = (816, 1056)
_COST_OF_COPYING = 16  # against that of parsing, which is what the limit is for


class DocumentWriter:
    """Writes the FixedDocuments of one `SourcePlan`."""

    def __init__(self, plan: SourcePlan, copier: Copier, output: OutputPackage, log: Log) -> None:
        self._plan, self._package, self._source = plan, plan.package, plan.source
        self._copier = copier
        self._output = output
        self._log = log
        self._written: set[str] = set()
        self._users: dict[str, set[int]] = defaultdict(set)
        self._copied = 0
        self._structures = Memo(partial(plan.package.related, type=plan.package.dialect.document_structure))
        self._first_runs = {document.number: document for document in reversed(plan.documents)}
        self._outlines: dict[Structure, dict[Document, list[Entry]]] = {}

    def write(self, document: Document, ticket: bytes | None) -> None:
        """`ticket` takes the place of the document's own."""
        package, copier, dialect = self._package, self._copier, self._package.dialect
        part = self._source.documents[document.number].name
        for page in document.pages:
            if page.name not in self._written:
                self._written.add(page.name)
                self._page(page)
        if document.is_whole and not self._source.faults:
            copier.markup(part, document.name, renamed=_renamed(document.pages))
        else:
            self._output.add(document.name, self._listing(document), names.DOCUMENT_TYPE)

        instead: dict[str, str | None] = {}
        for relationship, write in (
            (dialect.document_structure, self._structure),
            (dialect.signature_definitions, self._definitions),
        ):
            for attached in dict.fromkeys(package.related(part, relationship)):
                try:
                    self._count_use(attached, document.number)
                    instead[attached] = write(document, attached)
                except DoctypeError:
                    raise
                except InputError as error:
                    self._log.damage(f"{error} It was left out.", attached)
                    instead[attached] = None
        without = [dialect.print_ticket] if ticket else []
        rows = copier.relationships(part, document.name, without=without, instead=instead)
        if ticket:
            folder = document.name.rpartition("/")[0]
            name = self._plan.package_plan.names.claim(f"{folder}/Metadata/Document_PT.xml")
            self._output.add(name, ticket, names.PRINT_TICKET_TYPE)
            rows.append(opc.Relationship("", self._output.dialect.print_ticket, name, False))
        copier.relate(part, document.name, rows)
        copier.finish()

    def _count_use(self, part: str, user: int) -> None:
        """A part that documents or pages share is copied for each, which must not multiply without bound."""
        users = self._users[part]
        if users and user not in users:
            self._copied += _COST_OF_COPYING * sum(entry.size for entry in self._package.entries(part))
            self._package.limits.require(
                "xml_bytes", self._copied, f"The shared part {part}, in all its copies,"
            )
        users.add(user)

    def _listing(self, document: Document) -> bytes:
        """The markup of a FixedDocument that is not as it was."""
        dialect = self._output.dialect
        rows = []
        for page in document.pages:
            content = self._source.pages[page.index]
            targets = "".join(
                element_xml("LinkTarget", {"Name": name}) for name in page.link_targets.values()
            )
            attributes = {
                "Source": reference_to(document.name, page.name, relative=dialect is names.OPENXPS),
                "Width": f"{content.width:.15g}" if content.width else None,
                "Height": f"{content.height:.15g}" if content.height else None,
            }
            targets = targets and element_xml("PageContent.LinkTargets", {}, targets)
            rows.append(element_xml("PageContent", attributes, targets))
        return (
            DECLARATION + element_xml("FixedDocument", {"xmlns": dialect.namespace}, "".join(rows))
        ).encode()

    def _page(self, page: Page) -> None:
        package, copier, dialect = self._package, self._copier, self._package.dialect
        part = self._source.pages[page.index].name
        data = copier.read(part)
        if data is None:
            self._blank(page)
            return
        renamed = _renamed([self._plan.pages[page.index]])
        copier.markup(part, page.name, content_type=names.PAGE_TYPE, renamed=renamed)
        copier.finish()
        instead: dict[str, str | None] = {}
        # Markup of an extension may use resources in ways that are not known here.
        if not self._plan.package_plan.keeps_everything and not markup_compatibility.mentions(data):
            uses = [copier.uses[each] for each in (part, *copier.uses[part]) if each in copier.uses]
            for resource in package.related(part, dialect.required_resource):
                is_used = any(resource in parts for parts in uses)
                if not is_used and package.content_type(resource) in part_kinds.RESOURCES:
                    instead[resource] = None
        for fragments in package.related(part, dialect.story_fragments):
            with_breaks = None if page.document.is_whole else self._with_breaks(page, fragments)
            if (renamed or with_breaks) and copier.read(fragments) is not None:
                self._count_use(fragments, page.index)
                name = instead[fragments] = self._plan.claim(fragments)
                copier.markup(fragments, name, with_breaks, renamed=renamed)
        copier.relate(part, page.name, copier.relationships(part, page.name, instead=instead))
        copier.finish()

    def _with_breaks(self, page: Page, part: str) -> bytes | None:
        """The page's StoryFragments, if a story in them now stops short. Faults are reported on copying."""
        package, source, document = self._package, self._source, page.document
        before = range(*source.starts[document.number : document.number + 2])
        place = page.number - document.pages[0].number

        def is_parted(step: int) -> bool:
            now = document.pages[place + step].index if 0 <= place + step < len(document.pages) else None
            return now != (page.index + step if page.index + step in before else None)

        listed: list[Listed] = []
        if self._plan.pages[page.index] is page:
            holder = source.documents[document.number].name
            with suppress(InputError):
                for structure in self._structures[holder]:
                    listed += source.structures[document.number, structure].cuts(page.index, document.firsts)
        with suppress(InputError):
            root = package.xml(part)
            if add_breaks(root, listed, Cut(is_parted(-1), is_parted(1))):
                return serialize(root)
        return None

    def _blank(self, page: Page) -> None:
        """A page that cannot be read stays in its place, so that the others keep their numbers."""
        content = self._source.pages[page.index]
        attributes = {
            "xmlns": self._output.dialect.namespace,
            "xml:lang": "und",
            "Width": str(content.width or _LETTER[0]),
            "Height": str(content.height or _LETTER[1]),
        }
        self._output.add(page.name, element_xml("FixedPage", attributes).encode(), names.PAGE_TYPE)

    def _structure(self, document: Document, part: str) -> str | None:
        plan = self._plan
        structure = self._source.structures[document.number, part]
        entries = self._outline(structure, document.number)[document]
        data = None
        if not document.is_whole or len(entries) < sum(map(len, structure.entries.values())):
            data = structure.excerpt(entries, document.firsts)
            if data is None:
                return None

        def page_number(text: str) -> str:
            page = plan.pages.get(structure.origin + whole_number(text) - 1)
            return text if page is None or plan.package_plan.keeps_everything else str(page.number)

        name = plan.claim(part)
        self._copier.markup(part, name, data, page_number=page_number)
        self._copier.relate(part, name, self._copier.relationships(part, name))
        return name

    def _outline(self, structure: Structure, owner: int) -> dict[Document, list[Entry]]:
        """The entries for each run of a document. Those that lead elsewhere go with its first run."""
        if structure not in self._outlines:
            pages, first = self._plan.pages, self._first_runs[owner]
            runs = self._outlines[structure] = defaultdict(list, {first: [*structure.entries.get(None, ())]})
            for index in pages if len(pages) < len(structure.entries) else structure.entries:
                if index is not None and index in pages and index in structure.entries:
                    run = pages[index].document
                    runs[run if run.number == owner else first] += structure.entries[index]
        return self._outlines[structure]

    def _definitions(self, document: Document, part: str) -> str | None:
        """Signature definitions lose a spot on a page that is left out, and an id that is taken (M2.72)."""
        plan, package, spots = self._plan, self._package, self._output.spots
        if document is not self._first_runs[document.number]:
            return None
        root = package.xml(part)
        before = serialize(root)
        for spot in list(root.iter("{*}SpotLocation")):
            page = package.find(opc.resolve(part, spot.get("PageURI", "")))
            if page not in plan.parts and (holder := spot.getparent()) is not None:
                holder.remove(spot)
        for definition in root.iter("{*}SignatureDefinition"):
            id = definition.get("SpotID", "")
            while not plan.is_first and id in spots:
                id = spot_id(f"{id} {document.name}")
                definition.set("SpotID", id)
            spots.add(id)
        after, name, dialect = serialize(root), plan.claim(part), self._output.dialect
        content_type = None if dialect is package.dialect else part_kinds.DEFINITIONS_TYPES[dialect]
        self._copier.markup(part, name, None if after == before else after, content_type=content_type)
        self._copier.relate(part, name, self._copier.relationships(part, name))
        return name


def _renamed(pages: list[Page]) -> dict[str, str]:
    return {old: new for page in pages for old, new in page.link_targets.items() if old != new}
