"""The ICC profiles that fixedpage makes itself."""

from fixedpage.color import build
from fixedpage.color.profile import Profile


def srgb_profile() -> Profile:
    """sRGB as a version 2 display profile, fit to be a PDF/A output intent."""
    return Profile.load(build.srgb_data())


def cmyk_profile() -> Profile:
    """A small profile that shows colours as `DEVICE_CMYK` does. It is no printer's, so no output intent."""
    return Profile.load(build.cmyk_data())


def adobe_rgb_profile() -> Profile:
    """The space that EXIF can name in place of sRGB."""
    return Profile.load(build.adobe_rgb_data())
