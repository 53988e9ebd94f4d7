"""Elements and links as HTML text."""

from collections.abc import Iterable

from fixedpage.formats.svg.write.markup import Attributes, numbers, start_tag
from fixedpage.model import Destination, Uri


def tag(name: str, attributes: Attributes, content: str = "") -> str:
    """An HTML element around `content`, which is markup."""
    return f"{start_tag(name, attributes)}{content}</{name}>"


def link_attributes(target: Uri | Destination) -> Attributes:
    if isinstance(target, Uri):
        return {"href": target.address, "target": "_blank", "rel": "noopener noreferrer"}
    return {"href": f"#page-{target.page + 1}", "data-y": target.y}


def rounded(values: Iterable[float]) -> str:
    return numbers(round(value, 1) for value in values)
