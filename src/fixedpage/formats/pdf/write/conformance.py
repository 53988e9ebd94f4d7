"""Which of the standards that were asked for the finished file may claim, and why not the others."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from fixedpage.errors import Log, listed_pages
from fixedpage.formats.pdf.write.purpose import Purpose

_NO_LANGUAGE = "its language is not known. Give it with --language, as a tag such as en."


class Findings(NamedTuple):
    """What stands in the way of a standard. Pages are given by index."""

    unknown_glyphs: Sequence[int]
    """The pages with glyphs whose characters are not known."""
    beyond_limits: Sequence[str]
    """What exceeds the limits of PDF/A, such as "a string of more than 32,767 bytes"."""
    has_language: bool
    has_title: bool


def attained(purpose: Purpose, findings: Findings, log: Log) -> Purpose:
    """The standards that the file meets. Each that it falls short of gives a warning."""
    level, pdfua = purpose.pdfa_level, purpose.pdfua
    unknown = f"the characters of some glyphs on {_pages(findings.unknown_glyphs)} are not known"
    remedy = "--ocr can recognise them."
    if level and findings.beyond_limits:
        log.warn(f"The file is not marked as PDF/A, since it has {' and '.join(findings.beyond_limits)}.")
        level = None
    elif level in ("2a", "2u") and findings.unknown_glyphs:
        log.warn(f"The file is marked as PDF/A-2b and not {level}, since {unknown}. {remedy}")
        level = "2b"
    if pdfua:
        obstacles = []
        if findings.unknown_glyphs:
            obstacles.append(f"{unknown}. {remedy}")
        if not findings.has_language:
            obstacles.append(_NO_LANGUAGE)
        if not findings.has_title:
            obstacles.append("it has no title, and there is no one file name to stand in for it.")
        for obstacle in obstacles:
            log.warn(f"The file is tagged but not marked as PDF/UA, since {obstacle}")
        pdfua = not obstacles
    elif level == "2a" and not findings.has_language:
        log.note(f"A screen reader may mispronounce the text, since {_NO_LANGUAGE}")
    return Purpose(level, pdfua)


def report_undescribed_figures(pages: Sequence[int], purpose: Purpose, log: Log) -> None:
    """`pages` has the page of each. PDF/A only recommends descriptions (ISO 19005-2 §6.7.5)."""
    if not pages:
        return
    figures = "1 figure needs" if len(pages) == 1 else f"{len(pages):,} figures need"
    message = f"{figures} a description, on {_pages(pages)}."
    if purpose.pdfua:
        log.warn(
            f"{message} A screen reader will only say that it is missing, so the file meets only the "
            "rules of PDF/UA that a program can check, until a person adds the descriptions."
        )
    else:
        log.note(message)


def _pages(indices: Iterable[int]) -> str:
    return listed_pages(sorted({index + 1 for index in indices}))
