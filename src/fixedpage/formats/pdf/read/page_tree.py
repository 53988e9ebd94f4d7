"""The pages of a document, in order, with the attributes that they inherit (ISO 32000-1 §7.7.3)."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from fixedpage.limits import MAX_INHERITANCE_DEPTH
from fixedpage.model.typed_values import as_name
from fixedpage.model.values import Dictionary, Ref, Value, as_dictionary, as_list

_INHERITED = ("Resources", "MediaBox", "CropBox", "Rotate")


class PageObject(NamedTuple):
    """A leaf of the page tree, with the attributes that it inherits from the nodes above it."""

    ref: Ref
    inherited: Dictionary

    @property
    def entries(self) -> Dictionary:
        return self.inherited | as_dictionary(self.ref)


def tree_pages(root: Value, damage: Callable[[str], None]) -> Iterator[PageObject]:
    """The pages under `root`. A page may be listed twice; a branch counts once, to keep the walk linear."""
    pending: list[tuple[Value, Dictionary]] = [(root, {})]
    seen: set[Ref] = set()
    count = 0
    while pending:
        node, inherited = pending.pop()
        entries = as_dictionary(node)
        if _is_page(entries):
            count += 1
            yield PageObject(node if isinstance(node, Ref) else Ref(f"page-{count}", node), inherited)
        elif not entries:
            if node is not root:
                damage("A page is missing from the PDF's list of pages.")
        elif seen.isdisjoint(refs := [item for item in (node, entries.get("Kids")) if isinstance(item, Ref)]):
            seen.update(refs)
            inherited = inherited | _inheritable(entries)
            pending += [(kid, inherited) for kid in reversed(as_list(entries.get("Kids")))]
        else:
            damage("The PDF's list of pages contains a part of itself again, which was left out.")


def stray_pages(objects: Iterable[Ref]) -> Iterator[PageObject]:
    """For a file that has lost its tree: every page among its objects."""
    for ref in objects:
        if as_name((node := as_dictionary(ref)).get("Type")) == "Page":
            inherited: Dictionary = {}
            for _ in range(MAX_INHERITANCE_DEPTH):
                node = as_dictionary(node.get("Parent"))
                inherited = _inheritable(node) | inherited
            yield PageObject(ref, inherited)


def has_root(page: PageObject, root: Value) -> bool:
    """Whether the page's parents lead up to this root."""
    node: Value = page.ref
    for _ in range(MAX_INHERITANCE_DEPTH):
        node = as_dictionary(node).get("Parent")
        if node == root:
            return True
    return False


def _is_page(entries: Dictionary) -> bool:
    kind = as_name(entries.get("Type"))
    if "Kids" in entries:
        return kind == "Page" and "Contents" in entries
    return kind == "Page" or "Contents" in entries or (not kind and bool(entries) and "Count" not in entries)


def _inheritable(entries: Dictionary) -> Dictionary:
    return {key: entries[key] for key in _INHERITED if key in entries}
