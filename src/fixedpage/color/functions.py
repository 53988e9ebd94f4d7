"""PDF's functions (ISO 32000-1 §7.10). Arrays are flat, as in PDF: `domain` is (low, high, low, high, ...).

Call a function with one number for each input. `map` takes an array [..., inputs], or a flat array for a
function of one input, and gives [..., outputs]. A function whose arrays disagree cannot be constructed:
it raises `InputError`.
"""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeAlias

from fixedpage import budget
from fixedpage.color.srgb import clamp
from fixedpage.errors import InputError
from fixedpage.limits import MAX_FUNCTION_INPUTS, STEPS_PER_FUNCTION_VALUE

if TYPE_CHECKING:
    from fixedpage.color.arrays import Array

Numbers = tuple[float, ...]


def _require(condition: object, fault: str) -> None:
    if not condition:
        raise InputError(f"A function {fault}.")


def _require_pairs(bounds: Numbers, name: str) -> None:
    _require(bounds and len(bounds) % 2 == 0 and all(map(math.isfinite, bounds)), f"has a bad {name}")


def _clamped(values: Sequence[float], bounds: Numbers | None) -> Numbers:
    return tuple(map(clamp, values, bounds[::2], bounds[1::2]) if bounds else values)


class _Function:
    __slots__ = ()

    if TYPE_CHECKING:

        @property
        def domain(self) -> Numbers: ...
        @property
        def range(self) -> Numbers | None: ...

    @property
    def inputs(self) -> int:
        return len(self.domain) // 2

    @property
    def outputs(self) -> int:
        return len(self.range or ()) // 2

    def __call__(self, *inputs: float) -> Numbers:
        _require(len(inputs) == self.inputs, "is given the wrong number of inputs")
        return _clamped(self._evaluate(_clamped(inputs, self.domain)), self.range)

    def map(self, inputs: Array) -> Array:
        from fixedpage.color import arrays

        values = arrays.floats(inputs)
        if self.inputs == 1 and (values.ndim < 2 or values.shape[-1] != 1):
            values = values[..., None]
        _require(values.shape[-1] == self.inputs, "is given the wrong number of inputs")
        budget.spend(values.size * self.outputs * STEPS_PER_FUNCTION_VALUE, "Evaluating functions")
        rows = arrays.clamp(values.reshape(-1, self.inputs), self.domain[::2], self.domain[1::2])
        result = self._evaluate_array(rows)
        if self.range:
            result = arrays.clamp(result, self.range[::2], self.range[1::2])
        return result.reshape(*values.shape[:-1], self.outputs)

    def _evaluate(self, inputs: Numbers) -> Sequence[float]:
        from fixedpage.color import arrays

        return list(self._evaluate_array(arrays.floats([inputs]))[0].tolist())

    def _evaluate_array(self, inputs: Array) -> Array:
        raise NotImplementedError


@dataclass(frozen=True, slots=True)
class Sampled(_Function):
    """Type 0. The first input varies fastest in `samples`. `encode` and `decode` have PDF's defaults."""

    domain: Numbers
    range: Numbers
    size: tuple[int, ...]
    bits: int
    samples: bytes
    encode: Numbers = ()
    decode: Numbers = ()

    def __post_init__(self) -> None:
        _require_pairs(self.domain, "domain")
        _require_pairs(self.range, "range")
        if not self.encode:
            object.__setattr__(self, "encode", tuple(end for size in self.size for end in (0, size - 1)))
        if not self.decode:
            object.__setattr__(self, "decode", self.range)
        _require(
            len(self.size) == self.inputs <= MAX_FUNCTION_INPUTS and min(self.size) > 0, "has a bad size"
        )
        _require(self.bits in (1, 2, 4, 8, 12, 16, 24, 32), "has a bad number of bits per sample")
        _require(len(self.encode) == len(self.domain), "has a bad encode array")
        _require(len(self.decode) == len(self.range), "has a bad decode array")
        needed = math.prod(self.size) * self.outputs * self.bits
        _require(len(self.samples) * 8 >= needed, "has too few samples")

    def _evaluate_array(self, inputs: Array) -> Array:
        import numpy as np

        from fixedpage.color.arrays import interpolate
        from fixedpage.color.sample_table import sample_table

        def ends(pairs: Numbers) -> Array:
            return np.array(pairs, inputs.dtype).reshape(-1, 2).T

        domain, encode, decode = ends(self.domain), ends(self.encode), ends(self.decode)
        span = np.where(domain[1] == domain[0], 1, domain[1] - domain[0])
        table = sample_table(self.samples, self.size, self.outputs, self.bits)
        with np.errstate(all="ignore"):
            positions = encode[0] + (inputs - domain[0]) / span * (encode[1] - encode[0])
            shares = interpolate(table, positions[:, ::-1]) / ((1 << self.bits) - 1)
            return np.asarray(decode[0] + shares * (decode[1] - decode[0]))


