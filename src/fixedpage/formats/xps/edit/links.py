"""Where hyperlinks and outline entries lead once pages have moved (XPS §16.2)."""

from urllib.parse import quote

from fixedpage.containers import opc
from fixedpage.formats.xps.edit.page_plan import SourcePlan


def new_target(plan: SourcePlan, base: str, uri: str, place: tuple[int, str | None]) -> str | None:
    """The part and fragment for a link in `base` that leads to `place`. None if that page is left out."""
    index, name = place
    page = plan.pages.get(index)
    if page is None:
        return None
    path, mark, fragment = opc.resolve(base, uri).partition("#")
    package_plan, part = plan.package_plan, plan.package.find(path)
    to_sequence = part == plan.package.sequence
    holder = plan.parts.get(part or "")
    if name is not None:
        new = page.link_targets[name]
        if not (package_plan.link_targets[new] is page if to_sequence else plan.is_whole):
            holder = page.document.name
        return f"{holder}#{fragment if new == name else quote(new)}"
    if not opc.unescaped(fragment).isdecimal():
        first = 1 if to_sequence else page.document.pages[0].number
        if holder == page.name or (page.number == first and (to_sequence or holder == page.document.name)):
            return f"{holder}{mark}{fragment}"
    elif package_plan.keeps_everything:
        return f"{holder}#{fragment}"
    return f"{package_plan.sequence}#{page.number}"
