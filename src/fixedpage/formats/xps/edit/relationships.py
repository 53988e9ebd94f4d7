"""Relationships as they are written, which is what a signature covers and what an edit must keep."""

from collections.abc import Iterable
from itertools import count

from fixedpage.containers import opc
from fixedpage.containers.opc import Relationship


def written(package: opc.Package, source: str) -> list[Relationship]:
    """The relationships of a part, or of "/", with their targets unresolved."""
    part = package.find(opc.relationships_part(source))
    return [
        Relationship(
            each.get("Id", ""),
            each.get("Type", ""),
            each.get("Target", ""),
            each.get("TargetMode") == "External",
        )
        for each in (package.xml(part).iter("{*}Relationship") if part else ())
    ]


def identified(relationships: list[Relationship]) -> list[Relationship]:
    """The relationships with a new Id for each that has none, or has that of an earlier one."""
    taken = {each.id for each in relationships}
    fresh = (id for id in map("R{}".format, count(1)) if id not in taken)
    unique: dict[str, Relationship] = {}
    for each in relationships:
        id = each.id if each.id and each.id not in unique else next(fresh)
        unique[id] = each._replace(id=id)
    return list(unique.values())


def reachable(package: opc.Package, sources: Iterable[str]) -> set[str]:
    """The sources, and every part that relationships lead to from them, in any alternative."""
    found = set(sources)
    pending = list(found)
    while pending:
        source = pending.pop()
        part = package.find(opc.relationships_part(source))
        for each in package.relationships_in(package.xml(part), source) if part else ():
            if not each.external and each.target not in found:
                found.add(each.target)
                pending.append(each.target)
    return found
