"""Streams a form to a folder, within the limits."""

import asyncio
from http import HTTPStatus
from pathlib import Path
from typing import BinaryIO, NamedTuple

from python_multipart.exceptions import FormParserError
from python_multipart.multipart import MultipartParser, parse_options_header
from starlette.requests import Request

from fixedpage.limits import MAX_FORM_FIELD_BYTES, MAX_FORM_FIELDS
from fixedpage.pipeline.extraction import safe_name
from fixedpage.server.refusals import Refusal, bad_request, too_large
from fixedpage.server.settings import MEGABYTE, Settings


class Form(NamedTuple):
    files: list[Path]
    """Each is alone in a folder, since an SVG may read the files beside it."""
    fields: dict[str, list[str]]


async def receive_form(request: Request, folder: Path, settings: Settings) -> Form:
    kind, parameters = parse_options_header(request.headers.get("content-type"))
    if kind != b"multipart/form-data" or not parameters.get(b"boundary"):
        message = "Send multipart/form-data, with the document as the field 'file'."
        raise Refusal(HTTPStatus.UNSUPPORTED_MEDIA_TYPE, "usage", message)
    _check_size(int(request.headers.get("content-length", 0)), settings)
    parts = _Parts(folder, settings.max_files)
    try:
        await _stream(request, parts.parser(parameters[b"boundary"]), settings)
    except FormParserError:
        raise bad_request("The form is not well-formed multipart/form-data.") from None
    except TimeoutError:
        raise Refusal(HTTPStatus.REQUEST_TIMEOUT, "timeout", "The upload was too slow.") from None
    finally:
        parts.close_file()
    if not parts.is_complete:
        raise bad_request("The form is cut short.")
    if not parts.form.files:
        raise bad_request("The form has no document. Send one as the field 'file'.")
    return parts.form


async def _stream(request: Request, parser: MultipartParser, settings: Settings) -> None:
    chunks = request.stream()
    size = 0
    async with asyncio.timeout(settings.transfer_seconds):
        while True:
            async with asyncio.timeout(settings.silence_seconds):
                chunk = await anext(chunks, None)
            if chunk is None:
                return
            size += len(chunk)
            _check_size(size, settings)
            parser.write(chunk)


def _check_size(size: int, settings: Settings) -> None:
    if size > settings.max_upload_bytes:
        most = settings.max_upload_bytes / MEGABYTE
        raise too_large(f"The upload is larger than the {most:g} MB that this server takes at a time.")


class _Parts:
    """Takes the parts of a form from the parser, piece by piece."""

    def __init__(self, folder: Path, max_files: int) -> None:
        self.form = Form([], {})
        self.is_complete = False
        self._folder = folder
        self._max_files = max_files
        self._field_count = 0
        self._header = bytearray()
        self._disposition = b""
        self._name = ""
        self._value = bytearray()
        self._file: BinaryIO | None = None

    def parser(self, boundary: bytes) -> MultipartParser:
        return MultipartParser(
            boundary,
            {
                "on_header_field": self._on_header,
                "on_header_value": self._on_header,
                "on_header_end": self._on_header_end,
                "on_headers_finished": self._on_part_begin,
                "on_part_data": self._on_data,
                "on_part_end": self._on_part_end,
                "on_end": self._on_end,
            },
        )

    def close_file(self) -> None:
        if self._file:
            self._file.close()
        self._file = None

    def _on_header(self, data: bytes, start: int, end: int) -> None:
        """The name and the value, with nothing between them."""
        _extend(self._header, data[start:end])

    def _on_header_end(self) -> None:
        name = b"content-disposition"
        if self._header.lower().startswith(name):
            self._disposition = bytes(self._header[len(name) :])
        self._header.clear()

    def _on_part_begin(self) -> None:
        _, parameters = parse_options_header(self._disposition)
        self._disposition = b""
        self._name = parameters.get(b"name", b"").decode(errors="replace")
        if self._name == "file":
            self._open_file(parameters.get(b"filename", b"").decode(errors="replace"))
            return
        if parameters.get(b"filename"):
            raise bad_request(f"The field {self._name!r} holds a file. Only the field 'file' may.")
        self._field_count += 1
        if self._field_count > MAX_FORM_FIELDS + self._max_files:  # each file may have a password
            raise too_large("The form has too many fields.")

    def _open_file(self, name: str) -> None:
        if len(self.form.files) == self._max_files:
            raise too_large(f"This server takes at most {self._max_files} files at a time.")
        path = self._folder / f"in-{len(self.form.files)}" / (safe_name(name) or "document")
        path.parent.mkdir()
        self._file = path.open("xb")
        self.form.files.append(path)

    def _on_data(self, data: bytes, start: int, end: int) -> None:
        if self._file:
            self._file.write(data[start:end])
        else:
            _extend(self._value, data[start:end])

    def _on_part_end(self) -> None:
        if not self._file:
            try:
                self.form.fields.setdefault(self._name, []).append(self._value.decode())
            except UnicodeDecodeError:
                raise bad_request(f"The field {self._name!r} is not UTF-8.") from None
        self._value.clear()
        self.close_file()

    def _on_end(self) -> None:
        self.is_complete = True


def _extend(held: bytearray, more: bytes) -> None:
    if len(held) + len(more) > MAX_FORM_FIELD_BYTES:
        raise too_large(f"A field or a header of the form has more than {MAX_FORM_FIELD_BYTES:,} bytes.")
    held += more
