"""`validate`."""

from importlib import import_module
from typing import cast

from fixedpage.errors import Finding, InputError
from fixedpage.limits import DEFAULT_LIMITS, Limits
from fixedpage.pipeline.guard import guarded
from fixedpage.pipeline.inputs import EXTENSIONS, Input, Source


def validate(source: Source, *, limits: Limits = DEFAULT_LIMITS) -> list[Finding]:
    """Every rule of its specification that an XPS, Mars or SVG Print document breaks.

    A document conforms if no finding is an error. What is in no known format is held to the rules of
    the format that its extension claims, or else to those of XPS.
    """
    with guarded(limits), Input(source) as opened:
        claimed = EXTENSIONS.get(opened.path.suffix.lower()) if opened.path else None
        try:
            kind = opened.kind()
        except InputError:
            if opened.is_folder:
                raise
            kind = claimed or "xps"
        if kind in ("pdf", "svg") and claimed and claimed != "pdf":
            kind = claimed
        if kind == "pdf":
            message = "The file is a PDF, or is named as one. Only XPS, Mars and SVG Print can be validated."
            return [Finding("error", "xps", "M1.2", None, None, message)]
        checker = import_module(f"fixedpage.formats.{kind}.check")
        findings = (
            checker.check_folder(opened.path, limits)
            if opened.is_folder
            else checker.check(opened.file, limits)
        )
        return cast(list[Finding], findings)
