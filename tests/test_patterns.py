"""Before Python 3.11.5, `(?:ab)*+` keeps what a failed last round has consumed (CPython issue 100061).

Debian 12 has such a Python. `(?>ab)*+` means the same, and is right in every version.
"""

import ast
import re
from pathlib import Path
from re import _constants, _parser

import pytest

import fixedpage

SAFE = {_constants.ATOMIC_GROUP, _constants.IN, _constants.LITERAL, _constants.NOT_LITERAL, _constants.ANY}


def is_unsafe(node):
    if not isinstance(node, _parser.SubPattern | list | tuple):
        return False
    if isinstance(node, tuple) and node and node[0] is _constants.POSSESSIVE_REPEAT:
        body = node[1][2]
        if len(body) != 1 or body[0][0] not in SAFE:
            return True
    return any(map(is_unsafe, node))


def strings(node):
    """Each literal in the code, with a group in place of every field of an f-string."""
    if isinstance(node, ast.JoinedStr):
        yield "".join(part.value if isinstance(part, ast.Constant) else "(?:ab)" for part in node.values)
    elif isinstance(node, ast.Constant) and isinstance(node.value, str | bytes):
        yield node.value if isinstance(node.value, str) else node.value.decode("latin-1")
    else:
        for child in ast.iter_child_nodes(node):
            yield from strings(child)


def unsafe_patterns(code):
    found = [text for text in strings(ast.parse(code)) if re.search(r"[^(]\)(?:[*+?]|\{[\d,]+\})\+", text)]
    return [text for text in found if is_unsafe(_parser.parse(text))]


@pytest.mark.parametrize("code", ['"x(?:ab)*+"', 'b"(a|(?:bc)?+)"', 'f"{part}++"', '"(ab){2,}+"'])
def test_the_fault_is_recognised(code):
    assert unsafe_patterns(code)


def test_possessive_groups_are_atomic():
    files = Path(fixedpage.__file__).parent.rglob("*.py")
    assert [text for file in files for text in unsafe_patterns(file.read_text("utf-8"))] == []
