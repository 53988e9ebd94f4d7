"""Where hyperlinks and outline entries lead once pages have moved (XPS §16.2)."""

from urllib.parse import quote

from fixedpage.containers import opc
from fixedpage.formats.xps.edit.page_plan import Share


def new_target(share: Share, base: str, uri: str, place: tuple[int, str | None]) -> str | None:
    """The part and fragment for a link in `base` that leads to `place`. None if that page is left out."""
    index, name = place
    page = share.pages.get(index)
    if page is None:
        return None
    path, mark, fragment = opc.resolve(base, uri).partition("#")
    layout, part = share.layout, share.package.find(path)
    to_sequence = part == share.package.sequence
    holder = share.parts.get(part or "")
    if name is not None:
        new = page.link_targets[name]
        if not (layout.link_targets[new] is page if to_sequence else share.is_whole):
            holder = page.document.name
        return f"{holder}#{fragment if new == name else quote(new)}"
    if not opc.unescaped(fragment).isdecimal():
        first = 1 if to_sequence else page.document.pages[0].number
        if holder == page.name or (page.number == first and (to_sequence or holder == page.document.name)):
            return f"{holder}{mark}{fragment}"
    elif layout.keeps_everything:
        return f"{holder}#{fragment}"
    return f"{layout.sequence}#{page.number}"
