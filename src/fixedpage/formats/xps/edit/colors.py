"""A ContextColor has at least three channels in XPS, and exactly those of its profile in OpenXPS (M8.17)."""

from fixedpage.color import Profile
from fixedpage.containers import opc
from fixedpage.errors import InputError
from fixedpage.formats.xps.edit.markup import CONTEXT_COLOR
from fixedpage.formats.xps.names import XPS, Dialect
from fixedpage.memo import Memo

_LEAST_IN_XPS = 3


class ContextColorChannels:
    def __init__(self, package: opc.Package, dialect: Dialect) -> None:
        self._package = package
        self._dialect = dialect
        self._counts = Memo(self._count)

    def fitted(self, base: str, color: str) -> str:
        """A colour in the part `base`, with unused channels added or removed as the dialect asks."""
        match = CONTEXT_COLOR.fullmatch(color)
        if match is None:
            return color
        alpha, *channels = match[3].split(",")
        count = self._counts[opc.resolve(base, match[2])]
        if self._dialect is XPS and 0 < count == len(channels):
            channels += ["0"] * (_LEAST_IN_XPS - count)
        elif self._dialect is not XPS and 0 < count < len(channels) == _LEAST_IN_XPS:
            del channels[count:]
        return match[1] + match[2] + ",".join([alpha, *channels])

    def _count(self, part: str) -> int:
        try:
            profile = Profile.load(self._package.read(part))
            return len(profile.named_colors) if profile.device_class == "nmcl" else profile.channels
        except InputError:
            return 0
