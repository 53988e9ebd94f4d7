"""The `fixedpage` command. Each of its commands is a module here, imported only when it is run."""

import gc
import os
import signal
import sys
from contextlib import suppress
from importlib import import_module
from io import TextIOWrapper
from typing import Any, cast

import click

from fixedpage.cli.console import Exit, refuse
from fixedpage.errors import FixedPageError, UsageError
from fixedpage.version import __version__

_COMMANDS = (
    "convert",
    "view",
    "info",
    "text",
    "extract",
    "merge",
    "split",
    "validate",
    "sign",
    "verify",
    "completion",
)


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return (
            cast(click.Command, import_module(f"fixedpage.cli.{cmd_name}").command)
            if cmd_name in _COMMANDS
            else None
        )

    def invoke(self, ctx: click.Context) -> Any:
        try:
            try:
                status = super().invoke(ctx)
            except FixedPageError as error:
                status = Exit.USAGE if isinstance(error, UsageError) else Exit.REFUSED
                refuse(error)
            sys.stdout.flush()
        except BrokenPipeError:
            with suppress(OSError):  # Python would flush again on its way out
                os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            status = Exit.CLOSED_PIPE
        except KeyboardInterrupt:
            status = Exit.INTERRUPTED
        ctx.exit(int(status or Exit.DONE))


@click.group(
    "fixedpage",
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, "-V", "--version", message="%(prog)s %(version)s")
@click.option("-q", "--quiet", is_flag=True, help="Print only errors and what was asked for.")
def commands(quiet: bool) -> None:
    """Read, draw, convert, validate and sign XPS, OpenXPS, Mars, SVG Print and PDF.

    \b
    Examples:
      fixedpage convert scan.oxps                  writes scan.pdf beside it
      fixedpage view scan.oxps                     opens it in the browser
      fixedpage convert archive --out-dir pdfs     converts a whole tree
      fixedpage validate job.xps

    \b
    Exit status:
      0  done
      1  refused, or a check found an error
      2  wrong usage
      3  written, but a damaged part of the input is missing
    """


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that temporary files are removed
    gc.set_threshold(200_000, 10, 10)  # pages are trees, which need no collector
    try:
        commands(prog_name="fixedpage")
    finally:
        gc.freeze()  # or Python would search all objects for garbage on its way out
