"""jxrlib in a process of its own, because damaged data can crash it and corrupt its memory.

The process is started on first use and serves until its input closes. Each message is a length and that
many bytes: a file one way, and the other way an array in numpy's format, or nothing if the file was
refused.
"""

import atexit
import os
import subprocess
import sys
import threading
from contextlib import suppress
from io import BytesIO
from typing import IO

import numpy as np

from fixedpage.color.arrays import Array
from fixedpage.errors import InputError

_READY = b"ready"

_lock = threading.Lock()
_workers: dict[int, subprocess.Popen[bytes]] = {}  # by the owner's process id, as a fork must not share one


def decode(data: bytes) -> Array:
    """The pixels of a JPEG XR file, as imagecodecs gives them."""
    with _lock:
        worker = _workers.pop(os.getpid(), None) or _start()
        assert worker.stdin and worker.stdout
        answer = b""
        try:
            with suppress(OSError):
                _send(worker.stdin, data)
                answer = _receive(worker.stdout)
        finally:
            if answer:
                _workers[os.getpid()] = worker
            else:
                _stop(worker)
    if not answer:
        raise InputError("The image has damaged JPEG XR data.")
    return np.asarray(np.load(BytesIO(answer)))


def _start() -> subprocess.Popen[bytes]:
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
    with suppress(OSError):
        worker = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=environment,
        )
        if worker.stdout and _receive(worker.stdout) == _READY:
            return worker
        _stop(worker)
    raise InputError("The image is JPEG XR, whose decoder could not be started.")


def _stop(worker: subprocess.Popen[bytes]) -> None:
    with suppress(OSError), worker:
        worker.kill()


@atexit.register
def _stop_own() -> None:
    if worker := _workers.pop(os.getpid(), None):
        _stop(worker)


def _send(stream: IO[bytes], message: bytes | memoryview) -> None:
    stream.write(len(message).to_bytes(8))
    stream.write(message)
    stream.flush()


def _receive(stream: IO[bytes]) -> bytes:
    size = int.from_bytes(stream.read(8))
    message = stream.read(size)
    return message if len(message) == size else b""


def _serve() -> None:
    from imagecodecs import jpegxr_decode

    with open(os.dup(1), "wb") as answers:
        os.dup2(2, 1)  # jxrlib prints its complaints
        _send(answers, _READY)
        while data := _receive(sys.stdin.buffer):
            answer = BytesIO()
            with suppress(Exception):
                np.save(answer, jpegxr_decode(data))
            _send(answers, answer.getbuffer())


if __name__ == "__main__":
    _serve()
