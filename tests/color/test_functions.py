import numpy as np
import pytest

from fixedpage.color import Calculator, Exponential, Parallel, Sampled, Stitching
from fixedpage.errors import InputError

UNIT = (0, 1)
RISE = Exponential(UNIT, (0,), (1,), 1)
SQUARE = Exponential(UNIT, (0,), (1,), 2)


@pytest.mark.parametrize(
    ("function", "inputs", "expected"),
    [
        (Exponential(UNIT, (0, 1), (1, 0), 2), (0.5,), (0.25, 0.75)),
        (RISE, (7,), (1,)),
        (Exponential(UNIT, (0,), (4,), 1, (0, 1)), (0.5,), (1,)),
        (Exponential(UNIT, (0,), (1,), -1), (0,), (0,)),
        (Stitching(UNIT, (RISE, SQUARE), (0.5,), (0, 1, 1, 0)), (0.25,), (0.5,)),
        (Stitching(UNIT, (RISE, SQUARE), (0.5,), (0, 1, 1, 0)), (0.875,), (0.0625,)),
        (Stitching(UNIT, (RISE, RISE), (0.5,), (0, 1, 0, 1)), (0.5,), (0,)),
        (Parallel((RISE, SQUARE)), (0.5,), (0.5, 0.25)),
        (Sampled(UNIT, UNIT, (3,), 8, b"\0\xff\0"), (0.25,), (0.5,)),
        (Sampled(UNIT, UNIT, (1,), 8, b"\xff"), (0.3,), (1,)),
        (Sampled(UNIT, UNIT, (2,), 4, b"\x0f", (1, 0), (0, 0.5)), (0.2,), (0.4,)),
        (Sampled(UNIT, UNIT, (2,), 12, b"\0\x0f\xff"), (0.5,), (0.5,)),
        (Sampled(UNIT, UNIT, (2,), 32, bytes(4) + b"\xff" * 4), (0.5,), (0.5,)),
        (Sampled(UNIT * 2, UNIT, (2, 2), 8, b"\0\xff\0\0"), (0.5, 0.25), (0.375,)),
    ],
)
def test_value(function, inputs, expected):
    assert function(*inputs) == pytest.approx(expected)
    assert function.map(np.array([inputs] * 2)) == pytest.approx(np.array([expected] * 2))


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("1 2 3 3 1 roll", (3, 1, 2)),
        ("1 2 3 3 -1 roll", (2, 3, 1)),
        ("1 2 2 copy exch", (1, 2, 2, 1)),
        ("5 6 1 index dup", (5, 6, 5, 5)),
        ("-7 2 idiv -7 2 mod 7 2 div", (-3, -1, 3.5)),
        ("-1 0 atan 30 sin 100 log 2 3 exp", (270, 0.5, 2, 8)),
        ("-6.5 round 3.7 truncate -3.2 floor", (-6, 3, -4)),
        ("7 3 bitshift 142 -3 bitshift 52 not 12 10 xor 16#10", (56, 17, -53, 6, 16)),
        ("true not {1} {2} ifelse % a comment\n 1 2 lt false or {3} if", (2, 3)),
    ],
)
def test_calculator(code, expected):
    function = Calculator(UNIT, (-999, 999) * len(expected), b"{pop " + code.encode() + b"}")
    assert function(0) == pytest.approx(expected)


def test_each_input_takes_its_own_branch():
    function = Calculator((0, 9), (0, 99), b"{dup 2 lt {10 exch} {20 30 3 -1 roll 2 sub index} ifelse}")
    assert function.map(np.array([3, 1, 2]))[:, 0].tolist() == [20, 1, 30]


@pytest.mark.parametrize(
    "code",
    [
        b"",
        b"{",
        b"{pop pop}",
        b"{pop}",
        b"{run}",
        b"{{1}}",
        b"{9 index}",
        b"{true neg}",
        b"{" * 500,
        b"{" + b"dup " * 999 + b"}",
    ],
    ids=range(10),
)
def test_faulty_program(code):
    with pytest.raises(InputError, match="calculator"):
        Calculator(UNIT, UNIT, code)(0.5)


def test_too_few_samples():
    with pytest.raises(InputError, match="too few samples"):
        Sampled(UNIT, UNIT, (10**9,), 8, b"\0")
