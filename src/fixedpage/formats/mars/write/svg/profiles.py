"""The ICC profiles that must stand beside the parameters of CalRGB and Lab spaces (table 19)."""

import struct
from itertools import product

from fixedpage.color import CalRGB, Lab
from fixedpage.color.profile_writer import profile_data


def equivalent_profile(space: CalRGB | Lab) -> bytes:
    if isinstance(space, Lab):
        line, corners = bytes(range(256)) * 3, b"".join(map(bytes, product((0, 255), repeat=3)))
        identity = b"mft1\0\0\0\0\3\3\2\0" + _fixed(1, 0, 0, 0, 1, 0, 0, 0, 1) + line + corners + line
        return profile_data("L*a*b*", b"spacLab Lab ", {"A2B0": identity, "B2A0": identity})

    from fixedpage.color import arrays

    primaries = arrays.floats(space.matrix).reshape(3, 3) @ arrays.adaptation(space.white).T
    tags = {}
    for letter, primary, gamma in zip("rgb", primaries.tolist(), space.gamma, strict=True):
        tags[letter + "XYZ"] = b"XYZ \0\0\0\0" + _fixed(*primary)
        tags[letter + "TRC"] = struct.pack(">4s4xIH", b"curv", 1, min(max(round(gamma * 256), 1), 0xFFFF))
    return profile_data("Calibrated RGB", b"mntrRGB XYZ ", tags)


def _fixed(*numbers: float) -> bytes:
    return b"".join(struct.pack(">i", round(min(max(number, -32767), 32767) * 0x10000)) for number in numbers)
