"""The viewer's style and script, and the policy that lets nothing else run or load."""

import base64
import hashlib
import re
from collections.abc import Sequence
from importlib.resources import files

from fixedpage.formats.svg.write.markup import number

_STYLES = ("controls.css", "pages.css")
_SCRIPTS = (
    "inflate.js",
    "artwork.js",
    "text.js",
    "pages.js",
    "selection.js",
    "search.js",
    "sidebar.js",
    "saving.js",
    "controls.js",
)
_FOR_PEOPLE = re.compile(r"^\s*(?://.*\s*|/\*(?s:.*?)\*/\s*)*", re.MULTILINE)
"""Indentation, and comments that have lines of their own. No string in the assets spans lines."""
_POLICY = (
    "default-src 'none'; script-src {script}; style-src {style}; img-src data:; base-uri 'none'; "
    "form-action 'none'; require-trusted-types-for 'script'; trusted-types artwork"
)


def program(sizes: Sequence[tuple[float, float]]) -> dict[str, str]:
    """The blanks "policy", "style" and "script" of viewer.html, for pages of these sizes."""
    style = _joined(_STYLES) + "".join(_size_rules(n, *size) for n, size in enumerate(sizes))
    for width, height in sizes[:1]:  # Firefox does not take the first sheet for a named one
        style += f"@page {{ size: {number(width)}pt {number(height)}pt; }}\n"
    return {
        "policy": _POLICY.format(script=script_hash(), style=_hash(style)),
        "style": style,
        "script": _script(),
    }


def script_hash() -> str:
    """What a Content Security Policy names the script by."""
    return _hash(_script())


def asset(name: str) -> str:
    return (files("fixedpage.formats.html") / "assets" / name).read_text(encoding="utf-8")


def _script() -> str:
    return '"use strict";\n' + _joined(_SCRIPTS)


def _joined(names: Sequence[str]) -> str:
    return _FOR_PEOPLE.sub("", "".join(map(asset, names)))


def _size_rules(index: int, width: float, height: float) -> str:
    return (
        f".size{index} {{ --width: {number(width)}; --height: {number(height)}; page: size{index}; }}\n"
        f"@page size{index} {{ size: {number(width)}pt {number(height)}pt; }}\n"
    )


def _hash(source: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(source.encode()).digest()).decode()}'"
