"""The definitions of one SVG file that are in the pdf namespace, and its colour profiles (§7.3, §12)."""

import base64
from collections.abc import Callable, Hashable
from copy import copy

from lxml import etree

from fixedpage.color import (
    DEVICE_RGB,
    LINEAR_RGB,
    CalRGB,
    Color,
    ColorSpace,
    DeviceN,
    DeviceSpace,
    Function,
    IccBased,
    Indexed,
    Lab,
    Separation,
    pdf_space,
)
from fixedpage.color.context_color import pdf_color
from fixedpage.containers.ucf import relative_name
from fixedpage.containers.xml import XML_NAMESPACE, Element, namespace_of
from fixedpage.formats.mars import markup
from fixedpage.formats.mars.table import color, optional_content, page_resources
from fixedpage.formats.mars.table.binding_shorthand import child
from fixedpage.formats.mars.table.protocols import Binding, MarsOutput
from fixedpage.formats.mars.table.records import ANY_DICTIONARY
from fixedpage.formats.mars.table.scalars import spell_numbers
from fixedpage.formats.mars.write.package import Package
from fixedpage.formats.mars.write.svg.gradients import shading_key
from fixedpage.formats.mars.write.svg.profiles import equivalent_profile
from fixedpage.formats.pdf.write.color_spaces import function_value, intent_of, space_value
from fixedpage.formats.pdf.write.shadings import Shading, shading_value
from fixedpage.formats.svg.names import RENDERING_INTENTS
from fixedpage.formats.svg.write.markup import Attributes, element, escape, number
from fixedpage.geometry import IDENTITY, Matrix
from fixedpage.model import Dictionary, FunctionShading, MeshShading, Name, Ref, Stream, Value
from fixedpage.model.typed_values import as_name, one_or_many
from fixedpage.model.values import as_dictionary, as_list

_INTENTS = {pdf: svg for svg, pdf in RENDERING_INTENTS.items() if pdf}
_CUSTOM = child("Custom", ANY_DICTIONARY)


