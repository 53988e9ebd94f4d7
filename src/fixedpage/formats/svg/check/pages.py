"""Where the page elements and their attributes may stand (SVG Print §3)."""

from fixedpage.containers.xml import Element, local_name
from fixedpage.formats.svg.check.rules import Report
from fixedpage.formats.svg.names import MASTER_PAGE, PAGE, PAGE_SET, SVG, USE
from fixedpage.formats.svg.read.markup import href
from fixedpage.formats.svg.read.non_rendering import DESCRIPTIVE, NOT_DRAWN
from fixedpage.formats.svg.read.values import quoted

# For each attribute its rule, the one element that may have it, and its values.
_ATTRIBUTES = {
    "rendering-order": ("renderingOrder", MASTER_PAGE, ("over", "under")),
    "use-master-page": ("useMasterPage", USE, ("current", "external")),
}


def check(root: Element, report: Report) -> None:
    for element in root.iter(SVG + "*"):
        _check_parent(element, root, report)
        _check_attributes(element, report)
    if (page_set := root.find(PAGE_SET)) is None:
        return
    for child in page_set.iterchildren(SVG + "*"):
        if child.tag not in (PAGE, MASTER_PAGE, USE, *DESCRIPTIVE):
            report.add("elementsInPageSet", child, f"A pageSet may not hold a {local_name(child)} element.")
    for sibling in page_set.itersiblings(SVG + "*"):
        if sibling.tag == PAGE_SET:
            report.add("numberOfPageSets", sibling, "Only the first pageSet is printed.")
        elif sibling.tag not in DESCRIPTIVE:
            report.add(
                "elementsAfterPageSet",
                sibling,
                f"A {local_name(sibling)} element after the pageSet is ignored.",
            )
    drawn = [each for each in page_set.itersiblings(SVG + "*", preceding=True) if each.tag not in NOT_DRAWN]
    if drawn and page_set.find(MASTER_PAGE) is not None:
        message = "A file with masterPage elements should draw nothing before its pageSet."
        report.add("defaultMasterPageContent", drawn[-1], message)


def _check_parent(element: Element, root: Element, report: Report) -> None:
    parent = element.getparent()
    if element.tag == PAGE_SET and parent is not root:
        report.add("pageSetParent", element, "A pageSet must be a child of the root svg element.")
    elif element.tag in (PAGE, MASTER_PAGE) and parent is not None and parent.tag != PAGE_SET:
        rule = "containingPages" if element.tag == PAGE else "containingMasterPages"
        report.add(rule, element, f"A {local_name(element)} element must be a child of the pageSet.")


def _check_attributes(element: Element, report: Report) -> None:
    for name, (rule, tag, choices) in _ATTRIBUTES.items():
        if (value := element.get(name)) is None:
            continue
        if element.tag != tag:
            report.add(rule, element, f"A {local_name(element)} element may not have {name}.")
        elif value.strip() not in choices:
            report.add(rule, element, f"{name} is {quoted(value)}, and must be {' or '.join(choices)}.")
        elif tag == USE and not href(element).partition("#")[0]:
            report.add(rule, element, f"{name} is only for the use of a page of another file.")
