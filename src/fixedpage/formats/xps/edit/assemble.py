"""Makes a new package from the pages of others, in either dialect."""

from collections.abc import Sequence
from typing import BinaryIO

from fixedpage.containers import opc
from fixedpage.containers.opc import Relationship
from fixedpage.containers.xml import DECLARATION, element_xml
from fixedpage.errors import Log
from fixedpage.formats.xps import names
from fixedpage.formats.xps.edit import part_kinds
from fixedpage.formats.xps.edit.copier import Copier
from fixedpage.formats.xps.edit.documents import DocumentWriter
from fixedpage.formats.xps.edit.output_package import OutputPackage
from fixedpage.formats.xps.edit.page_plan import PackagePlan, Selection, SourcePlan
from fixedpage.formats.xps.edit.part_names import reference_to
from fixedpage.formats.xps.edit.print_tickets import MergedTickets
from fixedpage.formats.xps.names import Dialect


def assemble(selections: Sequence[Selection], out: BinaryIO, log: Log, dialect: Dialect) -> None:
    package_plan, output = PackagePlan(selections), OutputPackage(out, dialect)
    tickets = MergedTickets([selection.package for selection in selections], log)
    of_package: list[Relationship] = []
    of_sequence: list[Relationship] = []
    for plan in package_plan.sources:
        package, copier = plan.package, Copier(plan, output, log)
        _report(plan, log)
        documents = DocumentWriter(plan, copier, output, log)
        for document in plan.documents:
            documents.write(document, tickets.document(package, plan.source.documents[document.number].name))
        if plan.is_first:
            _write_sequence(plan, copier, output)
        keeps_ticket = plan.is_first and not tickets.job
        without = [] if keeps_ticket else [package.dialect.print_ticket]
        of_sequence += copier.relationships(package.sequence, package_plan.sequence, without=without)
        of_package += copier.relationships("/", "/", without=_not_carried_over(plan))
        for part in _leftovers(plan):
            copier.need(part)
        copier.finish()
    if tickets.job:
        name = package_plan.names.claim("/Metadata/Job_PT.xml")
        output.add(name, tickets.job, names.PRINT_TICKET_TYPE)
        of_sequence.append(Relationship("", dialect.print_ticket, name, False))
    first = selections[0].package
    output.relate(package_plan.sequence, of_sequence, first, first.sequence)
    output.relate("/", of_package, first, "/")
    output.close()


def _report(plan: SourcePlan, log: Log) -> None:
    package = plan.package
    for fault in plan.source.faults:
        log.add(fault)
    for signature in opc.signature_parts(package):
        log.warn("The edit breaks this digital signature, which was removed.", signature, rule="S10.11")
    for part in package.related(package.sequence, package.dialect.annotations):
        if not (plan.is_first and plan.is_whole):
            log.warn(
                "The annotations were kept as they are, but the pages that they number have moved.", part
            )


def _write_sequence(first: SourcePlan, copier: Copier, output: OutputPackage) -> None:
    package_plan, source = first.package_plan, first.source
    documents = [document for plan in package_plan.sources for document in plan.documents]
    is_only_source = len(package_plan.sources) == 1
    is_alone = is_only_source and len(documents) == len(source.documents) and not source.faults
    if is_alone and all(place == document.number for place, document in enumerate(documents)):
        copier.markup(first.package.sequence, package_plan.sequence)
        return
    relative = output.dialect is names.OPENXPS
    rows = ""
    for document in documents:
        reference = reference_to(package_plan.sequence, document.name, relative=relative)
        rows += element_xml("DocumentReference", {"Source": reference})
    root = element_xml("FixedDocumentSequence", {"xmlns": output.dialect.namespace}, rows)
    output.add(package_plan.sequence, (DECLARATION + root).encode(), names.SEQUENCE_TYPE)


def _not_carried_over(plan: SourcePlan) -> list[str]:
    """The types of the package's relationships that would be untrue, or of which there may be only one."""
    dialect = plan.package.dialect
    types = [opc.SIGNATURE_ORIGIN]
    if not plan.package_plan.keeps_everything:
        types.append(dialect.discard_control)
    if not plan.is_first:
        types += [dialect.fixed_representation, opc.CORE_PROPERTIES]
    if not plan.is_first or plan.documents[0].pages[0].index != 0:
        types.append(opc.THUMBNAIL)
    return types


def _leftovers(plan: SourcePlan) -> list[str]:
    """The parts to keep although nothing leads to them."""
    package = plan.package
    if not plan.package_plan.keeps_everything:
        return plan.source.strays
    return [
        name
        for name in package.names
        if not opc.relationships_source(name) and package.content_type(name) not in part_kinds.SIGNING
    ]
