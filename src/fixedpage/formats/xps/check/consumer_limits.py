"""The sizes that consumers are asked to cope with, and that producers should keep within (XPS table 18-1)."""

from collections import Counter

from fixedpage.containers.xml import Element
from fixedpage.formats.xps.check.findings import Faults

CONSUMER_POINTS = 100_000

_CONSUMER_DEPTH = 16
_CONSUMER_ELEMENTS = 1_000_000
_CONSUMER_RESOURCES = 10_000
_CONSUMER_STOPS = 100


def extent_faults(root: Element) -> Faults:
    if sum(1 for _ in root.iter()) > _CONSUMER_ELEMENTS:
        yield "S11.8", f"A page should have at most {_CONSUMER_ELEMENTS:,} elements."
    if sum(map(len, root.iter("{*}ResourceDictionary"))) > _CONSUMER_RESOURCES:
        yield "S11.8", f"A page should have at most {_CONSUMER_RESOURCES:,} resources."
    stops = Counter(stop.getparent() for stop in root.iter("{*}GradientStop"))
    if max(stops.values(), default=0) > _CONSUMER_STOPS:
        yield "S11.8", f"A gradient should have at most {_CONSUMER_STOPS} stops."
    for name in ("Canvas", "VisualBrush"):
        if _depth(root, name) > _CONSUMER_DEPTH:
            yield "S11.8", f"{name} elements should nest at most {_CONSUMER_DEPTH} deep."


def _depth(root: Element, name: str) -> int:
    depths: dict[Element | None, int] = {None: 0}
    for element in root.iter(f"{{*}}{name}"):
        depths[element] = depths[next(element.iterancestors(f"{{*}}{name}"), None)] + 1
    return max(depths.values())
