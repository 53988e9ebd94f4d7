"""Sets up one call: its budget of work, its handling of errors, and its outputs."""

from collections.abc import Iterator
from contextlib import contextmanager

from fixedpage.budget import budgeted
from fixedpage.limits import Limits
from fixedpage.pipeline.atomic_output import Outputs
from fixedpage.pipeline.guard import guarded


@contextmanager
def job(limits: Limits, *, overwrite: bool = True) -> Iterator[Outputs]:
    """Work within one budget, whose errors are `FixedPageError` and whose outputs appear only at its end."""
    with guarded(limits), Outputs(overwrite=overwrite) as outputs, budgeted(limits):
        yield outputs
