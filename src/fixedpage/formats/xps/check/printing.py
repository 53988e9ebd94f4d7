"""What printers rely on: PrintTickets, DiscardControl and the order of pieces (XPS §9.1.9, §17.1)."""

from collections import Counter

from fixedpage.containers import opc
from fixedpage.containers.xml import local_name
from fixedpage.formats.xps import names
from fixedpage.formats.xps.check import recommended_names
from fixedpage.formats.xps.check.findings import quoted
from fixedpage.formats.xps.check.inspection import Inspection
from fixedpage.formats.xps.check.markup import checked_markup
from fixedpage.formats.xps.check.print_schema import ticket_faults

# The settings that are too wide for a ticket of each level, and the rule against them.
_TOO_WIDE = {"Job": ((), ""), "Document": (("Job",), "S2.22"), "Page": (("Job", "Document"), "S2.23")}


def check_tickets(package: Inspection, source: str, level: str) -> None:
    """`level` is "Job", "Document" or "Page", as the Print Schema starts the names of settings."""
    for part in package.present(source, package.dialect.print_ticket):
        if part in package.examined or package.content_type(part) != names.PRINT_TICKET_TYPE:
            continue
        recommended_names.check_name(package, part, "ticket")
        # An empty part is how a streaming producer says that there are no settings (S10.4).
        data = package.data(part, "xml_bytes")
        root = package.parse(part, data) if data else None
        if root is None:
            continue
        if package.dialect is names.XPS and local_name(root) != "PrintTicket":
            package.findings.xps(
                "M2.72", part, root, f"The root must be PrintTicket, not {local_name(root)}."
            )
        for element, message in ticket_faults(root):  # consumers mend or overlook them
            package.findings.xps("(M2.64)", part, element, message)
        prefixes, rule = _TOO_WIDE[level]
        for setting in root:
            if setting.get("name", "").rpartition(":")[2].startswith(prefixes):
                message = f"A {level.lower()}'s ticket should hold no {' or '.join(prefixes)} settings."
                package.findings.xps(rule, part, setting, message)
                if package.dialect is names.XPS:  # consumers must overlook them (M2.61, M2.62)
                    package.findings.xps("(M2.59)", part, setting, message)


def check_discard_control(package: Inspection, pages: list[str]) -> None:
    report = package.findings.xps
    numbers = {page: number for number, page in enumerate(pages)}
    required = package.dialect.required_resource
    last_uses = {}
    for page in pages:
        for resource in package.related(page, required):
            last_uses[resource] = page
    parts = package.present("/", package.dialect.discard_control)
    copies = Counter(entry.name.lower() for entry in package.zip.entries) if parts else {}
    for name, count in copies.items():
        if count > 1:
            report("M10.24", f"/{name}", None, "Each copy of a part must have a name of its own.")
    for part in parts:
        if any(each.target == part for each in package.relationships(part)):
            report("M10.6", part, None, "The DiscardControl part must have no relationship to itself.")
        root = checked_markup(package, part, "DiscardControl")
        for discard in () if root is None else root:
            references = [discard.get("Target", ""), discard.get("SentinelPage", "")]
            target, sentinel = found = [
                package.find(opc.resolve("/", each)) or package.find(opc.resolve(part, each))
                if each
                else None
                for each in references
            ]
            if part in found:
                report("M10.6", part, discard, "The DiscardControl part must not refer to itself.")
            elif outside := [each for each in references if opc.is_external(each.strip())]:
                report("M10.7", part, discard, f"{quoted(outside[0])} must name a part of the package.")
            elif target is None or sentinel is None:
                message = (
                    f"This Discard is ignored, because {quoted(references[found.index(None)])} is no part."
                )
                report("(M10.7)", part, discard, message)
            elif target in last_uses and numbers[last_uses[target]] >= numbers.get(sentinel, len(pages)):
                message = (
                    f"{last_uses[target]} needs a copy of {target} under a new name, as it is discarded."
                )
                report("M10.24", part, discard, message)


def check_interleaving(package: Inspection, parts: list[str]) -> None:
    """The order that streaming consumers want. It is asked only of packages that have pieces."""
    if not any(opc.PIECE.fullmatch(entry.name) for entry in package.zip.entries):
        return
    starts: dict[str, int] = {}
    for position, entry in enumerate(package.zip.entries):
        piece = opc.PIECE.fullmatch(entry.name)
        starts.setdefault(opc.part_key(piece[1] if piece else entry.name), position)

    def start(part: str) -> int:
        return starts.get(opc.part_key(part), 0)

    report = package.findings.xps
    pages = [start(part) for part in parts if package.content_type(part) == names.PAGE_TYPE]
    if pages and start(opc.CONTENT_TYPES) > min(pages):
        report("S10.1", opc.CONTENT_TYPES, None, "The content types should begin before the first page.")
    if pages and start("/_rels/.rels") > min(pages):
        report(
            "S10.20", "/_rels/.rels", None, "The package relationships should begin before the first page."
        )
    for part in parts:
        tickets = package.present(part, package.dialect.print_ticket)
        if not tickets:
            report("S10.4", part, None, "When interleaving, attach a PrintTicket, even an empty one.")
        elif start(tickets[0]) > start(part):
            report(
                "S10.2", tickets[0], None, "A PrintTicket should come before the part that it is attached to."
            )
