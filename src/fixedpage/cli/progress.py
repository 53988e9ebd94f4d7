"""A progress bar that appears only on a terminal, and only once the work has lasted a while."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from time import monotonic
from typing import TYPE_CHECKING

from fixedpage.cli.console import is_quiet

if TYPE_CHECKING:
    from rich.progress import Progress

_PATIENCE, _BETWEEN_UPDATES = 0.5, 0.1  # seconds


@contextmanager
def progress(unit: str) -> Iterator[Callable[[int, int], None] | None]:
    """A function that takes the amount done and the total, or None if nobody is watching."""
    if is_quiet() or not sys.stderr.isatty():
        yield None
        return
    due = monotonic() + _PATIENCE
    bar: Progress | None = None
    with ExitStack() as stack:

        def update(done: int, total: int) -> None:
            nonlocal bar, due
            if monotonic() < due:
                return
            if bar is None:
                bar = stack.enter_context(_bar(unit))
                bar.add_task("", total=total, completed=done)
            bar.update(bar.task_ids[0], total=total, completed=done, refresh=True)
            due = monotonic() + _BETWEEN_UPDATES

        yield update


def _bar(unit: str) -> Progress:
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

    columns = BarColumn(), MofNCompleteColumn(), unit, TimeRemainingColumn()
    # Refreshing by hand needs no thread, which would keep workers from being forked.
    return Progress(
        *columns, console=Console(stderr=True), transient=True, auto_refresh=False, redirect_stdout=False
    )
