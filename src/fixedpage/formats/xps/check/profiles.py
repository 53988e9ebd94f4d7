"""ICC profile parts (XPS §15.1.8, §15.2.4 and §15.2.5)."""

from fixedpage.color import Profile
from fixedpage.errors import InputError
from fixedpage.formats.xps import names
from fixedpage.formats.xps.check.findings import quoted
from fixedpage.formats.xps.check.inspection import Inspection

_CLASSES = (b"scnr", b"prtr", b"mntr", b"spac", b"nmcl")
_MOST_CHANNELS = 8


def check_profile(package: Inspection, part: str) -> tuple[int, ...]:
    """The numbers of channels that a colour in this profile may have. Empty if the profile is broken."""

    def report(rules: str, message: str) -> None:
        package.findings.xps(rules, part, None, message)

    data = package.data(part)
    if data is None:
        return ()
    device_class = data[12:16]
    if data[36:40] != b"acsp" or device_class not in _CLASSES:
        found = (
            f", not of the class {quoted(device_class.decode('latin-1'))}" if data[36:40] == b"acsp" else ""
        )
        report("M8.13", f"A profile must be for input, output, a monitor, a colour space or names{found}.")
    try:
        profile = Profile.load(data)
    except InputError as error:
        report("M8.12 M8.19 M8.39" if device_class == b"nmcl" else "M8.12", str(error))
        return ()
    if profile.version[0] > 2:
        report("S8.15", "A profile should keep to version 2 (ICC.1:2001-04), which every consumer reads.")
    if device_class == b"nmcl":
        if not profile.named_colors:
            report("M8.39 M8.40", "A named colour profile must list its colours in a namedColor2Tag.")
            return ()
        counts = (len(profile.named_colors), profile.channels)
    else:
        counts = (profile.channels, profile.channels)
        if profile.channels > _MOST_CHANNELS:
            report("M8.19 M8.12", f"A profile may have {_MOST_CHANNELS} channels, not {profile.channels}.")
    # The syntax of XPS 1.0 has at least three channels, so unused ones are given as 0 (S8.4).
    return (*counts, 3) if package.dialect is names.XPS and counts[0] < 3 else counts
