"""`MarsPainter`: SVG with the extensions that carry PDF's imaging model (§7.5)."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace

from fixedpage.color import BLACK, DEVICE_RGB, Color
from fixedpage.fonts.matching import builtin_font
from fixedpage.formats.mars.write.extras import Extras
from fixedpage.formats.mars.write.package import Package
from fixedpage.formats.mars.write.svg import text
from fixedpage.formats.mars.write.svg.fonts import Faces
from fixedpage.formats.mars.write.svg.gradients import (
    even_alpha,
    expressible,
    is_svg_gradient,
    masked,
    shading_key,
    shared_shadings,
)
from fixedpage.formats.mars.write.svg.images import Images, Picture
from fixedpage.formats.mars.write.svg.lines import lines
from fixedpage.formats.mars.write.svg.marked_content import Marks, container
from fixedpage.formats.mars.write.svg.resources import Resources
from fixedpage.formats.mars.write.svg.type3 import Type3Fonts, Type3Glyphs
from fixedpage.formats.pdf.write.paints import opaque
from fixedpage.formats.svg.write.markup import (
    Attributes,
    element,
    numbers,
    opacity,
    rectangle,
    transform,
)
from fixedpage.formats.svg.write.painter import Painter
from fixedpage.formats.svg.write.text import as_paths
from fixedpage.geometry import Geometry, Matrix, Rect
from fixedpage.lower.stroke import stroke_outline
from fixedpage.memo import Memo
from fixedpage.model import (
    Dictionary,
    Glyphs,
    Group,
    Image,
    Mask,
    MeshShading,
    Node,
    Paint,
    Path,
    Stroke,
    Tile,
)
from fixedpage.model.paint import AnyGradient
from fixedpage.model.traversal import groups, paints
from fixedpage.model.typed_values import without


class MarsPainter(Painter):
    """Writes one file. Every start tag that has content ends its line."""

    hairline = 0.25

    def __init__(
        self,
        package: Package,
        file: str,
        faces: Faces,
        images: Images,
        extras: Extras,
        roles: Mapping[str, str],
    ) -> None:
        super().__init__(package.context)
        self.resources = Resources(package, file, self.definitions)
        self.marks = Marks(self.resources, roles)
        self.uses: Attributes = {}
        """What the root element must say about the content (§7.5.2)."""
        self._faces, self._images, self._extras = faces, images, extras
        self._families: set[str] = set()
        self._colors = Memo(self.resources.color)
        self._repeated: dict[int, Sequence[Node]] = {}
        self._symbols: dict[int, str] = {}
        self._type3_fonts = Type3Fonts(self._type3_glyph)
        self._is_shape_only = False
        self._shared_shadings: set[Hashable] = set()
        self._to_pdf: Matrix | None = None
        """From the space of the file to PDF's. None in a definition, which may be used in any space."""

    def whole(self, root: Group, to_pdf: Matrix) -> str:
        """The content of the file. Drawings that stand in several places are symbols."""
        counts: Counter[int] = Counter()
        for group in groups([root]):
            counts[id(group.children)] += 1
            if counts[id(group.children)] == 2 and group.children:
                self._repeated[id(group.children)] = group.children
        self._shared_shadings, self._to_pdf = shared_shadings(root), to_pdf
        content = self.group(root)
        self.definitions += self._type3_fonts.definitions()
        return content

    @contextmanager
    def _defining(self) -> Iterator[None]:
        outer, self._to_pdf = self._to_pdf, None
        try:
            yield
        finally:
            self._to_pdf = outer

    def unsupported(self, node: Node) -> str | None:
        if isinstance(node, Group) and node.compositing != "sRGB":
            return f"compositing in {node.compositing}"
        return None

    def define(self, tag: str, attributes: Attributes, content: str = "") -> str:
        if tag == "g":  # Only symbols may be used (table 13).
            tag, attributes = "symbol", attributes | {"overflow": "visible"}
        if "<text" in content:  # A font must be defined before it is used (§7.4).
            self.definitions += self._type3_fonts.definitions()
        return super().define(tag, attributes, content and f"\n{content}\n")

    def style(self, declarations: Mapping[str, str]) -> Attributes:
        return {}

    # Groups

    def group(self, group: Group) -> str:
        if group.transform and not group.transform.determinant:
            return ""
        with self.within(group.transform):
            content = self._content(group.children)
            attributes = self.group_attributes(group) if content else {}
        if any(value is not None for value in attributes.values()):
            content = container("g", attributes, content)
        return self.marks.around(group.semantics, content) if group.semantics else content

    def _content(self, children: Sequence[Node]) -> str:
        key = id(children)
        if key in self._repeated and any(group.semantics for group in groups(children)):
            del self._repeated[key]
        if key not in self._repeated:
            return self.nodes(children)
        if key not in self._symbols:
            with self._defining():
                content = self.nodes(children)
            self._symbols[key] = content and self.define("g", {}, content)
        return self._symbols[key] and element("use", {"xlink:href": "#" + self._symbols[key]}) + "\n"

    def group_attributes(self, group: Group) -> Attributes:
        attributes: Attributes = {"transform": transform(group.transform)}
        if group.clip:
            attributes["clip-path"] = f"url(#{self.clip(group.clip)})"
        if group.extras:
            attributes["fp:entries"] = self._entries(group.extras, "/obj/form.xml")
        if group.print_state:
            attributes |= self.resources.print_state(group.print_state)
            if attributes.get("pdf:Overprint") == "true" or attributes.get("pdf:OverprintPaint") == "true":
                self.uses["pdf:UsesOverPrint"] = "true"
        if not group.is_composited:
            return attributes
        self.uses["pdf:UsesTransparency"] = "true"
        if group.blend != "Normal":
            self.uses["enable-background"] = "new"
        if group.knockout:
            self.uses["pdf:UsesKnockoutTransparencyGroups"] = "true"
        if group.isolated and group.space and group.space.channels != 3:
            self.uses["pdf:UsesIsolatedTransparencyGroupsNonRGBBlends"] = "true"
        return attributes | {
            "opacity": opacity(group.opacity),
            "mask": f"url(#{self._soft_mask(group.mask)})" if group.mask else None,
            "pdf:BlendMode": None if group.blend == "Normal" else group.blend,
            "pdf:Isolated": "true" if group.isolated else None,
            "pdf:KnockOut": "true" if group.knockout else None,
            "pdf:BlendingColorSpace": self.resources.space(group.space) if group.space else None,
        }

    def _entries(self, extras: Dictionary, name: str) -> str:
        return self.resources.link(self._extras.file(extras, name))

    def _soft_mask(self, mask: Mask) -> str:
        is_alpha = mask.kind == "alpha"
        space = None if is_alpha else self.resources.space(mask.space or DEVICE_RGB)
        attributes: Attributes = {
            "pdf:Subtype": "Alpha" if is_alpha else "Luminosity",
            "pdf:BackdropColorSpace": space,
            "pdf:BackdropColor": numbers(mask.backdrop) if mask.backdrop and space else None,
            "pdf:TransferFunction": self.resources.function(mask.transfer) if mask.transfer else None,
        }
        with self._defining():
            content = self.nodes(mask.children)
        return self.define("pdf:softMask", attributes, container("g", {}, content))

    # Leaves

    def nodes(self, nodes: Iterable[Node]) -> str:
        markup = []
        for item in lines(self._type3_fonts.absorbed(nodes)):
            if isinstance(item, list):
                markup.append(text.text_element(list(map(self._styled, item))))
            else:
                markup.append(self.node(item))
        return "".join(markup)

    def _type3_glyph(self, drawing: Node, is_shape_only: bool) -> str:
        """No symbol is shared with a glyph, whose colours may have been taken out."""
        outer = self._repeated, self._is_shape_only
        self._repeated, self._is_shape_only = {}, is_shape_only or self._is_shape_only
        try:
            with self._defining():
                return self.node(drawing)
        finally:
            self._repeated, self._is_shape_only = outer

    def node(self, node: Node) -> str:
        if isinstance(node, Group | Image) or all(type(paint) is Color for paint in paints(node)):
            return super().node(node)
        area = self.area(node)
        if not any(isinstance(paint, AnyGradient) and even_alpha(paint) is None for paint in paints(node)):
            stroke = node.stroke and replace(node.stroke, paint=expressible(node.stroke.paint, area))
            return super().node(replace(node, fill=node.fill and expressible(node.fill, area), stroke=stroke))
        if node.fill and node.stroke:
            outline = node.geometry if isinstance(node, Path) else node.outline()
            return self.nodes([replace(node, stroke=None), Path(outline, stroke=node.stroke)])
        return self.group(masked(node, area))

    def glyphs(self, run: Glyphs) -> str:
        if not run.ids or run.size <= 0:
            return ""
        shapes = ""
        if not run.font.descriptor and not run.font.rights.embeddable and not isinstance(run, Type3Glyphs):
            self.context.log.warn(
                f"The licence of the font {run.font.postscript_name} does not allow it to be embedded, "
                "so its text is drawn as shapes."
            )
            shapes, font = self.nodes(as_paths(run)), builtin_font("sans")
            ids = [font.glyphs[characters[:1] or " "] for characters in run.texts]
            run = replace(run, font=font, ids=ids, fill=None, stroke=None)
        elif run.stroke and (run.stroke.join == "clipped-miter" or run.stroke.start_cap == "triangle"):
            outline = stroke_outline(run.outline(), run.stroke, self.context.limits)
            shapes, run = self.node(Path(outline, run.stroke.paint)), replace(run, stroke=None)
        return text.text_element([self._styled(run)]) + shapes

    def _styled(self, run: Glyphs) -> text.StyledRun:
        paint = self.paint_attributes(run.fill, run.stroke, self.area(run))
        if isinstance(run, Type3Glyphs) and run.face:
            return text.StyledRun(run, run.face, paint)
        face = self._faces.face(run.font, run.font_extras)
        if face.family not in self._families:
            self._families.add(face.family)
            self.definitions.append(face.declaration(self.resources.link))
        return text.StyledRun(run, face, paint)

    def image(self, image: Image) -> str:
        if not image.rect.width or not image.rect.height:
            return ""
        color, alpha = self._images.pictures(image)
        pixels = Rect(0, 0, color.width, color.height)
        placed: Attributes = {"transform": transform(Matrix.between(pixels, image.rect))}
        smooth: Attributes = {"pdf:Interpolate": "true" if image.interpolate else None}
        if image.extras and image.extras.keys() != {"Metadata"}:
            placed["fp:entries"] = self._entries(without(image.extras, {"Metadata"}), "/image/image.xml")
        if image.stencil is not None:
            paint = image.stencil
            if not isinstance(paint, Color):
                shape = Path(Geometry.rectangle(image.rect), paint)
                return self.group(Group([shape], mask=Mask([replace(image, stencil=Color((0.0, 0.0, 0.0)))])))
            mask = self._image_mask(self._image(color, pixels, placed | smooth), image.rect)
            fill = self.paint("fill", paint, image.rect)
            return (
                element("rect", {**rectangle(image.rect), **fill, "mask": mask, "fp:stencil": "true"}) + "\n"
            )
        if alpha:
            self.uses["pdf:UsesTransparency"] = "true"
            placed["mask"] = self._image_mask(self._image(alpha, pixels, smooth), pixels)
        return self._image(color, pixels, placed | smooth) + "\n"

    def _image(self, picture: Picture, pixels: Rect, more: Attributes) -> str:
        """Acrobat applies x and y outside the transform, and SVG inside it, so they are always zero."""
        attributes: Attributes = {"xlink:href": self.resources.link(picture.file), **rectangle(pixels)}
        if (picture.width, picture.height) != pixels[2:]:
            attributes["preserveAspectRatio"] = "none"
        space: Attributes = {"color-profile": self.resources.space(picture.space)}
        return element("image", attributes | space | picture.attributes | more)

    def _image_mask(self, image: str, area: Rect) -> str:
        return f"url(#{self.define('mask', {'maskUnits': 'userSpaceOnUse', **rectangle(area)}, image)})"

    # Paint

    def is_direct(self, paint: Paint) -> bool:
        return not isinstance(paint, Tile) or paint.step is not None

    def stroke_attributes(self, stroke: Stroke, area: Rect) -> Attributes:
        return super().stroke_attributes(stroke, area) | {"fp:hairline": None if stroke.width else "true"}

    def paint(self, name: str, paint: Paint | None, area: Rect) -> Attributes:
        if paint is None or isinstance(paint, Color | Tile):
            attributes = super().paint(name, paint, area)
        else:
            alpha = even_alpha(paint) if isinstance(paint, AnyGradient) else paint.opacity
            solid = opaque(paint) if isinstance(paint, AnyGradient) else paint
            attributes = super().paint(name, solid, area) | {f"{name}-opacity": opacity(alpha or 0.0)}
        if attributes.get(f"{name}-opacity") is not None:
            self.uses["pdf:UsesTransparency"] = "true"
        return attributes

    def server(self, paint: Paint, area: Rect) -> str | None:
        if isinstance(paint, Color | Tile) or (isinstance(paint, AnyGradient) and is_svg_gradient(paint)):
            with self._defining():
                return super().server(paint, area)
        if not paint.transform.determinant or (isinstance(paint, MeshShading) and not paint.pieces):
            return None
        if self._to_pdf and shading_key(paint) in self._shared_shadings:
            return self.resources.shade_pattern(paint, paint.transform.then(self.matrix).then(self._to_pdf))
        return self.resources.shader(paint, paint.transform)

    def color(self, color: Color) -> str:
        value = self._colors[BLACK if self._is_shape_only else color]
        if self.resources.has_spots:
            self.uses["pdf:UsesSpotColors"] = "true"
        return value
