"""Holds every value that is written to the rules of PDF/A and PDF/UA, wherever in the input it came from."""

from collections.abc import Callable
from typing import cast

from fixedpage.color import IccBased, cmyk_profile
from fixedpage.errors import Log
from fixedpage.formats.pdf.write import syntax
from fixedpage.formats.pdf.write.color_spaces import space_value
from fixedpage.formats.pdf.write.embedded_files import associated_files, warn_of_loss
from fixedpage.formats.pdf.write.languages import language_tag
from fixedpage.formats.pdf.write.objects import Objects, digest
from fixedpage.formats.pdf.write.purpose import Purpose
from fixedpage.formats.pdf.write.separations import colorant_key, separation_key
from fixedpage.formats.pdf.write.syntax import Token
from fixedpage.model import Dictionary, Form, Name, Stream, Value
from fixedpage.model.values import as_dictionary, as_list, as_text, direct, encode_text

# ISO 19005-2 §6.1.13
_LONGEST_STRING = 32_767
_LONGEST_NAME = 127
_INTEGERS = range(-(2**31), 2**31)

_FORBIDDEN_KEYS = frozenset(
    {
        "Metadata",  # XMP may use schemas that it does not describe (§6.6.2.3)
        "AF",  # §6.8
        "EF",
        "AA",  # §6.5.2
        "JS",  # §6.5.1
    }
)


class ConformingObjects(Objects):
    """Entries that are `Token`s are the writer's own, and stay as they are."""

    checks_values = True

    def __init__(self, draw: Callable[[Form], Stream], purpose: Purpose, log: Log) -> None:
        super().__init__(draw, purpose.compression)
        self._purpose = purpose
        self._log = log

    def encode(self, value: object) -> str:
        if isinstance(value, dict):
            if "Lang" in value or not _FORBIDDEN_KEYS.isdisjoint(value):
                value = self._allowed(value)
        elif isinstance(value, list):
            if self._purpose.archival and len(value) > 3 and isinstance(value[0], Name):
                value = self._conforming_space(value)
        elif not isinstance(value, Token | float):
            self._check_limits(value)
        return super().encode(value)

    def _allowed(self, entries: Dictionary) -> dict[str, object]:
        allowed: dict[str, object] = {
            key: value
            for key, value in entries.items()
            if key not in _FORBIDDEN_KEYS or isinstance(value, Token)
        }
        if "Lang" in entries:
            allowed["Lang"] = language_tag(as_text(entries["Lang"]))
        if entries.get("AF") and "AF" not in allowed:
            if self._purpose.allows_attachments:
                allowed["AF"] = associated_files(entries["AF"], self) or None
            else:
                warn_of_loss(self._log)
        return allowed

    def _check_limits(self, value: object) -> None:
        if isinstance(value, Name):
            if len(value.encode("utf-8", "surrogateescape")) > _LONGEST_NAME:
                self.beyond_limits.add(f"a name of more than {_LONGEST_NAME} bytes")
        elif isinstance(value, str | bytes):
            if len(encode_text(value) if isinstance(value, str) else value) > _LONGEST_STRING:
                self.beyond_limits.add(f"a string of more than {_LONGEST_STRING:,} bytes")
        elif isinstance(value, int) and value not in _INTEGERS:
            self.beyond_limits.add("an integer of more than 32 bits")

    def _conforming_space(self, array: list[Value]) -> object:
        """A Separation or DeviceN space as PDF/A wants it (§6.2.4.4). Any other array stays as it is."""
        if array[0] == "Separation":
            body = self._separation(array)
            return self.add(body, separation_key(as_text(array[1]), digest(body.encode())))
        if array[0] != "DeviceN":
            return array
        family, names, alternate, tint, *rest = array
        attributes: dict[str, object] = dict(as_dictionary(rest[0])) if rest else {}
        if process := as_dictionary(cast(Value, attributes.get("Process"))):
            attributes["Process"] = {**process, "ColorSpace": _calibrated(process.get("ColorSpace"))}
        colorants = {}
        for name, space in as_dictionary(cast(Value, attributes.get("Colorants"))).items():
            if len(separation := as_list(space)) == 4:
                body = self._separation([separation[0], Name(name), *separation[2:]])
                colorants[name] = self.add(body, colorant_key(name))
        attributes["Colorants"] = Token(super().encode(colorants))
        return [family, names, _calibrated(alternate), tint, attributes]

    def _separation(self, array: list[Value]) -> Token:
        _, name, alternate, tint = array[:4]
        spelled = syntax.name(as_text(name))
        self._check_limits(direct(name))
        return Token(f"[/Separation {spelled} {self.encode(_calibrated(alternate))} {self.encode(tint)}]")


def _calibrated(space: Value) -> Value:
    """DefaultCMYK does not reach every space within another, so its profile is named outright (§6.2.4.3)."""
    return space_value(IccBased(cmyk_profile())) if direct(space) == "DeviceCMYK" else space
