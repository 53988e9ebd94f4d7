"""Destinations. Their heights are flipped by that of the page that they lead to."""

from fixedpage.containers.xml import Element
from fixedpage.formats.mars.table.binding_shorthand import number, required, string
from fixedpage.formats.mars.table.bindings import Adapted, Child, OneOf, Reference
from fixedpage.formats.mars.table.protocols import Binding, MarsInput, MarsOutput
from fixedpage.formats.mars.table.scalars import is_number, spell_number
from fixedpage.model import Name, PageRef, Value
from fixedpage.model.values import as_list, direct

_PAGE_REFERENCE = Reference("Page_ref")
_PAGE = OneOf(_PAGE_REFERENCE, number("PageNum"))
_HEIGHTS = ("Top", "Bottom")
_VIEWS = {
    "XYZ": ("Left", "Top", "Zoom"),
    "Fit": (),
    "FitH": ("Top",),
    "FitV": ("Left",),
    "FitR": ("Left", "Bottom", "Right", "Top"),
    "FitB": (),
    "FitBH": ("Top",),
    "FitBV": ("Left",),
}


class View(Binding):
    def __init__(self, tag: str, *, names_page: bool) -> None:
        self.tag, self.names = tag, _VIEWS[tag]
        sides = [required(number(name)) for name in self.names if tag == "FitR"]
        self.parts = (*sides, required(_PAGE) if names_page else _PAGE)
        """What `validate` looks for."""
        self.attributes = (*self.names, "Page_ref", "PageNum")

    def fits(self, value: Value) -> bool:
        items = list(map(direct, as_list(value)))
        return len(items) > 1 and isinstance(items[0], PageRef | int) and items[1] == self.tag

    def write(self, value: Value, element: Element, output: MarsOutput) -> None:
        page, _, *rest = map(direct, as_list(value))
        given = {name: item for name, item in zip(self.names, rest, strict=False) if is_number(item)}
        element.attrib.update({name: spell_number(item) for name, item in given.items()})
        _PAGE.write(page, element, output)

        def flip(height: float) -> None:
            element.attrib.update(
                {name: spell_number(height - given[name]) for name in _HEIGHTS if name in given}
            )

        if isinstance(page, PageRef):
            output.when_pages_are_known(page.page, flip)

    def read(self, element: Element, input: MarsInput) -> Value:
        page = _PAGE.read(element, input)
        if page is None and "Page_ref" not in element.attrib and input.page is not None:
            page = PageRef(input.page)
        if not isinstance(page, PageRef | int):
            return None
        view: list[Value] = [page, Name(self.tag)]
        for name in self.names:
            item = number(name).read(element, input)
            if name in _HEIGHTS and is_number(item) and isinstance(page, PageRef):
                item = round(input.page_height(page.page) - item, 7)
            view.append(item)
        return view


def _name_as_string(value: Value) -> Value:
    """Mars has one kind of named destination, which becomes the name tree again (§3.12)."""
    name = direct(value)
    return str(name) if isinstance(name, Name) else value


VIEW = Child({tag: View(tag, names_page=True) for tag in _VIEWS})
OWN_VIEW = Child({tag: View(tag, names_page=False) for tag in _VIEWS})
"""In the file of a page's own destinations (§6.4)."""
DESTINATION = OneOf(VIEW, Adapted(string("Name"), _name_as_string, direct))
