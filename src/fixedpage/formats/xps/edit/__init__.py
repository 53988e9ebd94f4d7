"""Merges, splits, translates and interleaves packages below the model (`docs/packages.md`)."""

from collections.abc import Sequence
from tempfile import SpooledTemporaryFile
from typing import BinaryIO, cast

from fixedpage.errors import InputError, Log, UsageError
from fixedpage.formats.xps.edit import markup
from fixedpage.formats.xps.edit.assemble import assemble
from fixedpage.formats.xps.edit.draft import Draft
from fixedpage.formats.xps.edit.interleave import write_interleaved
from fixedpage.formats.xps.edit.page_plan import PackagePlan, Selection
from fixedpage.formats.xps.edit.required_resources import restore_required_resources
from fixedpage.formats.xps.edit.source_package import source_of
from fixedpage.formats.xps.names import Dialect
from fixedpage.formats.xps.package import XpsPackage
from fixedpage.formats.xps.salvage import SalvagedPackage
from fixedpage.limits import Limits

__all__ = ["Selection", "require_editable", "rewrite"]

_IN_MEMORY = 16 << 20


def rewrite(
    sources: Sequence[Selection],
    out: BinaryIO,
    log: Log,
    limits: Limits,
    *,
    dialect: Dialect | None = None,
    interleave: bool = False,
) -> None:
    """Write the selected pages as one package, by default in the dialect of the first source.

    What must be known about a whole package is remembered for as long as that `XpsPackage` lives, so
    further calls with it cost only as much as the pages that they take.
    """
    selections = [each for each in sources if each.indices()]
    if not selections:
        raise UsageError("No pages are selected.")
    for selection in selections:
        if isinstance(selection.package, SalvagedPackage):
            restore_required_resources(selection.package)
    first = selections[0]
    dialect = dialect or sources[0].package.dialect
    if len(selections) == 1 and first.is_whole() and dialect is first.package.dialect and _is_sound(first):
        if interleave:
            write_interleaved(first.package, out, log)
        else:
            Draft(first.package).write(out)
    elif interleave:
        with SpooledTemporaryFile(_IN_MEMORY) as spool:
            file = cast(BinaryIO, spool)
            assemble(selections, file, log, dialect)
            write_interleaved(XpsPackage(file, limits), out, log)
    else:
        assemble(selections, out, log, dialect)


def require_editable(selection: Selection, *, onto_sheets: bool) -> None:
    """Refuse what M2.43 forbids, for pages that reach XPS output by being drawn anew."""
    PackagePlan([selection])  # It refuses to take only some pages of a restricted document.
    source = source_of(selection.package)
    for number in dict.fromkeys(map(source.document_of, selection.indices() if onto_sheets else ())):
        if font := source.restricted_fonts[number]:
            raise InputError(
                f"The pages of {source.documents[number].name} cannot be turned or put on sheets in XPS, "
                f"because the licence of its font {font} allows only printing and previewing "
                "(XPS rule M2.43). Write PDF or images to print them."
            )


def _is_sound(selection: Selection) -> bool:
    """Whether every part can be read and every resource used, so that a plain copy hides no damage."""
    package, source = selection.package, source_of(selection.package)
    try:
        for name in package.names:
            package.read(name)
        parts = dict.fromkeys(source.page_indices, True)
        for used in markup.resources(package, source.page_indices).values():
            parts |= used
        for part, is_markup in parts.items():
            if is_markup:
                package.xml(part)
            elif source.damage[part]:
                return False
    except InputError:
        return False
    return not source.faults
