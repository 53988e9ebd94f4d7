"""Matches CSS selectors, at a cost that is bounded by the size of the file.

Combinators and structural pseudo-classes search an element's relatives, and nested searches multiply.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import cssselect2

from fixedpage.containers.xml import Element
from fixedpage.errors import LimitError
from fixedpage.formats.svg.names import PAGE
from fixedpage.formats.svg.read.declarations import Declarations
from fixedpage.limits import Limits

_STEPS_PER_ELEMENT = 64


def matching(
    selectors: Sequence[tuple[Any, Declarations]], limits: Limits
) -> Callable[[Element], dict[Element, Declarations]]:
    """A function that finds the elements which the compiled selectors match, and their declarations.

    It is given the root first, and after that any page whose content has changed.
    """
    steps = limits.nodes

    def spend(count: int) -> None:
        nonlocal steps
        if (steps := steps - count) < 0:
            raise LimitError(
                f"The style sheets take more than {limits.nodes:,} steps to match, "
                "which is over the limit 'nodes'."
            )

    class Matcher(cssselect2.Matcher):  # type: ignore[misc]
        def add_relevant_selectors(self, element: Any, candidates: list[Any], found: list[Any]) -> None:
            spend(len(candidates))
            super().add_relevant_selectors(element, candidates, found)

    class Wrapper(cssselect2.ElementWrapper):  # type: ignore[misc]
        def _chain(self, link: str) -> Iterator[Any]:
            wrapper = self
            while (wrapper := getattr(wrapper, link)) is not None:
                spend(1)
                yield wrapper

        @property
        def ancestors(self) -> Iterator[Any]:
            return self._chain("parent")

        @property
        def previous_siblings(self) -> Iterator[Any]:
            return self._chain("previous")

        @property
        def etree_siblings(self) -> Sequence[Element]:
            return Siblings(self._siblings)

        @etree_siblings.setter
        def etree_siblings(self, siblings: list[Element]) -> None:
            spend(8)  # for a new wrapper, of which :has makes many
            self._siblings = siblings

    class Siblings(Sequence[Element]):
        def __init__(self, elements: list[Element]) -> None:
            self._elements = elements

        def __len__(self) -> int:
            return len(self._elements)

        def __getitem__(self, index: Any) -> Any:
            spend(1 + len(self._elements) // 16 if isinstance(index, slice) else 1)
            return self._elements[index]

    matcher = Matcher()
    for selector, declarations in selectors:
        matcher.add_selector(selector, declarations)
    pages: dict[Element, Any] = {}

    def match(top: Element) -> dict[Element, Declarations]:
        nonlocal steps
        if known := pages.get(top):
            start = Wrapper(top, known.parent, known.index, known.previous, False)
        else:
            start = Wrapper.from_xml_root(top)
        found = {}
        for wrapper in start.iter_subtree():
            steps += _STEPS_PER_ELEMENT
            element = wrapper.etree_element
            if element.tag == PAGE:
                pages.setdefault(element, wrapper)
            if rules := [each[-1] for each in matcher.match(wrapper)]:
                spend(sum(len(rule.normal) + len(rule.important) for rule in rules))
                found[element] = rules[0] if len(rules) == 1 else _joined(rules)
        return found

    return match


def _joined(rules: list[Declarations]) -> Declarations:
    return Declarations(
        tuple(pair for rule in rules for pair in rule.normal),
        tuple(pair for rule in rules for pair in rule.important),
    )
