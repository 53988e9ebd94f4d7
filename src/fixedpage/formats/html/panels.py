"""The outline, the comments, the properties and the signatures, as HTML."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime

from fixedpage.errors import Log
from fixedpage.formats.html.markup import link_attributes, tag
from fixedpage.formats.svg.write.links import resolved
from fixedpage.formats.svg.write.markup import escape
from fixedpage.model import Bookmark, Destination, Document, Page
from fixedpage.model.typed_values import as_rect
from fixedpage.model.values import as_dictionary, as_list, as_text

Signature = Mapping[str, str]

_PAPERS = {
    "A3": (842, 1191),
    "A4": (595, 842),
    "A5": (420, 595),
    "Letter": (612, 792),
    "Legal": (612, 1008),
    "Tabloid": (792, 1224),
}
_PAGE_SIZES_SHOWN = 4
_NO_COMMENTS = frozenset({"Link", "Popup", "Widget", "Screen", "Movie", "PrinterMark", "TrapNet"})
"""Annotations whose Contents only describe them."""


def outline(bookmarks: Sequence[Bookmark], document: Document, log: Log) -> str:
    items = []
    for bookmark in bookmarks:
        target, title = resolved(bookmark.target, document, log), escape(bookmark.title)
        entry = (
            tag("a", link_attributes(target) | {"dir": "auto"}, title)
            if target
            else tag("span", {"dir": "auto"}, title)
        )
        if bookmark.children:
            state = {
                "aria-expanded": str(bookmark.is_open).lower(),
                "aria-label": f"Entries under {bookmark.title}",
            }
            entry = (
                tag("button", {"class": "twisty", **state})
                + entry
                + outline(bookmark.children, document, log)
            )
        items.append(tag("li", {}, entry))
    return tag("ul", {}, "".join(items)) if items else ""


def comments(page: Page, index: int, label: str) -> Iterator[str]:
    """What the annotations of a page say, each leading to its place."""
    for annotation in map(as_dictionary, as_list(page.extras.get("Annots"))):
        words = "\n".join(as_text(annotation.get("Contents")).strip().splitlines())
        if not words or as_text(annotation.get("Subtype")) in _NO_COMMENTS:
            continue
        rect = as_rect(annotation.get("Rect"))
        top = rect.transformed(page.frame.to_page).y0 if rect and page.frame else None
        origin = " · ".join(filter(None, [f"Page {label}", as_text(annotation.get("T"))]))
        entry = tag("small", {}, escape(origin)) + tag("p", {"dir": "auto"}, escape(words))
        yield tag("a", link_attributes(Destination(index, y=top)), entry)


def properties(document: Document, name: str, sizes: Sequence[tuple[float, float]]) -> str:
    own = document.properties
    shown = [_size(*size) for size in sizes[:_PAGE_SIZES_SHOWN]] + ["and others"] * (
        len(sizes) > _PAGE_SIZES_SHOWN
    )
    rows = {
        "File": name,
        "Title": own.title,
        "Author": own.author,
        "Subject": own.subject,
        "Keywords": own.keywords,
        "Description": own.description,
        "Language": own.language,
        "Created": _time(own.created),
        "Modified": _time(own.modified),
        "Application": own.application,
        "Producer": own.producer,
        "Format": document.format,
        "Pages": str(document.page_count),
        "Page size": "\n".join(dict.fromkeys(shown)),
    }
    return table([*rows.items(), *(own.other or {}).items()])


def signatures(found: Sequence[Signature]) -> str:
    if not found:
        return tag("p", {"class": "note"}, "No signature was found.")
    cards = [
        tag(
            "div",
            {"class": f"signature {_verdict([one])[0]}"},
            table((key.title(), one.get(key)) for key in ("signer", "state", "time", "reason")),
        )
        for one in found
    ]
    note = "This is the state of the original file when this page was made. The page itself is not signed."
    return "".join(cards) + tag("p", {"class": "note"}, note)


def badge(found: Sequence[Signature]) -> str:
    """The toolbar's summary of the signatures."""
    if not found:
        return ""
    kind, label = _verdict(found)
    return tag("button", {"id": "badge", "class": kind, "aria-haspopup": "dialog"}, label)


def _verdict(found: Sequence[Signature]) -> tuple[str, str]:
    states = {one.get("state", "").lower() for one in found}
    if states & {"broken", "invalid", "incompliant"}:
        return "bad", "Signature broken"
    return ("good", "Signed") if states == {"valid"} else ("doubtful", "Signature unconfirmed")


def table(rows: Iterable[tuple[str, str | None]]) -> str:
    cells = (
        tag("dt", {}, escape(name)) + tag("dd", {"dir": "auto"}, escape(value))
        for name, value in rows
        if value
    )
    return tag("dl", {}, "".join(cells))


def _time(moment: datetime | None) -> str | None:
    return moment.isoformat(" ", "minutes") if moment else None


def _size(width: float, height: float) -> str:
    short, long = sorted((width, height))
    paper = [name for name, (a, b) in _PAPERS.items() if abs(a - short) < 2 and abs(b - long) < 2]
    millimetres = f"{width / 72 * 25.4:.0f} × {height / 72 * 25.4:.0f} mm"
    return ", ".join([*paper, millimetres, f"{width / 72:.3g} × {height / 72:.3g} in"])
