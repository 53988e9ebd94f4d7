"""The fonts, images and profiles that pages need (M2.10). Each is named for its content."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from fixedpage.color import Profile
from fixedpage.fonts import Font
from fixedpage.formats.xps.names import PROFILE_TYPE, Dialect
from fixedpage.formats.xps.write import part_names
from fixedpage.formats.xps.write.fonts import font_part
from fixedpage.formats.xps.write.images import ImagePart, Images, NewPart, ProfileRoom
from fixedpage.formats.xps.write.named_colors import NamedColors
from fixedpage.model import WriteContext


@dataclass(slots=True)
class Needs:
    """Those of one page. `parts` and `fonts` lack what an earlier page in the same process has brought."""

    required: dict[str, str] = field(default_factory=dict)
    """How the page refers to each part, by its name."""
    parts: list[NewPart] = field(default_factory=list)
    fonts: list[Font] = field(default_factory=list)
    glyphs: dict[str, set[int]] = field(default_factory=dict)
    """By the key of their font."""


class Resources:
    def __init__(
        self, dialect: Dialect, context: WriteContext, room: ProfileRoom | None, *, context_colors: bool
    ) -> None:
        self.dialect = dialect
        self.named_colors = NamedColors(context.log) if context_colors else None
        """Set if every colour is to keep its profile or its name."""
        self.images = Images(self._add, dialect, context, self.named_colors, room)
        self.needs = Needs()
        """Those of the current page."""
        self._profiles: set[str] = set()
        self._fonts: dict[str, str] = {}

    def _add(self, part: NewPart) -> None:
        self.needs.parts.append(part)

    def font_uri(self, font: Font, glyphs: Iterable[int]) -> str:
        """How the current page refers to the part that will hold these glyphs."""
        if font.key not in self._fonts:
            self._fonts[font.key] = font_part(font)
            self.needs.fonts.append(font)
        self.needs.glyphs.setdefault(font.key, set()).update(glyphs)
        return self._require(self._fonts[font.key])

    def profile(self, profile: Profile) -> str:
        """How the current page refers to a profile. libgxps finds only one whose name is absolute."""
        name = part_names.profile(profile.key)
        if name not in self._profiles:
            self._profiles.add(name)
            self._add(NewPart(name, profile.data, PROFILE_TYPE))
        return self.needs.required.setdefault(name, name)

    def image_source(self, image: ImagePart) -> str:
        """The ImageSource by which the current page shows an image."""
        if image.profile is None:
            return self._require(image.name)
        profile = part_names.reference(self.dialect, part_names.page(0), self.profile(image.profile))
        return f"{{ColorConvertedBitmap {self._require(image.name)} {profile}}}"

    def _require(self, name: str) -> str:
        """How the current page refers to a part. All pages are in one folder."""
        required = self.needs.required
        if name not in required:
            required[name] = part_names.reference(self.dialect, part_names.page(0), name)
        return required[name]
