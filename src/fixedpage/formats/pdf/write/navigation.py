"""Links, named destinations and the outline (ISO 32000-1 §12.3 and §12.5.6.5)."""

from collections.abc import Mapping, Sequence

from fixedpage.errors import Log
from fixedpage.formats.pdf.write.objects import Entries, Objects, page_key, reference
from fixedpage.formats.pdf.write.syntax import Token, string
from fixedpage.geometry import Matrix
from fixedpage.memo import Memo
from fixedpage.model import Bookmark, Destination, Link, Name, PageFrame, PageRef, Target, Uri, Value
from fixedpage.model.values import encode_text

_PRINTED = 4  # the annotation flag that PDF/A requires
_OUTLINE_KEY = "outline"


def destination_value(destination: Destination, frame: PageFrame) -> list[Value]:
    """An explicit destination. `frame` is that of its page."""
    page = PageRef(destination.page)
    if destination.view is not None:
        return [page, *destination.view]
    x, y = frame.from_page.apply(destination.x or 0.0, destination.y or 0.0)
    return [page, Name("XYZ"), round(x, 2), round(y, 2), None]


def ascii_address(uri: Uri) -> bytes:
    return b"".join(
        bytes([byte]) if 32 < byte < 127 else b"%%%02X" % byte
        for byte in uri.address.encode(errors="replace")
    )


def is_allowed(target: Target | None, log: Log) -> bool:
    """Whether a link may lead there. If not, that is reported."""
    if not isinstance(target, Uri) or target.is_safe or target.is_nearby_document:
        return True
    log.warn("A link that is not a web or mail address was left out.")
    return False


class Navigation:
    def __init__(
        self, frames: Sequence[PageFrame], named: Mapping[str, Destination], log: Log, *, keeps_extras: bool
    ) -> None:
        self._frames = frames
        self._named = named
        self._log = log
        self._keeps_extras = keeps_extras
        self._starts: dict[int, tuple[str, Matrix]] = Memo(
            lambda page: (f"[{reference(page_key(page))}/XYZ", frames[page].from_page)
        )

    def _leading_to(self, target: Target | None) -> Entries:
        if isinstance(target, Destination):
            return {"Dest": destination_value(target, self._frames[target.page])}
        if isinstance(target, Uri):
            action = {"S": Name("URI"), "URI": ascii_address(target)}
            return {"A": action} if is_allowed(target, self._log) else {}
        return {"Dest": target.name} if target and target.name in self._named else {}

    def link(self, link: Link, page: int) -> Entries:
        rect = [round(value, 2) for value in link.rect.transformed(self._frames[page].from_page)]
        entries = {
            "Type": Name("Annot"),
            "Subtype": Name("Link"),
            "Rect": rect,
            "Border": [0, 0, 0],
            "F": _PRINTED,
        }
        return {**entries, **self._leading_to(link.target)}

    def description(self, target: Target) -> str:
        """For a link with no text of its own: where it leads (XPS S9.26)."""
        if isinstance(target, Uri):
            return target.address
        if isinstance(target, Destination):
            return f"Page {target.page + 1}"
        return self.description(self._named[target.name]) if target.name in self._named else target.name

    def _explicit(self, destination: Destination, objects: Objects) -> str:
        """The usual kind is spelled out directly, since Office names every run of text."""
        page, x, y, view = destination
        start, matrix = self._starts[page]
        x, y = matrix.apply(x or 0.0, y or 0.0)
        if view is None and -1e9 < x < 1e9 and -1e9 < y < 1e9:
            return f"{start} {x:.2f} {y:.2f} null]"
        return objects.encode(destination_value(destination, self._frames[page]))

    def name_tree(self, objects: Objects) -> Entries | None:
        named = dict(zip(map(encode_text, self._named), self._named.values(), strict=True))
        rows = [f"{string(key)} {self._explicit(named[key], objects)}" for key in sorted(named)]
        return {"Names": Token(f"[{' '.join(rows)}]")} if rows else None

    def outline(self, bookmarks: Sequence[Bookmark], objects: Objects) -> Token | None:
        if not bookmarks:
            return None
        return objects.add(
            {"Type": Name("Outlines"), **self._items(bookmarks, _OUTLINE_KEY, objects)}, _OUTLINE_KEY
        )

    def _items(self, bookmarks: Sequence[Bookmark], parent: str, objects: Objects) -> dict[str, object]:
        """Add the items, and give the entries of their parent. Count is those that show while it is open."""
        keys = [f"{parent} {number}" for number in range(len(bookmarks))]
        neighbours = [None, *map(reference, keys), None]
        showing = len(bookmarks)
        for number, bookmark in enumerate(bookmarks):
            below = self._items(bookmark.children, keys[number], objects) if bookmark.children else {}
            if isinstance(count := below.get("Count"), int):
                showing += count if bookmark.is_open else 0
                below["Count"] = count if bookmark.is_open else -count
            extras = (self._keeps_extras and bookmark.extras) or {}
            entries = {
                **({} if "A" in extras else self._leading_to(bookmark.target)),
                **extras,
                **below,
                "Title": bookmark.title,
                "Parent": reference(parent),
                "Prev": neighbours[number],
                "Next": neighbours[number + 2],
            }
            objects.add(entries, keys[number])
        return {"First": neighbours[1], "Last": neighbours[-2], "Count": showing}
