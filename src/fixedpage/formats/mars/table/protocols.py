"""What a binding does, and what it needs of the package that is being written or read."""

from __future__ import annotations

from collections.abc import Callable
from typing import Literal, Protocol

from fixedpage.containers.xml import Element
from fixedpage.formats.mars.names import Version
from fixedpage.geometry import Rect
from fixedpage.limits import Limits
from fixedpage.model import Form, Node, PageRef, Ref, Value

Severity = Literal["error", "warning"]


class Binding:
    """How one PDF value lies in an element, which other values may share."""

    attributes: tuple[str, ...] = ()
    """The attributes that it reads itself, rather than through the bindings inside it."""
    if_missing: Severity | None = None
    """What `validate` says if a record lacks this entry, or a list all its items."""

    def fits(self, value: Value) -> bool:
        raise NotImplementedError

    def write(self, value: Value, element: Element, output: MarsOutput) -> None:
        """Put in a value that fits."""
        raise NotImplementedError

    def read(self, element: Element, input: MarsInput) -> Value:
        """None if the element has no such value."""
        raise NotImplementedError

    def defines(self, value: Value) -> bool:
        """Whether the element becomes the value's own, so that references can lead to it."""
        return False


class MarsOutput(Protocol):
    """The package that is being written, at one of its XML files."""

    version: Version
    height: float
    """The height by which coordinates in this file are flipped."""
    any_stream: Binding
    """For a stream in extension data. It may be a form, which in turn may hold extension data."""

    def place(self, value: Value, element: Element, binding: Binding) -> None:
        """Fill a new element, so that references to the value will lead to it."""

    def refer(self, target: Ref | PageRef, element: Element, attribute: str) -> None: ...
    def refer_or(self, target: Ref, element: Element, fill: Callable[[MarsOutput, Element], None]) -> None:
        """Refer to an object if the table gives it a place of its own, and else fill the element with it."""

    def when_pages_are_known(self, page: int, finish: Callable[[float], None]) -> None:
        """Call `finish` with the height of a page."""

    def store(self, data: bytes, name: str, metadata: Value = None) -> str: ...
    def store_font(self, data: bytes) -> str: ...

    def store_form(self, form: Form, metadata: Value) -> str: ...
    def store_xml(self, value: Value, name: str, root: str, binding: Binding) -> str: ...


class MarsInput(Protocol):
    """The package that is being read, at one of its XML files."""

    limits: Limits
    page: int | None
    """The page to which this file belongs."""
    any_stream: Binding
    """As in `MarsOutput`."""

    @property
    def height(self) -> float: ...

    def value(self, element: Element, binding: Binding) -> Value:
        """What an element holds or refers to; a `Ref` if others can refer to it."""

    def reference(self, element: Element, uri: str) -> Value: ...
    def page_height(self, page: int) -> float: ...
    def lazily(self, element: Element, load: Callable[[str], Value]) -> Value:
        """A `Ref` to what `load` makes of the file that the element's `src` names."""

    def data(self, name: str) -> bytes: ...
    def font(self, name: str) -> bytes: ...

    def metadata(self, name: str) -> Value: ...
    def drawing(self, name: str, box: Rect) -> list[Node]: ...
    def inline_drawing(self, element: Element, load: Callable[[list[Node]], Value], box: Rect) -> Value:
        """A `Ref` to what `load` makes of the SVG inside an element."""

    def file(self, element: Element, binding: Binding) -> Value:
        """What the XML file that the element's `src` names holds."""

    def damage(self, element: Element, message: str, rule: str) -> None: ...
    def note(self, element: Element, message: str, rule: str) -> None: ...
