"""Expands wildcards on Windows, whose shells leave that to the program.

click can do this, but also expands `$` and `%`, and does so in passwords too.
"""

import os
from collections.abc import Sequence

_TAKING_SECRETS = ("--password", "--encrypt", "--token")


def with_wildcards_expanded(arguments: Sequence[str]) -> list[str]:
    from glob import glob

    expanded = []
    for previous, argument in zip(["", *arguments], arguments, strict=False):
        if previous in _TAKING_SECRETS or argument.startswith("-"):
            expanded.append(argument)
            continue
        name = os.path.expanduser(argument)
        is_pattern = not os.path.lexists(name)  # a name may hold brackets
        matches = sorted(glob(name, recursive=True)) if is_pattern else []
        expanded += matches or [name]
    return expanded
