"""From the fields of a form to the options of `convert`."""

from collections.abc import Mapping
from typing import Any

from fixedpage.errors import UsageError
from fixedpage.pipeline.formats import format_name
from fixedpage.pipeline.options import NUMBER_TYPES, READ_OPTIONS, WRITE_OPTIONS, Option, convert_options
from fixedpage.server.refusals import bad_request

_YES = ("true", "1", "yes", "on")
_NO = ("false", "0", "no", "off")


def remote_options() -> dict[str, Option]:
    """Only those whose row says so, so that a new option is closed to clients until someone opens it."""
    return {name: row for name, row in (READ_OPTIONS | WRITE_OPTIONS).items() if row.remote}


def options_of_each(fields: Mapping[str, list[str]], file_count: int) -> list[dict[str, Any]]:
    """The checked options for each file. They are the same, except that each may have its own password."""
    shared = dict(fields)
    passwords = shared.pop("password", [""])
    if len(passwords) == 1:
        passwords = passwords * file_count
    if len(passwords) != file_count:
        raise bad_request("Give one 'password' for all files, or one for each.")
    options = _options(shared)
    return [options | {"password": password or None} for password in passwords]


def _options(fields: Mapping[str, list[str]]) -> dict[str, Any]:
    rows = remote_options()
    options: dict[str, Any] = {}
    for field, texts in fields.items():
        name = field.replace("-", "_")
        if name not in rows:
            raise bad_request(f"There is no option {field!r} here. There are: {', '.join(rows)}.")
        if len(texts) > 1 or name in options:
            raise bad_request(f"The option {field!r} is given twice.")
        if texts[0] or name == "encrypt":  # an empty password must not give a file that is open to all
            options[name] = _value(name, rows[name], texts[0])
    try:
        options["to"] = format_name(options.get("to", "pdf"))
        convert_options(options, None)
    except UsageError as error:
        raise bad_request(str(error)) from None
    return options


def _value(name: str, row: Option, text: str) -> object:
    if isinstance(row.default, bool):
        if text.lower() not in _YES + _NO:
            raise bad_request(f"The option {name!r} is true or false.")
        return text.lower() in _YES
    number = NUMBER_TYPES.get(row.metavar)
    try:
        return number(text) if number else text
    except ValueError:
        raise bad_request(f"The option {name!r} takes a {'whole ' * (number is int)}number.") from None
