"""The rules for pages and remote dictionaries that no grammar can express (XPS §10.3 to §15)."""

import re
from collections import ChainMap, Counter
from typing import NamedTuple

from lxml import etree

from fixedpage.containers import opc
from fixedpage.containers.xml import Element, line_of, namespace_of
from fixedpage.formats.xps.check import recommended_names, references
from fixedpage.formats.xps.check.consumer_limits import CONSUMER_POINTS, extent_faults
from fixedpage.formats.xps.check.findings import Where, quoted
from fixedpage.formats.xps.check.glyphs import glyph_faults
from fixedpage.formats.xps.check.grammar import BRUSHES, VISUALS
from fixedpage.formats.xps.check.images import color_faults
from fixedpage.formats.xps.check.inspection import Inspection
from fixedpage.formats.xps.check.links import Links
from fixedpage.formats.xps.check.markup import checked_markup
from fixedpage.formats.xps.check.page_boxes import box_faults
from fixedpage.formats.xps.check.resources import Resources
from fixedpage.formats.xps.check.schema import attributes_of
from fixedpage.formats.xps.check.values import CONVERTED_BITMAP, DASHES, RESOURCE_REFERENCE
from fixedpage.formats.xps.names import DIALECTS, DICTIONARY_TYPE

# The rule by which each element has a key inside a dictionary, and only there.
_KEY_RULES = {
    "Canvas": "M3.20",
    "Path": "M4.1",
    "PathGeometry": "M4.2",
    "Glyphs": "M5.3",
    "SolidColorBrush": "M6.1",
    "ImageBrush": "M6.2",
    "VisualBrush": "M6.4",
    "LinearGradientBrush": "M6.5",
    "RadialGradientBrush": "M6.6",
    "MatrixTransform": "M7.11",
}
_KEYS = frozenset(f"{{{dialect.key_namespace}}}Key" for dialect in DIALECTS)
# What a resource reference in each attribute must lead to.
_REFERENCES = {
    "Fill": BRUSHES,
    "Stroke": BRUSHES,
    "OpacityMask": BRUSHES,
    "Data": ("PathGeometry",),
    "Clip": ("PathGeometry",),
    "RenderTransform": ("MatrixTransform",),
    "Transform": ("MatrixTransform",),
    "Visual": VISUALS,
}
_POINTS_PER_CURVE = {"PolyBezierSegment": 3, "PolyQuadraticBezierSegment": 2}
_CONTEXT_COLOR = re.compile(r"\s*+ContextColor\s++(\S++)\s(.*)", re.DOTALL)
_ZERO_LENGTH_LINE = re.compile(r"[ML] ?+([-\d.]++,[-\d.]++) ?+L ?+\1(?![\d.eE])")


class Content(NamedTuple):
    """What other parts need to know about a page or a remote dictionary."""

    required: dict[str, tuple[str, int | None]]
    """Each resource that it uses, directly or not, with the part and line of the first use."""
    keys: dict[str, str]
    """The element behind each key of a remote dictionary."""
    names: dict[str, int | None]
    """The line of each addressable name."""
    brush_names: set[str]
    """The names inside visual brushes."""


class Pages:
    """Checks pages, and each remote dictionary once."""

    def __init__(self, package: Inspection, resources: Resources, links: Links) -> None:
        self.package = package
        self.resources = resources
        self.links = links
        self._dictionaries: dict[str, Content] = {}

    def check(self, part: str) -> Content:
        package = self.package
        walk = _Walk(self, part, part)
        root = checked_markup(package, part, "FixedPage")
        if root is not None:
            package.findings.xps_faults(box_faults(root), part, root)
            walk.run(root)
        self._check_required(part, walk.content)
        return walk.content

    def dictionary(self, part: str, page: str) -> Content:
        if part not in self._dictionaries:
            walk = _Walk(self, part, page)
            self._dictionaries[part] = walk.content
            recommended_names.check_name(self.package, part, "dictionary")
            if (root := checked_markup(self.package, part, "ResourceDictionary")) is not None:
                walk.run(root)
        return self._dictionaries[part]

    def _check_required(self, page: str, content: Content) -> None:
        package = self.package
        related = Counter(package.related(page, package.dialect.required_resource))
        for resource, (user, line) in content.required.items():
            if resource not in related:
                message = f"{page} needs a required-resource relationship to {resource}."
                package.findings.xps("M2.10", user, line, message)
        for resource, count in related.items():
            if count > 1:
                message = "One required-resource relationship to each resource is enough."
                package.findings.xps("S2.1", opc.relationships_part(page), None, message)
            self.resources.check(resource)
            if package.find(resource) and package.content_type(resource) == DICTIONARY_TYPE:
                self.dictionary(resource, page)


