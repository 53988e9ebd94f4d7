"""The options that several commands share. Each is named as the keyword of the Python function."""

import os
import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

import click

from fixedpage.errors import UsageError
from fixedpage.limits import Limits
from fixedpage.pipeline.formats import OUTPUT_FORMATS
from fixedpage.pipeline.options import NUMBER_TYPES, READ_OPTIONS, WRITE_OPTIONS, Option

F = TypeVar("F", bound=Callable[..., Any])

FILE = click.Path(allow_dash=True, readable=False)
"""Only for completion: a file that cannot be read is refused input, not wrong usage."""

_UNITS = {"": 1, "K": 1 << 10, "M": 1 << 20, "G": 1 << 30}


def _formats(context: click.Context, parameter: click.Parameter, start: str) -> list[str]:
    return [name for name in OUTPUT_FORMATS if name.startswith(start)]


def _limits(context: click.Context, parameter: click.Parameter, settings: Sequence[str]) -> Limits:
    limits = Limits()
    for setting in settings:
        match = re.fullmatch(r"(\w+)=(\d{1,18})([KMGkmg]?)", setting.replace("-", "_").replace(",", ""))
        if not match or match[1] not in Limits._fields:
            raise click.BadParameter(f"Write NAME=NUMBER, where NAME is one of {', '.join(Limits._fields)}.")
        limits = limits._replace(**{match[1]: int(match[2]) * _UNITS[match[3].upper()]})
    return limits


def _quiet(context: click.Context, parameter: click.Parameter, value: bool) -> None:
    context.meta["quiet"] = value


def _processors() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _all(*decorators: Callable[[F], F]) -> Callable[[F], F]:
    def decorate(function: F) -> F:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return decorate


def common(function: F) -> F:
    return _all(
        click.option(
            "--limit",
            "limits",
            multiple=True,
            metavar="NAME=N",
            callback=_limits,
            help=f"Change a limit on the input: {', '.join(Limits._fields)}. N may end in K, M or G.",
        ),
        click.option(
            "-q",
            "--quiet",
            is_flag=True,
            expose_value=False,
            callback=_quiet,
            help="Print no warnings and no progress.",
        ),
    )(function)


def _from_table(rows: Mapping[str, Option]) -> Callable[[F], F]:
    return _all(*(_flag(name, row) for name, row in rows.items() if row.help))


def _flag(name: str, row: Option) -> Callable[[F], F]:
    flags = row.flags or ("--" + name.replace("_", "-"),)
    if row.metavar is None:
        return click.option(*flags, name, is_flag=True, help=row.help)
    kind = FILE if row.metavar in ("FILE", "DIR") else NUMBER_TYPES.get(row.metavar)
    return click.option(
        *flags,
        name,
        type=kind,
        default=row.default,
        multiple=isinstance(row.default, tuple),
        metavar=row.metavar,
        envvar=row.variable,
        help=row.help,
    )


def reading(function: F) -> F:
    return _all(_from_table(READ_OPTIONS), common)(function)


def reading_without_text(function: F) -> F:
    """For a command that gives no text, and so would ignore the options for it."""
    rows = {name: row for name, row in READ_OPTIONS.items() if name not in ("ocr", "language")}
    return _all(_from_table(rows), common)(function)


def writing(function: F) -> F:
    help = f"The output format, if not OUT's extension: {' '.join(OUTPUT_FORMATS)}."
    to = click.option("--to", metavar="FORMAT", shell_complete=_formats, help=help)
    return _all(to, _from_table(WRITE_OPTIONS), jobs)(function)


def some_writing(*names: str) -> Callable[[F], F]:
    return _from_table({name: WRITE_OPTIONS[name] for name in names})


def jobs(function: F) -> F:
    help = "The most processes to use (all cores)."
    return click.option("-j", "--jobs", type=int, default=_processors, metavar="N", help=help)(function)


def output(function: F) -> F:
    return click.option("-o", "--output", type=FILE, metavar="OUT", help="Another way to give OUT.")(function)


def one_of(what: str, *given: str | None) -> str | None:
    """The value of something that may be given as an argument or as an option."""
    values = [value for value in given if value is not None]
    if len(values) > 1:
        raise UsageError(f"{what} is given twice, as {values[0]} and as {values[1]}.")
    return values[0] if values else None


def pages(function: F) -> F:
    return click.option("--pages", metavar="RANGES", help="Only these pages: 1-3,7,10-.")(function)


def as_json(function: F) -> F:
    return click.option("--json", "as_json", is_flag=True, help="Print one JSON object for each file.")(
        function
    )
