"""A pytest plugin that saves what the tests build as seeds: `python -m pytest -p fuzz.harvest`.

A test is skipped as soon as it has built an input, so this takes a fraction of a real run.
"""

import hashlib
import os
from pathlib import Path

import pytest

from tests.support import mars, outside, pdf, svg_input, xps

WORK = Path(os.environ.get("FIXEDPAGE_FUZZ", "build/fuzz")).absolute()
LARGEST = 1 << 15

_BUILDERS = {
    "packages": (xps, "zipped"),
    "svg": (svg_input, "svg"),
    "pdf": (pdf, "pdf"),
    "mars": (mars, "zipped"),
}


def save(target, data):
    if len(data) <= LARGEST:
        folder = WORK / target / "corpus"
        folder.mkdir(parents=True, exist_ok=True)
        (folder / hashlib.sha1(data).hexdigest()).write_bytes(data)


def _saving(target, build):
    def built(*arguments, **options):
        data = build(*arguments, **options)
        save(target, data.encode("utf-8", "replace") if isinstance(data, str) else data)
        if "PYTEST_CURRENT_TEST" in os.environ:
            pytest.skip("harvested")
        return data

    return built


def pytest_configure():
    outside.SHARED = WORK / "nothing"  # seeds are our own, and never other people's files
    for target, (module, name) in _BUILDERS.items():
        setattr(module, name, _saving(target, getattr(module, name)))
