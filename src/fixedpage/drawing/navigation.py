"""The anchors and the outline of a drawing."""

from fixedpage.drawing import arguments
from fixedpage.errors import UsageError
from fixedpage.model import Bookmark, Destination, NamedDestination, Target, Uri


class Navigation:
    def __init__(self) -> None:
        self.anchors: dict[str, Destination] = {}
        self.outline: list[Bookmark] = []
        self._open = [self.outline]
        self._wanted: dict[str, None] = {}

    def target(self, text: str) -> Target:
        if arguments.string("target", text).startswith("#"):
            self._wanted[text[1:]] = None
            return NamedDestination(text[1:])
        if not Uri(text).is_safe:
            raise arguments.refusal("target", 'an http, https or mailto address, or "#" and an anchor', text)
        return Uri(text)

    def add_anchor(self, name: str, place: Destination) -> None:
        if not arguments.string("name", name) or name.startswith("#"):
            raise arguments.refusal("name", 'a word without the "#" that links put before it', name)
        if name in self.anchors:
            raise UsageError(
                f"There is an anchor named {name!r} already, on page {self.anchors[name].page + 1}."
            )
        self.anchors[name] = place

    def add_bookmark(self, title: str, place: Destination, level: int) -> None:
        if not isinstance(level, int) or not 1 <= level <= len(self._open):
            raise arguments.refusal(
                "level", f"from 1 to {len(self._open)}, as no level can be skipped", level
            )
        children: list[Bookmark] = []
        self._open[level - 1].append(
            Bookmark(arguments.string("title", title), place, children, is_open=True)
        )
        self._open[level:] = [children]

    def require_anchors(self) -> None:
        """A link may come before its anchor, so this can be known only at the end."""
        for name in self._wanted:
            if name not in self.anchors:
                raise UsageError(f"A link leads to '#{name}', but no page has an anchor of that name.")
