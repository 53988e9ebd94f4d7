"""Language tags as PDF takes them (ISO 32000-1 §14.9.2.2)."""

import re

_TAG = r"[A-Za-z]{1,8}(?:-[A-Za-z0-9]{1,8})*"
_UNDETERMINED = ("und", "x-none", "x-default")


def language_tag(language: str | None) -> str | None:
    """The tag, or the first of several. None if it is malformed or names no language."""
    if not language:
        return None
    first = re.split(r"[\s,+]", language.strip())[0].replace("_", "-")
    if first.lower() in _UNDETERMINED or not re.fullmatch(_TAG, first):
        return None
    return first
