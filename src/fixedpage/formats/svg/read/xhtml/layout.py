"""The sizes of boxes, and blocks that lie one below the other (CSS 2.1 §9.4.1, §10)."""

from fixedpage.formats.svg.read.base_reader import Reader
from fixedpage.formats.svg.read.xhtml import flex, tables
from fixedpage.formats.svg.read.xhtml.boxes import Box, Paragraph, Picture, Widths, distance
from fixedpage.formats.svg.read.xhtml.fragments import Fragment, Placed, framed, joined
from fixedpage.formats.svg.read.xhtml.paragraphs import lay_out_paragraph, paragraph_widths
from fixedpage.geometry import Rect

_MARKER_GAP = 0.4  # em


class Layout:
    """Lays out the boxes of one foreignObject, each once. It is the `Layouter` of the other modules."""

    def __init__(self, reader: Reader) -> None:
        self.reader = reader
        self._content_widths: dict[Box, Widths] = {}
        self._tables: dict[Box, tables.Table] = {}

    def widths(self, box: Box) -> Widths:
        least, most = self._natural_widths(box)
        if (given := box.size("width", None)) is not None:
            least = most = max(given, least) if box.display.startswith("table") else given
        return Widths(*(self._bounded(box, width, None) + box.margin.across for width in (least, most)))

    def width_in(self, box: Box, available: float, *, shrinks: bool) -> float:
        width, keyword = box.size("width", available), box.state.style["width"]
        room = max(available - box.margin.across, box.inset.across)
        if keyword in ("min-content", "max-content"):
            width = self._natural_widths(box)[keyword == "max-content"]
        elif width is None and (shrinks or box.picture or box.display == "table" or keyword == "fit-content"):
            width = self._natural_widths(box).fitted(room)
        return self._bounded(box, room if width is None else width, available)

    def _bounded(self, box: Box, width: float, available: float | None) -> float:
        """Nothing makes a table narrower than its content."""
        width = box.bounded("width", width, available)
        return max(width, self._natural_widths(box).least) if box.display.startswith("table") else width

    def _natural_widths(self, box: Box) -> Widths:
        """Of the border box, by its content alone."""
        if box not in self._content_widths:
            self._content_widths[box] = self._measure(box)
        return Widths(*(width + box.inset.across for width in self._content_widths[box]))

    def _measure(self, box: Box) -> Widths:
        if picture := box.picture:
            height = box.size("height", None)
            width = (
                picture.width
                if height is None
                else (height - box.inset.down) * picture.width / picture.height
            )
            return Widths(width, width)
        if box.display == "flex":
            return flex.flex_widths(self, box)
        if box.display == "table":
            return self._table(box).widths()
        found = [Widths(0.0, 0.0)]
        for child in self._flow(box):
            found.append(
                paragraph_widths(self, child) if isinstance(child, Paragraph) else self.widths(child)
            )
        return Widths(max(each.least for each in found), max(each.most for each in found))

    def _table(self, box: Box) -> tables.Table:
        if box not in self._tables:
            self._tables[box] = tables.Table(self, box)
        return self._tables[box]

    def _flow(self, box: Box) -> list[Box | Paragraph]:
        box.children = tables.wrapped(box, box.children, tables.PARTS, "table", others=False)
        return [child for child in box.children if isinstance(child, Paragraph) or not child.is_out_of_flow]

    def height_of(self, box: Box, content: Fragment, outer_height: float | None) -> float:
        natural, given = content.height + box.inset.down, box.size("height", outer_height)
        if box.display.startswith("table"):
            return max(natural, given or 0.0)
        return box.bounded("height", natural if given is None else given, outer_height)

    def content(self, box: Box, width: float, outer_height: float | None) -> Fragment:
        width = max(width - box.inset.across, 0.0)
        if (height := box.size("height", outer_height)) is not None:
            height = box.bounded("height", height, outer_height) - box.inset.down
        if box.picture:
            return _picture(box.picture, width, height)
        if box.display == "table":
            return self._table(box).lay_out(width, height)
        if box.display == "flex":
            flow = flex.lay_out_flex(self, box, width, height)
        else:
            flow = self.blocks(box, width, height)
        parts = [Placed(flow, 0.0, 0.0)]
        if box.marker:
            marker_width = paragraph_widths(self, box.marker).most
            marker = lay_out_paragraph(self, box.marker, marker_width, None)
            parts.insert(0, Placed(marker, -marker_width - _MARKER_GAP * box.state.font_size, 0.0))
        parts += self.positioned(box, width, flow.height if height is None else height)
        return flow._replace(paint=joined(parts, flow.height).paint)

    def blocks(self, box: Box, width: float, height: float | None) -> Fragment:
        """Margins that touch collapse into one (§8.3.1)."""
        is_open = (
            box.state.style["display"] in ("block", "list-item") and box.state.style["overflow"] == "visible"
        )
        is_open = is_open and box.is_in_block
        parts: list[Placed] = []
        depth = pending = above = 0.0
        for child in self._flow(box):
            if isinstance(child, Paragraph):
                fragment, x = lay_out_paragraph(self, child, width, height), 0.0
            else:
                fragment, x = self._block(child, width, height)
            pending = _collapsed(pending, fragment.margins[0])
            if is_open and not depth and not box.inset.top:
                above, pending = _collapsed(above, pending), 0.0
            parts.append(Placed(fragment, x, depth + pending))
            if fragment.height:
                depth, pending = depth + pending + fragment.height, 0.0
            pending = _collapsed(pending, fragment.margins[1])
        if is_open and not box.inset.bottom and height is None:
            return joined(parts, depth)._replace(margins=(above, pending))
        return joined(parts, depth + pending)._replace(margins=(above, 0.0))

    def _block(self, box: Box, available: float, outer_height: float | None) -> tuple[Fragment, float]:
        """A box in the flow, and how far it lies from the left."""
        box.is_in_block = True
        width = self.width_in(box, available, shrinks=False)
        content = self.content(box, width, outer_height)
        fragment = framed(self.reader, box, content, width, self.height_of(box, content, outer_height))
        margins = (
            _collapsed(box.margin.top, content.margins[0]),
            _collapsed(box.margin.bottom, content.margins[1]),
        )
        x, style = box.margin.left, box.state.style
        if style["margin-left"] is None:  # auto
            x = max(available - width - box.margin.right, 0.0) / (2 if style["margin-right"] is None else 1)
        return fragment._replace(margins=margins), x

    def positioned(self, parent: Box, width: float, height: float) -> list[Placed]:
        """The children with an absolute position. It is taken from the parent, whatever the parent's own."""
        parts, inset = [], parent.inset
        width, height = width + inset.across, height + inset.down
        for box in parent.children:
            if isinstance(box, Paragraph) or not box.is_out_of_flow:
                continue
            left, right = (distance(box.state, side, width) for side in ("left", "right"))
            top, bottom = (distance(box.state, side, height) for side in ("top", "bottom"))
            room = width - (left or 0.0) - (right or 0.0)
            own_width = self.width_in(box, room, shrinks=left is None or right is None)
            content = self.content(box, own_width, height)
            own_height = self.height_of(box, content, height)
            x = _offset(left, right, width - own_width - box.margin.across, inset.left) + box.margin.left
            y = _offset(top, bottom, height - own_height - box.margin.down, inset.top) + box.margin.top
            parts.append(Placed(framed(self.reader, box, content, own_width, own_height), x, y))
        return parts


def _offset(start: float | None, end: float | None, spare: float, inset: float) -> float:
    """From the content edge of the parent, given the distances from its outer edges."""
    if start is not None:
        return start - inset
    return 0.0 if end is None else spare - end - inset


def _collapsed(first: float, second: float) -> float:
    return max(first, second, 0.0) + min(first, second, 0.0)


def _picture(picture: Picture, width: float, height: float | None) -> Fragment:
    size = width, width * picture.height / picture.width if height is None else height
    return Fragment(size[1], lambda x, y: picture.draw(Rect.sized(x, y, *size)) if min(size) > 0 else [])
