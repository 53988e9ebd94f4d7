"""Page labels (ISO 32000-1 §12.4.2), taken apart page by page and put together again."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable

from fixedpage.model.document import Document
from fixedpage.model.values import Dictionary, Name, Ref, Value, as_dictionary, as_list, as_text, direct

Label = tuple[Dictionary, int]
"""The style and prefix of a page's label, and its number."""

DECIMAL: Dictionary = {"S": Name("D")}

_ROMAN = (
    *((1000, "M"), (900, "CM"), (500, "D"), (400, "CD"), (100, "C"), (90, "XC"), (50, "L"), (40, "XL")),
    *((10, "X"), (9, "IX"), (5, "V"), (4, "IV"), (1, "I")),
)
_LARGEST_LETTERED = 9999
"""Letters grow in step with the number, so a larger one is written in digits."""


class PageLabels:
    """The labels of a document. It is false if the document gives none."""

    def __init__(self, document: Document) -> None:
        self._ranges: dict[int, Dictionary] = {}
        pending: list[Value] = [document.extras.get("PageLabels")]
        seen: set[Ref] = set()
        while pending:
            node = pending.pop()
            if isinstance(node, Ref):
                if node in seen:
                    continue
                seen.add(node)
            pending += as_list(as_dictionary(node).get("Kids"))
            pairs = [direct(item) for item in as_list(as_dictionary(node).get("Nums"))]
            for start, entries in zip(pairs[::2], pairs[1::2], strict=False):
                if isinstance(start, int):
                    self._ranges[start] = {key: direct(item) for key, item in as_dictionary(entries).items()}
        self._starts = sorted(self._ranges)

    def __bool__(self) -> bool:
        return bool(self._starts)

    def of(self, page: int) -> Label:
        position = bisect_right(self._starts, page)
        if not position:
            return DECIMAL, page + 1
        start = self._starts[position - 1]
        style = dict(self._ranges[start])
        first = style.pop("St", 1)
        return style, (first if isinstance(first, int) else 1) + page - start

    def text(self, page: int) -> str:
        """The label as a viewer shows it."""
        style, number = self.of(page)
        return as_text(style.get("P")) + _numeral(number, as_text(style.get("S")))


def _numeral(number: int, style: str) -> str:
    if style not in ("R", "r", "A", "a") or not 0 < number <= _LARGEST_LETTERED:
        return str(number) if style else ""
    if style in "Aa":
        rounds, letter = divmod(number - 1, 26)
        return chr(ord(style) + letter) * (rounds + 1)
    letters = ""
    for value, sign in _ROMAN:
        count, number = divmod(number, value)
        letters += sign * count
    return letters if style == "R" else letters.lower()


def label_tree(labels: Iterable[Label]) -> Dictionary:
    """The PageLabels entry of a document whose pages have these labels."""
    pairs: list[Value] = []
    expected = None
    for page, (style, number) in enumerate(labels):
        if (style, number) != expected:
            pairs += [page, style if number == 1 else {**style, "St": number}]
        expected = style, number + 1
    return {"Nums": pairs}
