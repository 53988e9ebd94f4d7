"""Makes a new package from the pages of others, in either dialect."""

from collections.abc import Sequence
from typing import BinaryIO

from fixedpage.containers import opc
from fixedpage.containers.opc import Relationship
from fixedpage.containers.signatures.read import signature_parts
from fixedpage.containers.xml import DECLARATION, element_xml
from fixedpage.errors import Log
from fixedpage.formats.xps import names
from fixedpage.formats.xps.edit import part_kinds
from fixedpage.formats.xps.edit.copier import Copier
from fixedpage.formats.xps.edit.documents import Documents
from fixedpage.formats.xps.edit.output_package import Output
from fixedpage.formats.xps.edit.page_plan import Layout, Selection, Share
from fixedpage.formats.xps.edit.part_names import spelled
from fixedpage.formats.xps.edit.print_tickets import Tickets
from fixedpage.formats.xps.names import Dialect


def assemble(selections: Sequence[Selection], out: BinaryIO, log: Log, dialect: Dialect) -> None:
    layout, output = Layout(selections), Output(out, dialect)
    tickets = Tickets([selection.package for selection in selections], log)
    of_package: list[Relationship] = []
    of_sequence: list[Relationship] = []
    for share in layout.shares:
        package, copier = share.package, Copier(share, output, log)
        _report(share, log)
        documents = Documents(share, copier, output, log)
        for document in share.documents:
            documents.write(document, tickets.document(package, share.source.documents[document.number].name))
        if share.is_first:
            _write_sequence(share, copier, output)
        keeps_ticket = share.is_first and not tickets.job
        without = [] if keeps_ticket else [package.dialect.print_ticket]
        of_sequence += copier.relationships(package.sequence, layout.sequence, without=without)
        of_package += copier.relationships("/", "/", without=_not_carried_over(share))
        for part in _leftovers(share):
            copier.need(part)
        copier.finish()
    if tickets.job:
        name = layout.names.claim("/Metadata/Job_PT.xml")
        output.add(name, tickets.job, names.PRINT_TICKET_TYPE)
        of_sequence.append(Relationship("", dialect.print_ticket, name, False))
    first = selections[0].package
    output.relate(layout.sequence, of_sequence, first, first.sequence)
    output.relate("/", of_package, first, "/")
    output.close()


def _report(share: Share, log: Log) -> None:
    package = share.package
    for fault in share.source.faults:
        log.add(fault)
    for signature in signature_parts(package):
        log.warn("The edit breaks this digital signature, which was removed.", signature, rule="S10.11")
    for part in package.related(package.sequence, package.dialect.annotations):
        if not (share.is_first and share.is_whole):
            log.warn(
                "The annotations were kept as they are, but the pages that they number have moved.", part
            )


def _write_sequence(first: Share, copier: Copier, output: Output) -> None:
    layout, source = first.layout, first.source
    documents = [document for share in layout.shares for document in share.documents]
    is_alone = len(layout.shares) == 1 and len(documents) == len(source.documents) and not source.faults
    if is_alone and all(place == document.number for place, document in enumerate(documents)):
        copier.markup(first.package.sequence, layout.sequence)
        return
    relative = output.dialect is names.OPENXPS
    rows = "".join(
        element_xml("DocumentReference", {"Source": spelled(layout.sequence, each.name, relative=relative)})
        for each in documents
    )
    root = element_xml("FixedDocumentSequence", {"xmlns": output.dialect.namespace}, rows)
    output.add(layout.sequence, (DECLARATION + root).encode(), names.SEQUENCE_TYPE)


def _not_carried_over(share: Share) -> list[str]:
    """The types of the package's relationships that would be untrue, or of which there may be only one."""
    dialect = share.package.dialect
    types = [opc.SIGNATURE_ORIGIN]
    if not share.layout.keeps_everything:
        types.append(dialect.discard_control)
    if not share.is_first:
        types += [dialect.fixed_representation, opc.CORE_PROPERTIES]
    if not share.is_first or share.documents[0].pages[0].index != 0:
        types.append(opc.THUMBNAIL)
    return types


def _leftovers(share: Share) -> list[str]:
    """The parts to keep although nothing leads to them."""
    package = share.package
    if not share.layout.keeps_everything:
        return share.source.strays
    return [
        name
        for name in package.names
        if not opc.relationships_source(name) and package.content_type(name) not in part_kinds.SIGNING
    ]
