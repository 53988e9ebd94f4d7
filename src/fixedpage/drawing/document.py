"""`Drawing`: a document that is made page by page."""

from __future__ import annotations

import re
from datetime import datetime
from typing import Unpack

from fixedpage import model
from fixedpage.api.document import Document
from fixedpage.api.report import Report
from fixedpage.drawing import arguments
from fixedpage.drawing.canvas import Canvas
from fixedpage.drawing.navigation import Navigation
from fixedpage.errors import Log, UsageError
from fixedpage.imposition.paper import paper_size
from fixedpage.limits import DEFAULT_LIMITS
from fixedpage.model.document import LoadedDocument
from fixedpage.pipeline.atomic_output import Target
from fixedpage.pipeline.options import WriteOptions
from fixedpage.pipeline.reading import OpenDocument

_LARGEST_SIDE = 1_000_000


class Drawing:
    """A new document with these properties. `language` is a tag such as "en-GB"."""

    def __init__(
        self,
        *,
        title: str | None = None,
        author: str | None = None,
        subject: str | None = None,
        keywords: str | None = None,
        language: str | None = None,
        created: datetime | None = None,
    ) -> None:
        texts = {
            "title": title,
            "author": author,
            "subject": subject,
            "keywords": keywords,
            "language": language,
        }
        for name, text in texts.items():
            if text is not None:
                arguments.string(name, text)
        if language is not None and not re.fullmatch(r"[a-zA-Z]{2,8}(-[a-zA-Z0-9]{1,8})*", language):
            raise arguments.refusal("language", 'a tag such as "en" or "de-CH"', language)
        if not isinstance(created, datetime | None):
            raise arguments.refusal("created", "a datetime", created)
        self._properties = model.Properties(
            title, author, subject, keywords, language=language, created=created
        )
        self._pages: list[model.Page] = []
        self._navigation = Navigation()
        self._log = Log()

    def add_page(self, size: str | tuple[float, float] = "A4", *, landscape: bool = False) -> Canvas:
        """`size` is a paper such as "A4", "Letter" or "100x150mm", or a width and height in points."""
        sides = paper_size(size) if isinstance(size, str) else arguments.point("size", size)
        width, height = (arguments.number("A side of the page", side, 1, _LARGEST_SIDE) for side in sides)
        if landscape:
            width, height = max(width, height), min(width, height)
        page = model.Page(width, height, language=self._properties.language)
        self._pages.append(page)
        return Canvas(page, len(self._pages) - 1, self._navigation, self._log)

    def save(self, target: Target, **options: Unpack[WriteOptions]) -> Report:
        """Write what has been drawn so far in any format, with the options of `Document.save`."""
        if not self._pages:
            raise UsageError("The drawing has no pages. Add one with add_page.")
        self._navigation.require_anchors()
        document = LoadedDocument(self._pages)
        document.properties = self._properties
        document.outline, document.destinations = self._navigation.outline, self._navigation.anchors
        return Document._of(OpenDocument(document), self._log, DEFAULT_LIMITS).save(target, **options)

    def __repr__(self) -> str:
        return f"<fixedpage.Drawing: {len(self._pages)} pages>"
