"""The structure tree of a tagged PDF (ISO 32000-1 §14.7)."""

from collections.abc import Iterator, Sequence

from fixedpage.formats.pdf.write import syntax
from fixedpage.formats.pdf.write.marked_content import MarkedStream
from fixedpage.formats.pdf.write.objects import Entries, Objects, page_key, reference
from fixedpage.formats.pdf.write.page import Tagging
from fixedpage.formats.pdf.write.syntax import Token
from fixedpage.memo import Memo
from fixedpage.model import ContentRef, Name, StructureElement
from fixedpage.model.values import as_text, direct, encode_text

_ROOT_KEY = "structure"
_KEPT_WHEN_EMPTY = ("TD", "TH")  # they hold the other cells in their columns

_roles = Memo(syntax.name, most=256)


class StructureTree:
    def __init__(self, elements: Sequence[StructureElement], page_count: int, *, annotations: bool) -> None:
        self._elements = elements
        roles: dict[int, dict[str, str]] = {}
        numbers: dict[str, int] = {}
        for element in _all(elements):
            for child in element.children:
                if isinstance(child, ContentRef):
                    roles.setdefault(child.page, {}).setdefault(child.name, _roles[element.role])
                elif annotations and not isinstance(child, StructureElement):
                    numbers.setdefault(child.annotation.key, page_count + len(numbers))
        self.tagging = Tagging(roles, numbers)
        self._marks: dict[tuple[int, str], list[tuple[MarkedStream, int]]] = {}
        self._descriptions: dict[tuple[int, str], str] = {}
        self._parents: dict[int, list[str] | Token] = {}
        self._identified: dict[bytes, Token] = {}
        self._count = 0

    def note(self, page: int, streams: Sequence[MarkedStream], descriptions: dict[str, str]) -> None:
        """Take in where a page's content went."""
        for stream in streams:
            self._parents[stream.number] = ["null"] * len(stream.names)
            for identifier, name in enumerate(stream.names):
                self._marks.setdefault((page, name), []).append((stream, identifier))
        self._descriptions.update(((page, name), text) for name, text in descriptions.items())

    def write(self, objects: Objects, extras: Entries) -> Token:
        """`extras` has the RoleMap and ClassMap."""
        children = [self._element(element, reference(_ROOT_KEY), objects) for element in self._elements]
        parents = [
            item
            for number, row in sorted(self._parents.items())
            for item in (number, row if isinstance(row, Token) else objects.add(Token(f"[{' '.join(row)}]")))
        ]
        identified = [item for pair in sorted(self._identified.items()) for item in pair]
        entries = {
            **extras,
            "Type": Name("StructTreeRoot"),
            "K": [child for child in children if child],
            "ParentTree": objects.add({"Nums": parents}),
            "ParentTreeNextKey": max(self._parents, default=0) + 1,
            "IDTree": {"Names": identified} if identified else None,
        }
        return objects.add(entries, _ROOT_KEY)

    def _element(self, element: StructureElement, parent: Token, objects: Objects) -> Token | None:
        self._count += 1
        key = f"element {self._count}"
        own = reference(key)
        children: list[str] = []
        page, alt = None, element.alt
        for child in element.children:
            if isinstance(child, ContentRef):
                for stream, identifier in self._marks.pop(child, ()):
                    page = child.page if page is None else page
                    self._parents[stream.number][identifier] = own  # type: ignore[index]
                    children.append(_marked(stream, identifier, child.page, page))
                if element.role == "Figure":
                    alt = alt or self._descriptions.get(child)
            elif isinstance(child, StructureElement):
                if token := self._element(child, own, objects):
                    children.append(token)
            elif (number := self.tagging.annotations.get(child.annotation.key)) is not None:
                self._parents[number] = own
                on_page = reference(page_key(child.page))
                children.append(
                    objects.encode({"Type": Name("OBJR"), "Obj": child.annotation, "Pg": on_page})
                )
        is_root = parent == reference(_ROOT_KEY)
        if element.children and not children and element.role not in _KEPT_WHEN_EMPTY and not is_root:
            return None
        body = f"<</S{_roles[element.role]}/P {parent}/K[{' '.join(children)}]"
        if page is not None:
            body += f"/Pg {reference(page_key(page))}"
        if (
            alt
            or element.actual_text
            or element.language
            or element.extras
            or element.row_span * element.column_span > 1
        ):
            body += objects.encode(self._attributes(element, alt, own))[2:-2]
        objects.add_encoded(key, body + ">>")
        return own

    def _attributes(self, element: StructureElement, alt: str | None, own: Token) -> Entries:
        extras = element.extras or {}
        if (identity := direct(extras.get("ID"))) is not None:
            self._identified[identity if isinstance(identity, bytes) else encode_text(as_text(identity))] = (
                own
            )
        spans = {
            name: n for name, n in (("RowSpan", element.row_span), ("ColSpan", element.column_span)) if n > 1
        }
        table = {"O": Name("Table"), **spans} if spans else None
        return {"A": table, **extras, "Alt": alt, "ActualText": element.actual_text, "Lang": element.language}


def _marked(stream: MarkedStream, identifier: int, page: int, page_of_element: int) -> str:
    if page == page_of_element and stream.form_key is None:
        return str(identifier)
    form = f"/Stm {reference(stream.form_key)}" if stream.form_key else ""
    return f"<</Type/MCR/Pg {reference(page_key(page))}{form}/MCID {identifier}>>"


def _all(elements: Sequence[StructureElement]) -> Iterator[StructureElement]:
    pending = list(reversed(elements))
    while pending:
        yield (element := pending.pop())
        pending += [child for child in reversed(element.children) if isinstance(child, StructureElement)]
