"""From each filter primitive element to its step (Filter Effects 1 §9)."""

import math
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from fixedpage.containers.xml import local_name
from fixedpage.errors import InputError
from fixedpage.formats.svg.names import SVG
from fixedpage.formats.svg.read import images
from fixedpage.formats.svg.read.filters import (
    blur_and_spatial,
    colors,
    combining,
    graph,
    lighting,
    turbulence,
)
from fixedpage.formats.svg.read.filters.attributes import Attributes
from fixedpage.formats.svg.read.filters.graph import MERGE, Operation, Step
from fixedpage.formats.svg.read.loader import is_data_uri
from fixedpage.formats.svg.read.markup import href
from fixedpage.geometry import Matrix, Point
from fixedpage.model import Group, Node

Builder = Callable[[Attributes, Sequence[Step]], Step]

_CHANNELS = "RGBA"
_LIGHTS = (SVG + "feDistantLight", SVG + "fePointLight", SVG + "feSpotLight")
_MAX_SHININESS = 128.0
_BLEND_COST = _LIGHTING_COST = _MORPHOLOGY_COST = _OCTAVE_COST = 4


def _step(given: Attributes, source: Operation | Sequence[Node], inputs: Sequence[Step] = ()) -> Step:
    return Step(source, inputs, given.subregion, given.is_linear and isinstance(source, Operation))


def _nothing(given: Attributes, reason: str) -> Step:
    given.warn(f"A {local_name(given.element)} element {reason}, so its result is transparent.")
    return _step(given, [])


def _blend(given: Attributes, inputs: Sequence[Step]) -> Step:
    mode = given.keyword("mode", "normal", combining.BLEND_FUNCTIONS)
    if mode == "normal":
        return _step(given, MERGE, inputs[::-1])
    return _step(given, Operation(partial(combining.blend, mode), cost=_BLEND_COST), inputs)


def _composite(given: Attributes, inputs: Sequence[Step]) -> Step:
    operator = given.keyword("operator", "over", [*combining.OPERATORS, "arithmetic"])
    if operator == "over":
        return _step(given, MERGE, inputs[::-1])
    if operator == "arithmetic":
        factors = [given.number(name) for name in ("k1", "k2", "k3", "k4")]
        compute = partial(combining.arithmetic, factors)
        return _step(given, Operation(compute, marks="everywhere" if factors[3] > 0 else "any input"), inputs)
    compute = partial(combining.composite, operator)
    return _step(given, Operation(compute, marks="all inputs" if operator == "in" else "any input"), inputs)


def _color_matrix(given: Attributes, inputs: Sequence[Step]) -> Step:
    kind = given.keyword("type", "matrix", ("saturate", "hueRotate", "luminanceToAlpha"))
    numbers = given.numbers("values")
    if kind == "luminanceToAlpha":
        matrix = colors.LUMINANCE_TO_ALPHA
    elif kind == "matrix" and len(numbers) == len(colors.LUMINANCE_TO_ALPHA):
        matrix = numbers
    elif kind == "saturate" and len(numbers) == 1:
        matrix = colors.saturation(max(numbers[0], 0.0))
    elif kind == "hueRotate" and len(numbers) == 1:
        matrix = colors.hue_rotation(numbers[0])
    else:
        if numbers:
            given.warn("A feColorMatrix element has the wrong number of values, and is ignored.")
        return _step(given, MERGE, inputs)
    return _step(given, graph.color_matrix(matrix), inputs)


def _component_transfer(given: Attributes, inputs: Sequence[Step]) -> Step:
    functions: list[colors.Transfer | None] = []
    for channel in _CHANNELS:
        children = given.element.findall(f"{SVG}feFunc{channel}")
        functions.append(_transfer_function(given.of(children[-1])) if children else None)
    if not any(functions):
        return _step(given, MERGE, inputs)
    adds_alpha = functions[3] is not None and functions[3](np.zeros(1))[0] > 0
    compute = partial(colors.transfer, functions)
    return _step(given, Operation(compute, marks="everywhere" if adds_alpha else "any input"), inputs)


def _transfer_function(given: Attributes) -> colors.Transfer | None:
    kind = given.keyword("type", "identity", ("table", "discrete", "linear", "gamma"))
    if kind == "linear":
        return partial(colors.gamma, given.number("slope", 1.0), 1.0, given.number("intercept"))
    if kind == "gamma":
        amplitude, exponent = given.number("amplitude", 1.0), given.number("exponent", 1.0)
        return partial(colors.gamma, amplitude, exponent, given.number("offset"))
    if kind != "identity" and (levels := given.numbers("tableValues")):
        return partial(colors.table if kind == "table" else colors.discrete, levels)
    return None


