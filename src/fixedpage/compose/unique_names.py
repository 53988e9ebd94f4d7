"""Keeping names apart when documents are joined."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from os.path import splitext


def unique_names(groups: Iterable[Iterable[str]], *, files: bool = False) -> list[dict[str, str]]:
    """For each group, its names and what they become. One that an earlier group has gets a number.

    With `files`, the number goes before the extension.
    """
    listed = [list(dict.fromkeys(group)) for group in groups]
    originals = {name for group in listed for name in group}
    used: set[str] = set()
    counts: dict[str, int] = {}
    renamed: list[dict[str, str]] = []
    for group in listed:
        renamed.append({})
        for name in group:
            stem, extension = splitext(name) if files else (name, "")
            new = name
            while new in used or (new != name and new in originals):
                counts[name] = counts.get(name, 1) + 1
                new = f"{stem}-{counts[name]}{extension}"
            used.add(new)
            renamed[-1][name] = new
    return renamed


def unique_definitions(groups: Sequence[Mapping[str, object]]) -> list[dict[str, str]]:
    """As `unique_names`, but a name that means what it meant at first is shared."""
    first: dict[str, object] = {}
    own = []
    for group in groups:
        own.append([name for name, meaning in group.items() if name not in first or first[name] != meaning])
        for name, meaning in group.items():
            first.setdefault(name, meaning)
    return unique_names(own)
