"""Builds the compiled kernels. Where that fails, as with no compiler, their Python twins run instead."""

import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

DIRECTIVES = {"language_level": 3, "boundscheck": True, "wraparound": True, "binding": False}
# Fused multiply-add would round otherwise than Python does, and debug information doubles the time to build.
FLAGS = [] if sys.platform == "win32" else ["-O2", "-g0", "-ffp-contract=off"]


def kernels() -> list[Extension]:
    if os.environ.get("FIXEDPAGE_PURE_PYTHON"):
        return []
    extensions = []
    for source in sorted(Path("src").rglob("*.pyx")):
        name = ".".join(source.relative_to("src").with_suffix("").parts)
        extensions.append(Extension(name, [source.as_posix()], extra_compile_args=FLAGS))
    extensions = cythonize(
        extensions, build_dir="build", include_path=["src"], compiler_directives=DIRECTIVES
    )
    for extension in extensions:
        extension.optional = not os.environ.get("FIXEDPAGE_REQUIRE_KERNELS")
    return extensions


setup(ext_modules=kernels(), options={"build_ext": {"parallel": os.cpu_count()}})
