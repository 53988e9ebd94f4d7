"""The limits for one file. Reaching them takes minutes and gigabytes, so a small file gets only a share."""

from fixedpage.errors import LimitError
from fixedpage.limits import Limits

_PER_BYTE = {"xml_bytes": 500, "part_bytes": 500, "nodes": 200}
"""What each byte of a file may account for. A grid of dots needs 300 bytes, a sheet of labels 120 nodes."""
_LEAST_SHARES = {"xml_bytes": 128, "part_bytes": 16, "nodes": 32}


class Allowance(Limits):
    """Limits whose errors say how they came to be lower than the caller's."""

    lowered: frozenset[str] = frozenset()

    def exceeded(self, limit: str, what: str) -> LimitError:
        error = super().exceeded(limit, what)
        share = f" A PDF as small as this is allowed as little as 1/{_LEAST_SHARES.get(limit)} of that limit."
        return LimitError(f"{error}{share}") if limit in self.lowered else error


def allowance(limits: Limits, file_size: int) -> Limits:
    given = limits._asdict()
    earned = {
        name: max(given[name] // share, _PER_BYTE[name] * file_size) for name, share in _LEAST_SHARES.items()
    }
    lower = {name: most for name, most in earned.items() if most < given[name]}
    result = Allowance(**given | lower)
    result.lowered = frozenset(lower)
    return result
