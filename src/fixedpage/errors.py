"""Exceptions, and the diagnostics that are collected instead of raised."""

import errno
import os
from collections.abc import Sequence
from io import UnsupportedOperation
from typing import Literal, NamedTuple

_PAGE_RANGES_LISTED = 20


class FixedPageError(Exception):
    """The base of every exception that fixedpage raises. Its text is a sentence naming the cause."""


class InputError(FixedPageError):
    """The input, or one piece of it, cannot be read."""


class PasswordError(InputError):
    """The input is encrypted, and the password is missing or wrong."""


class LimitError(FixedPageError):
    """The input exceeds one of the `Limits`. It is no `InputError`, so that no reader skips past it."""


class StrictError(FixedPageError):
    """A warning arose in strict mode."""


class OutputError(FixedPageError):
    """The result cannot be written."""


class UsageError(FixedPageError, ValueError):
    """An argument makes no sense, whatever the input."""


class InternalError(FixedPageError):
    """A fault in fixedpage itself. Its `__cause__` is the original exception."""


class Diagnostic(NamedTuple):
    """A message about a document.

    Attributes:
        message: A sentence for the user.
        part: The part or page that it is about, if that is known.
        line: The line in that part.
        rule: The rule of the specification, such as "M2.74".
        damage: Whether part of the input was broken and is missing from the result.
    """

    message: str
    part: str | None = None
    line: int | None = None
    rule: str | None = None
    damage: bool = False

    def __str__(self) -> str:
        place = ", ".join(filter(None, [self.part, f"line {self.line}" if self.line else None]))
        return (f"{place}: " if place else "") + self.message + (f" [{self.rule}]" if self.rule else "")


class Finding(NamedTuple):
    """A broken rule of a specification.

    Attributes:
        severity: "error" for a MUST, and "warning" for a SHOULD.
        spec: The specification. "xps" stands for both dialects.
        rule: Its number or clause there.
        part: The part of the package that breaks it, if that is known.
        line: The line in that part.
        message: A sentence for the user.
    """

    severity: Literal["error", "warning"]
    spec: Literal["xps", "opc", "mc", "mars", "ucf", "svg-print"]
    rule: str
    part: str | None
    line: int | None
    message: str


class Log:
    """Collects diagnostics in order, each once. In strict mode the first warning is raised instead."""

    MAX_ENTRIES = 1000

    def __init__(self, *, strict: bool = False) -> None:
        self.strict = strict
        self._entries: dict[tuple[str, str | None], Diagnostic] = {}
        self._notes: dict[tuple[str, str | None], Diagnostic] = {}

    @property
    def entries(self) -> list[Diagnostic]:
        """The warnings and the damage."""
        return list(self._entries.values())

    @property
    def notes(self) -> list[Diagnostic]:
        return list(self._notes.values())

    def note(
        self, message: str, part: str | None = None, line: int | None = None, rule: str | None = None
    ) -> None:
        """Report what is worth knowing, but changes neither the exit status nor strict mode."""
        self.add_note(Diagnostic(message, part, line, rule))

    def add_note(self, note: Diagnostic) -> None:
        if len(self._notes) < self.MAX_ENTRIES:
            self._notes.setdefault((note.message, note.part), note)

    def warn(
        self, message: str, part: str | None = None, line: int | None = None, rule: str | None = None
    ) -> None:
        """Report a fault that cost nothing, or something that the target format cannot express."""
        self.add(Diagnostic(message, part, line, rule))

    def damage(
        self, message: str, part: str | None = None, line: int | None = None, rule: str | None = None
    ) -> None:
        """Report that a broken piece of the input was left out."""
        self.add(Diagnostic(message, part, line, rule, damage=True))

    def add(self, entry: Diagnostic) -> None:
        if self.strict:
            raise StrictError(f"Refused in strict mode: {entry}")
        if len(self._entries) >= self.MAX_ENTRIES and (entry.message, entry.part) not in self._entries:
            kind = "damage" if entry.damage else "warnings"
            entry = Diagnostic(f"Reports of further {kind} were left out.", damage=entry.damage)
        self._entries.setdefault((entry.message, entry.part), entry)


class NamedLog(Log):
    """Passes on what is found in one of several inputs, with the name of that input."""

    def __init__(self, log: Log, name: str) -> None:
        super().__init__()
        self._log = log
        self._name = name

    def add(self, entry: Diagnostic) -> None:
        super().add(entry)
        self._log.add(self._named(entry))

    def add_note(self, note: Diagnostic) -> None:
        self._log.add_note(self._named(note))

    def _named(self, entry: Diagnostic) -> Diagnostic:
        return entry._replace(part=f"{self._name}: {entry.part}" if entry.part else self._name)


def reason(error: OSError) -> str:
    """The operating system's words for a failure, to end a sentence with."""
    if isinstance(error, UnsupportedOperation):
        return "it is not open for that"
    text = error.strerror or (
        os.strerror(errno.ENOENT) if isinstance(error, FileNotFoundError) else str(error)
    )
    return text[:1].lower() + text[1:].rstrip(".")


def listed_pages(numbers: Sequence[int]) -> str:
    """Rising page numbers for a message, such as "page 2" or "pages 1-3, 7"."""
    ranges: list[list[int]] = []
    for number in numbers:
        if ranges and ranges[-1][1] == number - 1:
            ranges[-1][1] = number
        else:
            ranges.append([number, number])
    shown = [
        str(first) if first == last else f"{first}-{last}" for first, last in ranges[:_PAGE_RANGES_LISTED]
    ]
    others = " and others" if len(ranges) > len(shown) else ""
    return f"page{'s' * (len(numbers) > 1)} {', '.join(shown)}{others}"
