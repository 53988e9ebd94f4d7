"""Reads the whole document, since what the reader has to leave out is a fault too."""

from collections.abc import Iterable

from fixedpage.errors import InputError, Log
from fixedpage.formats.mars import names
from fixedpage.formats.mars.check.inspection import Inspection
from fixedpage.formats.mars.read.document import MarsDocument
from fixedpage.model import Bookmark, NamedDestination, ReadContext, Ref, Stream, Value
from fixedpage.model.values import as_dictionary


def check(inspection: Inspection) -> None:
    log, seen = Log(), set[Ref]()
    try:
        document = MarsDocument(inspection.container, ReadContext(log, inspection.container.limits))
    except InputError as error:
        if not any(finding.part == names.BACKBONE for finding in inspection.findings):
            inspection.error("5", names.BACKBONE, str(error))
        return
    bookmarks = _all(document.outline)
    targets = [bookmark.target for bookmark in bookmarks]
    for page in document.pages():
        targets += [link.target for link in page.links]
        _load(page.extras, seen)
    _load([document.extras, *(bookmark.extras for bookmark in bookmarks)], seen)
    _ = document.structure, document.properties
    for target in targets:
        if isinstance(target, NamedDestination) and target.name not in document.destinations:
            inspection.warning(
                "6.4", None, f"A link or bookmark leads to {target.name!r}, which no page defines."
            )

    known = {(finding.part, finding.line) for finding in inspection.findings if finding.severity == "error"}
    messages = {finding.message for finding in inspection.findings}
    for message, part, line, rule, is_damage in log.entries:
        if (part, line) not in known and message not in messages:
            inspection.add("error" if is_damage else "warning", rule or "7", part, message, line)


def _all(bookmarks: Iterable[Bookmark]) -> list[Bookmark]:
    found = list(bookmarks)
    for bookmark in found:
        found += bookmark.children
    return found


def _load(value: Value, seen: set[Ref]) -> None:
    pending = [value]
    while pending:
        value = pending.pop()
        if isinstance(value, Ref) and value not in seen:
            seen.add(value)
            pending.append(value.value)
        elif isinstance(value, list):
            pending += value
        elif isinstance(value, dict | Stream):
            pending += as_dictionary(value).values()
