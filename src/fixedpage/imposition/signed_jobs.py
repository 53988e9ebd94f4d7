"""What a PrintTicket asks to happen when a job's signatures do not hold (XPS §17.2.1.5)."""

import textwrap
from collections.abc import Callable, Mapping, Sequence

from fixedpage.color import BLACK
from fixedpage.compose.concatenation import concatenate
from fixedpage.errors import InputError, Log
from fixedpage.fonts.matching import builtin_font
from fixedpage.model import Document, Glyphs, Node, Page
from fixedpage.model.document import LoadedDocument

_SETTING = "JobDigitalSignatureProcessing"
_ONLY_VALID = "PrintOnlyValidSignatures"
_WITH_REPORT = "PrintInvalidSignaturesWithErrorReport"
_HEADING = "The digital signatures of this document are not valid."

_COLUMNS = 80
_MARGIN_COLUMNS = 10
_LEADING = 1.4

Signatures = Callable[[], Sequence[Mapping[str, str]]]
"""As `WriteContext.signatures`."""


def signature_errors(document: Document, signatures: Signatures, log: Log) -> list[str]:
    """A paragraph for each signature that is to be reported at the end of the job (S10.12).

    Raises `InputError` if the ticket forbids printing the job.
    """
    option = (document.print_settings().features or {}).get(_SETTING)
    if option not in (_ONLY_VALID, _WITH_REPORT):
        return []
    errors = []
    for signature in signatures():
        state, signer = signature["state"], signature["signer"] or "an unknown signer"
        if state == "questionable":
            log.note(
                f"The signature of {signer} is intact. Whether to trust it is for `verify --trust` to tell."
            )
        elif state != "valid":
            errors.append(f"The signature of {signer} is {state}. {signature['reason']}")
    if errors and option == _ONLY_VALID:
        raise InputError(
            f"The PrintTicket allows printing only with valid signatures (XPS rule S10.12). {errors[0]}"
        )
    if errors:
        log.warn("A page was added that reports invalid signatures, as the PrintTicket asks.", rule="S10.12")
    return errors


def with_error_report(document: Document, errors: Sequence[str]) -> Document:
    """The document, and then as many pages like its last as the report needs."""
    width, height = document.page_size(document.page_count - 1)
    font = builtin_font("mono")
    column = min(width, height) / (_COLUMNS + 2 * _MARGIN_COLUMNS)
    size, margin = column / font.advances[font.glyphs["0"]], column * _MARGIN_COLUMNS
    lines = [_HEADING]
    for error in errors:
        lines += ["", *textwrap.wrap(error, _COLUMNS)]

    pages = []
    lines_per_page = int((height - 2 * margin) / (size * _LEADING))
    for first in range(0, len(lines), lines_per_page):
        runs: list[Node] = []
        for number, line in enumerate(lines[first : first + lines_per_page], 1):
            if line:
                ids = [font.glyphs[character] for character in line]
                baseline = margin + number * size * _LEADING
                runs.append(
                    Glyphs(font, size, margin, baseline, ids, [column / size] * len(ids), line, BLACK)
                )
        pages.append(Page(width, height, runs, language="en"))
    return concatenate([document, LoadedDocument(pages)])
