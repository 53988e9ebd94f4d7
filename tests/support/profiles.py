"""Small ICC profiles whose colours are known."""

import itertools
import struct

from fixedpage.color import Profile
from fixedpage.color.profile_writer import profile_data

IDENTITY = struct.pack(">9i", 65536, 0, 0, 0, 65536, 0, 0, 0, 65536)
LINE = b"curv" + bytes(8)
RED_LAB, BLUE_LAB = (54.29, 80.81, 69.89), (29.57, 68.30, -112.03)  # sRGB's primaries under D50


def lab16(lab):
    return struct.pack(">3H", round(lab[0] * 652.8), round((lab[1] + 128) * 256), round((lab[2] + 128) * 256))


def lab8(lab):
    return bytes([round(lab[0] * 2.55), round(lab[1] + 128), round(lab[2] + 128)])


def lut(kind, channels, function, steps=2):
    """An A2B table of type "mft1", "mft2" or "mAB " that samples a function from device values to Lab."""
    labs = [function(*p) for p in itertools.product([i / (steps - 1) for i in range(steps)], repeat=channels)]
    head = kind.encode() + struct.pack(">4x3Bx", channels, 3, 0 if kind == "mAB " else steps)
    if kind == "mft1":
        return (
            head + IDENTITY + bytes(range(256)) * channels + b"".join(map(lab8, labs)) + bytes(range(256)) * 3
        )
    if kind == "mft2":
        line = b"\0\0\xff\xff"
        return head + IDENTITY + b"\0\2\0\2" + line * channels + b"".join(map(lab16, labs)) + line * 3
    table = bytes([steps] * channels).ljust(16, b"\0") + b"\1\0\0\0" + b"".join(map(lab8, labs))
    return head + struct.pack(">5I", 32, 0, 0, 68 + 12 * channels, 68) + LINE * (3 + channels) + table


def inks(*amounts):
    """Lab for made-up inks, each of which darkens the paper and pulls it its own way."""
    pulls = [(-30, -30), (45, -5), (-5, 60), (0, 0), (30, 30), (-35, 20), (15, -35), (10, 10)]
    a, b = (sum(amount * pull[axis] for amount, pull in zip(amounts, pulls, strict=False)) for axis in (0, 1))
    return 100 - 80 * sum(amounts) / len(amounts), a, b


def colorant_table(names):
    entries = b"".join(name.encode().ljust(32, b"\0") + lab16((50, 0, 0)) for name in names)
    return b"clrt" + struct.pack(">4xI", len(names)) + entries


def ink_profile(channels, kind="mft2", names=None, signature=None):
    tags = {"A2B0": lut(kind, channels, inks)}
    if names:
        tags["clrt"] = colorant_table(names)
    return Profile.load(profile_data("Inks", b"scnr" + (signature or b"%dCLR" % channels) + b"Lab ", tags))


def named_profile(colors, prefix=b"", suffix=b""):
    entries = b"".join(name.encode().ljust(32, b"\0") + lab16(lab) for name, lab in colors.items())
    head = b"ncl2" + struct.pack(">8xII32s32s", len(colors), 0, prefix, suffix)
    return Profile.load(profile_data("Names", b"nmclCMYKLab ", {"ncl2": head + entries}))


def linear_gray_profile():
    return Profile.load(profile_data("Linear gray", b"mntrGRAYXYZ ", {"kTRC": LINE}))
