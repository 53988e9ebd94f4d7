"""Makes a structure tree obey the rules of PDF/UA-1 (ISO 14289-1 §7), without changing its reading order."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from fixedpage.formats.pdf.write.languages import language_tag
from fixedpage.formats.pdf.write.structure_elements import (
    HEADING_ROLES,
    AnnotationRef,
    Element,
    MarkedContentRef,
    standard_role,
    walk,
)
from fixedpage.limits import MAX_TAGGED_COLUMNS
from fixedpage.model import Dictionary, Name
from fixedpage.model.typed_values import one_or_many
from fixedpage.model.values import as_dictionary, as_text

_ROW_GROUPS = ("THead", "TBody", "TFoot")
_CHILD_ROLES = {
    "Table": ("TR", *_ROW_GROUPS, "Caption"),
    **dict.fromkeys(_ROW_GROUPS, ("TR",)),
    "TR": ("TD", "TH"),
    "L": ("LI", "L", "Caption"),
    "LI": ("LBody", "Lbl"),
    "TOC": ("TOCI", "TOC", "Caption"),
}
"""All that these may hold (ISO 32000-1 §14.8.4). Anything else is wrapped in the first."""
_NEEDING_PARENT = ("TR", *_ROW_GROUPS, "TD", "TH", "LI", "LBody", "TOCI")


def repair(roots: Sequence[Element], role_map: Dictionary) -> None:
    """Afterwards every role is a standard one, so no role map is needed."""
    for element in walk(roots):
        element.role = standard_role(element.role, role_map)
        element.language = language_tag(element.language)
        if element.role == "Form":  # its field has been drawn into the page
            element.role = "Span"
    for element in walk([Element("Document", [*roots])]):
        _repair_children(element)
    _number_headings(roots)
    _identify_notes(roots)
    for element in walk(roots):
        if element.role == "Table":
            _repair_table(element)


def _elements(parent: Element) -> Iterator[Element]:
    return (child for child in parent.children if isinstance(child, Element))


def _repair_children(parent: Element) -> None:
    """§7.2: tables, lists and tables of contents hold their own parts, which stand nowhere else."""
    allowed = _CHILD_ROLES.get(parent.role)
    if allowed is None:
        for child in _elements(parent):
            if child.role in _NEEDING_PARENT:
                child.role = "Div"
        return
    _demote_stray_captions(parent)

    def fits(child: Element | MarkedContentRef | AnnotationRef) -> bool:
        return isinstance(child, Element) and child.role in allowed

    children: list[Element | MarkedContentRef | AnnotationRef] = []
    for is_allowed, run in groupby(parent.children, fits):
        members = list(run)
        children += members if is_allowed else [Element(allowed[0], members)]
    parent.children = children


def _demote_stray_captions(parent: Element) -> None:
    """There may be one caption. It comes first, or in a table also last."""
    captions = [child for child in _elements(parent) if child.role == "Caption"]
    for caption in captions:
        is_last_in_table = parent.role == "Table" and caption is parent.children[-1]
        if caption is not captions[0] or not (caption is parent.children[0] or is_last_in_table):
            caption.role = "P"


def _number_headings(roots: Sequence[Element]) -> None:
    """§7.4.2: the first is H1, and none is more than one level below the one before."""
    _rank_plain_headings(Element("Document", [*roots]), 0)
    open_ranks: list[str] = []
    for element in walk(roots):
        if element.role in HEADING_ROLES:
            while open_ranks and open_ranks[-1] >= element.role:
                open_ranks.pop()
            open_ranks.append(element.role)
            element.role = HEADING_ROLES[len(open_ranks) - 1]


def _rank_plain_headings(section: Element, level: int) -> None:
    """An H takes its level from the sections around it, and may not be mixed with the others (§7.4.4)."""
    headings = [child for child in _elements(section) if child.role == "H"]
    for heading in headings:
        heading.role = HEADING_ROLES[min(level, len(HEADING_ROLES) - 1)]
    for child in _elements(section):
        _rank_plain_headings(child, level + bool(headings))


def _identify_notes(roots: Sequence[Element]) -> None:
    """§7.9: each note has an ID of its own."""
    taken = set()
    for number, element in enumerate(walk(roots)):
        identity = as_text((element.extras or {}).get("ID"))
        if element.role == "Note" and (not identity or identity in taken):
            element.extras = {**(element.extras or {}), "ID": f"fixedpage note {number}"}
        taken.add(identity)


def _repair_table(table: Element) -> None:
    """§7.2 and §7.5: the cells fill a grid, and each header says what it heads."""
    groups = [child for child in _elements(table) if child.role in _ROW_GROUPS]
    for group in groups:
        is_head = group.role == "THead" and group is groups[0]
        is_foot = group.role == "TFoot" and group is groups[-1]
        if not (is_head or is_foot):
            group.role = "TBody"
    if not any(group.role == "TBody" for group in groups):
        for group in groups:
            group.role = "TBody"

    rows: list[Element] = []
    for child in _elements(table):
        if child.role != "Caption":
            rows += [child] if child.role == "TR" else _elements(child)
    _fill_grid(rows)
    for row in rows:
        is_header_row = row is rows[0] or all(cell.role == "TH" for cell in _elements(row))
        for cell in _elements(row):
            _state_cell(cell, "Column" if is_header_row else "Row")


def _fill_grid(rows: list[Element]) -> None:
    """Cut short the spans that collide or overhang, and put empty cells where none is."""
    covered_until: list[int] = []  # for each column, the first row that its last cell does not reach
    gaps: list[tuple[int, int]] = []  # for each row, how many of the columns so far are free, and of how many
    for index, row in enumerate(rows):
        column = 0
        for cell in _elements(row):
            while column < len(covered_until) and covered_until[column] > index:
                column += 1
            cell.row_span = min(cell.row_span, len(rows) - index)
            cell.column_span = max(1, min(cell.column_span, MAX_TAGGED_COLUMNS - column))
            for offset, until in enumerate(covered_until[column : column + cell.column_span]):
                if until > index:
                    cell.column_span = offset
                    break
            covered_until[column : column + cell.column_span] = [index + cell.row_span] * cell.column_span
            column += cell.column_span
        gaps.append((sum(until <= index for until in covered_until), len(covered_until)))
    for row, (free, known) in zip(rows, gaps, strict=True):
        row.children += [Element("TD") for _ in range(free)]
        if known < len(covered_until):
            row.children.append(Element("TD", column_span=len(covered_until) - known))


def _state_cell(cell: Element, scope: str) -> None:
    """Give the cell one attribute object for tables, which agrees with its spans."""
    extras = dict(cell.extras or {})
    own: Dictionary = {"O": Name("Table")}
    if cell.role == "TH":
        own["Scope"] = Name(scope)
    others = []
    for attributes in filter(None, map(as_dictionary, one_or_many(extras.pop("A", None)))):
        if as_text(attributes.get("O")) == "Table":
            own |= attributes
        else:
            others.append(attributes)
    for key, span in (("RowSpan", cell.row_span), ("ColSpan", cell.column_span)):
        if span > 1 or key in own or "C" in extras:
            own[key] = span
    cell.extras = extras or None
    cell.attributes = [*others, own] if len(own) > 1 else others
