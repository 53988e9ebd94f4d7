"""The bleed box and content box of a page (XPS §10.3.1 and §10.3.2)."""

from fixedpage.containers.xml import Element
from fixedpage.formats.xps.check.findings import Faults

# Producers round each number separately, so a sum may be off by a few units in the last place written.
_SLACK = 0.005


def box_faults(page: Element) -> Faults:
    """Values that are no numbers are left to the grammar."""
    if "ContentBox" not in page.attrib:
        yield "S3.1", "FixedPage should have a ContentBox."
    size = _numbers(page, "Width", 1) + _numbers(page, "Height", 1)
    if len(size) < 2:
        return
    if bleed := _numbers(page, "BleedBox", 4):
        for axis, (origin_rule, size_rule) in enumerate([("M3.7", "M3.9"), ("M3.8", "M3.10")]):
            origin, extent, letter, side = bleed[axis], bleed[axis + 2], "xy"[axis], ("width", "height")[axis]
            if origin > 0:
                yield origin_rule, f"The {letter} of BleedBox must be 0 or less."
            if extent + _SLACK < size[axis] + abs(origin):
                yield size_rule, f"The {side} of BleedBox must be at least {size[axis] + abs(origin):g}."
    if content := _numbers(page, "ContentBox", 4):
        for axis, (origin_rule, size_rule) in enumerate([("M3.11", "M3.13"), ("M3.12", "M3.14")]):
            origin, extent = content[axis], content[axis + 2]
            letter, side = "xy"[axis], ("width", "height")[axis]
            if not 0 <= origin < size[axis]:
                yield origin_rule, f"The {letter} of ContentBox must be from 0 to less than {size[axis]:g}."
            if extent - _SLACK > size[axis] - origin:
                yield size_rule, f"The {side} of ContentBox must be at most {size[axis] - origin:g}."


def _numbers(page: Element, attribute: str, count: int) -> list[float]:
    try:
        numbers = [float(each) for each in page.get(attribute, "").split(",")]
    except ValueError:
        return []
    return numbers if len(numbers) == count else []
