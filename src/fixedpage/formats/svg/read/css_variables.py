"""CSS custom properties, and `var()` (CSS Variables 1)."""

from __future__ import annotations

import re
from collections.abc import Mapping

_VAR = re.compile(r"var\(\s*(--[\w-]++)\s*(?:,((?>[^()]++|\((?>[^()]++|\([^()]*+\))*+\))*+))?\)")
_LONGEST = 1 << 12  # values that double at each step must stop somewhere (§3.3)
_LONGEST_CHAIN = 32


class Variables:
    """The custom properties that one element declares, and through `outer` those that it inherits."""

    def __init__(self, declared: Mapping[str, str], outer: Variables | None = None) -> None:
        self._declared, self._outer = declared, outer
        self._values: dict[str, str | None] = {}

    def substituted(self, text: str, depth: int = 0) -> str | None:
        """The text with every `var()` replaced, or None if one has neither a value nor a fallback."""
        result, end = "", 0
        for match in _VAR.finditer(text):
            value = self._value(match[1], depth + 1) if depth < _LONGEST_CHAIN else None
            if value is None and match[2] is not None:
                value = self.substituted(match[2].strip(), depth + 1)
            if value is None or len(result) + len(value) > _LONGEST:
                return None
            result, end = result + text[end : match.start()] + value, match.end()
        return result + text[end:]

    def _value(self, name: str, depth: int) -> str | None:
        if name not in self._declared:
            return self._outer._value(name, depth) if self._outer else None
        if name not in self._values:
            self._values[name] = None  # which a cycle then finds
            self._values[name] = self.substituted(self._declared[name], depth)
        return self._values[name]
