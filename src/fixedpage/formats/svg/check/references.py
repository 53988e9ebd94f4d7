"""What may be referred to from where (SVG Print §3.2)."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from urllib.parse import unquote

from fixedpage.containers.xml import Element, local_name
from fixedpage.formats.svg.check.rules import Report
from fixedpage.formats.svg.check.styling import declarations
from fixedpage.formats.svg.names import MASTER_PAGE, PAGE, PAGE_SET, SVG, USE
from fixedpage.formats.svg.read import SvgFile, values
from fixedpage.formats.svg.read.loader import is_data_uri
from fixedpage.formats.svg.read.markup import href
from fixedpage.formats.svg.read.non_rendering import NOT_DRAWN

_NOT_RESOURCES = (SVG + "a", SVG + "deviceColor")


def check(source: SvgFile, report: Report) -> None:
    targets: dict[Element, list[Element]] = {}
    for element in source.root.iter(SVG + "*"):
        for address in _addresses(element, source):
            page, shown = source.page_of(element), values.quoted(address)
            if not address.startswith("#"):
                if page is not None and not _requires_resources(element):
                    message = f"A page that refers to {shown} should set externalResourcesRequired."
                    report.add("pageReferencesExternal", element, message)
                continue
            places = source.ids.get(unquote(address[1:]), {})
            if (target := places.get(page, places.get(None))) is not None and element.tag != SVG + "tref":
                targets.setdefault(element, []).append(target)
            if page is None:
                if not places:
                    report.add("unresolvedReference", element, f"The reference {shown} leads to no element.")
                elif _is_in_place_of_page(element) and all(each.tag != PAGE for each in places.values()):
                    report.add(
                        "elementsInPageSet", element, f"A pageSet may not use {shown}, which is no page."
                    )
            elif page not in places and (None not in places or _is_in_master(places[None])):
                message = f"The reference {shown} leads neither into its own page nor before the pageSet."
                report.add("pageReferencesContent", element, message)
    for element in _closing_cycles(targets):
        report.add("circularReference", element, f"A {local_name(element)} element leads back to itself.")


def _closing_cycles(targets: Mapping[Element, list[Element]]) -> Iterator[Element]:
    """Search in depth through what is drawn with each element: its targets and its drawn children."""

    def successors(element: Element) -> Iterator[Element]:
        yield from targets.get(element, ())
        yield from (child for child in element.iterchildren(SVG + "*") if child.tag not in NOT_DRAWN)

    is_open: dict[Element, bool] = {}
    for start in targets:
        path = [] if start in is_open else [(start, successors(start))]
        while path:
            element, rest = path[-1]
            following = next(rest, None)
            is_open[element] = following is not None
            if following is None:
                path.pop()
            elif following not in is_open:
                path.append((following, successors(following)))
            elif is_open[following]:
                yield element


def _addresses(element: Element, source: SvgFile) -> Iterator[str]:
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


def _is_in_place_of_page(element: Element) -> bool:
    parent = element.getparent()
    return element.tag == USE and parent is not None and parent.tag == PAGE_SET


def _is_in_master(element: Element) -> bool:
    return any(each.tag == MASTER_PAGE for each in (element, *element.iterancestors()))
