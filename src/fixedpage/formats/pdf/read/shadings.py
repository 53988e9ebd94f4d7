"""The seven types of shading, as paint (ISO 32000-1 §8.7.4)."""

from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from fixedpage.color import Color, ColorSpace, Function
from fixedpage.errors import InputError
from fixedpage.formats.pdf.read.color_spaces import Spaces
from fixedpage.formats.pdf.read.functions import read_function
from fixedpage.formats.pdf.read.meshes import MeshReader
from fixedpage.formats.pdf.read.objects import Objects
from fixedpage.geometry import Matrix, Rect
from fixedpage.model import FunctionShading, LinearGradient, MeshShading, RadialGradient, Ramp, Stop
from fixedpage.model.typed_values import (
    as_flag,
    as_floats,
    as_integer,
    as_matrix,
    as_rect,
    require_stream,
)
from fixedpage.model.values import Dictionary, Value, as_dictionary, as_list, direct

ShadingPaint = LinearGradient | RadialGradient | FunctionShading | MeshShading


class Shading(NamedTuple):
    """A shading in its own space. `paint` is opaque and has no background."""

    paint: ShadingPaint
    background: Color | None
    bbox: Rect | None

    def placed(self, matrix: Matrix, alpha: float, *, with_background: bool) -> ShadingPaint:
        paint = self.paint
        transform = paint.transform.then(matrix)
        background = self.background if with_background else None
        if isinstance(paint, FunctionShading | MeshShading):
            return paint._replace(transform=transform, background=background, opacity=alpha)
        stops = paint.stops
        if alpha < 1:
            stops = [Stop(offset, color.with_alpha(alpha)) for offset, color in stops]
            background = background and background.with_alpha(alpha)
        return replace(paint, transform=transform, background=background, stops=stops)


def read_shading(pdf: Objects, spaces: Spaces, value: Value) -> Shading:
    value = direct(value)
    entries = as_dictionary(value)
    kind = as_integer(entries.get("ShadingType"))
    if not 1 <= kind <= 7:
        raise InputError("A shading is missing or of an unknown type.")
    space = spaces.read(entries.get("ColorSpace"))
    paint: ShadingPaint
    if kind == 1:
        x0, x1, y0, y1 = _numbers(entries, "Domain", (0.0, 1.0, 0.0, 1.0))
        function = _function(pdf, entries, 2, space)
        paint = FunctionShading(space, function, Rect(x0, y0, x1, y1), as_matrix(entries.get("Matrix")))
    elif kind <= 3:
        paint = _gradient(entries, kind, space, _function(pdf, entries, 1, space))
    else:
        paint = _mesh(pdf, value, kind, space)
    background = as_floats(entries.get("Background"))
    behind = Color.of(space, background) if len(background) == space.channels else None
    return Shading(paint, behind, as_rect(entries.get("BBox")))


def _numbers(entries: Dictionary, key: str, default: tuple[float, ...]) -> tuple[float, ...]:
    found = as_floats(entries.get(key))
    return found[: len(default)] if len(found) >= len(default) else default


def _function(pdf: Objects, entries: Dictionary, inputs: int, space: ColorSpace) -> Function:
    function = read_function(pdf, entries.get("Function"))
    if (function.inputs, function.outputs) != (inputs, space.channels):
        raise InputError("The function of a shading does not fit its colour space.")
    function(*function.domain[::2])  # a faulty calculator raises here rather than in a writer
    return function


def _gradient(entries: Dictionary, kind: int, space: ColorSpace, function: Function) -> ShadingPaint:
    from fixedpage.lower.gradient import ramp_stops

    coords = as_floats(entries.get("Coords"))
    if len(coords) < 2 * kind:
        raise InputError("A shading has too few coordinates.")
    low, high = _numbers(entries, "Domain", (0.0, 1.0))
    before, after = [*map(as_flag, as_list(entries.get("Extend"))), False, False][:2]
    ramp = Ramp(space, function, (low, high))
    stops = ramp_stops(ramp, 1.0)
    if kind == 2:
        x0, y0, x1, y1 = coords[:4]
        return LinearGradient((x0, y0), (x1, y1), stops=stops, extend=(before, after), ramp=ramp)
    x0, y0, r0, x1, y1, r1 = coords[:6]
    return RadialGradient(
        (x0, y0), (x1, y1), max(r1, 0.0), max(r0, 0.0), stops=stops, extend=(before, after), ramp=ramp
    )


def _mesh(pdf: Objects, value: Value, kind: int, space: ColorSpace) -> MeshShading:
    stream = require_stream(value, "A mesh shading")
    function = _function(pdf, stream.entries, 1, space) if "Function" in stream.entries else None
    data = pdf.data(stream, "A mesh shading", "xml_bytes")
    reader = MeshReader(stream.entries, data, 1 if function else space.channels)
    most = pdf.limits.nodes + 1
    if kind <= 5:
        triangles = reader.free_triangles() if kind == 4 else reader.lattice_triangles()
        mesh = MeshShading(space, list(islice(triangles, most)), function)
    else:
        mesh = MeshShading(space, list(islice(reader.patches(12 if kind == 6 else 16), most)), function)
    pdf.limits.require("nodes", len(mesh.pieces), "A mesh shading")
    if not mesh.pieces:
        raise InputError("A mesh shading has no whole triangle or patch.")
    return mesh
