"""The ICC profiles that fixedpage makes itself."""

from fixedpage.color import profile_writer
from fixedpage.color.profile import Profile


def srgb_profile() -> Profile:
    """sRGB as a version 2 display profile, fit to be a PDF/A output intent."""
    return Profile.load(profile_writer.srgb_data())


def cmyk_profile() -> Profile:
    """A small profile that shows colours as `DEVICE_CMYK` does. It is no printer's, so no output intent."""
    return Profile.load(profile_writer.cmyk_data())


def adobe_rgb_profile() -> Profile:
    """The space that EXIF can name in place of sRGB."""
    return Profile.load(profile_writer.adobe_rgb_data())
