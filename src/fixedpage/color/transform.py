"""From a profile's device values to sRGB, for any number of channels and each rendering intent."""

from functools import lru_cache

import numpy as np

from fixedpage.color import arrays
from fixedpage.color.arrays import Array
from fixedpage.color.lut import Stage, apply_curves, read_lut
from fixedpage.color.profile import Profile
from fixedpage.color.srgb import D50, clamp, lab_to_xyz, xyz_to_lab
from fixedpage.color.tone_curves import read_curve
from fixedpage.errors import InputError

PERCEPTUAL, RELATIVE, SATURATION, ABSOLUTE = range(4)

_INTENTS = {"perceptual": PERCEPTUAL, "saturation": SATURATION, "absolutecolorimetric": ABSOLUTE}
_VERSION_4_BLACK = 0.0034731  # Y of the perceptual reference medium's black
_XYZ_SPAN = 65535 / 32768


def intent_number(intent: str | None) -> int:
    """ICC's number for an intent. The default is relative colorimetric, in PDF as in XPS §15.6."""
    return _INTENTS.get((intent or "").lower().replace("-", ""), RELATIVE)


def to_srgb(profile: Profile, intent: str | None, values: Array) -> Array:
    """sRGB [count, 3] for device values [count, channels] from 0 to 1."""
    if profile.is_srgb:
        return values
    return arrays.xyz_to_srgb(to_xyz(profile, intent, values))


def to_xyz(profile: Profile, intent: str | None, values: Array) -> Array:
    """What `to_srgb` shows, before it is clipped to the gamut."""
    number = intent_number(intent)
    xyz = _to_xyz(profile, number)(values)
    white = np.array(D50, xyz.dtype)
    if number == ABSOLUTE and profile.device_class != "mntr":  # a display's white is taken as adapted
        xyz = xyz * np.array(profile.xyz("wtpt") or D50, xyz.dtype) / white
    elif black := black_point(profile, number):
        xyz = (xyz - black * white) / (1 - black)
    return xyz


@lru_cache(maxsize=32)
def black_point(profile: Profile, intent: int) -> float:
    """The luminance that is shown as black: a press's darkest colour, as in black point compensation."""
    if intent in (PERCEPTUAL, SATURATION):
        return _VERSION_4_BLACK if profile.version >= (4, 0) and profile.has_tables else 0.0
    darkest = {"GRAY": 0.0, "RGB": 0.0, "CMYK": 1.0, "CMY": 1.0}.get(profile.signature)
    if intent == ABSOLUTE or darkest is None or profile.device_class == "scnr":
        return 0.0
    device = np.full((1, profile.channels), darkest)
    if profile.signature == "CMYK" and "B2A0" in profile.tags and profile.connects_in_lab:
        inverse = read_lut(profile.tag("B2A0"), 3, 4)  # it knows the limit on total ink
        device = inverse(np.array([[0, 128 / 255, 128 / 255]]) / inverse.lab_scale)
    lightness, a, b = xyz_to_lab(_to_xyz(profile, intent)(device)[0].tolist())
    if profile.signature == "GRAY" and (lightness > 50 or max(abs(a), abs(b)) > 5):
        return 0.0  # the tints of one ink have no black (XPS §15.2.5)
    return lab_to_xyz((clamp(lightness, 0, 50), 0, 0))[1]


@lru_cache(maxsize=32)
def _to_xyz(profile: Profile, intent: int) -> Stage:
    own = f"A2B{RELATIVE if intent == ABSOLUTE else intent}"
    for name in (own, "A2B0", "A2B1", "A2B2"):
        if name in profile.tags:
            return _by_table(profile, name)
    if "kTRC" in profile.tags and profile.channels == 1:
        return _by_gray_curve(profile)
    primaries = [profile.xyz(letter + "XYZ") for letter in "rgb"]
    if None in primaries or profile.channels != 3:
        raise InputError("The colour profile does not say what its colours look like.")
    curves = [read_curve(profile.tag(letter + "TRC"))[0] for letter in "rgb"]
    return lambda values: arrays.apply(np.transpose(np.array(primaries)), apply_curves(curves, values))


def _by_table(profile: Profile, name: str) -> Stage:
    lut = read_lut(profile.tag(name), profile.channels, 3)
    if not profile.connects_in_lab:
        return lambda values: lut(values) * _XYZ_SPAN
    scale, offset = np.array([[100, 255, 255], [0, 128, 128]], np.float32)
    input_scale = lut.lab_scale if profile.signature == "Lab" else 1.0
    return lambda values: arrays.lab_to_xyz(lut(values / input_scale) * lut.lab_scale * scale - offset)


def _by_gray_curve(profile: Profile) -> Stage:
    curves = [read_curve(profile.tag("kTRC"))[0]]
    if profile.connects_in_lab:
        return lambda values: arrays.lab_to_xyz(
            apply_curves(curves, values) * np.array([100, 0, 0], np.float32)
        )
    return lambda values: apply_curves(curves, values) * np.array(D50, values.dtype)
