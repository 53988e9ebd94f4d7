"""What is worth knowing about an output once it is written."""

from collections.abc import Collection, Sequence

from fixedpage.errors import listed_pages
from fixedpage.pipeline.formats import OutputFormat
from fixedpage.pipeline.options import WriteOptions
from fixedpage.pipeline.reading import OpenDocument


def search_note(format: OutputFormat, unsearchable: Collection[int], *, after_ocr: bool) -> str | None:
    """`unsearchable` has the numbers of the pages with only shapes and pictures."""
    if after_ocr and not format.has_text:
        return "Images hold no text, so --ocr changes nothing."
    if not unsearchable:
        return None
    if format.is_searchable:
        advice = "If there are words in its shapes or pictures, --ocr makes them searchable."
        if after_ocr:
            advice = "No words were recognised there."
        return f"The output has no text on {listed_pages(sorted(unsearchable))}. {advice}"
    if (format.is_text or format.write_tables) and not after_ocr:  # their writers have named the pages
        return "If a page without text has words in its shapes or pictures, --ocr reads them."
    return None


def encryption_note(
    sources: Sequence[OpenDocument], format: OutputFormat, options: WriteOptions
) -> str | None:
    """People take a password to mean "encrypt", and expect a copy to keep the one that it had."""
    if options["encrypt"] or options["recipients"]:
        return None
    reading = sources[0].options
    if not reading.get("password") and not reading.get("key"):
        return None
    if any(source.model.facts().get("encryption") for source in sources):
        if "encrypt" in format.options:
            return "The input is encrypted, and the output is not. To encrypt it too, give --encrypt."
        return None if format.is_text else "The input is encrypted, and the output is not."
    if reading.get("key"):
        return None
    return (
        "The input needs no password. A password only opens a file: a PDF is not encrypted "
        "unless you give --encrypt."
    )
