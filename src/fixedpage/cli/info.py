"""`fixedpage info`."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import click

import fixedpage
from fixedpage.cli import console, options

_MILLIMETRES_PER_POINT = 25.4 / 72
_LABEL_WIDTH = 16

Row = tuple[str, str]


@click.command("info", short_help="Show the format, pages, properties and print settings.")
@click.argument("names", nargs=-1, required=True, type=options.FILE, metavar="FILE...")
@options.as_json
@options.reading_without_text
def command(names: tuple[str, ...], as_json: bool, **keywords: Any) -> int:
    """Show what a document is: its format, page sizes, properties, outline and merged PrintTickets.

    \b
    Examples:
      fixedpage info scan.oxps
      fixedpage info --json *.xps
    """
    overall = console.ExitStatus()
    for number, name in enumerate(names):
        with overall.reading(name), fixedpage.open(console.source(name), **keywords) as document:
            info = {"file": name, **document.info()}
            if as_json:
                console.say_json(info)
            else:
                for label, text in [("", "")] * bool(number) + list(_rows(info)):
                    console.say(f"{label:{_LABEL_WIDTH - 1}} {text}".rstrip())
            overall.add(console.warn(name, document.warnings))
    return overall.status


def _rows(info: Mapping[str, Any]) -> Iterator[Row]:
    for key, value in info.items():
        if key == "page_sizes":
            for run in value:
                where = f" ({_pages(run)})" if len(value) > 1 else ""
                yield "Page size:", _size(run["width"], run["height"]) + where
        elif key == "properties":
            yield from ((_label(name), text) for name, text in value.items())
        elif key == "outline":
            yield "Bookmarks:", str(_count(value))
        elif key == "print_settings":
            yield from _print_settings("Print settings:", "job", value["job"], {})
            for run in value["pages"]:
                yield from _print_settings("Print settings:", _pages(run), run, value["job"])
        elif key == "signature_requests":
            for request in value:
                yield "Signature request:", request["id"]
                yield from (
                    ("", f"  {_label(name)} {_plain(item)}") for name, item in request.items() if name != "id"
                )
        else:
            yield _label(key), _plain(value)


def _print_settings(
    label: str, scope: str, settings: Mapping[str, Any], job: Mapping[str, Any]
) -> Iterator[Row]:
    """Those of pages are shown where they differ from the job's."""
    own, above = (
        each.get("features") or {key: value for key, value in each.items() if key not in ("first", "last")}
        for each in (settings, job)
    )
    if differing := {name: value for name, value in own.items() if above.get(name) != value}:
        yield label, scope
        yield from (("", f"  {name} = {_plain(value)}") for name, value in differing.items())


def _label(key: str) -> str:
    return key[:1].upper() + key[1:].replace("_", " ") + ":"


def _plain(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, dict):
        return ", ".join(f"{key} {_plain(item)}" for key, item in value.items())
    return "; ".join(map(_plain, value)) or "none" if isinstance(value, list) else str(value)


def _size(width: float, height: float) -> str:
    millimetres = " x ".join(f"{side * _MILLIMETRES_PER_POINT:.0f}" for side in (width, height))
    return f"{width:g} x {height:g} pt, {millimetres} mm"


def _pages(run: Mapping[str, Any]) -> str:
    return f"page {run['first']}" if run["first"] == run["last"] else f"pages {run['first']}-{run['last']}"


def _count(bookmarks: Sequence[Mapping[str, Any]]) -> int:
    return sum(1 + _count(bookmark["children"]) for bookmark in bookmarks)
