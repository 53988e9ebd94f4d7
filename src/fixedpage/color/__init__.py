"""Colours, colour spaces, ICC profiles and PDF's functions. Nothing here knows a document format.

Importing this package loads neither numpy nor Pillow; the functions that need them import them.
"""

from fixedpage.color.builtin_profiles import adobe_rgb_profile, cmyk_profile, srgb_profile
from fixedpage.color.color import BLACK, WHITE, Color
from fixedpage.color.context_color import (
    context_color,
    fits_pdf,
    named_color,
    pdf_color,
    pdf_space,
    profile_space,
)
from fixedpage.color.functions import Calculator, Exponential, Function, Parallel, Sampled, Stitching
from fixedpage.color.interpolation import Interpolation, from_space_array, mix, scrgb, to_space_array
from fixedpage.color.profile import NamedColor, Profile
from fixedpage.color.spaces import (
    DEVICE_CMYK,
    DEVICE_GRAY,
    DEVICE_RGB,
    LINEAR_RGB,
    CalGray,
    CalRGB,
    ColorSpace,
    DeviceN,
    DeviceSpace,
    IccBased,
    Indexed,
    Lab,
    Separation,
)
from fixedpage.color.srgb import D50, D65, RGB, from_linear, lab_to_srgb, srgb_to_lab, to_linear

__all__ = [
    "BLACK",
    "D50",
    "D65",
    "DEVICE_CMYK",
    "DEVICE_GRAY",
    "DEVICE_RGB",
    "LINEAR_RGB",
    "RGB",
    "WHITE",
    "CalGray",
    "CalRGB",
    "Calculator",
    "Color",
    "ColorSpace",
    "DeviceN",
    "DeviceSpace",
    "Exponential",
    "Function",
    "IccBased",
    "Indexed",
    "Interpolation",
    "Lab",
    "NamedColor",
    "Parallel",
    "Profile",
    "Sampled",
    "Separation",
    "Stitching",
    "adobe_rgb_profile",
    "cmyk_profile",
    "context_color",
    "fits_pdf",
    "from_linear",
    "from_space_array",
    "lab_to_srgb",
    "mix",
    "named_color",
    "pdf_color",
    "pdf_space",
    "profile_space",
    "scrgb",
    "srgb_profile",
    "srgb_to_lab",
    "to_linear",
    "to_space_array",
]
