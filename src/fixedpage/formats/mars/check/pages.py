"""What the files of pages must agree on: annotations, destinations and structure (§6, §16.4)."""

from fixedpage.containers.xml import Element
from fixedpage.formats.mars import markup, names
from fixedpage.formats.mars.check.inspection import Inspection
from fixedpage.formats.mars.structure_paths import PathKey, is_valid_path, path_key
from fixedpage.formats.mars.table.annotations import CONTENT, MARKUP

_MAY_DIFFER = ("Path", "Page_src", "Pg")


def check(inspection: Inspection) -> None:
    nodes: dict[PathKey, dict[str, str]] = {}
    destinations: set[str | None] = set()
    for name, root in inspection.trees.items():
        if root.tag == "Annotations":
            _check_annotations(inspection, name, root)
        elif root.tag == "Structure":
            _check_structure(inspection, name, root, nodes)
        elif root.tag == "Destinations":
            for element in root.iterchildren("Dest"):
                if (key := element.get("Name")) in destinations:
                    inspection.error("6.4", name, f"Several destinations have the name {key!r}.", element)
                destinations.add(key)
    if nodes and inspection.trees[names.BACKBONE].find("Marked") is None:
        inspection.warning("16.2", names.BACKBONE, "A document with structure should have a Marked element.")


def _check_annotations(inspection: Inspection, name: str, root: Element) -> None:
    is_markup = name.endswith(".ann")
    for element in root.iterchildren("{}*"):
        if element.tag in (CONTENT if is_markup else MARKUP) and element.tag not in ("Custom", "Projection"):
            kind, rule = ("content", "6.5") if is_markup else ("markup", "6.6")
            inspection.error(
                rule, name, f"A {element.tag} belongs in the file of {kind} annotations.", element
            )


def _check_structure(
    inspection: Inspection, name: str, root: Element, nodes: dict[PathKey, dict[str, str]]
) -> None:
    own = {path_key(element.get("Path", "")) for element in root.iterchildren("Elem")} | {()}
    for element in root.iterchildren("Elem", "MCR"):
        path = element.get("Path", "")
        key = path_key(path)
        if not is_valid_path(path):
            inspection.error("16.4.1", name, f"{path!r} is no path of node names, such as /1/2.5.", element)
        if key[:-1] not in own:
            inspection.error("16.4.5", name, f"The file must also list the parent of {path}.", element)
        stated = {"element": element.tag} | markup.attributes(element)
        known = nodes.setdefault(key, {})
        conflicts = [
            attribute
            for attribute, text in stated.items()
            if attribute not in _MAY_DIFFER and known.setdefault(attribute, text) != text
        ]
        if conflicts:
            inspection.error(
                "16.4.5", name, f"The {conflicts[0]} of {path} differs from that given before.", element
            )
