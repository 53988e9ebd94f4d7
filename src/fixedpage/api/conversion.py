"""`convert`, `merge` and `split`."""

import os
from collections.abc import Iterable, Sequence
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Unpack

from fixedpage.errors import Diagnostic, InputError, LimitError, Log, UsageError
from fixedpage.pipeline import page_ranges
from fixedpage.pipeline.atomic_output import Outputs, Target, names_folder
from fixedpage.pipeline.guard import guarded
from fixedpage.pipeline.inputs import PathLike, Source
from fixedpage.pipeline.options import FORMATS, ConvertOptions, format_name, settle_both
from fixedpage.pipeline.reading import open_source
from fixedpage.pipeline.saving import Report, Saver, path_of


def convert(
    source: Source,
    target: Target,
    **options: Unpack[ConvertOptions],
) -> Report:
    """Convert a document. If this raises, nothing has been written."""
    reading, settings = settle_both(options, target)
    log = Log(strict=reading.strict)
    # The input is closed before the output takes its name, which may be the same: Windows insists.
    with (
        guarded(reading.limits),
        Outputs(overwrite=settings.overwrite) as outputs,
        closing(open_source(source, log, reading)) as opened,
    ):
        saver = Saver([opened], settings, outputs, log, reading.limits)
        saver.save(target)
    return Report(outputs.files, saver.pages, log.entries)


def merge(
    sources: Iterable[Source],
    target: Target,
    **options: Unpack[ConvertOptions],
) -> Report:
    """Join documents of any formats. `pages` counts through all of them."""
    is_one = isinstance(sources, str | bytes | bytearray | memoryview) or hasattr(sources, "read")
    if is_one or not isinstance(sources, Iterable) or not (sources := list(sources)):
        raise UsageError("Give a list of the documents to merge.")
    reading, settings = settle_both(options, target)
    log = Log(strict=reading.strict)
    with guarded(reading.limits), Outputs(overwrite=settings.overwrite) as outputs, ExitStack() as stack:
        opened = []
        for number, source in enumerate(sources, 1):
            name = os.fspath(source) if isinstance(source, str | os.PathLike) else f"input {number}"
            try:
                opened.append(stack.enter_context(closing(open_source(source, _Naming(log, name), reading))))
            except (InputError, LimitError) as error:
                raise type(error)(f"{name}: {error}") from None
        saver = Saver(opened, settings, outputs, log, reading.limits)
        saver.save(target)
    return Report(outputs.files, saver.pages, log.entries)


def split(
    source: Source,
    target: PathLike,
    *,
    every: int = 1,
    parts: Sequence[page_ranges.Pages] | None = None,
    **options: Unpack[ConvertOptions],
) -> Report:
    """Write a file for `every` so many pages, or for each of the page ranges in `parts`.

    `{page}` in the target becomes the number of a file's first page. Without it, the number goes before the
    extension. In a folder, the parts are named after the source, and by default have its format.
    """
    path = _pattern(source, target, options.get("to"))
    reading, settings = settle_both(options, path)
    log = Log(strict=reading.strict)
    if (
        not isinstance(every, int)
        or every < 1
        or (parts and (every > 1 or not isinstance(parts, list | tuple)))
    ):
        raise UsageError("Give either a positive number of pages for every part, or a list of page ranges.")
    if parts and settings.pages is not None:
        raise UsageError("Give either 'parts' or 'pages'.")
    is_by_page = every == 1 and not parts
    if settings.to in ("png", "jpg") and not is_by_page:
        raise UsageError(f"A {settings.to} file holds only one page.")
    with (
        guarded(reading.limits),
        Outputs(overwrite=settings.overwrite) as outputs,
        closing(open_source(source, log, reading)) as opened,
    ):
        saver = Saver([opened], settings, outputs, log, reading.limits)
        if is_by_page:
            saver.save(path)
        else:
            groups = [page_ranges.page_indices(part, opened.model.page_count) for part in parts or ()]
            groups = groups or [saver.indices[at : at + every] for at in range(0, len(saver.indices), every)]
            if len({group[0] for group in groups}) < len(groups):
                raise UsageError("Two parts start with the same page, so they would have the same name.")
            for group in groups:
                saver.save_pages(group, saver.place(path, group[0] + 1))
    return Report(outputs.files, saver.pages, log.entries)


def _pattern(source: Source, target: PathLike, to: str | None) -> Path:
    if (path := path_of(target)) is None:
        raise UsageError("Give a folder for the parts, or a name such as part-{page}.xps.")
    if page_ranges.is_pattern(path):
        return path
    if path.suffix and not names_folder(target):
        return page_ranges.numbered(path, "{page}")
    named = Path(os.path.abspath(source)) if isinstance(source, str | os.PathLike) else Path("page")
    own = named.suffix[1:].lower().replace("dwfx", "xps").replace("svgz", "svg")
    stem = named.stem.replace("{page", "{ page")
    return path / f"{stem}-{{page}}.{format_name(to or (own if own in FORMATS else 'pdf'))}"


class _Naming(Log):
    """Passes on what is found in one of several inputs, with the name of that input."""

    def __init__(self, log: Log, name: str) -> None:
        super().__init__()
        self._log = log
        self._name = name

    def add(self, entry: Diagnostic) -> None:
        super().add(entry)
        self._log.add(entry._replace(part=f"{self._name}: {entry.part}" if entry.part else self._name))
