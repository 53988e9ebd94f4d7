"""Puts compiled kernels in the place of their Python twins, where they have been built.

The kernel of a function or class in `name.py` has the same name in `_name.pyx` beside it. The twin is
the specification. A kernel gives the same results, and hands whatever is rare or wrong to its twin, which it
finds in its module's `twins`.
"""

import os
from collections.abc import Callable
from importlib import import_module
from typing import Any, TypeVar, cast

F = TypeVar("F", bound=Callable[..., Any])

_IS_WANTED = not os.environ.get("FIXEDPAGE_PURE_PYTHON")


def kernel(twin: F) -> F:
    """Decorates a function or class that has a compiled kernel."""
    package, _, name = twin.__module__.rpartition(".")
    compiled = _load(f"{package}._{name}")
    if compiled is None:
        return twin
    compiled.twins[twin.__name__] = twin
    return cast(F, getattr(compiled, twin.__name__, twin))  # a build may be older than the source


def is_compiled() -> bool:
    """Whether the kernels run. They are built together, so one stands for all."""
    return _load("fixedpage.containers._xml_scan") is not None


def _load(module: str) -> Any:
    if not _IS_WANTED:
        return None
    try:
        return import_module(module)
    except ImportError:
        return None
