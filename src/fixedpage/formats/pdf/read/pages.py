"""Pages, and the forms that annotations and other extras refer to (ISO 32000-1 §7.7.3, §14.11.2)."""

from fixedpage.errors import InputError
from fixedpage.formats.pdf.read.graphics_state import FLIP, State
from fixedpage.formats.pdf.read.nested_streams import NestedStreams, form_bounds, group_space
from fixedpage.formats.pdf.read.operators import interpret
from fixedpage.formats.pdf.read.page_boxes import boxed_page, read_frame
from fixedpage.formats.pdf.read.resources import Resources, SharedResources
from fixedpage.model import Group, Page
from fixedpage.model.typed_values import (
    as_flag,
    as_matrix,
    one_or_many,
    require_stream,
)
from fixedpage.model.values import Dictionary, Form, Ref, Stream, as_dictionary

PAGE_KEYS = frozenset(
    [
        "Type",
        "Parent",
        "Contents",
        "Resources",
        "MediaBox",
        "CropBox",
        "BleedBox",
        "TrimBox",
        "ArtBox",
        "Rotate",
        "UserUnit",
        "Group",
    ]
)
"""The entries of a page that are no extras."""


def read_page(library: SharedResources, entries: Dictionary) -> Page:
    """The page, still without its links and extras."""
    frame = read_frame(entries)
    page = boxed_page(frame, entries)
    resources = Resources(library, entries.get("Resources"))
    state = State(frame.to_page, frame.media_box.transformed(frame.to_page))
    children = interpret(_contents(library, entries), resources, state).children
    group = as_dictionary(entries.get("Group"))
    if as_flag(group.get("K")):
        children = [Group(children, knockout=True, isolated=as_flag(group.get("I")))]
    page.children, page.space = children, group_space(resources, group)
    return page


def _contents(library: SharedResources, entries: Dictionary) -> bytes:
    pieces = []
    if "Contents" not in entries and library.pdf.is_rebuilt:
        library.pdf.damage("The page is empty, and its content may have been lost with the rest of the file.")
    for item in one_or_many(entries.get("Contents")):
        try:
            pieces.append(library.content(require_stream(item, "A content stream")))
        except InputError as error:
            library.pdf.damage(error)
    return b"\n".join(pieces)


def read_form(library: SharedResources, ref: Ref, stream: Stream) -> Form:
    """An appearance may rely on the default resources of the document's form."""
    library.restart()
    resources = Resources(library, as_dictionary(library.pdf.catalog.get("AcroForm")).get("DR"))
    bounds = form_bounds(stream.entries)
    drawing = NestedStreams(resources, interpret).form(ref, stream, State(FLIP, bounds))
    children = [Group(drawing.children, FLIP)] if drawing.children else []
    return Form(children, bounds.transformed(FLIP), as_matrix(stream.entries.get("Matrix")))
