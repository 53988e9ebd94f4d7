"""Leaders: the rows of dots that lead the eye from a text to its figure or page number."""

import re

LEADER_CHARACTERS = ".·…_"
_MIN_DOTS = 4
_DOTS_PER_ELLIPSIS = 3
PAGE_NUMBER = re.compile(r"\d{1,4}|[ivxlc]{1,6}")


def without_leader(text: str) -> str:
    """A text without the leader at its end, unless it is nothing else."""
    rest = text.rstrip(LEADER_CHARACTERS + " ")
    if len(text) - len(rest) <= 1:
        return text
    leader = text[len(rest) :].replace(" ", "").replace("…", "." * _DOTS_PER_ELLIPSIS)
    return rest if rest and len(leader) >= _MIN_DOTS else text
