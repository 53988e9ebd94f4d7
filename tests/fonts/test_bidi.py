import ctypes
import ctypes.util
import random
import unicodedata

import pytest

from fixedpage.fonts.bidi import is_rtl, levels, visual_order
from tests.support import outside


@pytest.mark.parametrize(
    ("text", "rtl", "expected"),
    [
        ("a 1", False, "000"),
        ("a אב c", False, "001100"),
        ("א 1.5% ב", False, "11222211"),
        ("ا 1%", False, "1120"),
        ("a b ", True, "2221"),
        ("a(b)א", True, "22221"),
        ("א(b)c", True, "11212"),
        ("\u202eab\u202cc", False, "01110"),
        ("א\u2066a\u2069ב", False, "11211"),
        ("\u2068א!\u2069a", False, "01100"),
        ("\u202bא\na", False, "0100"),
    ],
)
def test_levels(text, rtl, expected):
    assert "".join(map(str, levels(text, rtl))) == expected


def test_visual_order():
    assert visual_order([0, 1, 2, 2, 1, 0]) == [0, 4, 2, 3, 1, 5]
    assert (visual_order([2, 2]), visual_order([])) == ([0, 1], [])


def test_the_first_strong_character_outside_isolates_gives_the_direction():
    assert [is_rtl(text) for text in ("1א", "\u2067א\u2069a", "")] == [True, False, False]


# FriBidi looks across embeddings for the context of a bracket, against rule N0, so the two are tried apart.
@pytest.mark.parametrize("extra", ["()[]", "\u202a\u202b\u202c\u2066\u2067"])
def test_random_text_agrees_with_fribidi(extra):
    library = ctypes.CDLL(ctypes.util.find_library("fribidi") or outside.system_path("libfribidi.so.0"))
    choose = random.Random(1)
    for _ in range(1500):
        text = "".join(choose.choices("aאا1٣+%,. !\t" + extra, k=choose.randint(1, 12)))
        rtl = choose.random() < 0.5
        theirs, direction = (ctypes.c_int8 * len(text))(), ctypes.c_uint32(0x110 + rtl)
        codes = (ctypes.c_uint32 * len(text))(*map(ord, text))
        library.fribidi_log2vis(codes, len(text), ctypes.byref(direction), None, None, None, theirs)
        kept = [at for at, each in enumerate(text) if unicodedata.category(each) != "Cf"]
        ours = levels(text, rtl)
        assert [ours[at] for at in kept] == [theirs[at] for at in kept], ascii(text)
