"""Every limit on what an input may cost. The defaults cover the minimums of XPS table 18-1."""

from typing import NamedTuple

from fixedpage.errors import LimitError


class Limits(NamedTuple):
    """What a document may cost before it is refused."""

    xml_bytes: int = 256 << 20
    """The inflated size of one XML part, or of one PDF content stream."""
    part_bytes: int = 2 << 30
    """The inflated size of any other part."""
    depth: int = 256
    """How deep elements, references and groups may nest."""
    nodes: int = 5_000_000
    """The nodes on one page, counting every use of a reference and every dash that is outlined."""
    pixels: int = 400_000_000
    """The pixels in one image or rendering."""

    def require(self, limit: str, amount: float, what: str) -> None:
        """Refuse `what` (such as "The image /a.png") if `amount` is over the limit of that name."""
        if amount > getattr(self, limit):
            raise self.exceeded(limit, what)

    def exceeded(self, limit: str, what: str) -> LimitError:
        excess = _EXCESS[limit].format(getattr(self, limit))
        return LimitError(f"{what} {excess}, which is over the limit '{limit}'.")


_EXCESS = {
    "xml_bytes": "inflates to more than {:,} bytes",
    "part_bytes": "inflates to more than {:,} bytes",
    "depth": "is nested more than {:,} deep",
    "nodes": "expands to more than {:,} nodes",
    "pixels": "has more than {:,} pixels",
}

DEFAULT_LIMITS = Limits()
