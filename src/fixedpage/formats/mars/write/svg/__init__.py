"""Pages and forms as files in the Fast Static Subset of SVG (§7)."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from fixedpage.containers.xml import DECLARATION
from fixedpage.formats.dropped_features import note_unknown_glyphs
from fixedpage.formats.mars import names
from fixedpage.formats.mars.coordinates import flip, page_height
from fixedpage.formats.mars.table.scalars import spell_number
from fixedpage.formats.mars.write.extras import Extras
from fixedpage.formats.mars.write.package import Package
from fixedpage.formats.mars.write.svg.fonts import Faces
from fixedpage.formats.mars.write.svg.images import Images
from fixedpage.formats.mars.write.svg.painter import MarsPainter
from fixedpage.formats.svg.names import SVG_NAMESPACE, XLINK_NAMESPACE
from fixedpage.formats.svg.write.markup import Attributes, numbers, start_tag
from fixedpage.geometry import IDENTITY, Matrix, Rect
from fixedpage.lower.flatten import flatten
from fixedpage.model import Form, Group, Node, Page, PageFrame
from fixedpage.model.traversal import groups

_NAMESPACES: Attributes = {
    "xmlns": SVG_NAMESPACE,
    "xmlns:xlink": XLINK_NAMESPACE,
    "xmlns:pdf": names.NAMESPACE,
    "xmlns:fp": names.OWN_NAMESPACE,
}
_EXPONENT = re.compile(r"[\d.]+e[-+]\d+")
_EXPONENT_END = re.compile(r"e[-+]\d")
"""Much quicker to search for."""
_GEOMETRY = re.compile(
    r" (?:d|[cfd]?[xy][12]?|r|width|height|font-size|viewBox|fill|"
    r'stroke[a-z-]*|[a-z-]*(?:opacity|[tT]ransform)|offset)="[^"]*"'
)
_DEEPEST_INDENT = 24


class SvgWriter:
    """Draws all the SVG files of a package, which share their fonts and images."""

    def __init__(self, package: Package, *, is_editable: bool) -> None:
        self._package = package
        self._extras = Extras(package)
        self.faces = Faces(package, self._extras, is_editable=is_editable)
        self._images = Images(package, self._extras)
        package.draw = self._form

    def page(
        self, page: Page, frame: PageFrame, name: str, roles: Mapping[str, str]
    ) -> tuple[bytes, dict[str, list[str]]]:
        """The file, and the ids that the groups with the names in `roles` got."""
        painter = MarsPainter(self._package, name, self.faces, self._images, self._extras, roles)
        note_unknown_glyphs(page, self._package.context.log)
        if any(map(painter.unsupported, groups(page.children))):
            page = flatten(page, self._package.context, painter.unsupported)
        to_svg = flip(page_height(frame))
        attributes: Attributes = {"xml:lang": page.language}
        if page.space:
            attributes["pdf:PageTransparencyGroupBlendColorspace"] = painter.resources.space(page.space)
        box = frame.crop_box.transformed(to_svg)
        return _file(painter, page.children, frame.from_page, to_svg, box, attributes), painter.marks.ids

    def _form(self, form: Form, folder: str) -> bytes:
        painter = MarsPainter(self._package, f"{folder}/form.svg", self.faces, self._images, self._extras, {})
        to_svg = flip(form.bbox.y1)
        return _file(painter, form.children, IDENTITY, to_svg, form.bbox.transformed(to_svg), {})


def frame_of(page: Page) -> PageFrame:
    if page.frame:
        return page.frame
    frame = PageFrame(page.rect, page.rect)
    return frame._replace(
        media_box=page.rect.union(page.bleed_box and page.bleed_box.transformed(frame.from_page))
    )


def _file(
    painter: MarsPainter, nodes: Sequence[Node], to_pdf: Matrix, to_svg: Matrix, box: Rect, more: Attributes
) -> bytes:
    matrix = to_pdf.then(to_svg)
    if len(nodes) == 1 and isinstance(only := nodes[0], Group) and only.transform:
        root = replace(only, transform=only.transform.then(matrix))
    else:
        root = Group(nodes, matrix)
    content = painter.whole(root, to_svg)  # A flip is its own inverse.
    attributes: Attributes = {
        **_NAMESPACES,
        "xml:space": "preserve",
        "width": box.width,
        "height": box.height,
    }
    if box.x0 or box.y0:
        attributes["viewBox"] = numbers((box.x0, box.y0, box.width, box.height))  # Appendix C
    definitions = "\n".join(["<defs>", *painter.definitions, "</defs>\n"]) if painter.definitions else ""
    markup = f"{start_tag('svg', attributes | more | painter.uses)}\n{definitions}{content}</svg>"
    # Table 12 forbids exponents. No text has a quotation mark that is not escaped.
    if _EXPONENT_END.search(markup):
        markup = _GEOMETRY.sub(
            lambda found: _EXPONENT.sub(lambda n: spell_number(float(n[0])), found[0]), markup
        )
    return (DECLARATION + _indented(markup)).encode()


def _indented(markup: str) -> str:
    """Each line is a start tag, an end tag or whole elements."""
    lines, depth = [], 0
    for line in filter(None, markup.split("\n")):
        depth -= line.startswith("</")
        lines.append(" " * min(depth, _DEEPEST_INDENT) + line)
        depth += not line.endswith("/>") and "</" not in line
    return "\n".join(lines) + "\n"
