"""The routes, and the course of a request that brings files."""

import asyncio
import os
import re
import shutil
import tempfile
from collections.abc import Awaitable, Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from http import HTTPStatus
from pathlib import Path
from typing import NamedTuple, NoReturn, TypeVar

from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.routing import Route
from starlette.types import Receive, Scope, Send

from fixedpage.errors import FixedPageError
from fixedpage.server import tasks
from fixedpage.server.gate import Gate
from fixedpage.server.options import options_of_each
from fixedpage.server.page import page_routes
from fixedpage.server.refusals import Refusal, bad_request, status_and_code
from fixedpage.server.responses import json_response, report_json, send_result
from fixedpage.server.settings import Settings
from fixedpage.server.uploads import Form, receive_form
from fixedpage.server.workers import Workers
from fixedpage.version import __version__

T = TypeVar("T")

_JOB_NAME = re.compile(r"[\w-]{16,64}", re.ASCII)
_SECONDS_BEFORE_RETRYING = 2


def application(settings: Settings, workers: Workers, folder: Path) -> Starlette:
    """`folder` is private, and gets a folder for each request."""
    api = _Api(settings, workers, folder)
    routes = [
        *page_routes(settings),
        Route("/convert", _Endpoint(api, api.convert), methods=["POST"]),
        Route("/validate", _Endpoint(api, api.validate), methods=["POST"]),
        Route("/progress/{job}", api.progress),
        Route("/health", api.health),
    ]
    return Starlette(
        routes=routes, middleware=[Middleware(Gate, settings)], exception_handlers={HTTPException: _no_route}
    )


async def _no_route(request: Request, error: Exception) -> NoReturn:
    assert isinstance(error, HTTPException)
    message = "There is no such request. There are POST /convert, POST /validate and GET /health."
    raise Refusal(error.status_code, "usage", message, error.headers or {})


class _Job(NamedTuple):
    """A request whose files have arrived."""

    request: Request
    send: Send
    folder: Path
    form: Form


class _Api:
    def __init__(self, settings: Settings, workers: Workers, folder: Path) -> None:
        self.settings = settings
        self._workers = workers
        self._folder = folder
        self._requests = 0
        self._progress: dict[str, dict[str, int]] = {}

    async def health(self, request: Request) -> Response:
        load = {"requests": self._requests, "max_requests": self.settings.max_requests}
        return json_response({"status": "ok", "version": __version__, **load})

    async def progress(self, request: Request) -> Response:
        """A job that is not yet or no longer under way has no progress, which is no error."""
        return json_response(self._progress.get(request.path_params["job"], {}))

    async def convert(self, job: _Job) -> None:
        uploads, limits = job.form.files, self.settings.limits
        each_options = options_of_each(job.form.fields, len(uploads))
        reports = []
        with self._reporting_progress(job) as update:
            for index, options in enumerate(each_options):
                progress = partial(update, index)
                progress(0, 0)
                work = self._workers.run(
                    tasks.convert_upload, uploads[index], options, limits, progress=progress
                )
                reports.append(await _result(job, work, index))
        files = [file for report in reports for file in report.files]
        path = files[0]
        if len(files) > 1:
            name = uploads[0].stem if len(uploads) == 1 else "documents"
            path = await _result(job, self._workers.run(tasks.archive, files, job.folder / f"{name}.zip"))
        as_form = "multipart/form-data" in job.request.headers.get("accept", "")
        await send_result(job.send, path, report_json(uploads, reports), self.settings, as_form=as_form)

    async def validate(self, job: _Job) -> None:
        if job.form.fields or len(job.form.files) > 1:
            raise bad_request("Validation takes one 'file', and no other field.")
        [upload] = job.form.files
        findings = await _result(
            job, self._workers.run(tasks.validate_upload, upload, self.settings.limits), 0
        )
        answer = {
            "file": upload.name,
            "conforms": all(finding.severity != "error" for finding in findings),
            "findings": [finding._asdict() for finding in findings],
        }
        await json_response(answer)(job.request.scope, job.request.receive, job.send)

    @contextmanager
    def admitted(self) -> Iterator[Path]:
        """One of the places for requests, and a folder that goes with all that is in it."""
        if self._requests >= self.settings.max_requests:
            message = "The server is busy. Try again in a moment."
            headers = {"Retry-After": str(_SECONDS_BEFORE_RETRYING)}
            raise Refusal(HTTPStatus.SERVICE_UNAVAILABLE, "busy", message, headers)
        folder = Path(tempfile.mkdtemp(dir=self._folder))
        self._requests += 1
        try:
            yield folder
        finally:
            shutil.rmtree(folder, ignore_errors=True)
            self._requests -= 1

    @contextmanager
    def _reporting_progress(self, job: _Job) -> Iterator[Callable[[int, int, int], None]]:
        """The client names its job, with a name that others cannot guess."""
        name = job.request.query_params.get("job")
        state: dict[str, int] = {}
        if name is not None:
            if not _JOB_NAME.fullmatch(name) or name in self._progress:
                raise bad_request("The name of a job must be new, and have 16 to 64 letters and digits.")
            self._progress[name] = state

        def update(index: int, done: int, total: int) -> None:
            state.update(index=index, files=len(job.form.files), done=done, total=total)

        try:
            yield update
        finally:
            self._progress.pop(name or "", None)


@dataclass
class _Endpoint:
    """A route that takes files. It sends its own response, so that they last until that is done."""

    api: _Api
    answer: Callable[[_Job], Awaitable[None]]

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        request = Request(scope, receive)
        if request.query_params.keys() - {"job"}:
            raise bad_request("Options are fields of the form, and no part of the address.")
        with self.api.admitted() as folder:
            form = await receive_form(request, folder, self.api.settings)
            await self.answer(_Job(request, send, folder, form))


async def _result(job: _Job, work: Awaitable[T], index: int | None = None) -> T:
    """The result of work on the upload of this index. It is stopped if the client goes away."""
    working = asyncio.ensure_future(work)
    leaving = asyncio.ensure_future(job.request.receive())  # all that can still come is the disconnection
    try:
        await asyncio.wait([working, leaving], return_when=asyncio.FIRST_COMPLETED)
    finally:
        leaving.cancel()
        working.cancel()
        await asyncio.wait([working])
    if working.cancelled():
        raise ClientDisconnect
    try:
        return working.result()
    except FixedPageError as error:
        private_path = re.escape(f"{job.folder}{os.sep}") + r"(in-\d+(\.out)?[/\\])?"
        about = {} if index is None else {"file": job.form.files[index].name, "index": index}
        status, code = status_and_code(error)
        raise Refusal(status, code, re.sub(private_path, "", str(error)), {}, **about) from None
