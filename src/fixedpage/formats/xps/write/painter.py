"""Nodes as Canvas, Path and Glyphs elements."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import count

from fixedpage.color import BLACK, Color
from fixedpage.containers.xml import enclosed, escape_attribute
from fixedpage.formats.xps.write.brushes import Brushes, Coat, brush_property
from fixedpage.formats.xps.write.glyphs import glyph_attributes
from fixedpage.formats.xps.write.markup import TRANSPARENT, figures, language, matrix, number
from fixedpage.formats.xps.write.masks import opacity_as_mask
from fixedpage.formats.xps.write.resources import Resources
from fixedpage.formats.xps.write.strokes import HAIRLINE, native_paths, stroke_attributes
from fixedpage.formats.xps.write.structure import NAME_PREFIX, Content
from fixedpage.geometry import IDENTITY, Geometry, Rect
from fixedpage.model import Glyphs, Group, Image, Mask, Node, Paint, Path, Semantics, Tile, WriteContext
from fixedpage.model.traversal import bounds

_SMALLEST_SCALE = 1e-30


class Painter:
    """Paints one page, which `lowered` has rid of all that XPS lacks. `scale` is in points to a user unit."""

    def __init__(
        self, resources: Resources, context: WriteContext, index: int, content: Mapping[str, Content]
    ) -> None:
        self.names: dict[str, list[str]] = {}
        """Those that the groups of each content got. XPS names are unique, so each group gets its own."""
        self._new_names = (f"{NAME_PREFIX}{index + 1}_{number}" for number in count(1))
        self.brushes = Brushes(resources, context.log, self._visual)
        self._resources = resources
        self._limits = context.limits
        self._content = content
        self._visuals: dict[tuple[int, float], tuple[Sequence[Node], str]] = {}

    def nodes(self, nodes: Sequence[Node], scale: float) -> str:
        markup = []
        for node in nodes:
            if isinstance(node, Path):
                markup.append(self._path(node, scale))
            elif isinstance(node, Glyphs):
                markup.append(self._glyphs(node, scale))
            elif isinstance(node, Group):
                markup.append(self._group(node, scale))
            else:
                markup.append(self._image(node, scale))
        return "".join(markup)

    def _visual(self, nodes: Sequence[Node], scale: float) -> str:
        """The content of a brush."""
        key = id(nodes), scale
        if key not in self._visuals:
            # Structure cannot refer to the inside of a brush (S9.30).
            content, self._content = self._content, {}
            markup = self.nodes(nodes, scale)
            self._content = content
            self._visuals[key] = nodes, markup
        return self._visuals[key][1]

    # Groups

    def _group(self, group: Group, scale: float) -> str:
        group = opacity_as_mask(_merged(group))
        attributes = properties = ""
        if group.transform and (transform := matrix(group.transform)):
            scale *= group.transform.stretch
            if group.transform.inverse() is None or scale < _SMALLEST_SCALE:
                return ""
            attributes += f' RenderTransform="{transform}"'
        if group.clip:
            if not group.clip.verbs:
                return ""
            attributes += f' Clip="{figures(group.clip)}"'
        content = self.nodes(group.children, scale)
        if not content:
            return ""
        opacity = max(group.opacity, 0.0)
        if group.mask:
            if brush := self._mask(group.mask, bounds([Group(group.children, clip=group.clip)]), scale):
                properties = enclosed("Canvas.OpacityMask", "", brush)
            else:
                opacity = 0.0
        if opacity < 1:
            attributes += f' Opacity="{number(opacity)}"'
        if group.aliased:
            attributes += ' RenderOptions.EdgeMode="Aliased"'
        if group.semantics:
            attributes += self._semantic_attributes(group.semantics)
        if not (attributes or properties):
            return content
        return f"<Canvas{attributes}>\n{properties}{content}</Canvas>\n"

    def _semantic_attributes(self, semantics: Semantics) -> str:
        attributes, alt, tag = "", semantics.alt, semantics.language
        if content := self._content.get(semantics.name or ""):
            name = next(self._new_names)
            self.names.setdefault(semantics.name or "", []).append(name)
            attributes += f' Name="{name}"'
            alt, tag = alt or content.alt, tag or content.language
        if alt:
            attributes += f' AutomationProperties.Name="{escape_attribute(alt)}"'
        if tag := language(tag):
            attributes += f' xml:lang="{tag}"'
        return attributes

    def _mask(self, mask: Mask, area: Rect | None, scale: float) -> str | None:
        """The brush whose alpha is the mask's over `area`. None if it hides everything."""
        if area is None:
            return None
        only = mask.children[0] if len(mask.children) == 1 else None
        if isinstance(only, Path) and only.fill and not only.stroke:
            rect = only.geometry.as_rect()
            coats = self.brushes.coats(only.fill, area, scale) if rect and rect.contains(area) else []
            if len(coats) == 1 and not coats[0][1]:
                brush = coats[0][0]
                return brush if brush[0] == "<" else f'<SolidColorBrush Color="{brush}"/>'
        # The margin keeps the brush's own edge off the ink, and off hairlines, which `area` leaves out.
        cell = area.padded(max(area.width, area.height) / 50 + HAIRLINE / scale)
        return self.brushes.tile(Tile(mask.children, cell), scale)

    # Paths, glyphs and images

    def _coats(self, leaf: Path | Glyphs, paint: Paint, scale: float) -> list[Coat]:
        if isinstance(paint, Color):
            return [(self.brushes.colors[paint], None)]
        area = bounds([leaf])
        return self.brushes.coats(paint, area, scale) if area else []

    def _path(self, path: Path, scale: float) -> str:
        geometry, fill = path.geometry, path.fill
        if len(geometry.verbs) < 2:
            return ""
        if path.stroke is None:
            return self._plain_path(path, scale)
        paths = native_paths(geometry, path.stroke, scale, self._limits)
        if fill and paths[0].geometry is geometry and _is_opaque(fill) and _is_opaque(path.stroke.paint):
            paths[0].fill = fill
        elif fill:
            paths.insert(0, Path(geometry, fill))
        return "".join(self._plain_path(each, scale) for each in paths if len(each.geometry.verbs) > 1)

    def _plain_path(self, path: Path, scale: float) -> str:
        """A path that is filled or stroked, or both in plain colours."""
        attributes = f' Data="{figures(path.geometry)}"'
        name, paint = "Fill", path.fill
        if path.stroke:
            attributes += stroke_attributes(path.stroke)
            if isinstance(paint, Color):
                attributes += f' Fill="{self.brushes.colors[paint]}"'
            name, paint = "Stroke", path.stroke.paint
        if isinstance(paint, Color):
            return f'<Path{attributes} {name}="{self.brushes.colors[paint]}"/>\n'
        coats = self._coats(path, paint, scale) if paint else []
        return "".join(
            _leaf("Path", attributes, name, self.brushes.shared(brush), clip) for brush, clip in coats
        )

    def _glyphs(self, run: Glyphs, scale: float) -> str:
        if not run.ids or run.size <= 0 or not run.font.rights.embeddable:  # M2.42
            return ""
        font = self._resources.font_uri(run.font, run.ids)
        outline = Path(run.outline(), stroke=run.stroke) if run.stroke else None
        markup = ""
        for brush, clip in (run.fill and self._coats(run, run.fill, scale)) or [(TRANSPARENT, None)]:
            if markup:  # the text is given once
                run = replace(run, texts=[""] * len(run.ids))
            markup += _leaf("Glyphs", f' FontUri="{font}"{glyph_attributes(run)}', "Fill", brush, clip)
        return markup + self._path(outline, scale) if outline else markup

    def _image(self, image: Image, scale: float) -> str:
        paint, shape = image.stencil, Geometry.rectangle(image.rect)
        if not image.rect.width or not image.rect.height:
            return ""
        ink = None
        if paint:
            ink = paint.hex if isinstance(paint, Color) else BLACK.hex
        brush = self.brushes.image(image, scale, ink)
        if brush is None:
            return ""
        if paint and not isinstance(paint, Color):
            mask = enclosed("Canvas.OpacityMask", "", brush)
            return enclosed("Canvas", "", mask + self._path(Path(shape, paint), scale))
        opacity = f' Opacity="{number(paint.alpha)}"' if isinstance(paint, Color) and paint.alpha < 1 else ""
        return _leaf("Path", f' Data="{figures(shape)}"{opacity}', "Fill", brush, None)


def _leaf(tag: str, attributes: str, name: str, brush: str, clip: Geometry | None) -> str:
    attribute, child = brush_property(tag, name, brush)
    if clip:
        attribute += f' Clip="{figures(clip)}"'
    return enclosed(tag, attributes + attribute, child) + "\n"


def _is_opaque(paint: Paint) -> bool:
    return isinstance(paint, Color) and paint.alpha == 1


def _merged(group: Group) -> Group:
    """A group that only moves its one child becomes part of it, as consumers nest only so deep."""
    while len(group.children) == 1 and isinstance(inner := group.children[0], Group):
        if group.clip or group.mask or group.semantics or group.opacity < 1 or group.aliased:
            break
        group = replace(inner, transform=(inner.transform or IDENTITY).then(group.transform or IDENTITY))
    return group
