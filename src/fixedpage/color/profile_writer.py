"""Writing ICC profiles of version 2.1, which every consumer of XPS and PDF takes."""

from __future__ import annotations

import struct
from collections.abc import Sequence
from functools import cache
from typing import TYPE_CHECKING

from fixedpage.color.srgb import D50, LINEAR_TO_XYZ, Matrix3, to_linear

if TYPE_CHECKING:
    from fixedpage.color.arrays import Array

_CREATED = (2026, 1, 1, 0, 0, 0)
_ADOBE_RGB: Matrix3 = ((0.60974, 0.20528, 0.14919), (0.31111, 0.62567, 0.06322), (0.01947, 0.06087, 0.74457))
_INK_STEPS = 9
_LAB_STEPS = 17
_LAB_UNITS = (652.8, 256.0, 256.0)  # of lut16, for one step of L*, a* and b*
_LAB_ZERO = (0.0, 128.0, 128.0)


def profile_data(description: str, kinds: bytes, tags: dict[str, bytes]) -> bytes:
    """A profile. `kinds` is the device class, colour space and connection space, four letters each."""
    name = description.encode("ascii") + b"\0"
    tags = {
        "desc": b"desc" + struct.pack(">4xI", len(name)) + name + bytes(78),
        "cprt": b"text\0\0\0\0No copyright, use freely\0",
        "wtpt": _xyz(D50),
        **tags,
    }
    start = 132 + 12 * len(tags)
    table, body, offsets = b"", b"", {}
    for signature, data in tags.items():
        if data not in offsets:
            offsets[data] = start + len(body)
            body += data + bytes(-len(data) % 4)
        table += struct.pack(">4sII", signature.encode(), offsets[data], len(data))
    header = struct.pack(">I4xI12s6H4s28x", start + len(body), 0x02100000, kinds, *_CREATED, b"acsp")
    return (header + _fixed(D50)).ljust(128, b"\0") + struct.pack(">I", len(tags)) + table + body


def _fixed(numbers: Sequence[float]) -> bytes:
    return struct.pack(f">{len(numbers)}i", *(round(number * 65536) for number in numbers))


def _xyz(numbers: Sequence[float]) -> bytes:
    return b"XYZ \0\0\0\0" + _fixed(numbers)


def _display(description: str, matrix: Matrix3, levels: Sequence[int]) -> bytes:
    curve = b"curv" + struct.pack(f">4xI{len(levels)}H", len(levels), *levels)
    tags: dict[str, bytes] = {}
    for letter, primary in zip("rgb", zip(*matrix, strict=True), strict=True):
        tags |= {letter + "XYZ": _xyz(primary), letter + "TRC": curve}
    return profile_data(description, b"mntrRGB XYZ ", tags)


@cache
def srgb_data() -> bytes:
    levels = [round(to_linear(step / 255) * 65535) for step in range(256)]
    return _display("sRGB IEC61966-2.1", LINEAR_TO_XYZ, levels)


@cache
def adobe_rgb_data() -> bytes:
    """The space that EXIF calls the option colour space, with its gamma of 563/256."""
    return _display("Compatible with Adobe RGB (1998)", _ADOBE_RGB, [563])


@cache
def cmyk_data() -> bytes:
    """`DEVICE_CMYK` in both directions, so that the profile can also be a blending space."""
    import numpy as np

    from fixedpage.color import arrays
    from fixedpage.color.press import cmyk_to_linear_array

    inks = arrays.lattice(_INK_STEPS, 4)
    lab = arrays.xyz_to_lab(arrays.apply(LINEAR_TO_XYZ, cmyk_to_linear_array(inks)))
    lab[0] = (100, 0, 0)
    wanted = arrays.lattice(_LAB_STEPS, 3) * 65535 / np.array(_LAB_UNITS) - _LAB_ZERO
    tags = {
        "A2B0": lab_lut(4, _INK_STEPS, lab),
        "B2A0": _lut16(3, _LAB_STEPS, _separate(arrays.xyz_to_srgb(arrays.lab_to_xyz(wanted))) * 65535),
    }
    return profile_data("Web offset CMYK", b"spacCMYKLab ", tags)


def _separate(rgb: Array) -> Array:
    """The inks nearest to each colour: black by a rule, the others by damped Gauss-Newton steps."""
    import numpy as np

    from fixedpage.color.press import cmyk_to_srgb_array

    black = ((0.6 - rgb.max(axis=1, keepdims=True)) / 0.6).clip(0, 1)
    inks = np.hstack([(1 - rgb) * 0.7, black])
    for _ in range(12):
        shown = cmyk_to_srgb_array(inks)
        slopes = (
            np.stack([shown - cmyk_to_srgb_array(inks - step) for step in np.eye(4)[:3] / 20], axis=1) * 20
        )
        normal = slopes @ slopes.transpose(0, 2, 1) + np.eye(3) / 20
        change = np.linalg.solve(normal, slopes @ (rgb - shown)[..., None])[..., 0]
        inks[:, :3] = (inks[:, :3] + change.clip(-0.2, 0.2)).clip(0, 1)
    return inks


def lab_numbers(lab: Array) -> list[list[int]]:
    """CIELAB values [count, 3] in the 16 bits of a colorant table."""
    numbers: list[list[int]] = ((lab + _LAB_ZERO) * _LAB_UNITS).round().clip(0, 65535).astype(int).tolist()
    return numbers


def lab_lut(inputs: int, steps: int, lab: Array) -> bytes:
    """An AToB tag, given the CIELAB values of the points of `arrays.lattice(steps, inputs)`."""
    return _lut16(inputs, steps, (lab + _LAB_ZERO) * _LAB_UNITS)


def _lut16(inputs: int, steps: int, table: Array) -> bytes:
    outputs = int(table.shape[1])
    line = struct.pack(">HH", 0, 65535)
    header = b"mft2" + struct.pack(">4x3Bx", inputs, outputs, steps) + _fixed((1, 0, 0, 0, 1, 0, 0, 0, 1))
    values: bytes = table.round().clip(0, 65535).astype(">u2").tobytes()
    return header + struct.pack(">HH", 2, 2) + line * inputs + values + line * outputs
