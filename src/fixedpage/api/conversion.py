"""`convert`, `merge` and `split`."""

import os
from collections.abc import Iterable, Sequence
from contextlib import ExitStack, closing
from typing import Unpack

from fixedpage.api.report import Report
from fixedpage.errors import InputError, LimitError, Log, NamedLog, UsageError
from fixedpage.pipeline.atomic_output import Target
from fixedpage.pipeline.formats import OUTPUT_FORMATS
from fixedpage.pipeline.inputs import PathLike, Source
from fixedpage.pipeline.job import job
from fixedpage.pipeline.options import ConvertOptions, convert_options
from fixedpage.pipeline.page_ranges import Pages
from fixedpage.pipeline.reading import open_source
from fixedpage.pipeline.saving import Saver


def convert(source: Source, target: Target, **options: Unpack[ConvertOptions]) -> Report:
    """Convert a document to another format. If this raises, nothing has been written.

    Args:
        source: A path, bytes or a binary file in XPS, OpenXPS, DWFx, Mars, SVG or PDF. The format is told
            from the content.
        target: A path or a binary file. With `{page}` or `{page:03}` in a path, each page gets a file.
            With `{table}`, each table of CSV or XLSX does.

    Keyword Args:
        password: Opens an encrypted PDF, or unlocks `key`. To encrypt the output, give `encrypt`.
        key: The private key that opens encrypted Mars, as a path or bytes in PKCS#12 or PEM.
        resources: A folder whose files a loose SVG may refer to, besides those in its own.
        ocr: Recognise words that are only shapes or pictures, and add them as invisible text. It needs
            the extra `ocr`.
        language: The language of the text, as a tag such as "en" or "de-CH". `ocr` takes several: "de+en".
        strict: Raise `StrictError` instead of giving a warning.
        limits: What the input may cost; see `Limits`.
        to: The output format, such as "pdf", "png", "oxps" or "txt". By default it is the target's extension.
        pages: The pages to take, counted from 1: a number, a list of numbers, or ranges such as "1-3,7,10-".
        dpi: The resolution of PNG, JPEG and TIFF; 150 by default.
        width: Make each PNG, JPEG or TIFF this many pixels wide, in place of `dpi`.
        height: The same for its height. With both, a page fits within them and keeps its shape.
        quality: The quality of JPEG, from 1 to 100; 90 by default.
        rotate: Turn the pages clockwise by this multiple of 90 degrees, with their links and annotations.
        transparent: Leave the paper of PNG and TIFF transparent.
        gray: Make PNG, JPEG and TIFF gray.
        pdfa: Write PDF/A-2b.
        pdfa_level: Write PDF/A at this level: "2b", "2u" (all text has Unicode), "2a" (also tagged) or "3b"
            (keeps attachments). A file that falls short gets a warning, and claims only what it meets.
        pdfua: Write PDF/UA-1, with tags from the layout where the document has none. It combines with PDF/A.
        encrypt: Encrypt PDF with AES-256, so that it opens only with this password. PDF/A forbids it.
        print_layout: Put the pages on sheets as their PrintTickets ask: media, scaling and N-up.
        paper: Fit each page to a sheet of this size, such as "A4", "Letter" or "210x297mm".
        interleave: Order the parts of XPS so that a printer can start before it has them all.
        context_colors: Keep spot colours and every ICC profile in XPS, which not all viewers can then show.
        recipients: Encrypt Mars for these RSA certificates, each a path or bytes in PEM or DER.
        layout: Keep the columns of plain text with spaces, as they stand on the page.
        images: A folder to save the pictures of Markdown in, which then links them.
        overwrite: If false, a file whose name is taken is written as "name (2).pdf". True by default.
        jobs: The most processes to use; 1 by default. They need no `if __name__ == "__main__"`.
        progress: Called with the pages done and their total. What it raises cancels the work, and
            reaches you unchanged.

    Returns:
        The files that were written, and the warnings. If `Report.damaged` is true, content is missing.

    Raises:
        InputError: The input cannot be read. It is a `PasswordError` if a password is missing or wrong.
        LimitError: The input is over one of the `limits`.
        StrictError: A warning arose with `strict`.
        OutputError: The result cannot be written.
        UsageError: An argument makes no sense, or a page does not exist.
    """
    reading, writing = convert_options(options, target)
    log = Log(strict=reading["strict"])
    # The input is closed before the output takes its name, which may be the same: Windows insists.
    with (
        job(reading["limits"], overwrite=writing["overwrite"]) as outputs,
        closing(open_source(source, log, reading)) as opened,
    ):
        saver = Saver([opened], writing, outputs, log, reading["limits"])
        saver.save(target)
    return Report(outputs.files, saver.pages, log.entries, log.notes, saver.has_text)


