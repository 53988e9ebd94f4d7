"""`fixedpage serve`."""

import os
import secrets
import socket
import sys
import webbrowser
from collections.abc import Callable
from importlib.util import find_spec
from threading import Thread
from typing import Any
from urllib.parse import quote

import click

from fixedpage.cli import console, options
from fixedpage.errors import UsageError
from fixedpage.server.settings import MEGABYTE, Settings, is_loopback

_DEFAULTS = Settings()
_EXTRA_MODULES = ("starlette", "uvicorn", "python_multipart")
_ALL_ADDRESSES = ("", "0.0.0.0", "::")
_LEAST_MEGABYTES = 256


def _number(
    flag: str, default: int, help: str, metavar: str = "N", least: int = 1
) -> Callable[[options.F], options.F]:
    kind = click.IntRange(min=least)
    return click.option(flag, type=kind, default=default, metavar=metavar, help=f"{help} ({default}).")


@click.command("serve", short_help="Convert in the browser, or over HTTP.")
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=_DEFAULTS.port,
    metavar="N",
    help=f"The port ({_DEFAULTS.port}). With 0, any free one.",
)
@click.option(
    "--host",
    default=_DEFAULTS.host,
    metavar="ADDRESS",
    help=f"Where to listen ({_DEFAULTS.host}). Beyond this machine, clients need the token.",
)
@click.option("--token", metavar="TEXT", envvar="FIXEDPAGE_TOKEN", help="Demand this token of every client.")
@click.option("--allow-host", multiple=True, metavar="NAME", help="Answer to this name too. Repeatable.")
@click.option("--no-browser", is_flag=True, help="Do not open the page.")
@options.jobs
@_number("--max-requests", _DEFAULTS.max_requests, "Answer 503 beyond this many requests at once")
@_number("--max-files", _DEFAULTS.max_files, "The most files in a request")
@_number("--max-upload", _DEFAULTS.max_upload_bytes // MEGABYTE, "The largest request", "MB")
@_number("--memory", _DEFAULTS.memory_bytes // MEGABYTE, "The memory of each process", "MB", _LEAST_MEGABYTES)
@click.option(
    "--timeout",
    type=click.FloatRange(min=0, min_open=True),
    default=_DEFAULTS.timeout,
    metavar="SECONDS",
    help=f"Give up on a file after this long ({_DEFAULTS.timeout:g}).",
)
@options.common
def command(
    no_browser: bool, allow_host: tuple[str, ...], max_upload: int, memory: int, **keywords: Any
) -> None:
    """Serve a page on which people view and convert their files, and the same as an HTTP API.

    \b
    Examples:
      fixedpage serve
      fixedpage serve --host 0.0.0.0 --port 8000     for the office, with a token
      curl -F file=@scan.oxps -F to=pdf -OJ http://127.0.0.1:8977/convert
    """
    if not all(map(find_spec, _EXTRA_MODULES)):
        raise UsageError(
            'The server needs the extra "serve". Install it with: pip install "fixedpage[serve]"'
        )
    from fixedpage.server.running import run

    keywords |= {"max_upload_bytes": max_upload * MEGABYTE, "memory_bytes": memory * MEGABYTE}
    settings = _completed(Settings(allowed_hosts=allow_host, **keywords))

    def announce(port: int) -> None:
        address = _address(settings, port)
        console.say(address)
        sys.stdout.flush()
        console.remark("Open this address in a browser. Ctrl-C stops the server.")
        if not is_loopback(settings.host):
            console.remark("Files and the token travel unencrypted, unless a proxy adds HTTPS.")
        if not no_browser and _has_desktop():
            Thread(target=webbrowser.open, args=[address], daemon=True).start()

    run(settings, announce)


def _completed(settings: Settings) -> Settings:
    """Beyond this machine, the server has a token, and answers to the machine's name."""
    if settings.jobs < 1:
        raise UsageError("The number of jobs must be at least 1.")
    token = settings.token
    if token is not None and not (token.isascii() and token.isprintable() and " " not in token and token):
        raise UsageError("A token is made of ASCII letters, digits and punctuation.")
    if is_loopback(settings.host):
        return settings
    name = socket.gethostname()
    return settings._replace(
        token=token or secrets.token_urlsafe(), allowed_hosts=(*settings.allowed_hosts, name, f"{name}.local")
    )


def _address(settings: Settings, port: int) -> str:
    host = settings.allowed_hosts[0] if settings.host in _ALL_ADDRESSES else settings.host
    address = f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"
    return f"{address}?token={quote(settings.token, safe='')}" if settings.token else address


def _has_desktop() -> bool:
    """Without one, a browser for the terminal might be started."""
    has_screen = sys.platform in ("win32", "darwin") or bool({"DISPLAY", "WAYLAND_DISPLAY"} & set(os.environ))
    return has_screen and sys.stdout.isatty()
