"""Exceptions, and the diagnostics that are collected instead of raised."""

from typing import Literal, NamedTuple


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
    """A warning. `damage` means that part of the input was broken and is missing from the result."""

    message: str
    part: str | None = None
    line: int | None = None
    rule: str | None = None
    damage: bool = False

    def __str__(self) -> str:
        place = ", ".join(filter(None, [self.part, f"line {self.line}" if self.line else None]))
        return (f"{place}: " if place else "") + self.message + (f" [{self.rule}]" if self.rule else "")


class Finding(NamedTuple):
    """A broken rule of a specification: an error for a MUST, a warning for a SHOULD."""

    severity: Literal["error", "warning"]
    spec: Literal["xps", "opc", "mc", "mars", "ucf", "svg-print"]
    rule: str
    part: str | None
    line: int | None
    message: str


class Log:
    """Collects diagnostics in order, each once. In strict mode the first one is raised instead."""

    MOST = 1000

    def __init__(self, *, strict: bool = False) -> None:
        self.strict = strict
        self._entries: dict[tuple[str, str | None], Diagnostic] = {}

    @property
    def entries(self) -> list[Diagnostic]:
        return list(self._entries.values())

    def warn(
        self, message: str, part: str | None = None, line: int | None = None, rule: str | None = None
    ) -> None:
        """Note a fault that cost nothing, or something that the target format cannot express."""
        self.add(Diagnostic(message, part, line, rule))

    def damage(
        self, message: str, part: str | None = None, line: int | None = None, rule: str | None = None
    ) -> None:
        """Note that a broken piece of the input was left out."""
        self.add(Diagnostic(message, part, line, rule, damage=True))

    def add(self, entry: Diagnostic) -> None:
        if self.strict:
            raise StrictError(f"Refused in strict mode: {entry}")
        if len(self._entries) >= self.MOST and (entry.message, entry.part) not in self._entries:
            kind = "damage" if entry.damage else "warnings"
            entry = Diagnostic(f"Reports of further {kind} were left out.", damage=entry.damage)
        self._entries.setdefault((entry.message, entry.part), entry)
