"""Checks each font, image and profile once, and remembers what pages need to know about it."""

from fixedpage.formats.xps import names
from fixedpage.formats.xps.check import recommended_names
from fixedpage.formats.xps.check.fonts import FontFacts, check_font
from fixedpage.formats.xps.check.images import ImageFacts, check_image
from fixedpage.formats.xps.check.inspection import Inspection
from fixedpage.formats.xps.check.profiles import check_profile
from fixedpage.formats.xps.names import FONT_TYPES, IMAGE_TYPES


class Resources:
    def __init__(self, package: Inspection) -> None:
        self._package = package
        self._fonts: dict[str, FontFacts] = {}
        self._images: dict[str, ImageFacts] = {}
        self._profiles: dict[str, tuple[int, ...]] = {}

    def check(self, part: str) -> None:
        """Check a part that a relationship leads to, as whatever its content type says."""
        content_type = self._package.content_type(part) if self._package.find(part) == part else None
        if content_type in FONT_TYPES:
            self.font(part)
        elif content_type in IMAGE_TYPES:
            self.image(part)
        elif content_type == names.PROFILE_TYPE:
            self.profile(part)

    def font(self, part: str) -> FontFacts:
        if part not in self._fonts:
            recommended_names.check_name(self._package, part, "font")
            self._fonts[part] = check_font(self._package, part)
        return self._fonts[part]

    def is_print_and_preview(self, part: str) -> bool:
        return part in self._fonts and self._fonts[part].print_and_preview

    def image(self, part: str, role: str = "image") -> ImageFacts:
        if part not in self._images:
            recommended_names.check_name(self._package, part, role)
            self._images[part] = check_image(self._package, part)
        return self._images[part]

    def profile(self, part: str) -> tuple[int, ...]:
        """How many channels a colour in this profile may have. Empty if the profile is broken."""
        if part not in self._profiles:
            recommended_names.check_name(self._package, part, "profile")
            self._profiles[part] = check_profile(self._package, part)
        return self._profiles[part]
