"""Transparency groups, soft masks and the state for printing (table 9)."""

from collections.abc import Mapping

from fixedpage.containers.xml import Element
from fixedpage.formats.mars.names import OWN, PDF
from fixedpage.formats.mars.read.svg import marked_content, resources
from fixedpage.formats.mars.table import page_resources, scalars
from fixedpage.formats.svg.names import BLEND_MODES
from fixedpage.formats.svg.read import Reader, State
from fixedpage.model import Dictionary, Group, Mask, Name, Value
from fixedpage.model.values import as_dictionary

_SETTINGS = {
    setting.name.lower(): (key, setting.scalar) for key, setting in page_resources.PRINT_SETTINGS.items()
}
_FUNCTIONS = {name.lower(): key for key, name in page_resources.PRINT_FUNCTIONS.items()}


def apply(attributes: Mapping[str, str], element: Element, state: State, group: Group) -> None:
    """The specification spells these attributes with capitals and without."""
    source = state.source
    given = {name.removeprefix(PDF).lower(): text.strip() for name, text in attributes.items()}
    blend = next(
        (mode for mode in given.get("blendmode", "").split() if mode in BLEND_MODES.values()), "Normal"
    )
    if blend != "Normal" and not source.root.get("enable-background", "").startswith("new"):
        source.warn('Blend modes are drawn as Normal, since the root lacks enable-background="new".', element)
    elif blend != "Normal":
        group.blend = blend
    group.isolated |= given.get("isolated") == "true"
    group.knockout = given.get("knockout") == "true"
    if space := given.get("blendingcolorspace"):
        group.space = resources.space(source, space)

    printing: Dictionary = {}
    for name, text in given.items():
        if name in _SETTINGS:
            key, scalar = _SETTINGS[name]
            try:
                printing[key] = scalar.read(text, None)
            except ValueError:
                source.warn(f"The value {text[:40]!r} of {name} is not understood, and is ignored.", element)
        elif name in _FUNCTIONS:
            printing[_FUNCTIONS[name] + "2" * (text == "Default")] = _functions(text, state)
        elif name == "halftone" and text == "Default":
            printing["HT"] = Name(text)
        elif name == "halftone":
            printing["HT"] = resources.value_of(source, text, page_resources.HALFTONE, "halftone")
        elif name == OWN + "state":
            printing |= as_dictionary(marked_content.properties(*resources.find(source, text)))
    group.print_state = printing or None


def _functions(text: str, state: State) -> Value:
    names = ("Default", "Identity")
    found = [
        Name(word) if word in names else resources.function_value(state.source, word) for word in text.split()
    ]
    return found[0] if len(found) == 1 else found


def soft_mask(reader: Reader, element: Element, state: State) -> Mask:
    def get(name: str) -> str:
        return (element.get(PDF + name) or element.get(name) or "").strip()

    state.role = "paint"
    mask = Mask(reader.reuse(element, state, lambda: reader.children(element, state)))
    if get("TransferFunction") not in ("", "Identity"):
        mask.transfer = resources.function(state.source, get("TransferFunction"))
    if get("Subtype") == "Alpha":
        return mask
    mask.kind = "luminosity"
    inner = next((found.get(PDF + "BlendingColorSpace") for found in element), None)
    mask.space = resources.space(state.source, get("BackdropColorSpace") or inner or "DeviceRGB")
    try:
        backdrop = tuple(scalars.read_numbers(get("BackdropColor")))
    except ValueError:
        backdrop = (0.0,) * (mask.space.channels + 1)
    if len(backdrop) == mask.space.channels:
        mask.backdrop = backdrop
    elif backdrop:
        state.source.warn(
            "The backdrop of a soft mask does not fit its colour space, and is ignored.", element
        )
    return mask
