"""`Report`."""

from dataclasses import dataclass
from pathlib import Path

from fixedpage.errors import Diagnostic


@dataclass(frozen=True)
class Report:
    """What a call has written.

    Attributes:
        files: The files. The list is empty if the target was a file object.
        pages: How many pages they hold.
        warnings: Where the output differs from the input, and what was damaged.
    """

    files: list[Path]
    pages: int
    warnings: list[Diagnostic]

    @property
    def damaged(self) -> bool:
        """Whether part of the input was broken and is missing from the result."""
        return any(warning.damage for warning in self.warnings)
