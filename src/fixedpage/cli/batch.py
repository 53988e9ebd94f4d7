"""`fixedpage convert --out-dir`."""

import json
import logging
import math
import os
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from contextlib import ExitStack, closing, contextmanager
from io import TextIOWrapper
from typing import Any, TextIO

from fixedpage.batch import Outcome, convert_many
from fixedpage.batch.plan import is_document, plan
from fixedpage.batch.storage import store_of
from fixedpage.cli import console
from fixedpage.cli.console import Exit
from fixedpage.cli.progress import progress
from fixedpage.errors import FixedPageError, UsageError
from fixedpage.pipeline.atomic_output import is_stream, open_stream, writing
from fixedpage.pipeline.formats import format_name
from fixedpage.pipeline.inputs import is_url


def run(
    sources: Sequence[str],
    out_dir: str,
    report: str | None,
    timeout: float | None,
    scheduler: str | None,
    **keywords: Any,
) -> Exit:
    if "-" in (*sources, out_dir):
        raise UsageError("A batch cannot use standard input or output.")
    if report and (is_url(report) or _is_input(report)):
        raise UsageError(
            f"--report takes the name of a local file to write, such as report.jsonl, not {report}."
        )
    to = format_name(keywords["to"] or "pdf")
    counts: Counter[str] = Counter()
    without_text = 0
    with ExitStack() as stack:
        executor = stack.enter_context(_dask(scheduler)) if scheduler else None
        # With a timeout, even an endless one, a crash costs only its own file.
        outcomes = convert_many(
            sources, out_dir, timeout=math.inf if timeout is None else timeout, executor=executor, **keywords
        )
        lines = sys.stdout if report == "-" else None
        if report and not lines:
            with writing(report):
                lines = stack.enter_context(_open_report(report, appends=keywords["skip_existing"]))
        update = stack.enter_context(progress("files"))
        total = sum(1 for _ in plan(sources, out_dir, to)) if update else 0
        for outcome in stack.enter_context(closing(outcomes)):
            counts[outcome.status] += 1
            without_text += outcome.has_text is False
            if outcome.error:
                console.complain(f"{outcome.source}: {outcome.error}")
            console.warn(outcome.source, outcome.warnings, outcome.notes)
            if lines:
                with writing(report):
                    print(json.dumps(_record(outcome)), file=lines, flush=True)
            if update:
                update(counts.total(), max(total, counts.total()))
    summary = ", ".join(f"{count:,} {status}" for status, count in sorted(counts.items()))
    console.remark_on_svg_print(to, "")
    if without_text:
        summary += f"; {without_text:,} without any text"
    console.remark((summary or "No documents were found") + ".")
    if counts["failed"]:
        return Exit.REFUSED
    return Exit.DAMAGED if counts["damaged"] else Exit.DONE


def _is_input(name: str) -> bool:
    """Whether a batch would take this for a document. A pipe must not be read to find out."""
    return not is_stream(name) and is_document(store_of(name).entry(name))


def _open_report(name: str, *, appends: bool) -> TextIO:
    if is_stream(name):
        return TextIOWrapper(open_stream(name), encoding="utf-8")
    os.makedirs(os.path.dirname(name) or os.curdir, exist_ok=True)
    return open(name, "a" if appends else "w", encoding="utf-8")


def _record(outcome: Outcome) -> dict[str, object]:
    return {
        "file": outcome.source,
        "status": outcome.status,
        "outputs": outcome.files,
        "pages": outcome.pages,
        "seconds": round(outcome.seconds, 3),
        "error": outcome.error,
        "warnings": [warning._asdict() for warning in outcome.warnings],
        "notes": [note._asdict() for note in outcome.notes],
        "has_text": outcome.has_text,
    }


@contextmanager
def _dask(address: str) -> Iterator[Executor]:
    try:
        from distributed import Client
    except ImportError:
        raise UsageError("--scheduler needs the extra 'dask': pip install distributed fsspec.") from None
    logging.disable(logging.ERROR)  # Dask logs tracebacks, even of what it recovers from
    try:
        client = Client(address)
    except (OSError, ValueError) as error:
        raise FixedPageError(f"The Dask scheduler at {address} cannot be reached: {error}") from None
    with client:
        if not client.nthreads():
            console.remark(f"Waiting for a worker to join {address}.")
        yield client
