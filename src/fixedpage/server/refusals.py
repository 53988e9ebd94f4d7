"""Errors as clients get them: a status, and JSON with a code and a sentence."""

from collections.abc import Mapping
from http import HTTPStatus

from fixedpage import errors
from fixedpage.parallel.pool import TimedOut

_KINDS = [
    (errors.UsageError, HTTPStatus.BAD_REQUEST, "usage"),
    (errors.PasswordError, HTTPStatus.UNPROCESSABLE_ENTITY, "password"),
    (errors.InputError, HTTPStatus.UNPROCESSABLE_ENTITY, "input"),
    (errors.StrictError, HTTPStatus.UNPROCESSABLE_ENTITY, "strict"),
    (errors.OutputError, HTTPStatus.UNPROCESSABLE_ENTITY, "output"),
    (TimedOut, HTTPStatus.GATEWAY_TIMEOUT, "timeout"),
    (errors.LimitError, HTTPStatus.UNPROCESSABLE_ENTITY, "limit"),
]


class Refusal(Exception):
    """`details` are further keys of the JSON."""

    def __init__(
        self, status: int, code: str, message: str, headers: Mapping[str, str] = {}, **details: object
    ) -> None:
        super().__init__(message)
        self.status = status
        self.headers = headers
        self.json = {"error": message, "code": code, **details}


def bad_request(message: str) -> Refusal:
    return Refusal(HTTPStatus.BAD_REQUEST, "usage", message)


def too_large(message: str) -> Refusal:
    return Refusal(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, "too-large", message)


def status_and_code(error: Exception) -> tuple[int, str]:
    for kind, status, code in _KINDS:
        if isinstance(error, kind):
            return status, code
    return HTTPStatus.INTERNAL_SERVER_ERROR, "internal"
