"""Colour spaces and functions as PDF-shaped values (ISO 32000-1 §7.10 and §8.6)."""

from dataclasses import replace
from typing import cast

from fixedpage.color import (
    Calculator,
    CalGray,
    CalRGB,
    ColorSpace,
    DeviceN,
    DeviceSpace,
    Exponential,
    Function,
    IccBased,
    Indexed,
    Lab,
    Parallel,
    Sampled,
    Separation,
    pdf_space,
)
from fixedpage.model import Dictionary, Name, Stream, Value
from fixedpage.model.values import as_dictionary, as_list, as_text

_NOT_SPOT_COLORANTS = ("Cyan", "Magenta", "Yellow", "Black", "None")
_TINT_STEPS = 16
_INTENTS = {
    "perceptual": "Perceptual",
    "saturation": "Saturation",
    "relativecolorimetric": "RelativeColorimetric",
    "absolutecolorimetric": "AbsoluteColorimetric",
}


def intent_of(space: ColorSpace | None) -> Name | None:
    """The rendering intent that an ICC space asks for."""
    asked = space.intent if isinstance(space, IccBased) else None
    intent = _INTENTS.get((asked or "").lower().replace("-", ""))
    return Name(intent) if intent else None


def is_archivable(space: ColorSpace) -> bool:
    """PDF/A wants each spot colorant of a DeviceN space to be described (ISO 19005-2 §6.2.4.4)."""
    space = pdf_space(space.base if isinstance(space, Indexed) else space)
    if not isinstance(space, DeviceN):
        return True
    return "Colorants" in cast(Dictionary, space.attributes or {}) and not _undescribed(space)


def _undescribed(space: DeviceN) -> list[str]:
    attributes = cast(Dictionary, space.attributes or {})
    process = map(as_text, as_list(as_dictionary(attributes.get("Process")).get("Components")))
    described = {*_NOT_SPOT_COLORANTS, *process, *as_dictionary(attributes.get("Colorants"))}
    return [name for name in space.names if name not in described]


def with_colorants(space: ColorSpace) -> ColorSpace:
    """A space that PDF/A takes. A colorant that lacks a description gets that of its tints, printed alone."""
    if is_archivable(space):
        return space
    if isinstance(space, Indexed):
        return replace(space, base=with_colorants(space.base))
    space = cast(DeviceN, pdf_space(space))
    attributes = cast(Dictionary, space.attributes or {})
    colorants = dict(as_dictionary(attributes.get("Colorants")))
    ranges = space.alternate.ranges
    for name in _undescribed(space):
        samples = bytearray()
        for step in range(_TINT_STEPS + 1):
            components = space.tint(*(step / _TINT_STEPS * (each == name) for each in space.names))
            for value, (low, high) in zip(components, ranges, strict=False):
                samples.append(round(255 * max(0.0, min(1.0, (value - low) / (high - low or 1.0)))))
        ends = tuple(end for pair in ranges for end in pair)
        tint = Sampled((0.0, 1.0), ends, (_TINT_STEPS + 1,), 8, bytes(samples))
        colorants[name] = space_value(Separation(name, space.alternate, tint))
    return replace(space, attributes={**attributes, "Colorants": colorants})


def space_value(space: ColorSpace) -> Value:
    space = pdf_space(space)
    if isinstance(space, DeviceSpace):
        return Name(space.name)
    if isinstance(space, CalGray | CalRGB | Lab):
        entries: Dictionary = {
            "WhitePoint": [*space.white],
            "BlackPoint": [*space.black] if any(space.black) else None,
        }
        if isinstance(space, CalGray):
            entries["Gamma"] = space.gamma
        elif isinstance(space, CalRGB):
            entries |= {"Gamma": [*space.gamma], "Matrix": [*space.matrix]}
        else:
            entries["Range"] = [*space.range]
        return [Name(type(space).__name__), _without_none(entries)]
    if isinstance(space, IccBased):
        entries = {
            "N": space.channels,
            "Alternate": space_value(space.alternate) if space.alternate else None,
        }
        if space.profile.signature == "Lab":
            entries["Range"] = [end for ends in space.ranges for end in ends]
        return [Name("ICCBased"), Stream(_without_none(entries), space.profile.data)]
    if isinstance(space, Indexed):
        return [Name("Indexed"), space_value(space.base), int(space.ranges[0][1]), space.table]
    tint = [space_value(space.alternate), function_value(space.tint)]
    if isinstance(space, Separation):
        return [Name("Separation"), Name(space.name), *tint]
    attributes = [cast(Value, space.attributes)] if space.attributes else []
    return [Name("DeviceN"), [*map(Name, space.names)], *tint, *attributes]


def function_value(function: Function) -> Value:
    if isinstance(function, Parallel):
        return [function_value(each) for each in function.functions]
    entries: Dictionary = {"Domain": [*function.domain]}
    if function.range:
        entries["Range"] = [*function.range]
    if isinstance(function, Sampled):
        entries |= {"FunctionType": 0, "Size": [*function.size], "BitsPerSample": function.bits}
        return Stream(
            entries | {"Encode": [*function.encode], "Decode": [*function.decode]}, function.samples
        )
    if isinstance(function, Calculator):
        return Stream(entries | {"FunctionType": 4}, function.code)
    if isinstance(function, Exponential):
        return entries | {"FunctionType": 2, "C0": [*function.c0], "C1": [*function.c1], "N": function.n}
    parts = [function_value(each) for each in function.functions]
    return entries | {
        "FunctionType": 3,
        "Functions": parts,
        "Bounds": [*function.bounds],
        "Encode": [*function.encode],
    }


def _without_none(entries: Dictionary) -> Dictionary:
    return {key: value for key, value in entries.items() if value is not None}
