"""jxrlib in a process of its own, because damaged data can crash it and corrupt its memory."""

import os
from collections.abc import Iterator

from fixedpage import budget
from fixedpage.color.arrays import Array
from fixedpage.errors import InputError, LimitError
from fixedpage.limits import STEPS_PER_JXR_SAMPLE
from fixedpage.parallel.pool import Pool
from fixedpage.parallel.workers import WorkerDied


def decode(data: bytes) -> Array:
    """The pixels of a JPEG XR file, as imagecodecs gives them."""
    try:
        [pixels] = Pool.lasting().call(None, _decode, data)
    except WorkerDied:
        raise InputError("The image has damaged JPEG XR data.") from None
    except LimitError:
        raise InputError("The image is JPEG XR, whose decoder could not be started.") from None
    budget.spend(pixels.size * STEPS_PER_JXR_SAMPLE, "Decoding JPEG XR")  # the clock does not see the worker
    return pixels


def _decode(data: bytes) -> Iterator[Array]:
    from imagecodecs import jpegxr_decode

    os.dup2(1, 2)  # jxrlib prints its complaints, and a worker's standard output leads nowhere
    try:
        pixels = jpegxr_decode(data)
    except Exception:
        os._exit(1)  # the next image must get a process whose memory is sound
    yield pixels
