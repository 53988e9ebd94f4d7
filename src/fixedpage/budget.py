"""The budget of work for one whole job, which keeps a small input from costing minutes or gigabytes.

Work is counted in steps of about a microsecond, at the prices in `limits`. Code that can be made to do much
for few bytes calls `spend` before it does so. What nobody has priced is caught by the clock: a job may take
no more microseconds of CPU time than it has steps.
"""

import mmap
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from time import thread_time

from fixedpage import limits as prices
from fixedpage.errors import LimitError
from fixedpage.limits import DEFAULT_LIMITS, Limits

_STEPS_PER_SECOND = 1e6
_SECONDS_BETWEEN_CHECKS = 0.05
_NODES_PER_BATCH = 500

_current: ContextVar["Budget | None"] = ContextVar("budget", default=None)


class Budget:
    """What one job may do, and has done. A worker process gets a copy."""

    def __init__(self, work: int) -> None:
        self.spent = 0.0
        self.input_bytes = 0
        self.pixels_asked = 0.0
        self.largest_page_pixels = 0.0
        self.refusal: str | None = None
        """Why the job is over its budget, once it is."""
        self._work = work
        self._began = thread_time()

    @property
    def allowed(self) -> float:
        return self._for_input + self.pixels_asked * prices.STEPS_ALLOWED_PER_PIXEL

    @property
    def _for_input(self) -> float:
        further_megabytes = max(0.0, self.input_bytes / prices.SMALL_INPUT_BYTES - 1)
        return self._work * (1 + further_megabytes * prices.BUDGETS_PER_FURTHER_MEGABYTE)

    @property
    def clocked(self) -> float:
        """The CPU time so far, in steps."""
        return (thread_time() - self._began) * _STEPS_PER_SECOND

    def restart_clock(self, seconds_gone: float = 0.0) -> None:
        self._began = thread_time() - seconds_gone

    def spend(self, steps: float, what: str) -> None:
        self.spent += steps
        allowed = self.allowed
        if self.refusal or not self.spent <= allowed or self.clocked > allowed:
            self._refuse(f"{what} takes more than {allowed:,.0f} steps of work")

    def check_memory(self, resident_bytes: int) -> None:
        scale = max(1.0, self._for_input / DEFAULT_LIMITS.work)
        allowed = scale * prices.SMALL_JOB_MEMORY + self.largest_page_pixels * prices.MEMORY_PER_PIXEL
        if resident_bytes > allowed:
            self._refuse(f"The document needs more than {allowed / 1e6:,.0f} MB of memory")

    def _refuse(self, excess: str) -> None:
        self.refusal = self.refusal or f"{excess}, which is over the limit 'work' for an input of its size."
        raise LimitError(self.refusal)


@contextmanager
def budgeted(budget: Budget | Limits) -> Iterator[Budget]:
    """Charge the work inside to a new budget, or to the copy that a worker has been given."""
    if isinstance(budget, Limits):
        budget = Budget(budget.work)
    budget.restart_clock()
    token = _current.set(budget)
    try:
        yield budget
    except Exception:
        if not budget.refusal:
            raise
    finally:
        _current.reset(token)
    if budget.refusal:  # even if code that guards against a library's errors has taken it for one
        raise LimitError(budget.refusal)


def current() -> Budget | None:
    return _current.get()


def spend(steps: float = 0.0, what: str = "The document") -> None:
    """Charge work that is about to be done. With no steps, this only looks at the clock.

    It costs about a step itself, so a hot loop should call it once for many turns.
    """
    if budget := _current.get():
        budget.spend(steps, what)


def add_cpu_time(seconds: float, what: str) -> None:
    """Put on the job's clock what another thread has done for it."""
    if budget := _current.get():
        budget.restart_clock(budget.clocked / _STEPS_PER_SECOND + seconds)
        budget.spend(0.0, what)


class NodeMeter:
    """Holds the nodes of one drawing to `Limits.nodes`, and charges for them a batch at a time.

    A reader keeps its own count, which is quicker, and calls `charge` whenever that is past `next_check`.
    """

    def __init__(self, limits: Limits) -> None:
        self.next_check: float = min(_NODES_PER_BATCH, limits.nodes)
        self._limits = limits
        self._charged = 0.0

    def charge(self, count: float, what: str) -> None:
        self._limits.require("nodes", count, what)
        spend((count - self._charged) * prices.STEPS_PER_NODE, what)
        self._charged = count
        self.next_check = min(count + _NODES_PER_BATCH, self._limits.nodes)


def allow_for_input(size: int) -> None:
    """A file of so many bytes is part of the input."""
    if budget := _current.get():
        budget.input_bytes += size


def allow_for_pixels(count: float, dpi: float) -> None:
    """The caller has asked for a page of so many pixels. A vast page earns no more than a large one."""
    if budget := _current.get():
        count = min(count, prices.LARGE_PAGE_SQUARE_INCHES * dpi * dpi)
        budget.pixels_asked += count
        budget.largest_page_pixels = max(budget.largest_page_pixels, count)


@contextmanager
def free_of_charge() -> Iterator[None]:
    """For work that no input decides, or that the caller has asked for and that has bounds of its own."""
    budget = _current.get()
    seconds_gone = budget.clocked / _STEPS_PER_SECOND if budget else 0.0
    token = _current.set(None)
    try:
        yield
    finally:
        if budget:
            budget.restart_clock(seconds_gone)
        _current.reset(token)


def watch_process() -> None:
    """Check time and memory from a timer, so that no loop escapes. Only for a process that is ours."""
    if sys.platform != "win32":
        signal.signal(signal.SIGPROF, _check)
        signal.siginterrupt(signal.SIGPROF, False)
        signal.setitimer(signal.ITIMER_PROF, _SECONDS_BETWEEN_CHECKS, _SECONDS_BETWEEN_CHECKS)


def stop_watching() -> None:
    """Python drops its signal handlers on the way out, and the next tick would then end the process."""
    if sys.platform != "win32":
        signal.setitimer(signal.ITIMER_PROF, 0)


def _check(number: int, frame: object) -> None:
    if budget := _current.get():
        budget.spend(0.0, "The document")
        with suppress(OSError), open("/proc/self/statm", "rb") as sizes:  # which only Linux has
            budget.check_memory(int(sizes.read().split()[1]) * mmap.PAGESIZE)
