"""Requests for a signature: a spot on the page, and a card in the properties (XPS §17.2.2.3)."""

import shlex
from collections.abc import Mapping
from typing import Any, cast

from fixedpage.formats.html.markup import rounded, tag
from fixedpage.formats.html.panels import table
from fixedpage.formats.svg.write.markup import Attributes, escape
from fixedpage.model import Document, Page

_SPOT_WIDTH, _SPOT_HEIGHT = 190.0, 66.0  # points, the same for all (S10.14)
_SCOPE = "Covers all pages of the file"  # M10.10

Request = Mapping[str, Any]


class SignatureRequests:
    def __init__(self, document: Document) -> None:
        requests = cast(list[Request], document.facts().get("signature_requests", []))
        self._requests = {request["id"]: (number, request) for number, request in enumerate(requests, 1)}

    def spots(self, page: Page) -> str:
        """Buttons that open the cards (S10.15, S10.19). They are moved as far as it takes to show whole."""
        buttons = []
        for id, (x, y) in page.signature_spots.items():
            if id not in self._requests:
                continue
            number, request = self._requests[id]
            left = max(0.0, min(x, page.width - _SPOT_WIDTH))
            top = max(0.0, min(y, page.height - _SPOT_HEIGHT))
            attributes: Attributes = {
                "class": "spot",
                "data-box": rounded((left, top, _SPOT_WIDTH, _SPOT_HEIGHT)),
                "data-request": f"request-{number}",
                "aria-haspopup": "dialog",
            }
            lines = [request.get(key) for key in ("signer", "intent", "location")] + [_SCOPE]
            content = tag("b", {}, _state(request))
            content += "".join(tag("span", {"dir": "auto"}, escape(line)) for line in lines if line)
            buttons.append(tag("button", attributes, content))
        return "".join(buttons)

    def cards(self, file_name: str) -> str:
        """Every request, with its whole intent (M10.21). One without a spot covers no content so (S10.13)."""
        cards = []
        for number, request in self._requests.values():
            rows = {
                "State": _state(request),
                "Signer": request.get("signer"),
                "Intent": request.get("intent"),
                "Location": request.get("location"),
                "Sign by": request.get("sign_by"),
                "Scope": _SCOPE,
                "To sign": None if request["answered"] else _command(request, file_name),
            }
            attributes: Attributes = {
                "class": "signature doubtful",
                "id": f"request-{number}",
                "tabindex": "-1",
            }
            cards.append(tag("div", attributes, table(rows.items())))
        return "".join(cards)


def _state(request: Request) -> str:
    """Whether a signature holds is shown with the signatures."""
    return "Request answered" if request["answered"] else "Signature requested"


def _command(request: Request, file_name: str) -> str:
    source = f"./{file_name}" if file_name else "FILE"
    return shlex.join(
        ["fixedpage", "sign", source, "SIGNED", "--key", "KEY", f"--definition={request['id']}"]
    )
