"""Operators and ExtGState entries that set colours, lines, transparency and print state."""

from __future__ import annotations

from collections.abc import Sequence

from fixedpage.color import Color, ColorSpace
from fixedpage.errors import InputError
from fixedpage.formats.pdf.read.color_spaces import PatternSpace, initial_components, marks_nothing
from fixedpage.formats.pdf.read.graphics_state import Brush, Scope, SelectedFont, State
from fixedpage.formats.pdf.read.nested_streams import NestedStreams
from fixedpage.formats.pdf.read.resources import Resources
from fixedpage.geometry import Matrix
from fixedpage.model import Cap, Join
from fixedpage.model.typed_values import as_floats, as_integer, as_name, as_number, one_or_many
from fixedpage.model.values import Dictionary, Name, Value, as_dictionary, as_list, direct

_CAPS: dict[int, Cap] = {1: "round", 2: "square"}
_JOINS: dict[int, Join] = {1: "round", 2: "bevel"}
_BLEND_MODES = frozenset(
    [
        "Normal",
        "Multiply",
        "Screen",
        "Overlay",
        "Darken",
        "Lighten",
        "ColorDodge",
        "ColorBurn",
        "HardLight",
        "SoftLight",
        "Difference",
        "Exclusion",
        "Hue",
        "Saturation",
        "Color",
        "Luminosity",
    ]
)
# The entries that only matter to a printer, and the values at which they need no mention.
_PRINT_DEFAULTS: Dictionary = {
    **dict.fromkeys(["OP", "op", "SA", "AIS"], False),
    **dict.fromkeys(["BG", "BG2", "UCR", "UCR2", "TR2", "HT", "UseBlackPtComp"], "Default"),
    "OPM": 0,
    "RI": "RelativeColorimetric",
    "TR": "Identity",
    "TK": True,
    "FL": 1,
    "SM": None,
    "HTO": None,
}
_RIVALS = {"BG": "BG2", "UCR": "UCR2", "TR": "TR2"}


class StateParameters:
    """`base` leads from the stream's own space, in which its patterns lie, to base space."""

    def __init__(self, resources: Resources, nested: NestedStreams, base: Matrix) -> None:
        self._resources = resources
        self._library = resources.library
        self._nested = nested
        self._base = base
        self._brushes: dict[tuple[object, ...], Brush] = {}

    def space(self, name: Name) -> Brush:
        space = self._resources.spaces.for_painting(name)
        return (
            Brush(space, None)
            if isinstance(space, PatternSpace)
            else self._solid(space, initial_components(space))
        )

    def device_color(self, components: Sequence[float]) -> Brush:
        return self._solid(self._resources.spaces.device[len(components)], tuple(components))

    def color(self, space: ColorSpace | PatternSpace | None, operands: Sequence[object]) -> Brush:
        components = tuple(operand for operand in operands if isinstance(operand, float))
        if operands and isinstance(name := operands[-1], Name):
            key = name, space, components
            if key not in self._brushes:
                base = space.base if isinstance(space, PatternSpace) else None
                color = base and self._solid(base, components).ink
                value = self._resources.find("Pattern", name)
                pattern = self._nested.pattern(value, self._base, color if isinstance(color, Color) else None)
                self._brushes[key] = Brush(space, pattern)
            return self._brushes[key]
        if space is None or isinstance(space, PatternSpace):
            if len(components) not in (1, 3, 4):
                raise InputError("A colour does not fit its colour space.")
            # Of spaces that cannot be read, those with one component are mostly spot inks.
            guess = (1 - components[0],) if len(components) == 1 else components
            return self.device_color(guess)._replace(space=space)
        return self._solid(space, components)

    def _solid(self, space: ColorSpace, components: tuple[float, ...]) -> Brush:
        key = id(space), components
        if key not in self._brushes:
            if len(components) != space.channels:
                self._library.pdf.warn("A colour has the wrong number of components for its space.")
            pairs = zip(
                (*components, *initial_components(space)[len(components) :]), space.ranges, strict=False
            )
            values = [min(max(value, low), high) for value, (low, high) in pairs]
            self._brushes[key] = Brush(space, None if marks_nothing(space) else Color.of(space, values))
        return self._brushes[key]

    def apply(self, state: State, entries: Dictionary) -> None:
        """Set what an ExtGState holds (ISO 32000-1 §8.4.5), or what an operator that stands for one does."""
        if not _PRINT_DEFAULTS.keys().isdisjoint(entries):
            state.printing = self._printing(state.printing, entries)
        for key, value in entries.items():
            self._set(state, key, direct(value))
        if "SMask" in entries:
            state.mask = None
            if mask := as_dictionary(entries["SMask"]):
                ctm = state.ctm
                make = lambda: self._nested.soft_mask(mask, ctm)  # noqa: E731
                state.mask = self._resources.shared(self._library.passing, mask, ctm, make)

    def _set(self, state: State, key: str, value: Value) -> None:
        match key:
            case "LW":
                state.line = state.line._replace(width=abs(as_number(value, 1.0)))
            case "LC":
                state.line = state.line._replace(cap=_CAPS.get(as_integer(value), "flat"))
            case "LJ":
                state.line = state.line._replace(join=_JOINS.get(as_integer(value), "miter"))
            case "ML":
                state.line = state.line._replace(miter_limit=max(as_number(value, 10.0), 1.0))
            case "D":
                lengths, phase = [*as_list(value), None, None][:2]
                dashes = tuple(map(abs, as_floats(lengths)))
                dashes = dashes * (1 + len(dashes) % 2) if sum(dashes) > 0 else ()
                offset = as_number(phase) % sum(dashes) if dashes else 0.0
                state.line = state.line._replace(dashes=dashes, dash_offset=offset)
            case "CA":
                state.stroke_alpha = min(max(as_number(value, 1.0), 0.0), 1.0)
            case "ca":
                state.fill_alpha = min(max(as_number(value, 1.0), 0.0), 1.0)
            case "BM":
                modes = map(as_name, one_or_many(value))
                state.blend = next((mode for mode in modes if mode in _BLEND_MODES), "Normal")
            case "Font":
                font, size = [*as_list(value), None, None][:2]
                state.font = SelectedFont(self._resources.typeface(font), as_number(size, 1.0))

    def _printing(self, current: Scope | None, entries: Dictionary) -> Scope | None:
        """Equal print states are one scope, so that what is painted in them shares a group."""
        given = {key: value for key, value in entries.items() if key in _PRINT_DEFAULTS}
        if "OP" in given:
            given.setdefault("op", given["OP"])
        merged = dict(current.print_state or {}) if current else {}
        for older, newer in _RIVALS.items():
            if older in given or newer in given:
                merged.pop(older, None)
                merged.pop(newer, None)
            if newer in given:
                given.pop(older, None)
        merged |= {key: self._library.export(value) for key, value in given.items()}
        kept = {key: merged[key] for key in sorted(merged) if merged[key] != _PRINT_DEFAULTS[key]}
        if "OP" in kept:
            kept.setdefault("op", False)
        if kept.get("FL") == 0:
            del kept["FL"]
        scope: Scope = self._library.lasting.get(repr(kept), lambda: Scope(print_state=kept))
        return scope if kept else None
