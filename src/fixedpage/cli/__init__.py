"""The `fixedpage` command. Each of its commands is a module here, imported only when it is run."""

import errno
import gc
import os
import signal
import sys
from contextlib import suppress
from importlib import import_module
from io import TextIOWrapper
from time import monotonic
from typing import Any, cast

import click

from fixedpage import budget, kernels
from fixedpage.cli.console import Exit, complain, printable, refuse
from fixedpage.cli.wildcards import with_wildcards_expanded
from fixedpage.errors import FixedPageError, UsageError, reason
from fixedpage.version import __version__

_COMMANDS = (
    "convert",
    "view",
    "serve",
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
_SECONDS_TO_CLEAN_UP = 3

_signals: list[tuple[int, float]] = []
"""The number and the time of each signal that has arrived."""


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return (
            cast(click.Command, import_module(f"fixedpage.cli.{cmd_name}").command)
            if cmd_name in _COMMANDS
            else None
        )

    def resolve_command(self, ctx: click.Context, args: list[str]) -> Any:
        if args[0] == "help":
            args = [*args[1:2], "--help"]
        elif args[0] not in _COMMANDS and os.path.exists(args[0]) and not ctx.resilient_parsing:
            ctx.fail(f"A command comes first, as in: fixedpage convert {printable(args[0])}")
        return super().resolve_command(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            try:
                status = super().invoke(ctx)
            except FixedPageError as error:
                status = Exit.USAGE if isinstance(error, UsageError) else Exit.REFUSED
                if not _signals:  # which may have ended a worker first
                    refuse(error)
            sys.stdout.flush()
        except click.NoSuchOption as error:
            if any(name.startswith("-") and os.path.lexists(name) for name in sys.argv):
                hint = "Put ./ before a file name that starts with a dash."
                raise click.UsageError(f"{error.message} {hint}", error.ctx) from None
            raise
        except OSError as error:  # from printing, since the library raises only its own errors
            status = Exit.CLOSED_PIPE if _is_closed_pipe(error) else Exit.REFUSED
            with suppress(OSError):
                if status == Exit.REFUSED:
                    complain(f"The output cannot be written: {reason(error)}.")
            for stream in (sys.stdout, sys.stderr):
                with suppress(OSError):  # Python would flush again on its way out
                    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        except KeyboardInterrupt:
            status = Exit.INTERRUPTED
        ctx.exit(128 + _signals[0][0] if _signals else int(status or Exit.DONE))


def _is_closed_pipe(error: OSError) -> bool:
    return isinstance(error, BrokenPipeError) or (os.name == "nt" and error.errno == errno.EINVAL)


def _print_version(context: click.Context, parameter: click.Parameter, is_asked: bool) -> None:
    if is_asked and not context.resilient_parsing:
        build = "compiled" if kernels.is_compiled() else "pure Python"
        print(f"fixedpage {__version__} ({build})")
        context.exit()


@click.group(
    "fixedpage",
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.option(
    "-V",
    "--version",
    is_flag=True,
    expose_value=False,
    is_eager=True,
    callback=_print_version,
    help="Show the version and the build.",
)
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


def _interrupt(number: int, frame: object) -> None:
    """Unwind, so that temporary files are removed. An impatient second signal must not stop that."""
    if not _signals or monotonic() - _signals[-1][1] > _SECONDS_TO_CLEAN_UP:
        _signals.append((number, monotonic()))
        raise KeyboardInterrupt


def main() -> None:
    # The lowest free descriptor is taken, so that no file of ours becomes a standard stream.
    for name, mode in ("stdin", "r"), ("stdout", "w"), ("stderr", "w"):
        if getattr(sys, name) is None:
            flags = os.O_WRONLY if name == "stderr" else os.O_RDONLY  # a result must not vanish
            setattr(sys, name, os.fdopen(os.open(os.devnull, flags), mode))
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"):
        if (number := getattr(signal, name, None)) and signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, _interrupt)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # numpy would start a thread for each core, to spin
    gc.set_threshold(200_000, 10, 10)  # pages are trees, which need no collector
    arguments = with_wildcards_expanded(sys.argv[1:]) if os.name == "nt" else sys.argv[1:]
    budget.watch_process()
    try:
        commands(arguments, prog_name="fixedpage")
    finally:
        budget.stop_watching()
        gc.freeze()  # or Python would search all objects for garbage on its way out
