"""The fonts, images and profiles of a package, and which of them the current page needs (M2.10)."""

from fixedpage.color import Profile
from fixedpage.containers.opc import PackageWriter
from fixedpage.formats.xps.names import PROFILE_TYPE, Dialect
from fixedpage.formats.xps.write import part_names
from fixedpage.formats.xps.write.fonts import Fonts
from fixedpage.formats.xps.write.images import Images
from fixedpage.model import WriteContext


class Resources:
    def __init__(self, package: PackageWriter, dialect: Dialect, context: WriteContext) -> None:
        self.fonts = Fonts(package, dialect)
        self.images = Images(package, context)
        self._package = package
        self._dialect = dialect
        self._profiles: set[str] = set()
        self._required: dict[str, str] = {}

    def profile(self, profile: Profile) -> str:
        """How the current page refers to a profile. libgxps finds only one whose name is absolute."""
        name = part_names.profile(profile.key)
        if name not in self._profiles:
            self._profiles.add(name)
            self._package.add(name, profile.data, PROFILE_TYPE)
        return self._required.setdefault(name, name)

    def require(self, name: str) -> str:
        """How the current page refers to a part. All pages are in one folder."""
        if name not in self._required:
            self._required[name] = part_names.reference(self._dialect, part_names.page(0), name)
        return self._required[name]

    def end_page(self, index: int) -> None:
        for name in self._required:
            self._package.relate(part_names.page(index), self._dialect.required_resource, name)
        self.fonts.make_room(self._required)
        self._required = {}
