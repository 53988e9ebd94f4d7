"""The outline and stories of a document, cut down to some of its pages (XPS §16.1.1)."""

from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

from fixedpage.containers.xml import DECLARATION, XML_NAMESPACE, Element, element_xml, namespace_of
from fixedpage.formats.xps.edit.stories import Cut, Listed
from fixedpage.formats.xps.read.values import whole_number

_LANGUAGE = f"{{{XML_NAMESPACE}}}lang"


class Entry(NamedTuple):
    position: int
    level: int
    element: Element


class Structure:
    """A DocumentStructure part, indexed by page so that a few pages can be taken from it quickly."""

    def __init__(
        self, root: Element, pages: range, place: Callable[[str], tuple[int, object] | None]
    ) -> None:
        self._namespace = namespace_of(root.tag)
        outline = next(root.iter("{*}DocumentOutline"), root)
        self._language = outline.get(_LANGUAGE, "und")
        self.entries: dict[int | None, list[Entry]] = defaultdict(list)
        """By the page that they lead to. None has those that lead out of the package, or nowhere."""
        self._ends: dict[int, int] = {}
        """For each entry that is followed by one that is not beneath it, the position of that one."""
        path: list[Entry] = []
        for position, element in enumerate(root.iter("{*}OutlineEntry")):
            entry = Entry(position, whole_number(element.get("OutlineLevel", "1")) or 1, element)
            while path and path[-1].level >= entry.level:
                self._ends[path.pop().position] = position
            path.append(entry)
            target = place(element.get("OutlineTarget", ""))
            self.entries[target[0] if target else None].append(entry)

        listed = []
        for story_element in root.iter("{*}Story"):
            for reference in story_element.iter("{*}StoryFragmentReference"):
                index = whole_number(reference.get("Page", "")) - 1
                listed.append((story_element.get("StoryName", ""), reference, index))
        # §16.1.1.6 counts from the start of the sequence in its text, and of the document in its table.
        self.origin = 0 if all(index in pages for _, _, index in listed) else pages.start
        """The index of the page that its references call 1."""
        self._references: dict[int, list[tuple[int, str, str | None]]] = defaultdict(list)
        self._order = [(story, self.origin + index) for story, _, index in listed]
        for position, (story, element, index) in enumerate(listed):
            self._references[self.origin + index].append((position, story, element.get("FragmentName")))

    def cuts(self, index: int, kept: Container[int]) -> Iterator[Listed]:
        """The fragments that stories list on a page, with what they lose if only some pages are kept."""
        for position, story, name in self._references.get(index, ()):
            loses_previous = self._is_left_out(position - 1, story, kept)
            loses_next = self._is_left_out(position + 1, story, kept)
            yield story, name, Cut(loses_previous, loses_next)

    def _is_left_out(self, position: int, story: str, kept: Container[int]) -> bool:
        """Whether the reference at this position belongs to the story, and names a page that is not kept."""
        if not 0 <= position < len(self._order):
            return False
        owner, page = self._order[position]
        return owner == story and page not in kept

    def excerpt(self, entries: list[Entry], pages: Iterable[int]) -> bytes | None:
        """A part with only these entries and the stories' fragments on these pages, if that is anything."""
        content = self._outline(entries) + self._stories(pages)
        root = element_xml("DocumentStructure", {"xmlns": self._namespace}, content)
        return (DECLARATION + root).encode() if content else None

    def _outline(self, entries: list[Entry]) -> str:
        """An entry whose parent is gone moves up, so that it does not pass for the child of another."""
        rows = []
        ends: list[float] = []
        for position, _, element in sorted(entries, key=lambda entry: entry.position):
            while ends and ends[-1] <= position:
                ends.pop()
            ends.append(self._ends.get(position, float("inf")))
            attributes = {name: element.get(name, "") for name in ("Description", "OutlineTarget")}
            more = {"OutlineLevel": str(len(ends)), "xml:lang": element.get(_LANGUAGE)}
            rows.append(element_xml("OutlineEntry", attributes | more))
        outline = element_xml("DocumentOutline", {"xml:lang": self._language}, "".join(rows))
        return element_xml("DocumentStructure.Outline", {}, outline) if rows else ""

    def _stories(self, pages: Iterable[int]) -> str:
        references = []
        for index in pages:
            references += [(*each, index) for each in self._references.get(index, ())]
        stories = []
        for story, group in groupby(sorted(references), key=lambda reference: reference[1]):
            rows = []
            for _, _, name, index in group:
                attributes = {"Page": str(index - self.origin + 1), "FragmentName": name}
                rows.append(element_xml("StoryFragmentReference", attributes))
            stories.append(element_xml("Story", {"StoryName": story}, "".join(rows)))
        return "".join(stories)
