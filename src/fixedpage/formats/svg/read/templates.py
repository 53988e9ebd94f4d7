"""Attributes and content that a gradient, pattern or filter takes from others by way of href."""

from typing import Any

from fixedpage.containers.xml import Element, local_name
from fixedpage.errors import InputError
from fixedpage.formats.svg.read.base_reader import Reader
from fixedpage.formats.svg.read.markup import href
from fixedpage.formats.svg.read.state import State


class Templates:
    """An element, and the chain of those from which it takes what it lacks."""

    def __init__(self, reader: Reader, element: Element, state: State, kinds: tuple[str, ...]) -> None:
        self.element, self.state = element, state
        self.members = {element: state}
        while reference := href(element):
            try:
                element, state = reader.follow(reference, state)
            except InputError as error:
                state.source.warn(str(error), element)
                break
            if element in self.members:
                state.source.damage(f"A {local_name(element)} element inherits from itself.", element)
            if element in self.members or element.tag not in kinds:
                break
            self.members[element] = state

    def having(self, name: str) -> Element:
        return next((member for member in self.members if member.get(name) is not None), self.element)

    def get(self, name: str) -> str | None:
        return self.having(name).get(name)

    def length(self, name: str, default: str = "0") -> float:
        return self.state.length(self.having(name), name, default)

    def with_children(self, tag: str) -> tuple[Element, State]:
        """The first member that has a child of this tag."""
        found = (entry for entry in self.members.items() if entry[0].find(tag) is not None)
        return next(found, (self.element, self.state))

    def declared(self, reader: Reader, name: str) -> Any:
        """A property that is not inherited, from the first member on which it is not the initial value."""
        initial = reader.cascade.initial[name]
        for member, state in self.members.items():
            if member.get(name) is not None or state.style[name] != initial:
                return state.style[name]
        return initial
