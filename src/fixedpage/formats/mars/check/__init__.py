"""Checks a package against Mars and its container format. A rule is named by its clause."""

from collections.abc import Callable
from pathlib import Path
from typing import BinaryIO

from fixedpage.containers import ucf
from fixedpage.errors import Finding, InputError, LimitError
from fixedpage.formats.mars.check import caches, container, files, omissions, readability, vocabulary
from fixedpage.formats.mars.check.inspection import Inspection
from fixedpage.limits import DEFAULT_LIMITS, Limits


def check(file: BinaryIO, limits: Limits = DEFAULT_LIMITS) -> list[Finding]:
    return _check(lambda: ucf.ZipContainer(file, limits))


def check_folder(path: Path, limits: Limits = DEFAULT_LIMITS) -> list[Finding]:
    return _check(lambda: ucf.FolderContainer(path, limits))


def _check(open: Callable[[], ucf.Container]) -> list[Finding]:
    try:
        inspection = Inspection(open())
    except InputError as error:
        return [Finding("error", "ucf", "E.4", None, None, str(error))]
    try:
        container.check(inspection)
        if files.check(inspection):
            vocabulary.check(inspection)
            omissions.check(inspection)
            caches.check(inspection)
            readability.check(inspection)
    except LimitError as error:
        inspection.error("limit", None, f"The check stopped early. {error}")
    return list(inspection.findings)
