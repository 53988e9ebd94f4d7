"""Listens, and runs the application on uvicorn."""

import asyncio
import logging
import socket
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import uvicorn
from uvicorn.protocols.http.h11_impl import H11Protocol

from fixedpage.errors import OutputError, UsageError, reason
from fixedpage.server.app import application
from fixedpage.server.settings import Settings, is_loopback
from fixedpage.server.workers import Workers

_SECONDS_TO_FINISH = 2


def run(settings: Settings, on_listening: Callable[[int], None]) -> None:
    """Serve until a signal comes. `on_listening` gets the port."""
    if not settings.token and not is_loopback(settings.host):
        raise UsageError("A server that other machines can reach needs a token.")
    logging.getLogger("python_multipart").setLevel(logging.ERROR)  # a bad form is the client's to hear of
    with (
        _listening(settings.host, settings.port) as listener,
        TemporaryDirectory(prefix="fixedpage-serve-", ignore_cleanup_errors=True) as folder,
        closing(Workers(settings)) as workers,
    ):
        settings = settings._replace(port=listener.getsockname()[1])
        config = uvicorn.Config(
            application(settings, workers, Path(folder)),
            http=_impatient_protocol(settings.silence_seconds),
            ws="none",
            lifespan="off",
            loop="asyncio",
            log_level="error",
            access_log=False,  # which would show the token
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=_SECONDS_TO_FINISH,
        )
        on_listening(settings.port)
        uvicorn.Server(config).run([listener])


def _listening(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        cause = reason(error).partition(" (while")[0]
        raise OutputError(
            f"The server cannot listen on port {port} of {host}: {cause}. See --port and --host."
        ) from None


def _impatient_protocol(seconds: float) -> type[asyncio.Protocol]:
    """uvicorn by itself waits for ever for a request's headers, and for a client to take the last bytes."""

    class Impatient(H11Protocol):
        _check: asyncio.TimerHandle

        def connection_made(self, transport: Any) -> None:
            super().connection_made(transport)
            self._check = self.loop.call_later(seconds, self._close_if_idle, None)

        def connection_lost(self, exc: Exception | None) -> None:
            self._check.cancel()
            super().connection_lost(exc)

        def _close_if_idle(self, last_finished: object) -> None:
            """It is idle if no request has begun since the last check, and none was under way then."""
            if self.cycle is last_finished:
                self.transport.abort()
                return
            is_finished = self.cycle.response_complete or self.transport.is_closing()
            self._check = self.loop.call_later(
                seconds, self._close_if_idle, self.cycle if is_finished else None
            )

    return Impatient
