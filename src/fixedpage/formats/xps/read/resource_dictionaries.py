"""Resource dictionaries and their scopes (XPS §14.2)."""

from dataclasses import dataclass
from typing import NamedTuple

from fixedpage.containers.xml import Element, line_of
from fixedpage.errors import InputError, Log
from fixedpage.formats.xps.names import DIALECTS
from fixedpage.formats.xps.read.values import quoted
from fixedpage.model import Group

KEY_ATTRIBUTES = tuple(f"{{{dialect.key_namespace}}}Key" for dialect in DIALECTS)

Links = dict[int, tuple[Group, str]]
"""The groups that are hyperlinks and their URIs, by the `id` of the group."""


class Evaluated(NamedTuple):
    """A resource's value, with the nodes, the depth and the links that each use of it adds to a page."""

    value: object
    nodes: float
    depth: int
    links: Links


@dataclass(slots=True)
class Resource:
    element: Element
    scope: "Scope"
    evaluated: Evaluated | None = None
    repeat_cost: float | None = None


class Scope(NamedTuple):
    """Where markup stands: the part that its URIs are relative to, and the resources that it can see.

    A definition sees only the first `visible` entries of its own dictionary, so there are no cycles.
    """

    part: str
    resources: dict[str, Resource]
    visible: float = float("inf")
    parent: "Scope | None" = None

    def find(self, reference: str) -> Resource:
        words = reference.strip().removeprefix("{").removesuffix("}").split()
        if len(words) != 2 or words[0] != "StaticResource":
            raise InputError(f"{quoted(reference)} is not a resource reference.")
        scope: Scope | None = self
        while scope:
            resource = scope.resources.get(words[1])
            if resource and resource.scope.visible < scope.visible:
                return resource
            scope = scope.parent
        raise InputError(f"The resource {quoted(words[1])} is not defined before its use.")


def read_dictionary(element: Element, part: str, parent: Scope | None, log: Log) -> dict[str, Resource]:
    """The definitions by key. They are evaluated when first used."""
    resources: dict[str, Resource] = {}
    for position, child in enumerate(element):
        key = (child.get(KEY_ATTRIBUTES[0]) or child.get(KEY_ATTRIBUTES[1]) or "").strip()
        if key not in resources:
            resources[key] = Resource(child, Scope(part, resources, position, parent))
        elif key:
            log.warn(
                f"The key {quoted(key)} is defined twice; the first was used.", part, line_of(child), "M2.72"
            )
    return resources
