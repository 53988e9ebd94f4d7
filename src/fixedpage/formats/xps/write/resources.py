"""The fonts, images and profiles of a package, and which of them the current page needs (M2.10)."""

from fixedpage.color import Profile
from fixedpage.containers.opc import PackageWriter
from fixedpage.formats.xps.names import PROFILE_TYPE, Dialect
from fixedpage.formats.xps.write import part_names
from fixedpage.formats.xps.write.fonts import Fonts
from fixedpage.formats.xps.write.images import ImagePart, Images
from fixedpage.formats.xps.write.named_colors import NamedColors
from fixedpage.model import WriteContext


class Resources:
    def __init__(
        self, package: PackageWriter, dialect: Dialect, context: WriteContext, *, context_colors: bool
    ) -> None:
        self.dialect = dialect
        self.named_colors = NamedColors(context.log) if context_colors else None
        """Set if every colour is to keep its profile or its name."""
        self.fonts = Fonts(package, dialect)
        self.images = Images(package, dialect, context, self.named_colors)
        self._package = package
        self._profiles: set[str] = set()
        self._required: dict[str, str] = {}

    def profile(self, profile: Profile) -> str:
        """How the current page refers to a profile. libgxps finds only one whose name is absolute."""
        name = part_names.profile(profile.key)
        if name not in self._profiles:
            self._profiles.add(name)
            self._package.add(name, profile.data, PROFILE_TYPE)
        return self._required.setdefault(name, name)

    def image_source(self, image: ImagePart) -> str:
        """The ImageSource by which the current page shows an image."""
        if image.profile is None:
            return self.require(image.name)
        profile = part_names.reference(self.dialect, part_names.page(0), self.profile(image.profile))
        return f"{{ColorConvertedBitmap {self.require(image.name)} {profile}}}"

    def require(self, name: str) -> str:
        """How the current page refers to a part. All pages are in one folder."""
        if name not in self._required:
            self._required[name] = part_names.reference(self.dialect, part_names.page(0), name)
        return self._required[name]

    def end_page(self, index: int) -> None:
        for name in self._required:
            self._package.relate(part_names.page(index), self.dialect.required_resource, name)
        self.fonts.make_room(self._required)
        self._required = {}
