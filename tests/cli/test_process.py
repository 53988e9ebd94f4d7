"""What only a real process shows: pipes, signals, terminals and console encodings."""

import os
import shlex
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
@pytest.mark.parametrize(
    ("arguments", "name"),
    [
        ("in/a.xps out/{page}.png", "SIGINT"),
        ("in --to png --out-dir out", "SIGINT"),
        ("in/a.xps out/{page}.png", "SIGHUP"),
    ],
)
def test_being_interrupted_twice_leaves_nothing(arguments, name, endless, tmp_path):
    number = signal.Signals[name]
    with subprocess.Popen(
        [*endless, *arguments.split()],
        cwd=tmp_path,
        start_new_session=True,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(number, signal.SIG_DFL),  # a test run in the background ignores it
    ) as process:
        while len(list(tmp_path.glob("out/**/*.part"))) < 4:
            assert process.poll() is None
            time.sleep(0.02)
        os.killpg(process.pid, number)
        os.killpg(process.pid, number)
        assert (process.stderr.read(), process.wait()) == (b"", 128 + number)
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
        assert process.wait() == 143
    os.close(screen)


@posix_only
@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("info - <&-", 1, "The file is empty"),
        ("info a.xps >&-", 1, "The output cannot be written"),
        ("convert a.xps a.pdf <&- >&- 2>&-", 0, ""),
        ("convert -a.xps", 2, "Put ./ before"),
    ],
)
def test_closed_streams_and_dashes(line, status, message, tmp_path):
    for name in ("a.xps", "-a.xps"):
        (tmp_path / name).write_bytes(package(""))
    run = subprocess.run(
        f"{shlex.join(COMMAND)} {line}", shell=True, cwd=tmp_path, capture_output=True, text=True
    )
    assert (run.returncode, message in run.stderr, "Traceback" in run.stderr) == (status, True, False)


@posix_only
def test_dev_stdout_is_written_even_if_it_is_a_file(tmp_path):
    with (tmp_path / "out").open("w+b") as out:
        subprocess.run([*COMMAND, "text", "-", "-o", "/dev/stdout"], input=with_font(glyphs("A")), stdout=out)
    assert (tmp_path / "out").read_bytes() == b"A\n"


@pytest.mark.skipif(not os.path.exists("/dev/stdout"), reason="needs /dev/stdout")
def test_dev_stdout_appends_to_a_log(tmp_path):
    (tmp_path / "log").write_bytes(b"earlier\n")
    with (tmp_path / "log").open("ab") as out:
        subprocess.run([*COMMAND, "text", "-", "-o", "/dev/stdout"], input=with_font(glyphs("A")), stdout=out)
    assert (tmp_path / "log").read_bytes() == b"earlier\nA\n"
