"""The structure tree of a tagged PDF (ISO 32000-1 §14.7)."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from fixedpage.formats.pdf.write import syntax
from fixedpage.formats.pdf.write.languages import language_tag
from fixedpage.formats.pdf.write.objects import Entries, Objects, page_references, reference
from fixedpage.formats.pdf.write.page import EncodedPage, Tagging, link_key
from fixedpage.formats.pdf.write.purpose import Purpose
from fixedpage.formats.pdf.write.structure_binding import Binder
from fixedpage.formats.pdf.write.structure_elements import (
    AnnotationRef,
    Element,
    MarkedContentRef,
    standard_role,
    walk,
)
from fixedpage.formats.pdf.write.syntax import Token
from fixedpage.model import ContentRef, Dictionary, Document, Name, ObjectRef, StructureElement, Value
from fixedpage.model.typed_values import one_or_many
from fixedpage.model.values import as_dictionary, as_text, direct, encode_text

_ROOT_KEY = "structure"
_NO_DESCRIPTION = "Figure without a description"


class StructureTree:
    def __init__(self, document: Document, purpose: Purpose) -> None:
        self._structure = document.structure
        self._purpose = purpose
        self._extras = as_dictionary(document.extras.get("StructTreeRoot"))
        self._role_map = as_dictionary(self._extras.get("RoleMap"))
        self._annotations: dict[str, AnnotationRef] = {}
        roles: dict[int, dict[str, str]] = defaultdict(dict)
        for element in _all(self._structure):
            tag = self._tag(element.role)
            for child in element.children:
                if isinstance(child, ContentRef):
                    roles[child.page].setdefault(child.name, tag)
                elif isinstance(child, ObjectRef) and self._keeps_annotations_of(element):
                    number = document.page_count + len(self._annotations)
                    annotation = AnnotationRef(child.page, child.annotation, number)
                    self._annotations.setdefault(child.annotation.key, annotation)
        self.tagging = Tagging(roles, {key: each.number for key, each in self._annotations.items()})
        if purpose.follows_standard:  # only those return that the pages write again as links
            self._annotations = {}
        self.undescribed_figures: list[int] = []
        """The page of each, once the tree has been written."""
        self._binder = Binder()
        self._languages: list[str | None] = []
        self._parents: dict[int, list[str] | Token] = {}
        self._identified: dict[bytes, Token] = {}
        self._count = 0

    def _tag(self, role: str) -> str:
        return syntax.names[standard_role(role, self._role_map) if self._purpose.accessible else role]

    def _keeps_annotations_of(self, element: StructureElement) -> bool:
        return not self._purpose.follows_standard or standard_role(element.role, self._role_map) == "Link"

    def add_page(self, index: int, page: EncodedPage) -> None:
        """Take in where a page's content went."""
        assert page.tags
        self._languages.append(language_tag(page.language))
        for stream in page.tags.streams:
            self._parents[stream.number] = ["null"] * len(stream.marks)
        links = []
        for place, link in enumerate(page.links):
            assert link.structure_parent is not None
            annotation = AnnotationRef(index, reference(link_key(index, place)), link.structure_parent)
            if link.replaces:
                self._annotations[link.replaces] = annotation
            else:
                links.append(annotation)
        self._binder.add_page(page.tags, links, page.frame.from_page)

    def write(self, objects: Objects, language: str | None) -> Token:
        """`language` is the document's."""
        roots = self._binder.bound(self._structure, self._annotations)
        extras: Dictionary = dict(self._extras)
        if self._purpose.accessible:
            from fixedpage.formats.pdf.write.structure_repair import repair

            repair(roots, as_dictionary(extras.pop("RoleMap", None)))
            self._find_undescribed_figures(roots)
        root = reference(_ROOT_KEY)
        children = [self._element(element, root, language, objects) for element in roots]
        parents: list[object] = []
        for number, row in sorted(self._parents.items()):
            parents += number, row if isinstance(row, Token) else objects.add(Token(f"[{' '.join(row)}]"))
        identified = [item for pair in sorted(self._identified.items()) for item in pair]
        entries = {
            **extras,
            "Type": Name("StructTreeRoot"),
            "K": children,
            "ParentTree": objects.add({"Nums": parents}),
            "ParentTreeNextKey": max(self._parents, default=0) + 1,
            "IDTree": {"Names": identified} if identified else None,
        }
        return objects.add(entries, _ROOT_KEY)

    def _find_undescribed_figures(self, roots: Sequence[Element]) -> None:
        """PDF/UA needs an Alt on each. It then says the one true thing: that the description is missing."""
        for element in walk(roots):
            if element.role not in ("Figure", "Formula") or element.alt or element.actual_text is not None:
                continue
            content = (child for each in walk([element]) for child in each.children)
            page = next((child.page for child in content if not isinstance(child, Element)), None)
            if page is None:
                element.role = "NonStruct"
                continue
            self.undescribed_figures.append(page)
            if self._purpose.pdfua:
                element.alt, element.language = _NO_DESCRIPTION, "en"

    def _element(self, element: Element, parent: Token, language: str | None, objects: Objects) -> Token:
        """`language` is the document's, unless an element around this one has its own."""
        self._count += 1
        key = f"element {self._count}"
        own = reference(key)
        page = next((child.page for child in element.children if isinstance(child, MarkedContentRef)), None)
        children: list[str] = []
        for child in element.children:
            if isinstance(child, MarkedContentRef):
                self._parents[child.stream.number][child.identifier] = own  # type: ignore[index]
                children.append(_marked(child, page))
            elif isinstance(child, Element):
                children.append(self._element(child, own, None if element.language else language, objects))
            else:
                self._parents[child.number] = own
                on_page = page_references[child.page]
                children.append(f"<</Type/OBJR/Obj {objects.encode(child.annotation)}/Pg {on_page}>>")
        body = f"<</S{syntax.names[element.role]}/P {parent}/K[{' '.join(children)}]"
        if page is not None:
            body += f"/Pg {page_references[page]}"
            if language and not element.language and self._languages[page] != language:
                element.language = self._languages[page]
        if (
            element.alt
            or element.actual_text is not None
            or element.language
            or element.extras
            or element.attributes
            or element.row_span * element.column_span > 1
        ):
            body += objects.encode(self._entries(element, own))[2:-2]
        objects.add_encoded(key, body + ">>")
        return own

    def _entries(self, element: Element, own: Token) -> Entries:
        extras = element.extras or {}
        if (identity := direct(extras.get("ID"))) is not None:
            key = identity if isinstance(identity, bytes) else encode_text(as_text(identity))
            self._identified[key] = own
        return {
            **extras,
            "A": _attributes(element),
            "Alt": element.alt,
            "ActualText": element.actual_text,
            "Lang": element.language,
        }


def _attributes(element: Element) -> Value:
    given = (element.extras or {}).get("A")
    if element.attributes:
        attributes = [*one_or_many(given), *element.attributes]
        return attributes if len(attributes) > 1 else attributes[0]
    spans = {"RowSpan": element.row_span, "ColSpan": element.column_span}
    if given is None and max(spans.values()) > 1:
        return {"O": Name("Table"), **{key: span for key, span in spans.items() if span > 1}}
    return given


def _marked(content: MarkedContentRef, page_of_element: int | None) -> str:
    page, stream, identifier = content
    if page == page_of_element and stream.form_key is None:
        return str(identifier)
    form = f"/Stm {reference(stream.form_key)}" if stream.form_key else ""
    return f"<</Type/MCR/Pg {page_references[page]}{form}/MCID {identifier}>>"


def _all(elements: Sequence[StructureElement]) -> Iterator[StructureElement]:
    pending = list(reversed(elements))
    while pending:
        yield (element := pending.pop())
        pending += [child for child in reversed(element.children) if isinstance(child, StructureElement)]
