"""After any call, the host's process is as it was."""

import subprocess
import sys
from pathlib import Path

PROGRAM = """
import gc, io, logging, os, signal, sys, threading, warnings
import numpy, pikepdf, PIL.Image, PIL.ImageFile
import fixedpage

def state():
    return (
        sys.getrecursionlimit(), list(warnings.filters), gc.get_threshold(), gc.isenabled(), os.getcwd(),
        dict(os.environ), [signal.getsignal(number) for number in signal.valid_signals()], numpy.geterr(),
        logging.root.level, logging.root.handlers[:], logging.root.manager.disable, threading.active_count(),
        PIL.Image.MAX_IMAGE_PIXELS, PIL.ImageFile.LOAD_TRUNCATED_IMAGES,
    )

before = state()
data = sys.stdin.buffer.read()
for to in ("pdf", "mars", "svg", "pdf", "oxps", "png"):
    out = io.BytesIO()
    fixedpage.convert(data, out, to=to, pages=1, dpi=20)
    data = out.getvalue()
    assert state() == before, to
try:
    fixedpage.validate(b"<svg", limits=fixedpage.Limits(work=0))
except fixedpage.FixedPageError:
    pass
assert state() == before
"""


def test_the_host_is_left_as_it_was():
    example = Path(__file__).parents[2] / "examples" / "example.oxps"
    subprocess.run([sys.executable, "-c", PROGRAM], input=example.read_bytes(), check=True)
