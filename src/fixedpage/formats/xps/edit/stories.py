"""Ends a story where it is cut, so that what is left on both sides is not merged (XPS §16.1.2)."""

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from fixedpage.containers.xml import Element, local_name


class Cut(NamedTuple):
    """Whether a fragment loses the one before it and the one after it."""

    before: bool
    after: bool


Listed = tuple[str, str | None, Cut]
"""A StoryFragmentReference: its story, its FragmentName, and what it loses."""


def add_breaks(root: Element, listed: Iterable[Listed], of_page: Cut) -> bool:
    """Whether StoryFragments needed any. Those that no story lists go on from page to page."""
    is_changed = False
    for fragment, cut in _cuts(root, listed, of_page):
        for is_cut, side, place in ((cut.after, -1, len(fragment)), (cut.before, 0, 0)):
            if is_cut and len(fragment) and local_name(fragment[side]) != "StoryBreak":
                tag = fragment.tag.removesuffix("StoryFragment") + "StoryBreak"
                fragment.insert(place, fragment.makeelement(tag))
                is_changed = True
    return is_changed


def _cuts(root: Element, listed: Iterable[Listed], of_page: Cut) -> Iterator[tuple[Element, Cut]]:
    waiting: dict[tuple[str, str | None], deque[Cut]] = defaultdict(deque)
    for story, name, cut in listed:
        waiting[story, name].append(cut)
    unlisted: dict[str, list[Element]] = defaultdict(list)
    for fragment in list(root.iter("{*}StoryFragment")):
        story = fragment.get("StoryName", "")
        if cuts := waiting[story, fragment.get("FragmentName")] or waiting[story, None]:
            yield fragment, cuts.popleft()
        elif story and fragment.get("FragmentType") == "Content":
            unlisted[story].append(fragment)
    for fragments in unlisted.values():
        yield fragments[0], Cut(of_page.before, False)
        yield fragments[-1], Cut(False, of_page.after)
