"""Sends a converted file, with the report on it."""

import asyncio
import json
import secrets
from collections.abc import Mapping, Sequence
from http import HTTPStatus
from pathlib import Path
from typing import Any
from urllib.parse import quote

from starlette.requests import ClientDisconnect
from starlette.responses import Response
from starlette.types import Send

from fixedpage.api.report import Report
from fixedpage.server.settings import Settings

_CHUNK_BYTES = 1 << 18
_REPORT_HEADER_BYTES = 3000  # nginx takes 4096 for all headers
_MEDIA_TYPES = {
    ".csv": "text/csv; charset=utf-8",
    ".html": "text/html; charset=utf-8",
    ".jpg": "image/jpeg",
    ".json": "application/json",
    ".mars": "application/vnd.adobe.x-mars",
    ".md": "text/markdown; charset=utf-8",
    ".oxps": "application/oxps",
    ".pdf": "application/pdf",
    ".png": "image/png",
    ".svg": "image/svg+xml",
    ".tif": "image/tiff",
    ".txt": "text/plain; charset=utf-8",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    ".xps": "application/vnd.ms-xpsdocument",
    ".zip": "application/zip",
}


def json_response(value: object, status: int = HTTPStatus.OK, headers: Mapping[str, str] = {}) -> Response:
    """In ASCII, so that even half a surrogate pair from a document can be sent."""
    return Response(json.dumps(value) + "\n", status, headers, "application/json")


def report_json(uploads: Sequence[Path], reports: Sequence[Report]) -> dict[str, Any]:
    """The messages are in the order of their gravity, so that a list that is cut short has the damage."""
    messages: dict[str, list[dict[str, object]]] = {"damage": [], "warning": [], "note": []}
    for index, (upload, report) in enumerate(zip(uploads, reports, strict=True)):
        entries = [("damage" if each.damage else "warning", each) for each in report.warnings]
        entries += [("note", each) for each in report.notes]
        for kind, (message, part, line, rule, _) in entries:
            about = {"kind": kind, "file": upload.name, "index": index}
            messages[kind].append(about | {"message": message, "part": part, "line": line, "rule": rule})
    return {
        "pages": sum(report.pages for report in reports),
        "damaged": bool(messages["damage"]),
        "messages": [*messages["damage"], *messages["warning"], *messages["note"]],
        "omitted": 0,
    }


def _report_header(report: Mapping[str, Any]) -> str:
    messages = report["messages"]
    kept, size = 0, 0
    for message in messages:
        size += len(json.dumps(message))
        if size > _REPORT_HEADER_BYTES:
            break
        kept += 1
    text = json.dumps({**report, "messages": messages[:kept], "omitted": len(messages) - kept})
    return text.replace(
        "\x7f", "\\u007f"
    )  # the one control character that JSON allows, and a header does not


async def send_result(
    send: Send, path: Path, report: Mapping[str, Any], settings: Settings, *, as_form: bool
) -> None:
    """The file itself, or a form of the fields `report` and `file`."""
    media_type = _MEDIA_TYPES.get(path.suffix, "application/octet-stream")
    headers = {
        "Content-Security-Policy": "sandbox",
        "Fixedpage-Damaged": json.dumps(report["damaged"]),
        "Fixedpage-Report": _report_header(report),
    }
    before = after = b""
    if as_form:
        boundary = secrets.token_hex(16)
        before = (
            f'--{boundary}\r\nContent-Disposition: form-data; name="report"\r\n'
            f"Content-Type: application/json\r\n\r\n{json.dumps(report)}\r\n"
            f'--{boundary}\r\nContent-Disposition: form-data; name="file"; filename="{path.name}"\r\n'
            f"Content-Type: {media_type}\r\n\r\n"
        ).encode()
        after = f"\r\n--{boundary}--\r\n".encode()
        headers["Content-Type"] = f"multipart/form-data; boundary={boundary}"
    else:
        headers |= {"Content-Type": media_type, "Content-Disposition": _attachment(path.name)}
    headers["Content-Length"] = str(len(before) + path.stat().st_size + len(after))

    async def send_piece(piece: bytes, *, is_last: bool = False) -> None:
        async with asyncio.timeout(settings.silence_seconds):
            await send({"type": "http.response.body", "body": piece, "more_body": not is_last})

    pairs = [(name.lower().encode(), value.encode()) for name, value in headers.items()]
    await send({"type": "http.response.start", "status": HTTPStatus.OK, "headers": pairs})
    try:
        async with asyncio.timeout(settings.transfer_seconds):
            await send_piece(before)
            with path.open("rb") as file:
                while chunk := file.read(_CHUNK_BYTES):
                    await send_piece(chunk)
            await send_piece(after, is_last=True)
    except TimeoutError:
        raise ClientDisconnect from None


def _attachment(name: str) -> str:
    """RFC 6266, for a name that `safe_name` has freed of quotes and control characters."""
    plain = name.encode("ascii", "replace").decode().replace("?", "_")
    header = f'attachment; filename="{plain}"'
    return header if plain == name else f"{header}; filename*=UTF-8''{quote(name)}"
