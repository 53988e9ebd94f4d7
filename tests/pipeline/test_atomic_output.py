"""No call destroys a file that was not plainly named as its output."""

import os
import stat
from pathlib import Path

import pytest
from click.testing import CliRunner

import fixedpage
from fixedpage.cli import commands
from fixedpage.pipeline import atomic_output
from tests.support.xps_input import glyphs, with_font

A, B = with_font(glyphs("A")), with_font(glyphs("B"))
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions and links")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.xps").write_bytes(A)
    Path("b.xps").write_bytes(B)


def run(line):
    return CliRunner().invoke(commands, line.split(), catch_exceptions=False)


@pytest.mark.parametrize(
    "line",
    [
        "convert a.xps b.xps",
        "convert a.xps b.xps --strict --jobs 1",
        "convert a.xps b.xps --to pdf",
        "text a.xps -o a.xps",
        "text a.xps -o ./a.xps --json",
        "convert a.xps -o a.xps --to png",
        "merge a.xps b.xps -o b.xps --to pdf",
    ],
)
def test_a_slip_is_refused(line):
    assert run(line).exit_code == 2
    assert {path.name: path.read_bytes() for path in Path().iterdir()} == {"a.xps": A, "b.xps": B}


@pytest.mark.parametrize("line", ["convert a.xps -o b.xps", "convert a.xps b.xps --pages 1"])
def test_what_is_plainly_meant_is_done(line):
    assert run(line).exit_code == 0
    assert fixedpage.open("b.xps").text().strip() == "A"


@posix
def test_an_input_is_not_replaced_through_a_link():
    os.symlink("a.xps", "a.txt")
    with pytest.raises(fixedpage.UsageError, match="is an input"):
        fixedpage.convert("a.xps", "a.txt")
    assert Path("a.xps").read_bytes() == A


@posix
def test_a_batch_keeps_permissions_and_links():
    Path("out").mkdir()
    Path("out/a.txt").touch(0o600)
    Path("elsewhere.txt").touch(0o640)
    os.symlink("../elsewhere.txt", "out/b.txt")
    assert {each.status for each in fixedpage.convert_many(["a.xps", "b.xps"], "out", to="txt")} == {
        "converted"
    }
    assert stat.S_IMODE(os.stat("out/a.txt").st_mode) == 0o600
    assert os.path.islink("out/b.txt")
    assert Path("elsewhere.txt").read_text() == "B\n"
    assert stat.S_IMODE(os.stat("elsewhere.txt").st_mode) == 0o640


@posix
def test_what_replaces_a_private_file_is_private_from_the_start():
    Path("out.txt").touch(0o600)
    modes = []

    def look(done, total):
        modes.extend(stat.S_IMODE(path.stat().st_mode) for path in Path().glob(".fixedpage*"))

    fixedpage.convert("a.xps", "out.txt", progress=look)
    assert modes == [0o600]


def test_data_is_on_the_disk_before_it_has_its_name(monkeypatch):
    synced = []
    monkeypatch.setattr(
        os, "fsync", lambda file: synced.append((os.fstat(file).st_size, os.path.exists("a.txt")))
    )
    fixedpage.convert("a.xps", "a.txt")
    assert synced == [(2, False)]


def test_a_read_only_target_on_windows_is_refused_cleanly(monkeypatch):
    monkeypatch.setattr(atomic_output, "_READ_ONLY_IS_FINAL", True)
    Path("out.txt").write_text("old")
    Path("out.txt").chmod(stat.S_IREAD)
    with pytest.raises(fixedpage.OutputError, match="read-only"):
        fixedpage.convert("a.xps", "out.txt")
    assert sorted(os.listdir()) == ["a.xps", "b.xps", "out.txt"]
    assert Path("out.txt").read_text() == "old"
