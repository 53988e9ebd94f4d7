"""Holding the decoding of an image to the job's budget, before any memory is taken for it."""

from fixedpage import budget
from fixedpage.limits import STEPS_PER_DECODED_BYTE


def charge(size: float, *, copies: float = 1, steps_per_byte: float = STEPS_PER_DECODED_BYTE) -> None:
    """For decoding to `size` bytes, which are then in memory `copies` times. Raises `LimitError`."""
    if job := budget.current():
        job.check_memory(int(size * copies))
        job.spend(size * steps_per_byte, "Decoding an image")
