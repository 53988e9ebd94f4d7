"""Compiled kernels, for tests that hold them to their Python twins."""

import importlib
import os

import pytest

from fixedpage import kernels


def kernel_and_twin(module, name):
    """The test skips without the kernels, except in CI, which must have built them."""
    if not kernels.is_compiled():
        is_required = os.environ.get("CI") and not os.environ.get("FIXEDPAGE_PURE_PYTHON")
        (pytest.fail if is_required else pytest.skip)("The kernels are not built.")
    package, _, last = module.__name__.rpartition(".")
    compiled = importlib.import_module(f"{package}._{last}")
    return getattr(compiled, name), compiled.twins[name]


def outcome(function, *arguments):
    """The result, or the error, spelled out so that 0.0 differs from -0.0."""
    try:
        return repr(function(*arguments))
    except Exception as error:
        return f"{type(error).__name__}: {error}"


def mutated(random, text, pieces):
    """The text with up to two of its characters replaced, removed, or added to."""
    for _ in range(random.randrange(3)):
        at = random.randrange(len(text) + 1)
        text = text[:at] + random.choice([*pieces, text[:0]]) + text[at + random.randrange(2) :]
    return text
