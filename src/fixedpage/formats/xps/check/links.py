"""Hyperlinks, outline targets and the names that they lead to (XPS §16.2)."""

from fixedpage.containers import opc
from fixedpage.formats.xps import names
from fixedpage.formats.xps.check.findings import quoted
from fixedpage.formats.xps.check.inspection import Inspection


class Links:
    """Gathers links and names while the payload is walked, since a link may point ahead."""

    def __init__(self, package: Inspection) -> None:
        self._package = package
        self._report = package.findings.xps
        self._links: dict[tuple[str, str], int | None] = {}
        self._targets: set[str] = set()
        self._documents_by_name: dict[str, str] = {}

    def add_link(self, part: str, line: int | None, uri: str) -> None:
        if uri.strip() and not opc.is_external(uri.strip()):
            self._links.setdefault((part, uri), line)

    def add_page(self, document: str, page: str, targets: list[str], lines: dict[str, int | None]) -> None:
        """`targets` are the page's link targets, and `lines` has the names in its markup."""
        listed = set(targets)
        self._targets |= listed
        for name, line in lines.items():
            earlier = self._documents_by_name.get(name)
            if earlier == document:
                self._report("S9.8", page, line, "A Name should be unique within its document.")
            elif earlier:
                self._report("S9.9", page, line, "A Name should be unique within the whole sequence.")
            self._documents_by_name[name] = document
            if name not in listed:
                self._report("S9.10", page, line, "A named element should have a LinkTarget in its document.")

    def check(self, sequences: list[str]) -> None:
        for (part, uri), line in self._links.items():
            path, _, fragment = opc.resolve(part, uri).partition("#")
            target, name = self._package.find(path), opc.unescaped(fragment)
            if target is None:
                # Anything else may be a file beside the package.
                if opc.extension(path) in ("fdseq", "fdoc", "fpage") or uri.strip() in self._targets:
                    message = f"The link {quoted(uri)} must lead to a part of the package, not to {path}."
                    rule = "M9.8" if name.isdecimal() else "M9.4"
                    is_outline = self._package.content_type(part) == names.STRUCTURE_TYPE
                    self._report(f"({rule})" if is_outline else rule, part, line, message)
                continue
            is_page = self._package.content_type(target) == names.PAGE_TYPE
            if is_page:
                message = f"The link {quoted(uri)} must name its place in a FixedDocument, not in a page."
                self._report("M9.4", part, line, message)
            if name.isdecimal():
                if target not in sequences:
                    message = f"The link {quoted(uri)} must give its page number relative to the sequence."
                    self._report("M9.8", part, line, message)
            elif name and name not in self._targets:
                message = f"The link {quoted(uri)} leads nowhere, because no LinkTarget has that name."
                # Only a name that exists can be owed a LinkTarget. Consumers overlook others (M9.7).
                self._report("M9.5" if name in self._documents_by_name else "(M9.5)", part, line, message)