@dataclass(frozen=True, slots=True)
class Exponential(_Function):
    """Type 2: c0 + x**n * (c1 - c0)."""

    domain: Numbers
    c0: Numbers
    c1: Numbers
    n: float
    range: Numbers | None = None

    def __post_init__(self) -> None:
        _require(len(self.domain) == 2, "has a bad domain")
        _require(len(self.c0) == len(self.c1) > 0, "has end values that differ in length")
        _require(not self.range or len(self.range) == 2 * self.outputs, "has a bad range")

    @property
    def outputs(self) -> int:
        return len(self.c0)

    def _evaluate(self, inputs: Numbers) -> Sequence[float]:
        try:
            share = math.pow(inputs[0], self.n)
        except (ValueError, OverflowError):
            share = 0.0
        return [start + share * (end - start) for start, end in zip(self.c0, self.c1, strict=True)]

    def _evaluate_array(self, inputs: Array) -> Array:
        import numpy as np

        start, end = np.array([self.c0, self.c1], inputs.dtype)
        with np.errstate(all="ignore"):
            shares = np.nan_to_num(inputs**self.n, posinf=0, neginf=0)
            return np.asarray(start + shares * (end - start))


@dataclass(frozen=True, slots=True)
class Stitching(_Function):
    """Type 3: one function for each of the intervals into which `bounds` cuts the domain."""

    domain: Numbers
    functions: tuple[Function, ...]
    bounds: Numbers
    encode: Numbers
    range: Numbers | None = None

    def __post_init__(self) -> None:
        count = len(self.functions)
        _require(len(self.domain) == 2, "has a bad domain")
        _require(len(self.bounds) == count - 1, "has a bad bounds array")
        _require(len(self.encode) == 2 * count, "has a bad encode array")
        shapes = {(function.inputs, function.outputs) for function in self.functions}
        _require(len(shapes) == 1 and shapes.pop()[0] == 1, "stitches functions that do not fit together")
        _require(not self.range or len(self.range) == 2 * self.outputs, "has a bad range")

    @property
    def outputs(self) -> int:
        return self.functions[0].outputs

    def line(self, index: int) -> tuple[float, float]:
        """The slope and offset that take an input in interval `index` to the input of its function."""
        low = self.bounds[index - 1] if index else self.domain[0]
        high = self.bounds[index] if index < len(self.bounds) else self.domain[1]
        start, end = self.encode[2 * index : 2 * index + 2]
        slope = (end - start) / (high - low) if high != low else 0.0
        return slope, start - slope * low

    def _evaluate(self, inputs: Numbers) -> Sequence[float]:
        index = bisect_right(self.bounds, inputs[0])
        slope, offset = self.line(index)
        return self.functions[index](inputs[0] * slope + offset)

    def _evaluate_array(self, inputs: Array) -> Array:
        import numpy as np

        intervals = np.searchsorted(self.bounds, inputs[:, 0], side="right")
        result = np.empty((len(inputs), self.outputs), inputs.dtype)
        for index in np.unique(intervals).tolist():
            rows = intervals == index
            slope, offset = self.line(index)
            result[rows] = self.functions[index].map(inputs[rows] * slope + offset)
        return result


@dataclass(frozen=True, slots=True)
class Calculator(_Function):
    """Type 4. `code` is the PostScript program with its outer braces. A faulty one raises when it is run."""

    domain: Numbers
    range: Numbers
    code: bytes

    def __post_init__(self) -> None:
        _require_pairs(self.domain, "domain")
        _require_pairs(self.range, "range")

    def _evaluate_array(self, inputs: Array) -> Array:
        from fixedpage.color.calculator import run

        return run(self.code, inputs, self.outputs)


@dataclass(frozen=True, slots=True)
class Parallel(_Function):
    """An array of functions with one output each, as a shading may have in place of one function."""

    functions: tuple[Function, ...]

    def __post_init__(self) -> None:
        counts = {function.inputs for function in self.functions}
        _require(len(counts) == 1, "array holds functions that do not fit together")

    @property
    def domain(self) -> Numbers:
        columns = zip(*(function.domain for function in self.functions), strict=True)
        widest: list[float] = []
        for index, ends in enumerate(columns):
            widest.append(max(ends) if index % 2 else min(ends))
        return tuple(widest)

    @property
    def range(self) -> None:
        return None

    @property
    def outputs(self) -> int:
        return sum(function.outputs for function in self.functions)

    def _evaluate(self, inputs: Numbers) -> Sequence[float]:
        return [value for function in self.functions for value in function(*inputs)]

    def _evaluate_array(self, inputs: Array) -> Array:
        import numpy as np

        return np.concatenate([function.map(inputs) for function in self.functions], axis=1)


Function: TypeAlias = Sampled | Exponential | Stitching | Calculator | Parallel