class Resources:
    """Each method gives the name of a definition, which it adds unless an equal one is there."""

    def __init__(self, package: Package, file: str, definitions: list[str]) -> None:
        self._package, self._file, self._definitions = package, file, definitions
        self._spaces: dict[ColorSpace, str] = {}
        self._names: dict[str, str] = {}
        self._languages: dict[str, str] = {}
        self._shaders: dict[Hashable, tuple[Shading, Element]] = {}
        """A key holds only for as long as its shading lives."""
        self._shader_names: dict[Hashable, str] = {}
        self.profiles: set[str] = set()
        """The names of the spaces that are color-profile elements."""
        self.has_spots = False

    def link(self, name: str) -> str:
        return relative_name(name, self._file)

    def _tree(self, binding: Binding, value: Value) -> Element:
        def fill(output: MarsOutput, root: Element) -> None:
            binding.write(value, root, output)

        return self._package.fragment(self._file, fill)

    def _define(self, prefix: str, spell: Callable[[str], str]) -> str:
        key = spell("")
        if key not in self._names:
            self._names[key] = f"{prefix}-{len(self._names) + 1}"
            self._definitions.append(spell(self._names[key]))
        return self._names[key]

    def _defined(self, prefix: str, tree: Element, naming: str = "id") -> str:
        return self._define(prefix, lambda name: _markup(tree, {naming: name}))

    def space(self, space: ColorSpace) -> str:
        if isinstance(space, DeviceSpace):
            return space.name
        if space not in self._spaces:
            self._spaces[space] = self._space(pdf_space(space))
        return self._spaces[space]

    def _space(self, space: ColorSpace) -> str:
        if isinstance(space, IccBased | CalRGB | Lab):
            return self._profile(space)
        value = as_list(space_value(space))
        if isinstance(space, Indexed):
            value[1] = Name(self.space(space.base))
            if self._package.version == "0.9":
                return self._defined("cs", self._indexed(value[1], space), "Name")
            value[3] = Stream({}, space.table)
        elif isinstance(space, Separation | DeviceN):
            value[2], self.has_spots = Name(self.space(space.alternate)), True
        return self._defined("cs", self._tree(page_resources.SPACE, value)[0], "Name")

    def _indexed(self, base: Value, space: Indexed) -> Element:
        """As Acrobat writes it: the table is in Base64, and HiVal counts its entries."""
        file = self._package.store(base64.b64encode(space.table), "/color/table.lut")
        count = len(space.table) // space.base.channels
        return etree.Element("Indexed", Base=as_name(base), HiVal=str(count), LookupTableSrc=self.link(file))

    def _profile(self, space: IccBased | CalRGB | Lab) -> str:
        data = space.profile.data if isinstance(space, IccBased) else equivalent_profile(space)
        attributes: Attributes = {"xlink:href": self.link(self._package.store(data, "/color/profile.icc"))}
        alternate = ""
        if isinstance(space, IccBased):
            attributes |= {
                "pdf:Count": space.channels,
                "rendering-intent": _INTENTS.get(intent_of(space) or ""),
            }
            if space.alternate:
                alternate = element("pdf:Alternate", {}, self.space(space.alternate))
        else:
            entries = as_dictionary(as_list(space_value(space))[1])
            attributes |= {f"pdf:{key}": spell_numbers(numbers) for key, numbers in entries.items()}  # type: ignore[arg-type]
        name = self._define(
            "cs", lambda name: element("color-profile", {"name": name, **attributes}, alternate)
        )
        self.profiles.add(name)
        return name

    def color(self, solid: Color) -> str:
        """The value of a fill or a stroke (§12.2)."""
        if solid.space in (None, DEVICE_RGB, LINEAR_RGB):
            return "rgb({})".format(",".join(number(round(value * 255, 2)) for value in solid.rgb))
        solid = pdf_color(solid)
        assert solid.space
        fallback = ",".join(str(round(value * 255)) for value in solid.rgb)
        name = self.space(solid.space)
        function = "icc-color" if name in self.profiles else "device-color"
        return f"rgb({fallback}) {function}({','.join([name, *map(number, solid.components)])})"

    def function(self, function: Function) -> str:
        return self._function(function_value(function))

    def _function(self, value: Value) -> str:
        return self._defined("fn", self._tree(color.FUNCTION, value)[0])

    def shader(self, shading: Shading, matrix: Matrix) -> str:
        tree = copy(self._shader_tree(shading))
        if matrix != IDENTITY:
            tree.set("Matrix", spell_numbers(matrix))
        return self._defined("sh", tree)

    def shade_pattern(self, shading: Shading, matrix: Matrix) -> str:
        """One of many placements of a shader. `matrix` leads to the default space of the page or form."""
        key = shading_key(shading)
        if key not in self._shader_names:
            self._shader_names[key] = self.shader(shading, IDENTITY)
        tree = etree.Element("ShadePattern", Shader=self._shader_names[key], Matrix=spell_numbers(matrix))
        return self._define("pt", lambda name: _markup(tree, {"id": name, "Name": name}))

    def _shader_tree(self, shading: Shading) -> Element:
        key = shading_key(shading)
        if key in self._shaders:
            return self._shaders[key][1]
        value = self._package.recent.get(key, lambda: (shading, shading_value(shading)))[1]
        entries = dict(as_dictionary(value))
        space = as_name(entries.pop("ColorSpace"))
        exact = shading if isinstance(shading, FunctionShading | MeshShading) else shading.ramp
        if behind := shading.background:
            is_exact = behind.space is not None and (exact is not None or behind.space == DeviceSpace(space))
            entries["Background"] = [*(behind.components if is_exact else behind.rgb)]
        tree = self._tree(
            page_resources.SHADER, Stream(entries, value.data) if isinstance(value, Stream) else entries
        )[0]
        tree.set("ColorSpace", self.space(exact.space) if exact else space)
        self._shaders[key] = shading, tree
        return tree

    def print_state(self, state: Dictionary) -> Attributes:
        """What table 9 has no attribute for, such as the rendering intent, goes into a property list."""
        attributes: Attributes = {}
        rest: Dictionary = {}
        for key, value in state.items():
            setting = page_resources.PRINT_SETTINGS.get(key)
            naming = page_resources.PRINT_FUNCTIONS.get(key.removesuffix("2"))
            if setting and setting.fits(value):
                attributes[f"pdf:{setting.name}"] = self._tree(setting, value).get(setting.name)
            elif naming and (word := as_name(value)) in ("Default", "Identity"):
                attributes[f"pdf:{naming}"] = word
            elif naming and all(map(color.FUNCTION.fits, functions := one_or_many(value))):
                attributes[f"pdf:{naming}"] = " ".join(map(self._function, functions))
            elif key == "HT" and page_resources.HALFTONE.fits(value):
                attributes["pdf:HalfTone"] = self._defined(
                    "ht", self._tree(page_resources.HALFTONE, value)[0]
                )
            else:
                rest[key] = value
        if rest:
            tree = self._tree(_CUSTOM, rest)
            tree.tag = "Props"
            attributes["fp:state"] = self._defined("gs", tree)
        return attributes

    def properties(self, entries: Dictionary) -> str:
        """The markup of a property list, for inside a marked-content element."""
        if entries.keys() != {"Lang"} or type(language := entries["Lang"]) is not str:
            return self._properties(entries)
        if language not in self._languages:  # XPS may state it for every run
            self._languages[language] = self._properties(entries)
        return self._languages[language]

    def _properties(self, entries: Dictionary) -> str:
        return element("pdf:Props", {}, _markup(self._tree(_CUSTOM, entries)[0])) + "\n"

    def layer(self, layer: Value) -> str:
        is_listed = (
            isinstance(layer, Ref)
            and self._package.place_of(layer)
            and not optional_content.MEMBERSHIP.fits(layer)
        )
        tree = self._tree(
            optional_content.GROUP_OR_MEMBERSHIP if is_listed else page_resources.PROPERTIES, layer
        )
        return element("pdf:Props", {}, "".join(map(_markup, tree))) + "\n"


def _markup(tree: Element, first: Attributes | None = None) -> str:
    if tree.tag.startswith("{"):
        return etree.tostring(tree, encoding="unicode", with_tail=False).replace("\n", "&#10;")
    attributes: Attributes = {}
    for index, (name, value) in enumerate(markup.attributes(tree).items()):
        namespace, local = namespace_of(name), name.rpartition("}")[2]
        if not namespace:
            attributes[name] = value
        elif namespace == XML_NAMESPACE:
            attributes[f"xml:{local}"] = value
        else:  # §21.3.2
            attributes |= {f"xmlns:n{index}": namespace, f"n{index}:{local}": value}
    inside = escape(tree.text or "") + "".join(map(_markup, tree))
    return element(f"pdf:{tree.tag}", (first or {}) | attributes, inside)
