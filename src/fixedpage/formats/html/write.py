"""Writes the viewer: one HTML file that holds the document and fetches nothing.

The script comes before the pages and takes them up as they are parsed, so the first shows at once.
"""

import base64
import hashlib
from collections.abc import Sequence
from importlib.resources import files
from string import Template
from typing import BinaryIO

from fixedpage.annotations.on_page import with_appearances
from fixedpage.compose.page_labels import PageLabels
from fixedpage.formats.html import panels, text_layer
from fixedpage.formats.html.markup import tag
from fixedpage.formats.html.page_svg import ViewerPainter
from fixedpage.formats.html.signature_requests import SignatureRequests
from fixedpage.formats.svg.write.markup import Attributes, escape, number, numbers
from fixedpage.formats.svg.write.page_set import spool, unspool
from fixedpage.model import Document, WriteContext

_STYLES = ("controls.css", "pages.css")
_SCRIPTS = ("artwork.js", "text.js", "pages.js", "selection.js", "search.js", "sidebar.js", "controls.js")
_LONGEST_LABEL = 80
_POLICY = (
    "default-src 'none'; script-src {script}; style-src {style}; img-src data:; base-uri 'none'; "
    "form-action 'none'; require-trusted-types-for 'script'; trusted-types artwork"
)


def write(document: Document, out: BinaryIO, context: WriteContext) -> None:
    name, signatures = context.name, context.signatures()
    painter = ViewerPainter(context, document.extras)
    sizes: dict[tuple[float, float], int] = {}
    comments: list[str] = []
    labels, requests = PageLabels(document), SignatureRequests(document)
    with spool() as pages:
        for index, page in enumerate(document.pages()):
            label = labels.text(index).strip()[:_LONGEST_LABEL] or str(index + 1)
            comments += panels.comments(page, index, label)
            page = with_appearances(page, document.extras)
            attributes: Attributes = {
                "id": f"page-{index + 1}",
                "class": f"page size{sizes.setdefault((page.width, page.height), len(sizes))}",
                "data-size": numbers((page.width, page.height)),
                "role": "group",
                "aria-label": f"Page {label}",
                "data-label": label if label != str(index + 1) else None,
            }
            inside = painter.artwork(page) + text_layer.layer(
                document, index, page, context.log, requests.spots(page)
            )
            pages.write(tag("section", attributes, inside).encode() + b"\n")

        before, after = _asset("viewer.html").split("$pages")
        blanks = _program(list(sizes)) | {
            "title": escape((document.properties.title or "").strip() or name or "Document"),
            "count": str(document.page_count),
            "outline": panels.outline(document.outline, document, context.log),
            "comments": "".join(comments),
            "properties": panels.properties(document, name, list(sizes)),
            "signatures": panels.signatures(signatures) + requests.cards(name),
            "badge": panels.badge(signatures),
        }
        out.write(Template(before).substitute(blanks).encode())
        out.writelines(font.encode() for font in painter.fonts())
        unspool(pages, out)
        out.write(after.encode())


def _program(sizes: Sequence[tuple[float, float]]) -> dict[str, str]:
    """The style and the script, and the policy that lets nothing else run or load."""
    style = "".join(map(_asset, _STYLES)) + "".join(_size_rules(n, *size) for n, size in enumerate(sizes))
    script = "\n".join(['"use strict";', *map(_asset, _SCRIPTS)])
    return {
        "policy": _POLICY.format(script=_hash(script), style=_hash(style)),
        "style": style,
        "script": script,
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
