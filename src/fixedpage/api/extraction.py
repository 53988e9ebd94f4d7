"""`extract`."""

import os
from contextlib import closing
from pathlib import Path
from typing import Unpack

from fixedpage.api.report import Report
from fixedpage.errors import Log, UsageError
from fixedpage.pipeline import page_ranges
from fixedpage.pipeline.extraction import embedded_files
from fixedpage.pipeline.inputs import PathLike, Source, checked_path
from fixedpage.pipeline.job import job
from fixedpage.pipeline.options import ReadOptions, read_options
from fixedpage.pipeline.reading import open_source


def extract(
    source: Source,
    folder: PathLike,
    *,
    pages: page_ranges.Pages | None = None,
    **options: Unpack[ReadOptions],
) -> Report:
    """Save a document's images, thumbnails, 3D models and attachments. No file is overwritten.

    The fonts that the pages use are never saved, since their licences forbid it (XPS §9.1.7.2).

    Args:
        source: A path, bytes or a binary file.
        folder: Where the files go. It is made if need be.
        pages: The pages whose images to save, counted from 1. By default all.
        **options: `password`, `strict` and the other options for reading, as for `convert`.

    Returns:
        The files that were written, and the warnings.

    Raises:
        FixedPageError: As for `convert`. Nothing has been written.
    """
    reading = read_options(options)
    if reading["ocr"]:
        raise UsageError("The option 'ocr' is for text, which extract does not give.")
    if not isinstance(folder, str | os.PathLike):
        raise UsageError("Give the path of a folder to extract to.")
    log = Log(strict=reading["strict"])
    with (
        job(reading["limits"], overwrite=False) as outputs,
        closing(open_source(source, log, reading)) as opened,
    ):
        indices = page_ranges.page_indices(pages, opened.model.page_count)
        outputs.make_folder(checked_path(folder))
        for name, data in embedded_files(opened.model, indices, log):
            with outputs.open(Path(folder, name)) as out:
                out.write(data)
    return Report(outputs.files, len(indices), log.entries, log.notes)
