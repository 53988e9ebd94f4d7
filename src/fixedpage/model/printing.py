"""How a document asks to be printed."""

from collections.abc import Mapping
from typing import Literal, NamedTuple

_LARGEST_NUMBER = 1e9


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

    def number(self, *names: str) -> float | None:
        """The first of these features that is a number of a sensible size."""
        for name in names:
            try:
                number = float((self.features or {}).get(name, ""))
            except ValueError:
                continue
            if abs(number) < _LARGEST_NUMBER:
                return number
        return None
