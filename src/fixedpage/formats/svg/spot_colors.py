"""Spot inks as the attributes of a deviceColor element (SVG Print §5.4), in both directions.

`inks` is a JSON list of names. `samples` is their look in the `alternate` device space, at `steps` even
amounts of each ink: a byte for each channel, in base64, with the first ink varying fastest.
"""

import base64
import json
from itertools import product

from fixedpage.color import DEVICE_RGB, DeviceN, Sampled, Separation
from fixedpage.containers.xml import Element
from fixedpage.errors import InputError
from fixedpage.formats.svg.names import DEVICE_ADDRESSES, DEVICES, OWN_NAMESPACE

_MAX_TINTS_PER_INK = 52  # 0, 5, 10 and so on of 255
_MAX_TINT_TABLE_SIZE = 4096


def ink_attributes(space: Separation | DeviceN) -> dict[str, str]:
    """By their local names. With more than twelve inks there is no room for samples."""
    names = [space.name] if isinstance(space, Separation) else space.names
    steps = min(int((_MAX_TINT_TABLE_SIZE + 0.5) ** (1 / len(names))), _MAX_TINTS_PER_INK)
    if steps < 2:
        return {"inks": json.dumps(names)}
    grid = [amounts[::-1] for amounts in product([n / (steps - 1) for n in range(steps)], repeat=len(names))]
    if space.alternate in DEVICE_ADDRESSES:
        alternate, looks = space.alternate, [space.tint(*amounts) for amounts in grid]
    else:
        import numpy as np

        alternate, looks = DEVICE_RGB, space.to_srgb_array(np.array(grid)).tolist()
    samples = bytes(round(min(max(0.0, value), 1.0) * 255) for look in looks for value in look)
    return {
        "inks": json.dumps(names),
        "alternate": DEVICE_ADDRESSES[alternate],
        "steps": str(steps),
        "samples": base64.b64encode(samples).decode(),
    }


def ink_space(device: Element) -> Separation | DeviceN:
    inks, address, steps, samples = (
        device.get(f"{{{OWN_NAMESPACE}}}{name}", "") for name in ("inks", "alternate", "steps", "samples")
    )
    try:
        names, alternate = json.loads(inks), DEVICES[address]
        if not isinstance(names, list) or not all(map(_is_name, names)):
            raise ValueError(inks)
        unit, count = (0.0, 1.0), len(names)
        tint = Sampled(
            unit * count, unit * alternate.channels, (int(steps),) * count, 8, base64.b64decode(samples)
        )
    except (ValueError, KeyError, RecursionError, InputError):
        raise InputError("The deviceColor element does not say how its inks look.") from None
    return Separation(names[0], alternate, tint) if count == 1 else DeviceN(tuple(names), alternate, tint)


def _is_name(name: object) -> bool:
    """A PDF name that is not UTF-8 has its bytes as surrogates. Any other surrogate raises `ValueError`."""
    return isinstance(name, str) and bool(name.encode(errors="surrogateescape"))
