"""Notices relationships that are gone, by the parts that nothing leads to any more."""

from contextlib import suppress

from fixedpage.containers import opc
from fixedpage.errors import InputError, Log
from fixedpage.formats.xps import names
from fixedpage.formats.xps.package import FixedDocument, XpsPackage

# Parts that no markup names, so that they are lost with the relationship to them.
_ATTACHED = {
    names.STRUCTURE_TYPE: "outline and structure",
    names.STORY_FRAGMENTS_TYPE: "structure",
    names.PRINT_TICKET_TYPE: "print settings",
}


def report_orphans(package: XpsPackage, documents: list[FixedDocument], log: Log) -> None:
    """Report attached parts that are left over while a part that could own them has no relationships."""
    owners = [package.sequence]
    for document in documents:
        owners += [document.name, *(page.name for page in document.pages)]
    bereft = {owner for owner in owners if not package.find(opc.relationships_part(owner))}
    kinds = set()
    if bereft:
        kinds.add(names.PRINT_TICKET_TYPE)
    if any(document.name in bereft for document in documents):
        kinds.add(names.STRUCTURE_TYPE)
    has_bereft_page = any(page.name in bereft for document in documents for page in document.pages)
    if has_bereft_page:
        kinds.add(names.STORY_FRAGMENTS_TYPE)
    with suppress(InputError):
        orphans = {name: kind for name in package.names if (kind := package.content_type(name)) in kinds}
        if not has_bereft_page:  # a printer driver gives every page a ticket, and names it so
            orphans = {name: kind for name, kind in orphans.items() if "page" not in name.lower()}
        # The owner is mostly the sequence or a document, so the search seldom gets to the pages.
        sources = filter(None, map(opc.relationships_source, package.names))
        for source in sorted(sources, key=lambda name: opc.extension(name) == "fpage"):
            if not orphans:
                return
            for relationship in package.relationships(source):
                orphans.pop(relationship.target, None)
        for name, kind in orphans.items():
            # Programs that edit packages leave tickets behind, and no page looks different without one.
            report = log.warn if kind == names.PRINT_TICKET_TYPE else log.damage
            report(f"No relationship leads to this part, so its {_ATTACHED[kind]} went unread.", name)
