"""The rules of a file's style sheets, as `style_sheet_loading` gathers them."""

from collections.abc import Callable, Mapping, MutableMapping, Sequence
from typing import NamedTuple, Protocol

from fixedpage.containers.xml import Element
from fixedpage.formats.svg.read.declarations import Declarations


class AtRule(NamedTuple):
    descriptors: Mapping[str, str]
    base: str
    """The name of the file that holds the rule."""


class StyleSheets(NamedTuple):
    declarations: MutableMapping[Element, Declarations]
    """For each element that a rule matches."""
    font_faces: Sequence[AtRule] = ()
    color_profiles: Sequence[AtRule] = ()
    match_inside: Callable[[Element], dict[Element, Declarations]] | None = None
    """Gives the same for a page whose content was added later."""


class StyledFile(Protocol):
    """The part of `SvgFile` that finds and loads style sheets."""

    name: str

    def warn(self, message: str) -> None: ...
    def load(self, reference: str, base: str | None = None) -> bytes: ...
    def resolve(self, reference: str, base: str | None = None) -> str: ...
