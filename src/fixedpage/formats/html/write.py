"""Writes the viewer: one HTML file that holds the document and fetches nothing.

The script comes before the pages and takes them up as they are parsed, so the first shows at once.
"""

import base64
import hashlib
from collections.abc import Mapping, Sequence
from importlib.resources import files
from string import Template
from typing import BinaryIO

from fixedpage.formats.html import content, panels
from fixedpage.formats.html.artwork import ViewerPainter
from fixedpage.formats.svg.write.markup import Attributes, escape, number
from fixedpage.formats.svg.write.page_set import spool, unspool
from fixedpage.formats.text.layout import page_layout
from fixedpage.model import Document, WriteContext

_STYLES = ("controls.css", "pages.css")
_SCRIPTS = ("artwork.js", "text.js", "pages.js", "search.js", "sidebar.js", "controls.js")
_POLICY = (
    "default-src 'none'; script-src {script}; style-src {style}; img-src data:; base-uri 'none'; "
    "form-action 'none'; require-trusted-types-for 'script'; trusted-types artwork"
)


def write(
    document: Document,
    out: BinaryIO,
    context: WriteContext,
    *,
    signatures: Sequence[Mapping[str, str]] = (),
    name: str = "",
) -> None:
    """Each signature has a "signer", "time", "state" and "reason". `name` is that of the original file."""
    painter = ViewerPainter(context)
    descriptions = content.structure_descriptions(document.structure)
    sizes: dict[tuple[float, float], int] = {}
    with spool() as pages:
        for index, page in enumerate(document.pages()):
            layout = page_layout(document, index, page)
            layer = content.text(layout) + content.figures(page, descriptions.get(index, ()))
            layer += content.links(page, layout, document, context.log)
            attributes: Attributes = {
                "id": f"page-{index + 1}",
                "class": f"page size{sizes.setdefault((page.width, page.height), len(sizes))}",
                "data-size": f"{number(page.width)} {number(page.height)}",
                "role": "group",
                "aria-label": f"Page {index + 1}",
            }
            language = page.language or document.properties.language
            inside = painter.artwork(page) + content.tag("div", {"class": "layer", "lang": language}, layer)
            pages.write(content.tag("section", attributes, inside).encode() + b"\n")

        before, after = _asset("viewer.html").split("$pages")
        out.write(
            Template(before).substitute(_parts(document, context, list(sizes), signatures, name)).encode()
        )
        out.writelines(font.encode() for font in painter.fonts())
        unspool(pages, out)
        out.write(after.encode())


def _parts(
    document: Document,
    context: WriteContext,
    sizes: Sequence[tuple[float, float]],
    signatures: Sequence[panels.Signature],
    name: str,
) -> dict[str, str]:
    """What fills the blanks in viewer.html."""
    style = "".join(map(_asset, _STYLES)) + "".join(_size_rules(n, *size) for n, size in enumerate(sizes))
    script = "\n".join(['"use strict";', *map(_asset, _SCRIPTS)])
    return {
        "policy": _POLICY.format(script=_hash(script), style=_hash(style)),
        "style": style,
        "script": script,
        "title": escape((document.properties.title or "").strip() or name or "Document"),
        "count": str(document.page_count),
        "outline": panels.outline(document.outline, document, context.log),
        "properties": panels.properties(document, name, sizes),
        "signatures": panels.signatures(signatures),
        "badge": panels.badge(signatures),
    }


def _size_rules(index: int, width: float, height: float) -> str:
    return (
        f".size{index} {{ --width: {number(width)}; --height: {number(height)}; page: size{index}; }}\n"
        f"@page size{index} {{ size: {number(width)}pt {number(height)}pt; }}\n"
    )


def _asset(name: str) -> str:
    return (files("fixedpage.formats.html") / "assets" / name).read_text(encoding="utf-8")


def _hash(source: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(source.encode()).digest()).decode()}'"
