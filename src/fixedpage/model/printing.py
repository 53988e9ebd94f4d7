"""How a document asks to be printed."""

from collections.abc import Mapping
from typing import Literal, NamedTuple


class PrintSettings(NamedTuple):
    """The settings for a job or for one page, with those of the levels above merged in."""

    media_size: tuple[float, float] | None = None
    """In points, before orientation."""
    orientation: Literal["portrait", "landscape", "reverse-portrait", "reverse-landscape"] | None = None
    scaling: str | None = None
    """An option of the Print Schema's PageScaling (XPS §10.3.4)."""
    pages_per_sheet: int = 1
    duplex: Literal["one-sided", "long-edge", "short-edge"] | None = None
    copies: int | None = None
    features: Mapping[str, str] | None = None
    """Every setting by its Print Schema name; a sub-feature or property is "Feature/Name"."""
    document: int = 0
    """Which document of the job the page is in. N-up for a document starts a new sheet with the next."""
