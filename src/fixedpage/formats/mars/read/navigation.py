"""Bookmarks, named destinations and article threads (§5.4, §6.4, §5.11)."""

from contextlib import suppress

from fixedpage.errors import InputError
from fixedpage.formats.mars import caches
from fixedpage.formats.mars.read.package import Package, Part
from fixedpage.formats.mars.read.pages import Pages
from fixedpage.formats.mars.table.binding_shorthand import string
from fixedpage.formats.mars.table.catalog import BEADS_KEY, BOOKMARK
from fixedpage.formats.mars.table.destinations import VIEW
from fixedpage.formats.mars.table.streams import Separate
from fixedpage.formats.pdf.read.navigation import Navigation
from fixedpage.limits import Limits
from fixedpage.model import Bookmark, Destination, PageRef, Value
from fixedpage.model.typed_values import as_flag, as_integer, as_name, without
from fixedpage.model.values import as_dictionary, as_list, as_text

_BOOKMARKS = Separate("/bookmarks.xml", "Bookmarks", BOOKMARK)


def read_bookmarks(backbone: Part) -> list[Value]:
    element = backbone.root.find("Bookmarks")
    return [] if element is None else as_list(as_dictionary(_BOOKMARKS.read(element, backbone)).get("Kids"))


def outline(items: list[Value], navigation: Navigation, limits: Limits, depth: int = 0) -> list[Bookmark]:
    limits.require("depth", depth, "The outline")
    bookmarks = []
    for entries in map(as_dictionary, items):
        target, action = navigation.target(entries, None), as_dictionary(entries.get("A"))
        is_plain_jump = target and as_name(action.get("S")) == "GoTo" and "Next" not in action
        extras = without(entries, {"Title", "Kids", "Open", "Count", *(["A"] if is_plain_jump else [])})
        is_open = as_flag(entries.get("Open"), as_integer(entries.get("Count")) > 0)
        # Taking the kids out ends any cycle of references.
        children = outline(as_list(entries.pop("Kids", None)), navigation, limits, depth + 1)
        bookmarks.append(Bookmark(as_text(entries.get("Title")), target, children, is_open, extras or None))
    return bookmarks


def read_destinations(package: Package, pages: Pages, navigation: Navigation) -> dict[str, Destination]:
    """They come from the files of the pages, since the cache may be stale. It only helps to find those."""
    files = {
        name: index
        for index in range(pages.count)
        if (name := pages.file(index, "Destinations", "dests.xml"))
    }
    with suppress(InputError):
        for entry in package.tree(caches.DESTINATIONS.name).iterfind("Data/Dest"):
            name = package.container.resolve(caches.DESTINATIONS.name, entry.get("Page_ref", ""))
            index = pages.index_of(name)
            if index is not None and name in package.container and name not in package.page_indices:
                files.setdefault(name, index)

    found: dict[str, Destination] = {}
    for part in filter(None, (pages.part(index, name) for name, index in files.items())):
        for element in part.root.iterchildren("Dest"):
            key = as_text(string("Name").read(element, part))
            if key in found:
                part.damage(element, f"Several destinations have the name {key!r}. The first counts.", "6.4")
            elif destination := navigation.explicit(VIEW.read(element, part)):
                found[key] = destination
            else:
                part.damage(element, f"The destination {key!r} leads to no page.", "6.4")
    return found


def chain_threads(threads: Value) -> dict[int, list[Value]]:
    """Link the beads of each thread in a ring, and give those of each page."""
    by_page: dict[int, list[Value]] = {}
    for thread in as_list(threads):
        listed = as_list(as_dictionary(thread).pop(BEADS_KEY, None))
        beads = [bead for bead in listed if isinstance(as_dictionary(bead).get("P"), PageRef)]
        for place, bead in enumerate(beads):
            entries = as_dictionary(bead)
            entries |= {"T": thread, "N": beads[(place + 1) % len(beads)], "V": beads[place - 1]}
            if isinstance(page := entries["P"], PageRef):
                by_page.setdefault(page.page, []).append(bead)
        if beads:
            as_dictionary(thread)["F"] = beads[0]
    return by_page
