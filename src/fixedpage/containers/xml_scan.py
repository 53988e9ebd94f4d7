"""Parses markup that has no text, such as a page, for a reader that only walks it."""

from fixedpage.containers.xml import Element, parse_xml
from fixedpage.kernels import kernel
from fixedpage.limits import Limits


@kernel
def scan(data: bytes, name: str, limits: Limits) -> Element:
    """The root element, as `parse_xml` gives it, but only for reading.

    The kernel keeps the markup's bytes and a table of places in them. Its elements have just `tag`, `get`,
    `items`, `values`, `iter`, `sourceline` and their children, and are compared by `==`, not by `is`.
    """
    return parse_xml(data, name, limits, indentation=False)
