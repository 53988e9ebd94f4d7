"""`validate`."""

from typing import cast

from fixedpage.errors import Finding, InputError
from fixedpage.limits import DEFAULT_LIMITS, Limits
from fixedpage.pipeline.detection import detect
from fixedpage.pipeline.formats import EXTENSIONS, INPUT_FORMATS, load
from fixedpage.pipeline.inputs import Input, Source
from fixedpage.pipeline.job import job

_PDF_IS_NOT_VALIDATED = (
    "The file is a PDF, or is named as one. fixedpage does not validate PDF or PDF/A, only XPS, Mars and "
    "SVG Print. For PDF/A, use a validator such as veraPDF."
)


def validate(source: Source, *, limits: Limits = DEFAULT_LIMITS) -> list[Finding]:
    """Check an XPS, OpenXPS, Mars or SVG Print document against its specification.

    Args:
        source: A path, bytes or a binary file. What is in no known format is held to the rules of the
            format that its extension claims, or else to those of XPS.
        limits: What the input may cost.

    Returns:
        Every rule that it breaks. It conforms if no finding has the severity "error".

    Raises:
        InputError: The file cannot be opened.
        LimitError: It is over one of the `limits`.
    """
    with job(limits), Input(source) as opened:
        claimed = EXTENSIONS.get(opened.path.suffix.lower()) if opened.path else None
        try:
            format = detect(opened)
        except InputError:
            if opened.is_folder:
                raise
            format = claimed or "xps"
        if format in ("pdf", "svg") and claimed and claimed != "pdf":
            format = claimed
        row = INPUT_FORMATS[format]
        if row.check is None:
            return [Finding("error", "xps", "unchecked", None, None, _PDF_IS_NOT_VALIDATED)]
        if opened.is_folder:
            if row.check_folder is None:
                raise InputError(
                    "It is an unpacked XPS package. Only a whole one, in a file, can be validated."
                )
            return cast(list[Finding], load(row.check_folder)(opened.path, limits))
        return cast(list[Finding], load(row.check)(opened.file, limits))
