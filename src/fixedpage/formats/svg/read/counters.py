"""The bullets and numbers of list items and slides (CSS Counter Styles 3 §6)."""

_BULLETS = {
    "none": "",
    "disc": "\N{BULLET}",
    "circle": "\N{WHITE BULLET}",
    "square": "\N{BLACK SMALL SQUARE}",
}
_ROMAN_DIGITS = ("", "a", "aa", "aaa", "ab", "b", "ba", "baa", "baaa", "ac")
_ROMAN_PLACES = ("m??", "cdm", "xlc", "ivx")
_LARGEST_ROMAN = 3999
_LETTERS = 26


def marker(style: str, number: int) -> str:
    return _BULLETS[style] if style in _BULLETS else numeral(style, number) + "."


def numeral(style: str, number: int) -> str:
    """`style` is such as "decimal" or "upper-roman"."""
    text = str(number)
    if style.endswith("roman") and 0 < number <= _LARGEST_ROMAN:
        places = zip(text.zfill(4), _ROMAN_PLACES, strict=True)
        text = "".join(
            _ROMAN_DIGITS[int(digit)].translate(str.maketrans("abc", signs)) for digit, signs in places
        )
    elif style.endswith(("alpha", "latin")) and number > 0:
        text = ""
        while number:
            number, letter = divmod(number - 1, _LETTERS)
            text = chr(ord("a") + letter) + text
    return text.upper() if style.startswith("upper") else text
