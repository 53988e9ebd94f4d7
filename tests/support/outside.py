"""What tests need from outside the project. Where it is missing they skip, except in CI."""

import importlib
import os
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
SHARED = Path(os.environ.get("FIXEDPAGE_SHARED", ROOT.parent / "shared"))

_done_without = []


def _missing(what):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{what} is not available")


def shared(name):
    """A file or folder among the specifications and corpus, such as "corpus/xps"."""
    if not (SHARED / name).exists():
        _missing(f"shared/{name}")
    return SHARED / name


def has_shared(name):
    """For a check that a test can go on without. If the rest then passes, the test counts as skipped."""
    exists = (SHARED / name).exists()
    if not exists:
        _done_without.append(f"shared/{name}")
    return exists


def skip_if_a_check_was_left_out():
    if _done_without:
        what = _done_without[0]
        _done_without.clear()
        _missing(what)


def program(name):
    """The path of an independent program."""
    return shutil.which(name) or _missing(name)


def system_path(path):
    """A file or folder that a Debian package installs."""
    if not Path(path).exists():
        _missing(path)
    return Path(path)


def module(name):
    """An optional Python package."""
    try:
        return importlib.import_module(name)
    except ImportError:
        _missing(name)
