"""Text in the characters that people type into a search box."""

import re
import unicodedata

PRIVATE_USE = re.compile("[\ue000-\uf8ff\U000f0000-\U0010ffff]")

_INVISIBLE = re.compile(
    "[\x00-\x08\x0e-\x1f\x7f-\x84\x86-\x9f\u061c\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff\ufffe\uffff]"
)
_SPACE = re.compile(r"\s")
_SURROGATE = re.compile("[\ud800-\udfff]")
_PRESENTATION_FORM = re.compile("[\ufb00-\ufdff\ufe70-\ufefe]")


def plain_text(text: str) -> str:
    """Without control characters, with plain spaces, and with ligatures and contextual forms as letters."""
    if text.isascii() and text.isprintable():
        return text
    text = _INVISIBLE.sub("", text)
    text = _SPACE.sub(" ", text)
    text = _SURROGATE.sub("\ufffd", text)
    return _PRESENTATION_FORM.sub(_letters, text)


def _letters(form: re.Match[str]) -> str:
    """The isolated forms of Arabic marks decompose into a space and the mark."""
    return unicodedata.normalize("NFKC", form[0]).lstrip()
