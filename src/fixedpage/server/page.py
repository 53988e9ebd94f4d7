"""The page for people, and its style and script."""

from importlib.resources import files
from importlib.util import find_spec
from string import Template

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from fixedpage.formats.html.program import script_hash
from fixedpage.pipeline.formats import EXTENSIONS
from fixedpage.server.settings import MEGABYTE, Settings, is_loopback

# The viewer is a blob in a frame, and so is held to this policy as well as to its own.
_POLICY = (
    "default-src 'none'; script-src 'self' {viewer}; style-src 'self' 'unsafe-inline'; img-src data:; "
    "connect-src 'self'; frame-src blob:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)


def page_routes(settings: Settings) -> list[Route]:
    is_local = is_loopback(settings.host) and not settings.allowed_hosts
    has_ocr = find_spec("tesserocr") is not None
    page = Template(_asset("page.html")).substitute(
        extensions=",".join(EXTENSIONS),
        max_files=settings.max_files,
        max_bytes=settings.max_upload_bytes,
        max_megabytes=f"{settings.max_upload_bytes / MEGABYTE:g}",
        privacy="Files stay on this computer" if is_local else "Files go only to this server",
        ocr_state="" if has_ocr else "disabled",
        ocr_hint="Reads the words in scans and pictures." if has_ocr else "Needs the extra “ocr” installed.",
    )
    return [
        _route("/", page, "text/html"),
        _route("/page.css", _asset("page.css"), "text/css"),
        _route("/page.js", _asset("page.js"), "text/javascript"),
    ]


def _route(path: str, content: str, media_type: str) -> Route:
    headers = {"Content-Security-Policy": _POLICY.format(viewer=script_hash())}

    async def answer(request: Request) -> Response:
        return Response(content, headers=headers, media_type=media_type)

    return Route(path, answer)


def _asset(name: str) -> str:
    return (files("fixedpage.server") / "assets" / name).read_text(encoding="utf-8")
