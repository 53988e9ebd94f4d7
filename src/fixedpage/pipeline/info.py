"""What `info` says about a document, as JSON values."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

from fixedpage.model import Bookmark, Destination, Document, NamedDestination, PrintSettings, Properties


def describe(document: Document) -> dict[str, Any]:
    indices = range(document.page_count)
    sizes = [[round(side, 2) for side in document.page_size(index)] for index in indices]
    job = document.print_settings()
    return {
        "format": document.format,
        "pages": document.page_count,
        "page_sizes": _runs([{"width": width, "height": height} for width, height in sizes]),
        "properties": _properties(document.properties),
        "outline": _outline(document.outline, document),
        "tagged": bool(document.structure),
        "print_settings": {
            "job": _settings(job),
            "pages": _runs([_settings(document.print_settings(index)) for index in indices]),
        },
        **document.facts(),
    }


def _runs(entries: Sequence[dict[str, Any]]) -> list[dict[str, Any]]:
    """One entry for each run of pages that are alike, without those that say nothing."""
    runs = []
    for entry, run in groupby(enumerate(entries, 1), lambda pair: pair[1]):
        numbers = [number for number, _ in run]
        if entry:
            runs.append({"first": numbers[0], "last": numbers[-1], **entry})
    return runs


def _properties(properties: Properties) -> dict[str, str]:
    fields = {name: value for name, value in properties._asdict().items() if name not in ("other", "xmp")}
    texts = {
        name: value if isinstance(value, str) else value.isoformat()
        for name, value in fields.items()
        if value
    }
    return texts | {
        name: value for name, value in (properties.other or {}).items() if value and name not in fields
    }


def _outline(bookmarks: Sequence[Bookmark], document: Document) -> list[dict[str, Any]]:
    entries = []
    for title, target, children, *_ in bookmarks:
        if isinstance(target, NamedDestination):
            target = document.destinations.get(target.name)
        page = target.page + 1 if isinstance(target, Destination) else None
        entries.append({"title": title, "page": page, "children": _outline(children, document)})
    return entries


def _settings(settings: PrintSettings) -> dict[str, Any]:
    stated = {
        "media_size": settings.media_size and [round(side, 2) for side in settings.media_size],
        "orientation": settings.orientation,
        "scaling": settings.scaling,
        "pages_per_sheet": settings.pages_per_sheet if settings.pages_per_sheet > 1 else None,
        "duplex": settings.duplex,
        "copies": settings.copies,
        "features": dict(settings.features or {}),
    }
    return {name: value for name, value in stated.items() if value}
