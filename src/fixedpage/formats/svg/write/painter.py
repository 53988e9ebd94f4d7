"""`Painter`: model nodes as SVG markup. The package docstring says how to extend it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache

from fixedpage.annotations.on_page import with_appearances
from fixedpage.color import Color
from fixedpage.errors import InputError
from fixedpage.fonts import Font
from fixedpage.formats import dropped_features
from fixedpage.formats.svg.write import blending, gradients, masks, patterns, seams, text
from fixedpage.formats.svg.write.markup import (
    Attributes,
    data_uri,
    element,
    opacity,
    path_data,
    rectangle,
    transform,
)
from fixedpage.formats.svg.write.paint import ANYWHERE, CAPS, JOINS, PaintWriter
from fixedpage.geometry import Geometry, Matrix, Rect
from fixedpage.images import Bitmap
from fixedpage.lower.display_list import blends, sees_backdrop
from fixedpage.lower.flatten import flatten
from fixedpage.lower.output_intent import with_output_intent
from fixedpage.lower.stroke import plain_stroke
from fixedpage.model import (
    Dictionary,
    FunctionShading,
    Glyphs,
    Gradient,
    Group,
    Image,
    LinearGradient,
    Mask,
    MeshShading,
    Node,
    Page,
    Paint,
    Path,
    RadialGradient,
    Stroke,
    Tile,
    WriteContext,
)
from fixedpage.model.traversal import bounds, groups, paints

_WORTH_REUSING = 150
"""The length of path data."""


class Painter(PaintWriter):
    """Writes what browsers and drawing programs agree on: SVG 1.1, with the blend modes of CSS."""

    def __init__(self, context: WriteContext, catalog: Dictionary | None = None) -> None:
        super().__init__(context)
        self.catalog = catalog or {}
        """The document's extras, which say how its annotations and device colours look."""
        self._drawn: set[str] = set()
        self._shared_count = 0
        self._glyph_names: dict[str, dict[int, str]] = {}
        self._image_names: dict[str, str] = {}

    def page(self, page: Page, prefix: str = "d") -> str:
        """The content of a page, in page space. `definitions` starts afresh."""
        return self.drawing(self.prepared(page).children, prefix)

    def drawing(self, nodes: Iterable[Node], prefix: str) -> str:
        """The same for nodes that are prepared already."""
        self.begin(prefix)
        self._drawn = set()
        return self.nodes(nodes)

    def prepared(self, page: Page) -> Page:
        """The page with only such nodes as can be written."""
        page = self.flattened(page)
        if all(group.blend == "Normal" for group in groups(page.children)):
            return replace(page, children=seams.sealed(page.children))
        children = seams.sealed(blending.lifted(page.children))
        # Not every viewer keeps the paper out of blending by itself.
        return replace(
            page, children=[Group(children, isolated=True)] if any(map(blends, children)) else children
        )

    def flattened(self, page: Page) -> Page:
        """What is seen of the page, with images in place of what `unsupported` names."""
        page = with_output_intent(with_appearances(page, self.catalog), self.catalog, self.context)
        dropped_features.warn_of_all(page, self.context.log)
        dropped_features.note_unknown_glyphs(page, self.context.log)
        return flatten(replace(page, children=blending.shown(page.children)), self.context, self.unsupported)

    def unsupported(self, node: Node) -> str | None:
        """The feature of this node itself for which it must become an image, if it has one."""
        if not isinstance(node, Group):
            if _is_in_one_color(node):
                return None
            return next(filter(None, map(_unsupported_paint, paints(node))), None)
        if node.knockout and len(node.children) > 1:
            return "a knockout group"
        if node.mask and node.mask.transfer:
            return "a mask with a transfer function"
        if node.compositing != "sRGB":
            return f"compositing in {node.compositing}"
        if sees_backdrop(node):
            return "a blend mode inside a group that is not isolated"
        return None

    def share(self, name: str, markup: str) -> None:
        """Keep a glyph or an image. It is given once, however many pages this painter writes."""
        self.definitions.append(markup)

    def shared_name(self, letter: str, key: str) -> str:
        """The id of what is about to be shared. `letter` is for its kind, and `key` for its content."""
        self._shared_count += 1
        return f"{letter}{self._shared_count}"

    def nodes(self, nodes: Iterable[Node]) -> str:
        return "".join([self.node(node) for node in nodes])

    def node(self, node: Node) -> str:
        try:
            if isinstance(node, Group):
                return self.group(node)
            if isinstance(node, Image):
                return self.image(node)
            if not _is_in_one_color(node) and not all(map(self.is_direct, paints(node))):
                return self.nodes(_taken_apart(node)) if node.fill and node.stroke else self._indirect(node)
            return self.path(node) if isinstance(node, Path) else self.glyphs(node)
        except InputError as error:
            self.context.log.damage(str(error))
        except OverflowError:
            self.context.log.damage("A shape was left out, since its coordinates are too large to work with.")
        return ""

    # Groups

    def group(self, group: Group) -> str:
        if group.transform and not group.transform.determinant:
            return ""
        with self.within(group.transform):
            content = self.nodes(group.children)
            attributes = self.group_attributes(group) if content else {}
        if all(value is None for value in attributes.values()):
            return content
        return element("g", attributes, content) + "\n"

    def group_attributes(self, group: Group) -> Attributes:
        """Called in the group's inner space."""
        attributes: Attributes = {"transform": transform(group.transform), "opacity": opacity(group.opacity)}
        if group.clip:
            attributes["clip-path"] = f"url(#{self.clip(group.clip)})"
        if group.mask and (area := bounds(group.children)):
            attributes["mask"] = f"url(#{self.mask(group.mask, area)})"
        if group.aliased:
            attributes["shape-rendering"] = "crispEdges"
        if semantics := group.semantics:
            attributes["xml:lang"] = semantics.language
            if semantics.alt:
                attributes |= {"role": "img", "aria-label": semantics.alt}
        return attributes | self.style(blending.declarations(group))

    def clip(self, geometry: Geometry) -> str:
        """Define a clipping path, and give its id."""
        rule = "evenodd" if geometry.even_odd else None
        return self.define("clipPath", {}, element("path", {"d": path_data(geometry), "clip-rule": rule}))

    def mask(self, mask: Mask, area: Rect) -> str:
        """Define a mask that covers `area`, and give its id."""
        area = area.padded(2 / (self.matrix.stretch or 1))
        content = self.nodes(masks.as_luminance(mask, area))
        return self.define("mask", {"maskUnits": "userSpaceOnUse", **rectangle(area)}, content)

    # Leaves

    def path(self, path: Path) -> str:
        stroke = path.stroke
        if not path.geometry.verbs or not (path.fill or stroke):
            return ""
        if stroke and not _is_plain(stroke):
            pieces = plain_stroke(path.geometry, stroke, self.context.limits)
            return self.nodes([Path(path.geometry, path.fill), *pieces])
        attributes = self.paint_attributes(path.fill, stroke, self.area(path))
        rule = "evenodd" if path.geometry.even_odd and path.fill else None
        data, attributes = path_data(path.geometry), {"fill-rule": rule, **attributes}
        # Some producers draw text as paths, each letter a thousand times.
        if len(data) > _WORTH_REUSING and not stroke:
            if data in self._drawn:
                return (
                    element("use", {"xlink:href": "#" + self.define("path", {"d": data}), **attributes})
                    + "\n"
                )
            self._drawn.add(data)
        return element("path", {"d": data, **attributes}) + "\n"

    def glyphs(self, run: Glyphs) -> str:
        """Outlines, since few programs load embedded fonts, under unseen text to select and search."""
        return self.outlines(run) + text.unseen(run)

    def outlines(self, run: Glyphs) -> str:
        """The look of a run, without its text."""
        if run.stroke or not isinstance(run.fill, Color):
            return self.nodes(text.as_paths(run))
        names = self._glyph_names.setdefault(run.font.key, {})
        for glyph in run.ids:
            if glyph not in names:
                names[glyph] = self._glyph(run.font, glyph)
        return text.placed_outlines(run, names, self.ink(run.fill, run.bold * text.EM))

    def _glyph(self, font: Font, glyph: int) -> str:
        """Share the outline, and give its id. That is "" if there is none."""
        data = text.spelled_glyph(font, glyph)
        if not data:
            return ""
        name = self.shared_name("g", f"{font.key}-{glyph}")
        self.share(name, f'<path id="{name}" d="{data}"/>')
        return name

    def image(self, image: Image) -> str:
        if image.stencil is not None:
            return self.node(masks.without_stencil(image, image.stencil))
        if not image.rect.width or not image.rect.height:
            return ""
        bitmap = image.bitmap
        attributes: Attributes = {}
        # Unsmoothed pixels only matter where they are large enough to see; smaller ones would alias.
        if not image.interpolate and _fitted(bitmap, image.rect).then(self.matrix).stretch > 1:
            attributes |= {"image-rendering": "optimizeSpeed", **self.style({"image-rendering": "pixelated"})}
            bitmap = _unsmoothed(bitmap)
        return self.place(bitmap, {"transform": transform(_fitted(bitmap, image.rect)), **attributes}) + "\n"

    def place(self, bitmap: Bitmap, attributes: Attributes) -> str:
        """An element with these attributes that shows the bitmap at the origin, a unit to a pixel."""
        if bitmap.key not in self._image_names:
            whole: Attributes = {
                "width": bitmap.width,
                "height": bitmap.height,
                "preserveAspectRatio": "none",
            }
            href = self.image_href(bitmap)
            self._image_names[bitmap.key] = name = self.shared_name("i", bitmap.key)
            self.share(name, element("image", {"id": name, **whole, "xlink:href": href}))
        return element("use", {"xlink:href": "#" + self._image_names[bitmap.key], **attributes})

    def image_href(self, bitmap: Bitmap) -> str:
        file = bitmap.encoded(("png", "jpeg"))
        return data_uri(file.media_type, file.data)

    # Paint that no attribute can give

    def area(self, leaf: Path | Glyphs) -> Rect:
        """The part of user space that the paint of a leaf must cover."""
        if _is_in_one_color(leaf) or all(isinstance(paint, Color) for paint in paints(leaf)):
            return ANYWHERE
        return bounds([leaf]) or ANYWHERE

    def is_direct(self, paint: Paint) -> bool:
        """Whether a fill or stroke attribute can say it. Other paint is drawn with the help of a clip."""
        if isinstance(paint, Tile):
            return paint.step is not None
        return not isinstance(paint, Gradient) or (all(paint.extend) or paint.spread != "pad")

    def _indirect(self, leaf: Path | Glyphs) -> str:
        (paint,) = paints(leaf)
        area = self.area(leaf)
        if isinstance(paint, Tile):
            return self.nodes(patterns.painted_once(leaf, paint, area))
        assert isinstance(paint, LinearGradient | RadialGradient)
        return self.nodes(gradients.unextended(leaf, paint, area))


