"""What the commands print, and how they end."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from enum import IntEnum
from typing import TYPE_CHECKING, BinaryIO

import click

from fixedpage.errors import Diagnostic, FixedPageError, InputError, LimitError, StrictError, UsageError
from fixedpage.pipeline.formats import OUTPUT_FORMATS, format_name
from fixedpage.pipeline.page_ranges import is_pattern

if TYPE_CHECKING:
    from fixedpage.pipeline.inputs import Source

_WARNINGS_SHOWN = 30
_JOINERS = "\u200c\u200d"  # ordinary in Persian, Indic scripts and emoji


class Exit(IntEnum):
    DONE = 0
    REFUSED = 1
    USAGE = 2
    DAMAGED = 3
    INTERRUPTED = 130
    CLOSED_PIPE = 141


def printable(text: str) -> str:
    """One line in which nothing that a document or a file name holds can command the terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or c in _JOINERS + "\xa0\u3000" else ascii(c)[1:-1] for c in text)


def say(line: str = "") -> None:
    print(printable(line))


def say_json(value: object) -> None:
    import json

    print(json.dumps(value))


def complain(line: str) -> None:
    print("fixedpage: " + printable(line), file=sys.stderr)


def is_quiet() -> bool:
    context = click.get_current_context()
    return bool(context.meta.get("quiet") or context.find_root().params.get("quiet"))


def remark(line: str) -> None:
    if not is_quiet():
        print(printable(line), file=sys.stderr)


def refuse(error: FixedPageError, name: str | None = None) -> None:
    name = name or click.get_current_context().meta.get("input")
    is_about_input = name and not isinstance(error, UsageError)
    hint = " See the option --limit." if isinstance(error, LimitError) and "limit '" in str(error) else ""
    complain(f"{name}: {error}{hint}" if is_about_input else str(error))
    if os.environ.get("FIXEDPAGE_TRACEBACK") and not isinstance(error, InputError | StrictError):
        import traceback

        traceback.print_exception(error)


def warn(name: str | None, warnings: Iterable[Diagnostic], notes: Sequence[Diagnostic] = ()) -> Exit:
    """Print the damage, the other warnings and the notes, and give the exit status that they call for."""
    ordered = sorted(warnings, key=lambda warning: not warning.damage)
    if not is_quiet():
        prefix = f"{name}: " if name else ""
        for warning in ordered[:_WARNINGS_SHOWN]:
            complain(f"{prefix}{'damage' if warning.damage else 'warning'}: {warning}")
        if len(ordered) > _WARNINGS_SHOWN:
            complain(f"{prefix}and {len(ordered) - _WARNINGS_SHOWN} more warnings.")
        for note in notes[:_WARNINGS_SHOWN]:
            complain(f"{prefix}note: {note}")
    return Exit.DAMAGED if ordered and ordered[0].damage else Exit.DONE


def remark_on_svg_print(to: str, out: str) -> None:
    """No warning, since the file is just what was asked for."""
    if to == "svg" and not is_pattern(out):
        remark("This is SVG Print, which browsers show as blank. For them, convert to 'page-{page}.svg'.")


def source(name: str) -> Source:
    """The input of that name. An error that follows is reported as being about it."""
    click.get_current_context().meta["input"] = name
    return opened(name)


def opened(name: str) -> Source:
    if name == "-" and sys.stdin.isatty():
        raise UsageError("- is standard input, which is a terminal. Name a file, or pipe one in.")
    return sys.stdin.buffer if name == "-" else name


def target(name: str, format: str | None) -> str | BinaryIO:
    if name != "-":
        return name
    if sys.stdout.isatty() and format and not OUTPUT_FORMATS[format_name(format)].is_text:
        raise UsageError(f"{format} is not for a terminal. Name a file, or redirect the output.")
    return sys.stdout.buffer


class ExitStatus:
    """Goes on with the next input after one is refused, and keeps the gravest exit status."""

    def __init__(self) -> None:
        self.status = Exit.DONE

    def add(self, status: Exit) -> None:
        if status and self.status != Exit.REFUSED:
            self.status = status

    @contextmanager
    def reading(self, name: str) -> Iterator[None]:
        try:
            yield
        except UsageError:
            raise
        except FixedPageError as error:
            refuse(error, name)
            self.add(Exit.REFUSED)
