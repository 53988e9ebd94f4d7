"""What may be referred to from where (SVG Print §3.2)."""

from collections.abc import Iterator
from contextlib import suppress
from urllib.parse import unquote

from fixedpage.containers.xml import Element
from fixedpage.formats.svg.check.rules import Report
from fixedpage.formats.svg.check.styling import declarations
from fixedpage.formats.svg.names import MASTER_PAGE, SVG
from fixedpage.formats.svg.read import Source, values
from fixedpage.formats.svg.read.loader import is_data_uri
from fixedpage.formats.svg.read.markup import href

_NOT_RESOURCES = (SVG + "a", SVG + "deviceColor")


def check(source: Source, report: Report) -> None:
    for element in source.root.iter(SVG + "*"):
        for address in _addresses(element, source):
            page, shown = source.page_of(element), values.quoted(address)
            if not address.startswith("#"):
                if page is not None and not _requires_resources(element):
                    message = f"A page that refers to {shown} should set externalResourcesRequired."
                    report.add("pageReferencesExternal", element, message)
                continue
            places = source.ids.get(unquote(address[1:]), {})
            if page is None:
                if not places:
                    report.add("unresolvedReference", element, f"The reference {shown} leads to no element.")
            elif page not in places and (None not in places or _is_in_master(places[None])):
                message = f"The reference {shown} leads neither into its own page nor before the pageSet."
                report.add("pageReferencesContent", element, message)


def _addresses(element: Element, source: Source) -> Iterator[str]:
    found = [] if element.tag in _NOT_RESOURCES else [href(element)]
    for _, value in declarations(element, source):
        if "url(" in value:
            with suppress(ValueError):
                found.append(values.url(value)[0])
    return (address for address in found if address and not is_data_uri(address))


def _requires_resources(element: Element) -> bool:
    return any(
        each.get("externalResourcesRequired") == "true" for each in (element, *element.iterancestors())
    )


def _is_in_master(element: Element) -> bool:
    return any(each.tag == MASTER_PAGE for each in (element, *element.iterancestors()))
