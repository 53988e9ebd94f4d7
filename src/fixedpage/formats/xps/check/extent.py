"""The sizes that consumers are asked to cope with, and that producers should keep within (XPS table 18-1)."""

from collections import Counter

from fixedpage.containers.xml import Element
from fixedpage.formats.xps.check.findings import Faults

MOST_POINTS = 100_000

_MOST_DEPTH = 16
_MOST_ELEMENTS = 1_000_000
_MOST_RESOURCES = 10_000
_MOST_STOPS = 100


def extent_faults(root: Element) -> Faults:
    if sum(1 for _ in root.iter()) > _MOST_ELEMENTS:
        yield "S11.8", f"A page should have at most {_MOST_ELEMENTS:,} elements."
    if sum(map(len, root.iter("{*}ResourceDictionary"))) > _MOST_RESOURCES:
        yield "S11.8", f"A page should have at most {_MOST_RESOURCES:,} resources."
    stops = Counter(stop.getparent() for stop in root.iter("{*}GradientStop"))
    if max(stops.values(), default=0) > _MOST_STOPS:
        yield "S11.8", f"A gradient should have at most {_MOST_STOPS} stops."
    for name in ("Canvas", "VisualBrush"):
        if _depth(root, name) > _MOST_DEPTH:
            yield "S11.8", f"{name} elements should nest at most {_MOST_DEPTH} deep."


def _depth(root: Element, name: str) -> int:
    depths: dict[Element | None, int] = {None: 0}
    for element in root.iter(f"{{*}}{name}"):
        depths[element] = depths[next(element.iterancestors(f"{{*}}{name}"), None)] + 1
    return max(depths.values())
