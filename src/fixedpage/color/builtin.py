"""The two ICC profiles that fixedpage makes itself."""

from fixedpage.color.profile import Profile


def srgb_profile() -> Profile:
    """sRGB as a version 2 display profile, fit to be a PDF/A output intent."""
    from fixedpage.color.build import srgb_data

    return Profile.load(srgb_data())


def cmyk_profile() -> Profile:
    """A small output profile that shows colours as `DEVICE_CMYK` does."""
    from fixedpage.color.build import cmyk_data

    return Profile.load(cmyk_data())
