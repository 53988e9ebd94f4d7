"""Marked content: tags with their property lists, layers, and the ids that structure refers to (§16.1)."""

from collections.abc import Mapping

from fixedpage.formats.mars.write.svg.resources import Resources
from fixedpage.formats.svg.write.markup import Attributes, element
from fixedpage.model import Dictionary, Semantics


class Marks:
    """Those of one file. `roles` has the role of the structure element that holds each named group."""

    def __init__(self, resources: Resources, roles: Mapping[str, str]) -> None:
        self._resources, self._roles = resources, roles
        self.ids: dict[str, list[str]] = {}
        """The ids of the elements that each name in `roles` became."""
        self._count = 0

    def around(self, semantics: Semantics, content: str) -> str:
        """A marked-content element for each thing that the group means (§16.1)."""
        stated: Dictionary = {
            "Lang": semantics.language,
            "Alt": semantics.alt,
            "ActualText": semantics.actual_text,
        }
        tag, properties = semantics.marked or (None, None)
        properties = (properties or {}) | {key: value for key, value in stated.items() if value is not None}
        props = self._resources.properties(properties) if properties else ""
        attributes: Attributes = {"pdf:Mark": tag or (props and "Span") or None}
        if semantics.name is not None and semantics.name in self._roles:
            self._count += 1
            self.ids.setdefault(semantics.name, []).append(mark := f"mc{self._count}")
            attributes = {"pdf:Mark": tag or self._roles[semantics.name], "xml:id": mark}
        if attributes["pdf:Mark"]:
            content = container(
                "g" if content or "xml:id" in attributes else "pdf:Point", attributes, props + content
            )
        if semantics.layer and content:
            content = container("g", {"pdf:Mark": "OC"}, self._resources.layer(semantics.layer) + content)
        return content


def container(tag: str, attributes: Attributes, content: str) -> str:
    """An element whose tags each have a line."""
    return element(tag, attributes, content and "\n" + content) + "\n"