def _convolve_matrix(given: Attributes, inputs: Sequence[Step]) -> Step:
    columns, rows = map(int, given.pair("order", 3))
    weights = given.numbers("kernelMatrix")
    target = int(given.number("targetX", columns // 2)), int(given.number("targetY", rows // 2))
    if not (0 <= target[0] < columns and 0 <= target[1] < rows) or len(weights) != columns * rows:
        return _nothing(given, "has a kernel that does not fit its order and target")
    if given.number("divisor", 1.0) == 0:
        given.warn("A divisor of 0 is ignored.")
    divisor = given.number("divisor") or round(sum(weights), 9) or 1.0
    kernel = blur_and_spatial.Kernel(
        [weight / divisor for weight in weights],
        columns,
        target,
        given.number("bias"),
        given.keyword("edgeMode", "duplicate", ("wrap", "none")),
        given.keyword("preserveAlpha", "false", ("true",)) == "true",
        _kernel_unit(given),
    )
    # Its edges are those of the whole region.
    operation = Operation(partial(blur_and_spatial.convolve, kernel), math.inf, "everywhere", len(weights))
    return _step(given, operation, inputs)


def _kernel_unit(given: Attributes) -> Point | None:
    unit = given.pair("kernelUnitLength")
    return given.scaled(*unit) if min(unit) > 0 else None


def _displacement_map(given: Attributes, inputs: Sequence[Step]) -> Step:
    scale = given.scaled(given.number("scale"), given.number("scale"))
    selectors = [given.keyword(f"{axis}ChannelSelector", "A", list(_CHANNELS)) for axis in "xy"]
    compute = partial(blur_and_spatial.displace, scale, list(map(_CHANNELS.index, selectors)))
    return _step(given, Operation(compute, max(map(abs, scale)) / 2, cost=2), inputs)


def _deviation(given: Attributes, default: float) -> Point:
    """A negative one turns the blur off."""
    deviation = given.pair("stdDeviation", default)
    return given.scaled(*deviation) if min(deviation) >= 0 else (0.0, 0.0)


def _gaussian_blur(given: Attributes, inputs: Sequence[Step]) -> Step:
    if given.keyword("edgeMode", "none", ("duplicate", "wrap")) != "none":
        given.warn("The edgeMode of a blur is ignored.")
    return _step(given, graph.blur(_deviation(given, 0.0)), inputs)


def _drop_shadow(given: Attributes, inputs: Sequence[Step]) -> Step:
    color = given.color("flood-color", given.state.style["flood-opacity"])
    distance = given.scaled(given.number("dx", 2.0), given.number("dy", 2.0))
    shadow = graph.shadow_of(inputs[0], color, distance, _deviation(given, 2.0), given.subregion)
    return _step(given, MERGE, [shadow, inputs[0]])


def _flood(given: Attributes, inputs: Sequence[Step]) -> Step:
    color = given.color("flood-color", given.state.style["flood-opacity"])
    if not color.alpha:
        return _step(given, [])
    return Step(Operation(partial(colors.flood, color), marks="everywhere"), [], given.subregion)


def _image(given: Attributes, inputs: Sequence[Step]) -> Step:
    """An element is drawn as by a use element, and a file as by an image element."""
    reader, element, state, place = given.reader, given.element, given.state, given.subregion
    if not (reference := href(element)):
        return _step(given, [])
    try:
        if is_data_uri(reference) or "#" not in reference:
            return _step(given, images.read_image(reader, element, state, place))
        target, found = reader.follow(reference, state)
        found.style = reader.style_of(target.getparent(), found.source)
        found.move(shift := Matrix.translation(place.x0, place.y0))
        nodes = reader.reuse(target, found, lambda: reader.element(target, found))
    except InputError as error:
        state.source.report(error, element)
        return _step(given, [])
    return _step(given, [Group(nodes, shift)])


def _lighting(given: Attributes, inputs: Sequence[Step]) -> Step:
    if (source := next(given.element.iterchildren(*_LIGHTS), None)) is None:
        return _nothing(given, "has no light source")
    if given.element.tag == SVG + "feDiffuseLighting":
        reflectance, shininess = given.number("diffuseConstant", 1.0), None
    else:
        reflectance = given.number("specularConstant", 1.0)
        shininess = given.number("specularExponent", 1.0)
        if not 1 <= shininess <= _MAX_SHININESS:
            given.warn("A specularExponent is not from 1 to 128, and the nearest that is stands in.")
            shininess = min(max(shininess, 1.0), _MAX_SHININESS)
    height = given.number("surfaceScale", 1.0)
    surface = lighting.Surface(height, max(reflectance, 0.0), shininess, _kernel_unit(given))
    color = given.working_color(given.color("lighting-color"))
    compute = partial(lighting.illuminate, _light(given.of(source)), color, surface)
    return _step(given, Operation(compute, max(surface.unit or [0.0]), "everywhere", _LIGHTING_COST), inputs)


def _light(given: Attributes) -> lighting.Light:
    if given.element.tag == SVG + "feDistantLight":
        return lighting.distant_light(given.number("azimuth"), given.number("elevation"))
    place = given.position("x", "y", "z")
    if given.element.tag == SVG + "fePointLight":
        return lighting.Light(place)
    points_at = given.position("pointsAtX", "pointsAtY", "pointsAtZ")
    focus = given.number("specularExponent", 1.0)
    cone = given.number("limitingConeAngle") if given.element.get("limitingConeAngle") else None
    return lighting.Light(place, False, points_at, focus if focus > 0 else 1.0, cone)


def _morphology(given: Attributes, inputs: Sequence[Step]) -> Step:
    radius = given.scaled(*given.pair("radius"))
    dilates = given.keyword("operator", "erode", ("dilate",)) == "dilate"
    if min(radius) < 0 or not any(radius):
        return _step(given, MERGE, inputs)
    compute = partial(blur_and_spatial.morphology, radius, dilates)
    return _step(given, Operation(compute, max(radius), cost=_MORPHOLOGY_COST), inputs)


def _offset(given: Attributes, inputs: Sequence[Step]) -> Step:
    distance = given.scaled(given.number("dx"), given.number("dy"))
    if not isinstance(nodes := inputs[0].source, Operation):
        return _step(given, [Group(graph.clipped(nodes, inputs[0].region), Matrix.translation(*distance))])
    return _step(given, graph.offset(distance), inputs)


def _tile(given: Attributes, inputs: Sequence[Step]) -> Step:
    if not (cell := inputs[0].region):
        return _step(given, [])
    return _step(given, Operation(partial(blur_and_spatial.tile, cell), math.inf, "everywhere"), inputs)


def _turbulence(given: Attributes, inputs: Sequence[Step]) -> Step:
    frequency = given.pair("baseFrequency")
    noise = turbulence.Noise(
        frequency if min(frequency) >= 0 else (0.0, 0.0),
        min(max(int(given.number("numOctaves", 1)), 0), turbulence.VISIBLE_OCTAVES),
        int(given.number("seed")),
        given.keyword("type", "turbulence", ("fractalNoise",)) == "fractalNoise",
        given.subregion if given.keyword("stitchTiles", "noStitch", ("stitch",)) == "stitch" else None,
    )
    cost = 1 + _OCTAVE_COST * noise.octaves
    return _step(given, Operation(partial(turbulence.turbulence, noise), marks="everywhere", cost=cost))


PRIMITIVES: dict[str, tuple[Builder, tuple[str, ...]]] = {
    SVG + "feBlend": (_blend, ("in", "in2")),
    SVG + "feColorMatrix": (_color_matrix, ("in",)),
    SVG + "feComponentTransfer": (_component_transfer, ("in",)),
    SVG + "feComposite": (_composite, ("in", "in2")),
    SVG + "feConvolveMatrix": (_convolve_matrix, ("in",)),
    SVG + "feDiffuseLighting": (_lighting, ("in",)),
    SVG + "feDisplacementMap": (_displacement_map, ("in", "in2")),
    SVG + "feDropShadow": (_drop_shadow, ("in",)),
    SVG + "feFlood": (_flood, ()),
    SVG + "feGaussianBlur": (_gaussian_blur, ("in",)),
    SVG + "feImage": (_image, ()),
    SVG + "feMerge": (lambda given, inputs: _step(given, MERGE, inputs), ()),
    SVG + "feMorphology": (_morphology, ("in",)),
    SVG + "feOffset": (_offset, ("in",)),
    SVG + "feSpecularLighting": (_lighting, ("in",)),
    SVG + "feTile": (_tile, ("in",)),
    SVG + "feTurbulence": (_turbulence, ()),
}
"""With the attributes that name the inputs of each. Those of feMerge are on its children."""
