"""`Report`."""

from dataclasses import dataclass, field
from pathlib import Path

from fixedpage.errors import Diagnostic


@dataclass(frozen=True)
class Report:
    """What a call has written.

    Attributes:
        files: The files. The list is empty if the target was a file object.
        pages: How many pages they hold.
        warnings: Where the output differs from the input, and what was damaged.
        notes: What is worth knowing, but is no fault: that some pages cannot be searched, for example.
        has_text: Whether any of the pages has text. None if they were not read, as from XPS to XPS.
    """

    files: list[Path]
    pages: int
    warnings: list[Diagnostic]
    notes: list[Diagnostic] = field(default_factory=list)
    has_text: bool | None = None

    @property
    def damaged(self) -> bool:
        """Whether part of the input was broken and is missing from the result."""
        return any(warning.damage for warning in self.warnings)
