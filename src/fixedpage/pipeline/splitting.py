"""Which pages go into each part of a document that is split, and what the parts are called."""

import os
from collections.abc import Sequence
from pathlib import Path

from fixedpage.errors import UsageError
from fixedpage.pipeline import page_ranges
from fixedpage.pipeline.atomic_output import names_folder, path_of
from fixedpage.pipeline.formats import OUTPUT_FORMATS, format_name
from fixedpage.pipeline.inputs import PathLike, Source

_WRITTEN_AS = {"dwfx": "xps", "svgz": "svg"}


def name_pattern(source: Source, target: PathLike, to: str | None) -> Path:
    """A path with `{page}` in it."""
    path = path_of(target)
    if path is None:
        raise UsageError("Give a folder for the parts, or a name such as part-{page}.xps.")
    if page_ranges.is_pattern(path):
        return path
    if path.suffix and not names_folder(target):
        return page_ranges.numbered(path, "{page}")
    named = Path(os.path.abspath(source)) if isinstance(source, str | os.PathLike) else Path("page")
    extension = named.suffix[1:].lower()
    extension = _WRITTEN_AS.get(extension, extension)
    if extension not in OUTPUT_FORMATS:
        extension = "pdf"
    stem = named.stem.replace("{page", "{ page")
    return path / f"{stem}-{{page}}.{format_name(to or extension)}"


def page_groups(
    selected: list[int], page_count: int, every: int, parts: Sequence[page_ranges.Pages] | None
) -> list[list[int]]:
    """The page indices of each part: those that `parts` gives, or else `every` so many of the selected."""
    if parts:
        groups = [page_ranges.page_indices(part, page_count) for part in parts]
    else:
        groups = [selected[start : start + every] for start in range(0, len(selected), every)]
    if len({group[0] for group in groups}) < len(groups):
        raise UsageError("Two parts start with the same page, so they would have the same name.")
    return groups
