"""Tells which signatures a change would break, without any key."""

from collections.abc import Iterable

from fixedpage.containers import opc
from fixedpage.containers.signatures.digests import Digests
from fixedpage.containers.signatures.read import read_signature
from fixedpage.errors import InputError


def broken_by(before: opc.Package, after: opc.Package, changed: Iterable[str]) -> list[str]:
    """The signature parts with a digest that holds in `before` but not in `after`."""
    keys = set(map(opc.part_key, changed))
    old, new = Digests(before), Digests(after)
    broken = []
    for part in opc.signature_parts(before):
        try:
            manifest = read_signature(before, part).manifest
        except InputError:
            continue  # it is broken already
        if any(
            opc.part_key(each.part) in keys and new.fault(each) and not old.fault(each) for each in manifest
        ):
            broken.append(part)
    return broken
