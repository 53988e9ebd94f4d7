"""The Glyphs element (XPS §12.1)."""

import re
from functools import partial

from fixedpage.containers.xml import Element
from fixedpage.errors import InputError
from fixedpage.formats.xps.read import costs, values
from fixedpage.formats.xps.read.font_parts import FontPart
from fixedpage.formats.xps.read.glyph_indices import Typesetter
from fixedpage.formats.xps.read.properties import Properties, PropertyReader
from fixedpage.formats.xps.read.resource_dictionaries import Scope
from fixedpage.model import Glyphs, Group, Node

_NODES_PER_STAND_IN_GLYPH = 10
_MISSING_GLYPH_INDEX = re.compile(r"(?:\A|[;)])\s*0+\s*(?:[,;]|\Z)")
# Whether each value makes the glyphs bold, and italic
_SIMULATIONS = {
    "None": (False, False),
    "BoldSimulation": (True, False),
    "ItalicSimulation": (False, True),
    "BoldItalicSimulation": (True, True),
}


class GlyphsReader:
    """Reads the Glyphs elements of one page. Text whose font cannot show it is shown in a stand-in."""

    def __init__(self, reader: PropertyReader) -> None:
        self._reader = reader
        self.font_parts: dict[tuple[str, str], FontPart | None] = {}
        """By the part that names it and its FontUri. None for one that cannot be read."""
        self._stand_in_typesetter: Typesetter | None = None
        self._lacking: dict[str, dict[str, None]] = {}
        """For the name of a font part, the texts that it has no glyphs for."""

    def read(self, element: Element, properties: Properties, scope: Scope) -> Node | None:
        part = self.font_part(values.required(properties, "FontUri"), element, scope)
        if part is None:
            return self._stand_in(element, properties, scope)
        run = self._run(part.typesetter, properties.get("Indices", ""), element, properties, scope)
        if run is None or run.fill is None or part.sound_glyphs.issuperset(run.ids):
            return run

        unshown = part.unshown(run.ids, run.texts)
        if unshown and part.damage:
            return self._stand_in(element, properties, scope)
        if unshown and not part.is_glyphless:
            self._add_lacking(part, unshown, element)
        return run

    def font_part(self, uri: str, element: Element, scope: Scope) -> FontPart | None:
        if (scope.part, uri) in self.font_parts:
            return self.font_parts[scope.part, uri]
        try:
            part = self._reader.package_reader.resource_parts.font(scope.part, uri)
            damage = part.damage
        except InputError as error:
            part, damage = None, str(error)
        if damage:
            message = f"{damage} Where it cannot show its text, another font does if the text is given."
            self._reader.damage(message, element, scope)
        self.font_parts[scope.part, uri] = part
        return part

    def _add_lacking(self, part: FontPart, unshown: list[tuple[int, str]], element: Element) -> None:
        # Where the producer asks for the missing glyph by its index, that is what it means to show.
        is_meant = _MISSING_GLYPH_INDEX.search(element.get("Indices", "")) is not None
        for glyph, text in unshown:
            if glyph or not is_meant:
                self._lacking.setdefault(part.name, {})[text] = None

    def report_lacking(self) -> None:
        """It is only a note, since every consumer shows the same (XPS §12.1.4)."""
        for font, texts in self._lacking.items():
            letters = values.quoted("".join(texts))
            message = f"The font {font} has no glyphs for {letters}, which show as boxes or not at all."
            self._reader.package_reader.log.note(message, self._reader.part)

    def _stand_in(self, element: Element, properties: Properties, scope: Scope) -> Node | None:
        from fixedpage.formats.xps.read import stand_ins

        text = properties.get("UnicodeString")
        if not text:
            return None
        self._reader.spend(len(text) * _NODES_PER_STAND_IN_GLYPH, "With its glyphs, the page")
        if self._stand_in_typesetter is None:
            self._stand_in_typesetter = Typesetter(stand_ins.stand_in_font())
        indices = stand_ins.without_glyphs(properties.get("Indices", ""))
        run = self._run(self._stand_in_typesetter, indices, element, properties, scope)
        if run is None:
            return None
        runs = stand_ins.respelled(run)
        return runs[0] if len(runs) == 1 else Group(runs)

    def _run(
        self, typesetter: Typesetter, indices: str, element: Element, properties: Properties, scope: Scope
    ) -> Glyphs | None:
        reader = self._reader
        try:
            size = values.number(properties["FontRenderingEmSize"])
            x = values.number(properties["OriginX"])
            y = values.number(properties["OriginY"])
        except KeyError as error:
            raise InputError(f"The attribute {error.args[0]} is missing.") from None

        # What the run says
        text = properties.get("UnicodeString", "")
        if text[:1] == "{":
            text = self._unescaped(text, element, scope)
        length = len(text) + len(indices)
        if length > costs.LONG_ATTRIBUTE:
            glyph_count = max(len(text), indices.count(";"))
            reader.spend(glyph_count * costs.NODES_PER_GLYPH, "With its glyphs, the page")
        elif not length:
            reader.warn("A Glyphs element has neither text nor indices.", element, scope, "M5.2")
        if size <= 0:
            if size < 0:
                raise InputError("FontRenderingEmSize is negative.")
            return None

        # How it is set
        bold = italic = False
        if properties.get("StyleSimulations", "None") != "None":
            bold, italic = values.choice(properties, "StyleSimulations", _SIMULATIONS, "None")
        sideways = "IsSideways" in properties and values.boolean(properties, "IsSideways")
        level = properties.get("BidiLevel", "0")
        rtl = level != "0" and values.number(level) % 2 == 1

        # Where its glyphs go
        if rtl and sideways:
            reader.warn("Glyphs cannot be both sideways and right to left.", element, scope, "M5.15")
        damage = partial(reader.damage, element=element, scope=scope)
        layout = typesetter.layout(text, indices, damage, rtl=rtl, sideways=sideways, bold=bold)
        ids, advances, texts, offsets, shift = layout
        if not ids:
            return None
        x += shift * size

        font, fill = typesetter.font, reader.paint("Fill", element, properties, scope)
        return Glyphs(
            font, size, x, y, ids, advances, texts, fill, None, offsets, rtl, sideways, bold, italic
        )

    def _unescaped(self, text: str, element: Element, scope: Scope) -> str:
        """A UnicodeString that starts with "{" must have "{}" in front (XPS §12.1.4)."""
        if not text.startswith("{}"):
            message = 'A UnicodeString starts with a bare "{"; it was read as text.'
            self._reader.warn(message, element, scope, "M5.7")
        return text.removeprefix("{}")
