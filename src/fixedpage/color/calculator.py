"""PDF's PostScript calculator (ISO 32000-1 §7.10.5), run on many inputs at once.

Each entry of the stack is an array with a value for every input. Where inputs take different branches they
part into groups, which join again when their stacks have the same shape. The language has no loops, so the
limits on a program's length, its stack and the number of groups bound the cost.
"""

import re
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple, TypeAlias

import numpy as np

from fixedpage import budget
from fixedpage.color.arrays import Array
from fixedpage.errors import InputError
from fixedpage.limits import (
    MAX_CALCULATOR_BRANCHES,
    MAX_CALCULATOR_NESTING,
    MAX_CALCULATOR_STACK,
    MAX_CALCULATOR_TOKENS,
    STEPS_PER_CALCULATOR_OPERATION,
)

_ROWS_PER_CALL = 1000  # a call of numpy takes as long as it does for so many rows


class _Choice(NamedTuple):
    then: "_Program"
    otherwise: "_Program"


_Program: TypeAlias = list[float | bool | str | _Choice]


class _Group(NamedTuple):
    rows: Array
    stack: list[Array]

    def where(self, chosen: Array) -> "_Group":
        return _Group(self.rows[chosen], [entry[chosen] for entry in self.stack])


def _integer(values: Array) -> Array:
    return np.nan_to_num(values).clip(-(2**31), 2**31 - 1).astype(np.int64)


def _bitwise(operation: Callable[..., Array]) -> Callable[..., Array]:
    """An operator that works on booleans and on integers."""
    return lambda *operands: operation(*(a if a.dtype == bool else _integer(a) for a in operands))


def _shift(values: Array, places: Array) -> Array:
    bits, count = _integer(values) & 0xFFFFFFFF, _integer(places)
    return np.asarray(bits << count.clip(0, 32) >> (-count).clip(0, 32)).astype(np.int32)


_UNARY: dict[str, Callable[[Array], Array]] = {
    "abs": np.abs,
    "ceiling": np.ceil,
    "cos": lambda a: np.cos(np.radians(a)),
    "cvi": np.trunc,
    "cvr": np.positive,
    "floor": np.floor,
    "ln": np.log,
    "log": np.log10,
    "neg": np.negative,
    "not": _bitwise(np.invert),
    "round": lambda a: np.floor(a + 0.5),
    "sin": lambda a: np.sin(np.radians(a)),
    "sqrt": np.sqrt,
    "truncate": np.trunc,
}
_BINARY: dict[str, Callable[[Array, Array], Array]] = {
    "add": np.add,
    "and": _bitwise(np.bitwise_and),
    "atan": lambda a, b: np.degrees(np.arctan2(a, b)) % 360,
    "bitshift": _shift,
    "div": np.divide,
    "eq": np.equal,
    "exp": np.power,
    "ge": np.greater_equal,
    "gt": np.greater,
    "idiv": lambda a, b: np.trunc(np.trunc(a) / np.trunc(b)),
    "le": np.less_equal,
    "lt": np.less,
    "mod": lambda a, b: np.fmod(np.trunc(a), np.trunc(b)),
    "mul": np.multiply,
    "ne": np.not_equal,
    "or": _bitwise(np.bitwise_or),
    "sub": np.subtract,
    "xor": _bitwise(np.bitwise_xor),
}
_SHORTHANDS: dict[str, _Program] = {
    "dup": [0.0, "index"],
    "exch": [2.0, 1.0, "roll"],
    "true": [True],
    "false": [False],
}
_OPERATORS = {*_UNARY, *_BINARY, "copy", "index", "pop", "roll"}


def _fault(what: str) -> InputError:
    return InputError(f"A calculator function {what}.")


@lru_cache(maxsize=64)
def _parse(code: bytes) -> _Program:
    tokens = re.findall(r"[{}]|[^\s{}\0]+", re.sub(r"%[^\r\n]*", " ", code.decode("latin-1")))
    if len(tokens) > MAX_CALCULATOR_TOKENS:
        raise _fault("is too long")
    if tokens[:1] != ["{"]:
        raise _fault("does not start with a brace")
    # For each open brace: its program so far, and the procedures that wait for their `if` or `ifelse`.
    levels: list[tuple[_Program, list[_Program]]] = [([], [])]
    for token in tokens[1:]:
        program, waiting = levels[-1]
        if token == "{":
            levels.append(([], []))
            if len(levels) > MAX_CALCULATOR_NESTING:
                raise _fault("is nested too deeply")
        elif len(waiting) != {"if": 1, "ifelse": 2}.get(token, 0):
            raise _fault("has a misplaced procedure")
        elif waiting:
            program.append(_Choice(waiting[0], waiting[1] if token == "ifelse" else []))
            waiting.clear()
        elif token == "}":
            levels.pop()
            if not levels:
                return program
            levels[-1][1].append(program)
        else:
            program += _SHORTHANDS.get(token) or [token if token in _OPERATORS else _number(token)]
    raise _fault("lacks a closing brace")


