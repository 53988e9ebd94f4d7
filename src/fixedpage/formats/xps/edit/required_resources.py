"""Restores the relationships from pages to their resources, which a copy needs and drawing does not."""

from contextlib import suppress

from fixedpage.containers import opc
from fixedpage.errors import InputError
from fixedpage.formats.xps.edit import markup
from fixedpage.formats.xps.salvage import SalvagedPackage


def restore_required_resources(package: SalvagedPackage) -> None:
    """Give them to each page of a truncated package that has lost its relationships (M2.10)."""
    kind = package.dialect.required_resource
    for page in package.page_parts() if package.zip.is_truncated else ():
        part = opc.relationships_part(page)
        if package.find(part):
            continue
        rows: list[opc.Relationship] = []
        with suppress(InputError):  # it is reported when the page is copied
            for name in filter(package.find, markup.resources(package, [page])[page]):
                rows.append(opc.Relationship(f"R{len(rows) + 1}", kind, name, False))
        package.put(part, opc.relationships_xml(rows))
