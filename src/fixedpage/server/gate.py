"""What every request passes: the checks of Host, Origin and token, and the way out for a refusal."""

import asyncio
import hashlib
import hmac
import logging
import re
from contextlib import suppress
from http import HTTPStatus
from ipaddress import ip_address

from starlette.requests import ClientDisconnect, Request
from starlette.responses import RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from fixedpage.server.refusals import Refusal
from fixedpage.server.responses import json_response
from fixedpage.server.settings import Settings, is_loopback

_HOST = re.compile(r"(?:\[([0-9a-f:.]+)\]|([\w.-]+))(?::\d{1,5})?", re.ASCII)
_SECONDS_TO_LINGER = 5
_HEADERS = [
    (b"cache-control", b"no-store"),
    (b"cross-origin-resource-policy", b"same-origin"),
    (b"referrer-policy", b"same-origin"),
    (b"x-content-type-options", b"nosniff"),
]


class Gate:
    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app = app
        self._settings = settings
        self._names = {name.lower() for name in (settings.host, *settings.allowed_hosts)}
        # Cookies do not tell ports apart, so each server has a name of its own.
        self._cookie = f"fixedpage-{settings.port}"
        self._token = None if settings.token is None else _digest(settings.token)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        request = Request(scope)
        exchange = _Exchange(request, receive, send)
        try:
            self._check_host_and_origin(request)
            answer = self._check_token(request) or self._app
            await answer(scope, exchange.receive, exchange.send)
        except ClientDisconnect:
            pass
        except Refusal as refusal:
            await exchange.refuse(refusal)
        except asyncio.CancelledError:  # which uvicorn would log as a fault
            stopping = Refusal(HTTPStatus.SERVICE_UNAVAILABLE, "busy", "The server is stopping.")
            await exchange.refuse(stopping, linger=False)
        except Exception:
            logging.getLogger(__name__).exception("A request failed.")
            message = "The server could not do this. Its log says why."
            await exchange.refuse(Refusal(HTTPStatus.INTERNAL_SERVER_ERROR, "internal", message))

    def _check_host_and_origin(self, request: Request) -> None:
        """A web page elsewhere can make the browser call us, also under a name that it points here."""
        host = request.headers.get("host", "").lower()
        match = _HOST.fullmatch(host)
        if not match or not self._is_our_name(match[1] or match[2]):
            message = "The server does not answer to this name. Its option --allow-host adds one."
            raise Refusal(HTTPStatus.FORBIDDEN, "host", message)
        origin = request.headers.get("origin")
        if origin is not None and origin.lower() not in (f"http://{host}", f"https://{host}"):
            raise Refusal(HTTPStatus.FORBIDDEN, "origin", "Pages of other sites may not use this server.")

    def _is_our_name(self, name: str) -> bool:
        if name in self._names or is_loopback(name):
            return True
        try:
            ip_address(name)
        except ValueError:
            return False
        return not is_loopback(self._settings.host)

    def _check_token(self, request: Request) -> Response | None:
        """A browser brings the token in the address once, and is sent on with a cookie in its place."""
        if self._token is None:
            return None
        token = self._token
        in_address = request.query_params.get("token")
        if in_address and request.method == "GET" and request.scope["path"] == "/":
            if hmac.compare_digest(_digest(in_address), token):
                response = RedirectResponse("./", HTTPStatus.SEE_OTHER)
                response.set_cookie(self._cookie, in_address, httponly=True, samesite="lax")
                return response
        else:
            scheme, _, bearer = request.headers.get("authorization", "").partition(" ")
            given = bearer.strip() if scheme.lower() == "bearer" else request.cookies.get(self._cookie, "")
            if hmac.compare_digest(_digest(given), token):
                return None
        message = (
            "The token is missing or wrong. Open the whole address that the server printed, "
            "or send the header 'Authorization: Bearer TOKEN'."
        )
        raise Refusal(HTTPStatus.UNAUTHORIZED, "token", message, {"WWW-Authenticate": "Bearer"})


def _digest(token: str) -> bytes:
    return hashlib.sha256(token.encode(errors="replace")).digest()


class _Exchange:
    """One request and its response, and how far each has come."""

    def __init__(self, request: Request, receive: Receive, send: Send) -> None:
        self._receive = receive
        self._send = send
        self._is_uploading = "content-length" in request.headers or "transfer-encoding" in request.headers
        self._is_answering = False

    async def receive(self) -> Message:
        message = await self._receive()
        self._is_uploading = bool(message.get("more_body"))
        return message

    async def send(self, message: Message) -> None:
        if message["type"] == "http.response.start":
            self._is_answering = True
            message = {**message, "headers": [*message["headers"], *_HEADERS]}
        await self._send(message)

    async def refuse(self, refusal: Refusal, *, linger: bool = True) -> None:
        """The whole answer goes out at once, and what is still being uploaded is then dropped for a while.

        Most clients read nothing before they have sent everything, and would only see a broken connection.
        """
        if self._is_answering:
            return
        headers = {**refusal.headers, "Connection": "close"} if self._is_uploading else refusal.headers
        response = json_response(refusal.json, refusal.status, headers)
        await self.send(
            {"type": "http.response.start", "status": refusal.status, "headers": response.raw_headers}
        )
        await self.send({"type": "http.response.body", "body": response.body, "more_body": True})
        with suppress(TimeoutError):
            async with asyncio.timeout(_SECONDS_TO_LINGER):
                while linger and self._is_uploading:
                    await self.receive()
        await self.send({"type": "http.response.body"})
