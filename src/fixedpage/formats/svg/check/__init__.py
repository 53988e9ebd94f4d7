"""Checks a file against the content rules of SVG Print 1.2. No other file is read."""

from typing import BinaryIO

from fixedpage.containers.xml import XmlError
from fixedpage.errors import Finding, InputError, Log
from fixedpage.formats.svg.check import colors, drawing, pages, references, styling
from fixedpage.formats.svg.check.rules import Report
from fixedpage.formats.svg.names import SVG
from fixedpage.formats.svg.read import Files, Loader, SvgFile
from fixedpage.formats.svg.read.markup import parse_markup
from fixedpage.limits import DEFAULT_LIMITS, Limits


def check(file: BinaryIO, limits: Limits = DEFAULT_LIMITS) -> list[Finding]:
    """The findings in the order of their lines."""
    report = Report()
    try:
        markup = parse_markup(file.read(), "The file", limits)
    except InputError as error:
        report.add("wellFormed", error.line if isinstance(error, XmlError) else None, str(error))
        return report.findings()
    for fault in markup.faults:
        report.add("wellFormed", None, fault)
    if markup.root.tag != SVG + "svg":
        report.add("rootElement", markup.root, "The root is not an svg element in SVG's namespace.")
        return report.findings()
    pages.check(markup.root, report)
    drawing.check(markup.root, report)
    styling.check_markup(markup.root, report)
    # From here on the elements that a printer ignores are gone.
    source = SvgFile(Files(Loader(), Log(), limits), "", markup)
    for rules in (references.check, styling.check_values, colors.check):
        rules(source, report)
    return report.findings()
