"""In PDF/A, all Separation spaces of one name must be the same (ISO 19005-2 §6.2.4.4).

Pages are encoded apart, so each space is an object whose key tells its name, and they are compared as they
reach the file.
"""

from collections.abc import Iterator

from fixedpage.errors import Log
from fixedpage.formats.pdf.write import syntax
from fixedpage.formats.pdf.write.objects import Object

_SEPARATION, _COLORANT = "separation ", "colorant "
_RESERVED_NAMES = ("/All", "/None")


def separation_key(name: str, digest: str) -> str:
    return f"{_SEPARATION}{syntax.name(name)} {digest}"


def colorant_key(name: str) -> str:
    """For the space that describes one colorant of a DeviceN space, and is never painted with."""
    return _COLORANT + syntax.name(name)


class Separations:
    def __init__(self, log: Log) -> None:
        self._log = log
        self._variants: dict[str, list[str]] = {}
        """By spelled name, the different bodies in the order of their first use."""
        self._colorants: dict[str, str] = {}

    def reconciled(self, objects: list[Object]) -> Iterator[Object]:
        """The objects to write now. A second space of one name is renamed, which keeps its colour."""
        for each in objects:
            if each.key.startswith(_COLORANT):
                self._colorants.setdefault(each.key.removeprefix(_COLORANT), each.body)
            elif each.key.startswith(_SEPARATION):
                yield each._replace(body=self._unique(each.key.split()[1], each.body))
            else:
                yield each

    def _unique(self, name: str, body: str) -> str:
        variants = self._variants.setdefault(name, [])
        if body not in variants:
            variants.append(body)
        number = variants.index(body)
        if not number:
            return body
        outcome = "the first is used throughout" if name in _RESERVED_NAMES else "the later ones were renamed"
        shown = name[1:].replace("#20", " ")
        self._log.warn(f"The spot colour {shown} has rival definitions. For PDF/A {outcome}.")
        if name in _RESERVED_NAMES:
            return variants[0]
        return body.replace(f" {name} ", f" {name}#20#28variant#20{number + 1}#29 ", 1)

    def colorants(self) -> Iterator[Object]:
        """What has been held back, once all else is written. A space that is painted with comes first."""
        for name, body in self._colorants.items():
            yield Object(_COLORANT + name, self._variants.get(name, [body])[0])
