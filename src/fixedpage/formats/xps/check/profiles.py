"""ICC profile parts (XPS §15.1.8, §15.2.4 and §15.2.5)."""

from fixedpage.color import IccBased, Profile
from fixedpage.errors import InputError
from fixedpage.formats.xps import names
from fixedpage.formats.xps.check.findings import Faults, quoted
from fixedpage.formats.xps.check.inspection import Inspection

_CLASSES = (b"scnr", b"prtr", b"mntr", b"spac", b"nmcl")
_XPS_MAX_CHANNELS = 8
_NEUTRAL = 0.1  # how far the sRGB channels of a black ink may differ


def check_profile(package: Inspection, part: str) -> tuple[int, ...]:
    """The numbers of channels that a colour in this profile may have. Empty if the profile is broken."""
    data = package.data(part)
    if data is None:
        return ()
    package.findings.xps_faults(class_faults(data), part)
    try:
        profile = Profile.load(data)
    except InputError as error:
        package.findings.xps(_rules_of_broken(data), part, None, str(error))
        return ()
    package.findings.xps_faults(_faults(profile), part)
    count = len(profile.named_colors) if profile.device_class == "nmcl" else profile.channels
    if not count:
        return ()
    # The syntax of XPS 1.0 has at least three channels, so unused ones are given as 0 (S8.4).
    return (count, 3) if package.dialect is names.XPS and count < 3 else (count,)


def class_faults(data: bytes) -> Faults:
    """What holds for embedded profiles too."""
    device_class = data[12:16]
    if data[36:40] != b"acsp":
        yield "M8.13", "The part is no ICC profile for input, output, a monitor, a colour space or names."
    elif device_class not in _CLASSES:
        found = quoted(device_class.decode("latin-1"))
        yield (
            "M8.13",
            f"A profile must be for input, output, a monitor, a colour space or names, not {found}.",
        )
    elif device_class == b"mntr" and data[16:20] not in (b"RGB ", b"GRAY"):
        yield "M8.13", "A monitor profile must be for RGB or gray."


def _rules_of_broken(data: bytes) -> str:
    if data[12:16] == b"nmcl":
        return "M8.12 M8.52 M8.19 M8.39"
    if data[16:20] == b"GRAY" and b"A2B" in data:
        return "M8.12 M8.52 M8.19 M8.34"
    return "M8.12 M8.52 M8.19" if data[17:20] == b"CLR" else "M8.12 M8.52"


def _faults(profile: Profile) -> Faults:
    if int.from_bytes(profile.data[:4]) > len(profile.data):
        yield "M8.12", "The profile is shorter than its header says."
    if profile.version[0] > 2:
        yield "S8.15", "A profile should keep to version 2 (ICC.1:2001-04), which every consumer reads."
        if profile.signature.endswith("CLR") and not profile.colorants and profile.device_class != "nmcl":
            yield "S8.16", "A version 4 profile with N channels should name them in a colorantTableTag."
    if profile.device_class == "nmcl":
        yield from _named_color_faults(profile)
        return
    if profile.channels > _XPS_MAX_CHANNELS:
        yield "M8.12 M8.19", f"A profile may have {_XPS_MAX_CHANNELS} channels, not {profile.channels}."
    if len(profile.named_colors) > 1 or (profile.channels == 1 and len(profile.colorants) > 1):
        yield "M8.38", "A profile with several named colours must be of the Named Color class."
    if profile.channels == 1 and _is_ink(profile):
        yield from _tint_faults(profile)


def _named_color_faults(profile: Profile) -> Faults:
    colors, stated = profile.named_colors, int.from_bytes(profile.tag("ncl2")[12:16])
    if not colors:
        yield "M8.39 M8.40", "A named colour profile must list its colours in a namedColor2Tag."
    elif len(colors) < stated:
        yield "M8.40", f"The namedColor2Tag states {stated} colours, but gives {len(colors)} distinct ones."
    prefix, suffix = profile.name_affixes
    if not all(_is_name(prefix + root + suffix) for root in colors):
        yield "M8.39", "Each colour in the namedColor2Tag must have a name in ASCII."
    if len(colors) > _XPS_MAX_CHANNELS:
        yield "M8.12 M8.19", f"A profile may name {_XPS_MAX_CHANNELS} colours, not {len(colors)}."


def _is_ink(profile: Profile) -> bool:
    """Whether a single channel is a named colour with its tints, rather than gray."""
    if profile.signature != "GRAY" or profile.colorants:
        return True
    if not profile.has_tables:
        return False
    try:
        tints = [IccBased(profile).to_srgb((tint,)) for tint in (0.0, 0.5, 1.0)]
    except InputError:
        return True
    return any(max(rgb) - min(rgb) > _NEUTRAL for rgb in tints)


def _tint_faults(profile: Profile) -> Faults:
    if profile.signature != "GRAY":
        yield "M8.33 M8.35 M8.37", "A profile for one colour must have the colour space GRAY."
    if profile.device_class not in ("scnr", "prtr"):
        yield "M8.35", "A profile for one named colour must be an input or output profile."
    if "A2B1" not in profile.tags:
        yield "M8.19 M8.32 M8.34", "A profile for one named colour must have its tints in an AToB1Tag."
    if not _is_name(profile.description):
        yield "M8.36", "A profile for one named colour must have its ASCII name as its description."


def _is_name(text: str) -> bool:
    return bool(text) and text.isascii()
