"""The entry that opens documents on a double-click."""

import subprocess
import webbrowser
from configparser import ConfigParser

from click.testing import CliRunner

from fixedpage.cli import commands
from tests.support.outside import ROOT, program

ENTRY = ROOT / "desktop/fixedpage.desktop"


def test_it_is_valid():
    run = subprocess.run([program("desktop-file-validate"), ENTRY], capture_output=True, text=True)
    assert (run.returncode, run.stdout + run.stderr) == (0, "")


def test_its_command_opens_the_viewer(monkeypatch, tmp_path):
    entry, opened = ConfigParser(interpolation=None), []
    entry.read(ENTRY, "utf-8")
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    monkeypatch.setattr(webbrowser, "open", lambda address: not opened.append(address))
    name, *arguments, placeholder = entry["Desktop Entry"]["Exec"].split()
    assert (name, placeholder) == ("fixedpage", "%f")
    assert CliRunner().invoke(commands, [*arguments, str(ROOT / "examples/example.oxps")]).exit_code == 0
    assert len(opened) == 1
