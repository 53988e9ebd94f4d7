"""From a profile's device values to XYZ, for any number of channels and each rendering intent."""

from functools import lru_cache

from fixedpage.color.lut import read_lut
from fixedpage.color.profile import Profile
from fixedpage.color.srgb import D50, clamp, lab_to_xyz, xyz_to_lab
from fixedpage.color.stages import Affine, Curves, LabToXyz, Stage, Values, through
from fixedpage.color.tone_curves import read_curve
from fixedpage.errors import InputError

PERCEPTUAL, RELATIVE, SATURATION, ABSOLUTE = range(4)

_INTENTS = {"perceptual": PERCEPTUAL, "saturation": SATURATION, "absolutecolorimetric": ABSOLUTE}
_VERSION_4_BLACK = 0.0034731  # Y of the perceptual reference medium's black
_XYZ_SPAN = 65535 / 32768
_NO_OFFSETS = (0.0, 0.0, 0.0)


def intent_number(intent: str | None) -> int:
    """ICC's number for an intent. The default is relative colorimetric, in PDF as in XPS §15.6."""
    return _INTENTS.get((intent or "").lower().replace("-", ""), RELATIVE)


@lru_cache(maxsize=32)
def stages_to_xyz(profile: Profile, intent: str | None) -> tuple[Stage, ...]:
    """They lead from device values of 0 to 1 to what is shown, before that is clipped to sRGB."""
    number = intent_number(intent)
    stages = _to_xyz(profile, number)
    if number == ABSOLUTE and profile.device_class != "mntr":  # a display's white is taken as adapted
        paper = profile.xyz("wtpt") or D50
        return *stages, Affine.scaling([own / white for own, white in zip(paper, D50, strict=True)])
    if black := black_point(profile, number):
        return *stages, Affine.scaling([1 / (1 - black)] * 3, [-black * white / (1 - black) for white in D50])
    return stages


@lru_cache(maxsize=32)
def black_point(profile: Profile, intent: int) -> float:
    """The luminance that is shown as black: a press's darkest colour, as in black point compensation."""
    if intent in (PERCEPTUAL, SATURATION):
        return _VERSION_4_BLACK if profile.version >= (4, 0) and profile.has_tables else 0.0
    darkest = {"GRAY": 0.0, "RGB": 0.0, "CMYK": 1.0, "CMY": 1.0}.get(profile.signature)
    if intent == ABSOLUTE or darkest is None or profile.device_class == "scnr":
        return 0.0
    device: Values = [darkest] * profile.channels
    if profile.signature == "CMYK" and "B2A0" in profile.tags and profile.connects_in_lab:
        inverse = read_lut(profile.tag("B2A0"), 3, 4)  # it knows the limit on total ink
        device = through(inverse.stages, [value / inverse.lab_scale for value in (0, 128 / 255, 128 / 255)])
    lightness, a, b = xyz_to_lab(through(_to_xyz(profile, intent), device))
    if profile.signature == "GRAY" and (lightness > 50 or max(abs(a), abs(b)) > 5):
        return 0.0  # the tints of one ink have no black (XPS §15.2.5)
    return lab_to_xyz((clamp(lightness, 0, 50), 0, 0))[1]


@lru_cache(maxsize=32)
def _to_xyz(profile: Profile, intent: int) -> tuple[Stage, ...]:
    own = f"A2B{RELATIVE if intent == ABSOLUTE else intent}"
    for name in (own, "A2B0", "A2B1", "A2B2"):
        if name in profile.tags:
            return _by_table(profile, name)
    if "kTRC" in profile.tags and profile.channels == 1:
        return _by_gray_curve(profile)
    primaries = [primary for letter in "rgb" if (primary := profile.xyz(letter + "XYZ"))]
    if len(primaries) != 3 or profile.channels != 3:
        raise InputError("The colour profile does not say what its colours look like.")
    curves = Curves([read_curve(profile.tag(letter + "TRC"))[0] for letter in "rgb"])
    return curves, Affine(list(zip(*primaries, strict=True)), _NO_OFFSETS)


def _by_table(profile: Profile, name: str) -> tuple[Stage, ...]:
    lut = read_lut(profile.tag(name), profile.channels, 3)
    if not profile.connects_in_lab:
        return *lut.stages, Affine.scaling([_XYZ_SPAN] * 3)
    decoding = Affine.scaling([span * lut.lab_scale for span in (100, 255, 255)], (0, -128, -128))
    stages: tuple[Stage, ...] = *lut.stages, decoding, LabToXyz()
    return (Affine.scaling([1 / lut.lab_scale] * 3), *stages) if profile.signature == "Lab" else stages


def _by_gray_curve(profile: Profile) -> tuple[Stage, ...]:
    curves = Curves([read_curve(profile.tag("kTRC"))[0]])
    if profile.connects_in_lab:
        return curves, Affine([(100,), (0,), (0,)], _NO_OFFSETS), LabToXyz()
    return curves, Affine([(white,) for white in D50], _NO_OFFSETS)
