"""What runs in the worker processes. Each function gives a list of its one result."""

import shutil
import zipfile
from collections.abc import Mapping, Sequence
from itertools import count
from pathlib import Path
from typing import Any

from fixedpage.api.conversion import convert
from fixedpage.api.report import Report
from fixedpage.api.validation import validate
from fixedpage.errors import Finding
from fixedpage.limits import DEFAULT_LIMITS, Limits
from fixedpage.parallel.workers import report_progress
from fixedpage.pipeline.guard import guarded
from fixedpage.pipeline.page_ranges import Verbatim


def convert_upload(upload: Path, options: Mapping[str, Any], limits: Limits) -> list[Report]:
    folder = upload.parent.with_suffix(".out")
    with guarded(limits):
        shutil.rmtree(folder, ignore_errors=True)  # what a worker that died has left
        folder.mkdir()
    target = Verbatim(folder / f"{upload.stem}.{options['to']}")
    return [convert(upload, target, **options, limits=limits, progress=report_progress)]


def validate_upload(upload: Path, limits: Limits) -> list[list[Finding]]:
    return [validate(upload, limits=limits)]


def archive(files: Sequence[Path], path: Path) -> list[Path]:
    """A ZIP of the files. A name that is taken becomes "name (2).pdf"."""
    taken: set[str] = set()
    with guarded(DEFAULT_LIMITS), zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as out:
        for file in files:
            name, numbers = file.name, count(2)
            while name.casefold() in taken:
                name = f"{file.stem} ({next(numbers)}){file.suffix}"
            taken.add(name.casefold())
            out.write(file, name)
    return [path]
