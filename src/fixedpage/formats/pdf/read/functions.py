"""Function dictionaries and streams (ISO 32000-1 §7.10)."""

import math

from fixedpage.color import Calculator, Exponential, Function, Parallel, Sampled, Stitching
from fixedpage.errors import InputError
from fixedpage.formats.pdf.read.objects import Objects
from fixedpage.limits import MAX_STITCHED_FUNCTIONS
from fixedpage.model.typed_values import as_floats, as_integer, as_number, require_stream
from fixedpage.model.values import Value, as_dictionary, as_list, direct

_DEEPEST = 32


def read_function(pdf: Objects, value: Value) -> Function:
    """A function, or an array of functions with one output each."""
    reader = _Reader(pdf)
    if not isinstance(direct(value), list):
        return reader.read(value, 0)
    parts = tuple(reader.read(part, 0) for part in as_list(value))
    return parts[0] if len(parts) == 1 else Parallel(parts)


class _Reader:
    """Counts every use of a part, since stitching functions may share theirs or contain themselves."""

    def __init__(self, pdf: Objects) -> None:
        self._pdf = pdf
        self._parts = 0
        self._bytes = 0

    def read(self, value: Value, depth: int) -> Function:
        self._parts += 1
        if depth > _DEEPEST or self._parts > MAX_STITCHED_FUNCTIONS:
            raise InputError("A function contains itself, or has too many parts.")
        value = direct(value)
        entries = as_dictionary(value)
        domain, bounds = as_floats(entries.get("Domain")), as_floats(entries.get("Range"))
        encode = as_floats(entries.get("Encode"))
        match as_integer(entries.get("FunctionType"), -1):
            case 0:
                size = tuple(map(int, as_floats(entries.get("Size")) or [as_number(entries.get("Size"))]))
                bits = as_integer(entries.get("BitsPerSample"))
                samples, decode = self._data(value), as_floats(entries.get("Decode"))
                needed = (math.prod(size[:_DEEPEST]) * (len(bounds) // 2) * bits + 7) // 8
                if len(samples) < needed <= 2 * len(samples):
                    self._pdf.warn("A function has too few samples, and the rest were taken as zero.")
                    samples = samples.ljust(needed, b"\0")
                return Sampled(domain, bounds, size, bits, samples, encode, decode)
            case 2:
                c0, c1 = as_floats(entries.get("C0")), as_floats(entries.get("C1"))
                c0, c1 = c0 or (0.0,) * max(len(c1), 1), c1 or (1.0,) * max(len(c0), 1)
                exponent = as_number(entries.get("N"), 1.0)
                return Exponential(domain[:2] or (0.0, 1.0), c0, c1, exponent, _fitting(bounds, len(c0)))
            case 3:
                parts = tuple(self.read(part, depth + 1) for part in as_list(entries.get("Functions")))
                if not parts:
                    raise InputError("A stitching function has no functions.")
                cuts = as_floats(entries.get("Bounds"))[: len(parts) - 1]
                encode = encode[: 2 * len(parts)] or (0.0, 1.0) * len(parts)
                bounded = _fitting(bounds, parts[0].outputs)
                return Stitching(domain[:2] or (0.0, 1.0), parts, cuts, encode, bounded)
            case 4:
                return Calculator(domain, bounds, self._data(value))
        raise InputError("A function is missing or of an unknown type.")

    def _data(self, value: Value) -> bytes:
        data = self._pdf.data(require_stream(value, "A function"), "A function", "xml_bytes")
        self._bytes += len(data)
        self._pdf.limits.require("xml_bytes", self._bytes, "A function")
        return data


def _fitting(bounds: tuple[float, ...], outputs: int) -> tuple[float, ...] | None:
    return bounds[: 2 * outputs] if len(bounds) >= 2 * outputs else None