def merge(sources: Iterable[Source], target: Target, **options: Unpack[ConvertOptions]) -> Report:
    """Join documents of any formats, with their links, bookmarks and structure.

    Args:
        sources: The documents in order, each a path, bytes or a binary file.
        target: A path or a binary file.
        **options: Those of `convert`. `pages` counts through all the documents.

    Returns:
        The files that were written, and the warnings, each with the name of its input.

    Raises:
        FixedPageError: As for `convert`. Nothing has been written.
    """
    is_one = isinstance(sources, str | bytes | bytearray | memoryview) or hasattr(sources, "read")
    if is_one or not isinstance(sources, Iterable) or not (sources := list(sources)):
        raise UsageError("Give a list of the documents to merge.")
    reading, writing = convert_options(options, target)
    log = Log(strict=reading["strict"])
    with job(reading["limits"], overwrite=writing["overwrite"]) as outputs, ExitStack() as stack:
        documents = []
        for number, source in enumerate(sources, 1):
            name = os.fspath(source) if isinstance(source, str | os.PathLike) else f"input {number}"
            try:
                opened = open_source(source, NamedLog(log, name), reading)
            except (InputError, LimitError) as error:
                raise type(error)(f"{name}: {error}") from None
            documents.append(stack.enter_context(closing(opened)))
        saver = Saver(documents, writing, outputs, log, reading["limits"])
        saver.save(target)
    return Report(outputs.files, saver.pages, log.entries, log.notes, saver.has_text)


def split(
    source: Source,
    target: PathLike,
    *,
    every: int = 1,
    parts: Sequence[Pages] | None = None,
    **options: Unpack[ConvertOptions],
) -> Report:
    """Cut a document into parts, and write a file for each.

    Args:
        source: A path, bytes or a binary file.
        target: A name in which `{page}` becomes the number of a part's first page. Without `{page}`, the
            number goes before the extension. In a folder, the parts are named after the source, and by
            default have its format.
        every: The pages in each part.
        parts: Instead of `every`, the page ranges of each part, such as `["1-3", "4-"]`.
        **options: Those of `convert`.

    Returns:
        The files that were written, and the warnings.

    Raises:
        FixedPageError: As for `convert`. Nothing has been written.
    """
    from fixedpage.pipeline import splitting

    pattern = splitting.name_pattern(source, target, options.get("to"))
    reading, writing = convert_options(options, pattern)
    log = Log(strict=reading["strict"])
    is_count = isinstance(every, int) and every >= 1
    if not is_count or (parts and (every > 1 or not isinstance(parts, list | tuple))):
        raise UsageError("Give either a positive number of pages for every part, or a list of page ranges.")
    if parts and writing["pages"] is not None:
        raise UsageError("Give either 'parts' or 'pages'.")
    is_by_page = every == 1 and not parts
    if not is_by_page and OUTPUT_FORMATS[str(writing["to"])].write is None:
        raise UsageError(f"A {writing['to']} file holds only one page.")
    with (
        job(reading["limits"], overwrite=writing["overwrite"]) as outputs,
        closing(open_source(source, log, reading)) as opened,
    ):
        saver = Saver([opened], writing, outputs, log, reading["limits"])
        if is_by_page:
            saver.save(pattern)
        else:
            for indices in splitting.page_groups(saver.indices, opened.model.page_count, every, parts):
                saver.save_pages(indices, saver.place(pattern, indices[0] + 1))
            saver.finish()
    return Report(outputs.files, saver.pages, log.entries, log.notes, saver.has_text)