def _fitted(bitmap: Bitmap, rect: Rect) -> Matrix:
    return Matrix.between(Rect(0, 0, bitmap.width, bitmap.height), rect)


@lru_cache(maxsize=4)
def _unsmoothed(bitmap: Bitmap) -> Bitmap:
    """PNG needs colour and alpha of one size, and would smooth the coarser to get there."""
    is_fit = not bitmap.has_alpha or bitmap.file or bitmap.planes().is_one_size
    return bitmap if is_fit else Bitmap.from_pillow(bitmap.pillow(smooth=False))


def _is_in_one_color(leaf: Path | Glyphs | Image) -> bool:
    return not isinstance(leaf, Image) and type(leaf.fill) is Color and leaf.stroke is None


def _unsupported_paint(paint: Paint) -> str | None:
    if isinstance(paint, MeshShading):
        return "a mesh shading"
    if isinstance(paint, FunctionShading):
        return "a function shading"
    if isinstance(paint, RadialGradient) and gradients.is_cone(paint):
        return "a radial gradient whose focus is outside its circle"
    return None


def _is_plain(stroke: Stroke) -> bool:
    caps = {stroke.start_cap, stroke.end_cap, stroke.dash_cap if stroke.dashes else stroke.end_cap}
    return len(caps) == 1 and stroke.start_cap in CAPS and stroke.join in JOINS


def _taken_apart(leaf: Path | Glyphs) -> list[Node]:
    """The fill and the stroke as leaves of their own."""
    geometry = leaf.geometry if isinstance(leaf, Path) else leaf.outline()
    return [replace(leaf, stroke=None), Path(geometry, stroke=leaf.stroke)]
