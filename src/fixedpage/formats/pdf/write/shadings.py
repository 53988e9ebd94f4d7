"""Gradients and meshes as shading dictionaries (ISO 32000-1 §8.7.4). Backgrounds are left to the caller."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from fixedpage.color import DEVICE_GRAY
from fixedpage.formats.pdf.write.color_spaces import function_value, space_value
from fixedpage.geometry import Rect
from fixedpage.lower.gradient_spaces import common_space
from fixedpage.model import (
    Dictionary,
    FunctionShading,
    LinearGradient,
    MeshShading,
    Name,
    RadialGradient,
    Stop,
    Stream,
    Triangle,
)

Shading = LinearGradient | RadialGradient | FunctionShading | MeshShading

_MESH_TYPES = {3: 4, 12: 6, 16: 7}  # by the number of points in a piece
_FIRST_JUMP, _LAST_JUMP = 1e-4, 1 / 250  # their widths, as shares of the gradient
_NARROWEST_SPAN = 1e-6


def shading_value(shading: Shading, *, keep_inks: bool = False) -> Dictionary | Stream:
    """In the shading's own space, before its transform. A gradient must be plain.

    With `keep_inks`, one whose stops share a colour space is interpolated in that space.
    """
    if isinstance(shading, MeshShading):
        return _mesh(shading)
    if isinstance(shading, FunctionShading):
        x0, y0, x1, y1 = shading.domain
        space, function = space_value(shading.space), function_value(shading.function)
        return {"ShadingType": 1, "ColorSpace": space, "Function": function, "Domain": [x0, x1, y0, y1]}
    entries: Dictionary
    if isinstance(shading, LinearGradient):
        entries = {"ShadingType": 2, "Coords": [*shading.start, *shading.end]}
    else:
        entries = {
            "ShadingType": 3,
            "Coords": [*shading.focus, shading.focal_radius, *shading.center, shading.radius],
        }
    entries["Extend"] = [*shading.extend]
    if ramp := shading.ramp:
        space, function = space_value(ramp.space), function_value(ramp.function)
        return entries | {"ColorSpace": space, "Function": function, "Domain": [*ramp.domain]}
    gray = all(stop.color.space is DEVICE_GRAY for stop in shading.stops)
    if keep_inks and not gray and (inks := common_space(shading.stops)):
        function = _stops(shading.stops, [stop.color.components for stop in shading.stops])
        return entries | {"ColorSpace": space_value(inks), "Function": function}
    function = _stops(shading.stops, [stop.color.rgb[: 1 if gray else 3] for stop in shading.stops])
    return entries | {"ColorSpace": Name("DeviceGray" if gray else "DeviceRGB"), "Function": function}


def _stops(stops: Sequence[Stop], colors: list[Sequence[float]]) -> Dictionary:
    # Bounds must rise, and viewers sample 256 points without reaching the very end, where a jump
    # decides the colour of the padding. So the first and last jump get some width.
    offsets = [stop.offset for stop in stops]
    if len(stops) > 2:
        start = _FIRST_JUMP if offsets[1] == 0 else 0.0
        end = 1 - _LAST_JUMP if offsets[-2] == 1 else 1.0
        if end < 1:
            offsets.insert(-1, end)
            colors = [*colors, colors[-1]]
        offsets[1:-1] = [min(end, max(start, offset)) for offset in offsets[1:-1]]
    rounded = [[round(value, 4) for value in color] for color in colors]
    parts: list[Dictionary] = []
    ends: list[float] = []
    for (start, end), (low, high) in zip(pairwise(offsets), pairwise(rounded), strict=True):
        if end - start > _NARROWEST_SPAN:
            parts.append({"FunctionType": 2, "Domain": [0, 1], "C0": [*low], "C1": [*high], "N": 1})
            ends.append(end)
    if len(parts) == 1:
        return parts[0]
    return {
        "FunctionType": 3,
        "Domain": [0, 1],
        "Functions": [*parts],
        "Bounds": [*ends[:-1]],
        "Encode": [*[0, 1] * len(parts)],
    }


def _mesh(mesh: MeshShading) -> Stream:
    box = Rect.around(point for piece in mesh.pieces for point in piece.points)
    channels = zip(*(color for piece in mesh.pieces for color in piece.colors), strict=True)
    # Viewers take a function's range from Decode, so it must span the function's domain.
    domain = mesh.function.domain[:2] if mesh.function else ()
    color_ranges = [(min(*values, *domain), max(*values, *domain)) for values in channels]
    point_ranges = [(box.x0, box.x1), (box.y0, box.y1)]

    def packed(values: Sequence[float], ranges: Sequence[tuple[float, float]], size: int) -> bytes:
        top = 256**size - 1
        return b"".join(
            round((value - low) / (high - low or 1.0) * top).to_bytes(size)
            for value, (low, high) in zip(values, ranges, strict=True)
        )

    data = bytearray()
    for piece in mesh.pieces:
        points = [packed(point, point_ranges, 3) for point in piece.points]
        colors = [packed(color, color_ranges, 2) for color in piece.colors]
        if isinstance(piece, Triangle):
            data += b"".join(b"\0" + point + color for point, color in zip(points, colors, strict=True))
        else:
            data += b"".join([b"\0", *points, *colors])
    entries: Dictionary = {
        "ShadingType": _MESH_TYPES[len(mesh.pieces[0].points)],
        "ColorSpace": space_value(mesh.space),
        "BitsPerCoordinate": 24,
        "BitsPerComponent": 16,
        "BitsPerFlag": 8,
        "Decode": [end for ends in (*point_ranges, *color_ranges) for end in ends],
    }
    if mesh.function:
        entries["Function"] = function_value(mesh.function)
    return Stream(entries, bytes(data))
