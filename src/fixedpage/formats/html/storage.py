"""What the browser keeps as inert text until the viewer asks for it."""

import base64
import os
from pathlib import Path

import deflate

from fixedpage.formats.svg.write.markup import Attributes, element

_DEFLATE_LEVEL = 8
_END = b"</body>\n</html>\n"


def stored(markup: str, attributes: Attributes) -> str:
    return element("script", {"type": "text/plain", **attributes}, markup or " ") + "\n"


def stored_bytes(data: bytes, attributes: Attributes) -> str:
    return stored(base64.b64encode(data).decode(), attributes)


def compressed(text: str, attributes: Attributes) -> str:
    """For inflate.js, which is told the size in advance."""
    data = text.encode()
    return stored_bytes(
        deflate.deflate_compress(data, _DEFLATE_LEVEL), {**attributes, "data-bytes": str(len(data))}
    )


def attach_pdf(viewer: Path, pdf: bytes, name: str) -> None:
    """Put the document's PDF into a finished viewer, which then offers "Save as PDF"."""
    with viewer.open("r+b") as file:
        file.seek(-len(_END), os.SEEK_END)
        file.write(stored_bytes(pdf, {"id": "stored-pdf", "data-name": name}).encode() + _END)
