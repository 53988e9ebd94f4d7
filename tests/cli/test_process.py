"""What only a real process shows: pipes, signals, terminals and console encodings."""

import os
import signal
import subprocess
import sys
import time

import pytest

from tests.support.xps import package
from tests.support.xps_input import glyphs, with_font

COMMAND = [sys.executable, "-m", "fixedpage"]

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs signals and pseudo-terminals")


@pytest.fixture
def endless(tmp_path):
    """A command that takes minutes."""
    (tmp_path / "in").mkdir()
    (tmp_path / "in/a.xps").write_bytes(package(*[""] * 2000, width=2000, height=2000))
    return [*COMMAND, "convert", "-j", "2"]


@posix_only
def test_a_closed_pipe_ends_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    run = subprocess.run(
        [*COMMAND, "text", "-"], input=with_font(glyphs("A")), stdout=writer, stderr=subprocess.PIPE
    )
    os.close(writer)
    assert (run.returncode, run.stderr) == (141, b"")


def test_a_narrow_console_encoding(tmp_path):
    (tmp_path / "文.xps").write_bytes(with_font(glyphs("אבג", more='BidiLevel="1"', x=90)))
    options = {"cwd": tmp_path, "env": {**os.environ, "PYTHONIOENCODING": "ascii"}}
    assert rb"\u6587.xps" in subprocess.check_output([*COMMAND, "info", "文.xps"], **options)
    assert subprocess.check_output([*COMMAND, "text", "文.xps"], **options).decode() == "אבג\n"


@posix_only
@pytest.mark.parametrize("arguments", ["in/a.xps out/{page}.png", "in --to png --out-dir out"])
def test_ctrl_c_leaves_nothing(arguments, endless, tmp_path):
    with subprocess.Popen(
        [*endless, *arguments.split()], cwd=tmp_path, start_new_session=True, stderr=subprocess.PIPE
    ) as process:
        while len(list(tmp_path.glob("out/**/*.part"))) < 4:
            assert process.poll() is None
            time.sleep(0.02)
        os.killpg(process.pid, signal.SIGINT)
        assert (process.stderr.read(), process.wait()) == (b"", 130)
    assert list(tmp_path.glob("out/*")) == []


@posix_only
def test_a_terminal_shows_progress(endless, tmp_path):
    screen, terminal = os.openpty()
    environment = {"PATH": os.defpath, "TERM": "xterm"}
    with subprocess.Popen(
        [*endless, "in/a.xps", "a.tif"], cwd=tmp_path, stderr=terminal, env=environment
    ) as process:
        os.close(terminal)
        shown = b""
        while b"/2000" not in shown:
            shown += os.read(screen, 4096)
        process.terminate()
        assert process.wait() == 130
    os.close(screen)
