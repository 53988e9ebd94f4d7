"""What a whole process costs."""

import shutil
import statistics
import subprocess
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

Command = Sequence[str | Path]

# A child's peak memory starts at that of its parent, so a small process has to start it.
_WATCHER = """
import resource, subprocess, sys, time
began = time.perf_counter()
status = subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL).returncode
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / (1024 if sys.platform == "linux" else 1024**2)
print(time.perf_counter() - began, peak)
sys.exit(status)
"""


class Cost(NamedTuple):
    seconds: float
    peak: float
    """Of the largest process, in MB."""
    written: float
    """In MB."""


def once(command: Command, out: Path) -> Cost:
    shutil.rmtree(out, ignore_errors=True)
    out.mkdir()
    done = subprocess.run([sys.executable, "-c", _WATCHER, *command], capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{' '.join(map(str, command[:3]))} failed:\n{done.stderr[-2000:]}")
    seconds, peak = map(float, done.stdout.split())
    return Cost(seconds, peak, sum(path.stat().st_size for path in out.rglob("*")) / 1e6)


def side_by_side(commands: Mapping[str, Command], out: Path, rounds: int) -> dict[str, Cost]:
    """The median of each. They take turns, so that a busy moment slows all of them."""
    costs = [{name: once(command, out) for name, command in commands.items()} for _ in range(rounds)]
    return {
        name: costs[-1][name]._replace(seconds=statistics.median(each[name].seconds for each in costs))
        for name in commands
    }
