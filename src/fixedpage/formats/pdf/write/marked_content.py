"""Marked content: what ties a drawing to its layers and to the structure tree (ISO 32000-1 §14.6, §14.7)."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from fixedpage.formats.pdf.write import syntax
from fixedpage.formats.pdf.write.content_stream import ContentStream
from fixedpage.formats.pdf.write.languages import language_tag
from fixedpage.memo import Memo
from fixedpage.model import Group, Name, Semantics

Mark = tuple[str | int, ...]
"""The structure elements that a piece of content lies in, outermost first. It is empty for an artifact.

The first may be a name, which stands for the element that refers to that name. A number is the index of
one of the page's `Addition`s.
"""


@dataclass(slots=True)
class MarkedGroup(Group):
    """Nodes that are one marked-content sequence. None of them holds another."""

    mark: Mark = ()
    tag: str = "/Artifact"


class MarkedStream(NamedTuple):
    number: int
    """Its key in the parent tree."""
    form_key: str | None
    """The object that holds the stream, unless that is the page."""
    marks: list[Mark]
    """What each marked-content identifier stands for."""


class MarkedStreams(NamedTuple):
    """The streams of one page that hold tagged content."""

    found: list[MarkedStream]
    numbers: Iterator[int]
    """Keys in the parent tree that no other page can take."""


def _language_span(language: str | None) -> str | None:
    tag = language_tag(language)
    return tag and f"/Span <</Lang {syntax.string(tag.encode())}>>BDC"


language_spans = Memo(_language_span, most=256)
"""What `begin_marked_content` emits for a group that has only a language."""


def begin_marked_content(content: ContentStream, semantics: Semantics, *, is_point: bool) -> int:
    """Mark a group's layer, language and descriptions. Gives the number of sequences left open."""
    purpose = content.file.purpose
    if not purpose.keeps_meaning:
        return 0
    tags: list[tuple[str, object]] = []
    if semantics.layer and not purpose.follows_standard:
        layer = semantics.layer
        tags.append(("OC", content.file.objects.add(layer) if isinstance(layer, dict) else layer))
    if semantics.marked:
        tags.append(semantics.marked)
    language = language_tag(semantics.language)
    if language or semantics.actual_text is not None or semantics.alt:
        tags.append(("Span", {"Lang": language, "ActualText": semantics.actual_text, "Alt": semantics.alt}))
    plain, with_properties = ("MP", "DP") if is_point else ("BMC", "BDC")
    for tag, properties in tags:
        operator = content.properties(properties) + with_properties if properties else plain
        content.emit(f"{content.file.objects.encode(Name(tag))} {operator}")
    return 0 if is_point else len(tags)