def _number(token: str) -> float:
    base, is_radix, digits = token.partition("#")
    try:
        return float(int(digits, int(base)) if is_radix else token)
    except (ValueError, OverflowError):
        raise _fault(f"uses the unknown operator {token[:20]!r}") from None


def run(code: bytes, inputs: Array, outputs: int) -> Array:
    """The results [count, outputs] of a program for `inputs` [count, inputs]."""
    result = np.empty((len(inputs), outputs), inputs.dtype)
    if not len(inputs):
        return result
    start = _Group(np.arange(len(inputs)), list(inputs.T.astype(np.float64)))
    with np.errstate(all="ignore"):
        try:
            groups = _execute(_parse(code), [start])
        except IndexError:
            raise _fault("takes more from its stack than is there") from None
        except TypeError:
            raise _fault("calculates with a boolean") from None
        for rows, stack in groups:
            if len(stack) < outputs:
                raise _fault("gives too few results")
            result[rows] = np.stack(stack[-outputs:], axis=1)
    return result


def _execute(program: _Program, groups: list[_Group]) -> list[_Group]:
    rows = sum(len(group.rows) + _ROWS_PER_CALL for group in groups)
    budget.spend(len(program) * rows * STEPS_PER_CALCULATOR_OPERATION, "Evaluating functions")
    for step in program:
        if isinstance(step, _Choice):
            groups = _choose(step, groups)
        elif step in ("copy", "index", "roll"):
            groups = _joined([part for group in groups for part in _rearrange(str(step), group)])
        else:
            for group in groups:
                _calculate(step, group)
        if any(len(group.stack) > MAX_CALCULATOR_STACK for group in groups):
            raise _fault("overflows its stack")
    return groups


def _calculate(step: float | bool | str, group: _Group) -> None:
    stack = group.stack
    if not isinstance(step, str):
        stack.append(np.full(len(group.rows), step))
    elif step == "pop":
        stack.pop()
    else:
        last = stack.pop()
        value = _UNARY[step](last) if step in _UNARY else _BINARY[step](stack.pop(), last)
        stack.append(value if value.dtype == bool else value.astype(np.float64, copy=False))


def _choose(choice: _Choice, groups: list[_Group]) -> list[_Group]:
    conditions = [group.stack.pop().astype(bool) for group in groups]
    results = []
    for program, wanted in ((choice.then, True), (choice.otherwise, False)):
        pairs = zip(groups, conditions, strict=True)
        parts = [group.where(condition == wanted) for group, condition in pairs if wanted in condition]
        if parts:
            results += _execute(program, parts)
    return _joined(results)


def _rearrange(operator: str, group: _Group) -> list[_Group]:
    """`copy`, `index` or `roll`, whose operands may differ from one input to the next."""
    operands = np.stack([_integer(group.stack.pop()) for _ in range(2 if operator == "roll" else 1)], axis=1)
    if (operands == operands[0]).all():
        parts = [(operands[0], group)]
    else:
        kinds = np.unique(operands, axis=0)
        if len(kinds) > MAX_CALCULATOR_BRANCHES:
            raise _fault("branches in too many ways")
        parts = [(kind, group.where((operands == kind).all(axis=1))) for kind in kinds]
    for kind, (_, stack) in parts:
        count = int(kind[-1]) + (operator == "index")
        if not (operator == "index") <= count <= len(stack):
            raise IndexError
        top = stack[len(stack) - count :]
        if operator != "roll":
            stack += top if operator == "copy" else top[:1]
        elif count:
            split = -int(kind[0]) % count
            stack[-count:] = top[split:] + top[:split]
    return [part for _, part in parts]


def _joined(groups: list[_Group]) -> list[_Group]:
    if len(groups) == 1:
        return groups
    alike: dict[tuple[str, ...], list[_Group]] = {}
    for group in groups:
        alike.setdefault(tuple(entry.dtype.kind for entry in group.stack), []).append(group)
    if len(alike) > MAX_CALCULATOR_BRANCHES:
        raise _fault("branches in too many ways")
    return [
        _Group(
            np.concatenate([group.rows for group in members]),
            [np.concatenate(entries) for entries in zip(*(group.stack for group in members), strict=True)],
        )
        for members in alike.values()
    ]