class _Walk:
    """One pass over a part in document order, which is the order in which resources come into scope."""

    def __init__(self, pages: Pages, part: str, page: str) -> None:
        """`page` is the part itself, or the first page that uses it."""
        self.content = Content({}, {}, {}, set())
        self._pages, self._package, self._resources = pages, pages.package, pages.resources
        self._part, self._page = part, page
        self._remote = part != page
        self._key = ""
        self._open: list[str] = [""]
        self._attributes: list[dict[str, str]] = [{}]
        """Those of each open element."""
        self._scope: ChainMap[str, str] = ChainMap(self.content.keys)
        self._scope_depths: list[int] = []
        """For each inner scope, how many elements were open when its owner had just been opened."""
        self._defining: list[str | None] = []
        self._brush_depth = 0
        self._has_bare_dictionary = False
        """One with neither a Source nor children."""
        self._followed: dict[tuple[str, str], str] = {}

    def run(self, root: Element) -> None:
        prefix = f"{{{namespace_of(root.tag)}}}"
        self._key = f"{prefix[:-1]}/resourcedictionary-key}}Key"
        self._package.findings.xps_faults(extent_faults(root), self._part)
        for event, element in etree.iterwalk(root, ("start", "end")):
            if event == "start":
                tag, attributes = element.tag.removeprefix(prefix), attributes_of(element)
                self._start(element, tag, attributes)
                self._open.append(tag)
                self._attributes.append(attributes)
            else:
                self._end()

    def _report(self, rules: str, where: Where, message: str) -> None:
        if self._remote and rules.startswith("M"):
            rules += " M7.4"
        self._package.findings.xps(rules, self._part, where, message)

    def _start(self, element: Element, tag: str, attributes: dict[str, str]) -> None:
        if self._open[-1] == "ResourceDictionary":
            self._definition(element, tag, attributes)
        elif tag in _KEY_RULES and not _KEYS.isdisjoint(attributes):
            self._report(
                f"{_KEY_RULES[tag]} M7.1", element, f"{tag} must not have x:Key outside a dictionary."
            )
        for name, value in attributes.items():
            if name in _REFERENCES and value.startswith("{"):
                self._static_resource(element, name, value)
            elif name in ("Data", "Figures", "Clip", "Points"):
                if value.count(",") > CONSUMER_POINTS:
                    self._report(
                        "S11.8", element, f"A geometry should have at most {CONSUMER_POINTS:,} points."
                    )
                if _ZERO_LENGTH_LINE.search(value):
                    self._report("S4.1", element, "A line should not end where it starts.")
            elif name in ("Fill", "Stroke", "Color"):
                if "ContextColor" in value:
                    self._context_color(element, value)
            elif name == "FixedPage.NavigateUri":
                self._pages.links.add_link(self._part, line_of(element), value)
            elif name == "Name":
                self._name(element, value)
            elif name == "StrokeDashArray" and DASHES.accepts(value) and not any(map(float, value.split())):
                self._report("S11.32", element, "A dash pattern should have some length that is not 0.")
        if "." in tag:
            self._property(element, tag)
        elif tag == "Glyphs":
            self._glyphs(element, attributes)
        elif tag == "ImageBrush" and "ImageSource" in attributes:
            self._image_brush(element, attributes["ImageSource"])
        elif tag == "VisualBrush":
            self._brush_depth += 1
        elif tag == "ResourceDictionary":
            self._dictionary(element, attributes.get("Source"))
        elif tag == "PathGeometry" and "Figures" in attributes and element.find("{*}PathFigure") is not None:
            self._report("M4.3 M2.74", element, "PathGeometry must not have both Figures and a PathFigure.")
        elif tag in _POINTS_PER_CURVE and attributes.get("Points", "").count(",") % _POINTS_PER_CURVE[tag]:
            self._report("M2.72", element, f"{tag} needs {_POINTS_PER_CURVE[tag]} points for each curve.")

    def _end(self) -> None:
        while self._scope_depths and self._scope_depths[-1] >= len(self._open):
            self._scope_depths.pop()
            self._scope = self._scope.parents
        tag = self._open.pop()
        self._attributes.pop()
        if tag == "VisualBrush":
            self._brush_depth -= 1
        if self._open[-1] == "ResourceDictionary" and (key := self._defining.pop()):
            self._scope[key] = tag

    def _definition(self, element: Element, tag: str, attributes: dict[str, str]) -> None:
        key = attributes.get(self._key)
        self._defining.append(key)
        if key is None and tag in _KEY_RULES:
            self._report(_KEY_RULES[tag], element, f"{tag} must have x:Key inside a dictionary.")
        if key in self._scope.maps[0]:
            self._report("M2.72", element, f"The key {quoted(key or '')} is defined twice in one dictionary.")
        if "Name" in attributes:
            self._report("M9.10", element, "A child of ResourceDictionary must not have a Name.")

    def _name(self, element: Element, name: str) -> None:
        if self._brush_depth:
            self.content.brush_names.add(name)
        else:
            self.content.names.setdefault(name, line_of(element))

    def _property(self, element: Element, tag: str) -> None:
        name = tag.partition(".")[2]
        if name in self._attributes[-1]:
            message = f"{name} of {self._open[-1]} is set both as an attribute and as an element."
            self._report("M2.74", element, message)

    def _dictionary(self, element: Element, source: str | None) -> None:
        self._has_bare_dictionary |= source is None and not len(element)
        if source is not None and len(element):
            self._report("M7.6", element, "A ResourceDictionary with a Source must have no children.")
        if source is not None and self._remote:
            self._report("M7.5", element, "A remote dictionary must not refer to another remote dictionary.")
        elif source is not None and (part := self._use(element, source, references.DICTIONARY)):
            remote = self._pages.dictionary(part, self._page)
            if ("dictionary", part) not in self._followed:
                self._followed["dictionary", part] = part
                for resource, use in remote.required.items():
                    self.content.required.setdefault(resource, use)
            self._open_scope(remote.keys)
        if len(self._open) > 1:
            self._open_scope({})

    def _open_scope(self, keys: dict[str, str]) -> None:
        self._scope = self._scope.new_child(keys)
        self._scope_depths.append(len(self._open) - 1)

    def _static_resource(self, element: Element, attribute: str, value: str) -> None:
        if not (match := RESOURCE_REFERENCE.fullmatch(value)):
            return
        key, wanted = match[1], _REFERENCES[attribute]
        found = self._scope.get(key)
        if found is None:
            rules = "M7.1 M2.8" if self._has_bare_dictionary else "M7.1"
            if self._defining:
                rules += " M7.8" if key in self._defining else " M7.9"
            self._report(
                rules, element, f"No resource with the key {quoted(key)} is defined before this use."
            )
        elif found not in wanted:
            message = f"{attribute} needs {' or '.join(wanted)}, but the resource {quoted(key)} is {found}."
            self._report("M7.1", element, message)

    def _use(self, element: Element, reference: str, kind: references.PartKind) -> str | None:
        """Follow a reference to a resource. What is wrong with it is reported at its first use."""
        key = kind.noun + ":", reference
        if key not in self._followed:
            part = references.follow(self._package, self._part, element, reference, kind)
            self._followed[key] = part or ""
            if part:
                self.content.required.setdefault(part, (self._part, line_of(element)))
            elif self._remote and self._is_only_near_the_page(reference):
                message = f"{quoted(reference)} must be relative to the dictionary, not to the page."
                self._report("M7.7", element, message)
        return self._followed[key] or None

    def _is_only_near_the_page(self, reference: str) -> bool:
        here, there = (self._package.find(opc.resolve(base, reference)) for base in (self._part, self._page))
        return bool(there and not here)

    def _glyphs(self, element: Element, attributes: dict[str, str]) -> None:
        reference, mark, fragment = attributes.get("FontUri", "").strip().partition("#")
        part = self._use(element, reference, references.FONT) if "FontUri" in attributes else None
        faces = self._resources.font(part).faces if part else ()
        number = int(fragment or 0) if not mark or re.fullmatch("[0-9]{1,9}", fragment) else None
        if number is None:
            self._report("M2.38 S2.35", element, "The fragment of FontUri must be the number of a face.")
        elif faces and number >= len(faces):
            message = f"The fragment of FontUri must be a face number from 0 to {len(faces) - 1}."
            self._report("M2.38", element, message)
        face = faces[number] if number is not None and number < len(faces) else None
        for rules, message in glyph_faults(attributes, face):
            self._report(rules, element, message)

    def _image_brush(self, element: Element, source: str) -> None:
        described = any("AutomationProperties.Name" in each for each in self._attributes)
        if self._open[-1] == "Path.Fill" and not described:
            message = "A Path that shows an image should have AutomationProperties.Name."
            self._report("S9.28", element, message)
        channels: tuple[int, ...] = ()
        if match := CONVERTED_BITMAP.fullmatch(source):
            source = match[1]
            if profile := self._use(element, match[2], references.PROFILE):
                channels = self._resources.profile(profile)
        if source.startswith("{") or not (part := self._use(element, source, references.IMAGE)):
            return
        image = self._resources.image(part)
        if image.format == "other":
            self._report("M6.3", element, f"{part} is not a JPEG, PNG, TIFF or JPEG XR image.")
        for rules, message in color_faults(image, channels):
            self._report(rules, element, message)

    def _context_color(self, element: Element, value: str) -> None:
        match = _CONTEXT_COLOR.match(value)
        part = match and self._use(element, match[1], references.PROFILE)
        counts = self._resources.profile(part) if part else None
        if match and counts and (given := match[2].count(",")) not in counts:
            message = f"The colour has {given} channels, but {part} has {counts[0]}."
            self._report("M8.17 S8.18", element, message)
