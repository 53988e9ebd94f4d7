"""Which colour space an image's channels are in (XPS §15.3.8)."""

from contextlib import suppress

from fixedpage.color import (
    DEVICE_CMYK,
    DEVICE_GRAY,
    DEVICE_RGB,
    ColorSpace,
    Profile,
    adobe_rgb_profile,
    profile_space,
)
from fixedpage.errors import InputError


def choose_space(
    channels: int, associated: Profile | None, embedded: bytes | None = None, *, adobe_rgb: bool = False
) -> ColorSpace:
    """The associated profile, else a usable embedded one, else the default of table 15-4.

    The default may have fewer channels than the image, whose others are then ignored.
    """
    if associated:
        return _space(associated, channels)
    if embedded:
        with suppress(InputError):
            return _space(Profile.load(embedded), channels)
    if adobe_rgb and channels == 3:
        return _space(adobe_rgb_profile(), 3)
    if channels >= 4:
        return DEVICE_CMYK
    return DEVICE_RGB if channels == 3 else DEVICE_GRAY


def _space(profile: Profile, channels: int) -> ColorSpace:
    return DEVICE_RGB if channels == 3 and profile.is_srgb else profile_space(profile, channels)
