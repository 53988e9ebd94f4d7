"""The values of form fields, which Mars keeps in an XFDF file (§9.2)."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from lxml import etree

from fixedpage.containers.xml import DECLARATION, Element, escape_attribute, escape_text
from fixedpage.formats.mars.markup import checksum
from fixedpage.formats.mars.names import CHECK, OWN_NAMESPACE, XFDF_NAMESPACE
from fixedpage.limits import Limits

_COST_OF_A_LEVEL = 64


class FieldValue(NamedTuple):
    """A field has several texts only if several choices are selected."""

    texts: Sequence[str] = ()
    rich_text: str | None = None
    is_edited: bool | None = None
    """Whether it differs from the value that its appearance shows. None if the file does not tell."""


def _checksum(texts: Sequence[str]) -> str:
    return checksum("\0".join(texts))


def write(values: Mapping[tuple[str, ...], FieldValue]) -> bytes:
    """The values by the partial names that lead to them, each parent before its kids."""
    lines: list[str] = []
    depth = 0

    def close(down_to: int) -> None:
        lines.extend("  " * (level + 1) + "</field>" for level in range(depth, down_to, -1))

    for names in _in_tree_order(values):
        close(len(names) - 1)
        depth, value, margin = len(names), values[names], "  " * (len(names) + 1)
        lines.append(
            f'{margin}<field name="{escape_attribute(names[-1])}" fp:check="{_checksum(value.texts)}">'
        )
        lines += (f"{margin}  <value>{escape_text(text)}</value>" for text in value.texts)
        if value.rich_text:
            lines.append(f"{margin}  <value-richtext>{escape_text(value.rich_text)}</value-richtext>")
    close(0)
    root = f'<xfdf xmlns="{XFDF_NAMESPACE}" xmlns:fp="{OWN_NAMESPACE}" xml:space="preserve">'
    return "\n".join([DECLARATION + root, "  <fields>", *lines, "  </fields>", "</xfdf>\n"]).encode()


def _in_tree_order(values: Mapping[tuple[str, ...], FieldValue]) -> list[tuple[str, ...]]:
    places = {names: place for place, names in enumerate(values)}
    return sorted(values, key=lambda names: [places[names[: end + 1]] for end in range(len(names))])


def read(root: Element, limits: Limits) -> dict[str, FieldValue]:
    """The values by the full names of their fields."""
    values, size = {}, 0
    for field in root.iter("{*}field"):
        lineage = [field, *field.iterancestors("{*}field")]
        name = ".".join(element.get("name", "") for element in reversed(lineage))
        size += len(name) + _COST_OF_A_LEVEL * len(lineage)
        limits.require("xml_bytes", size, "The list of the full names of all fields")
        texts = ["".join(map(str, value.itertext())) for value in field.iterchildren("{*}value")]
        rich_text = None
        if (rich := field.find("{*}value-richtext")) is not None:
            rich_text = (
                etree.tostring(rich[0], encoding="unicode", with_tail=False) if len(rich) else rich.text
            )
            if len(rich) and not texts:
                texts = ["".join(map(str, rich[0].itertext()))]
        check = field.get(CHECK)
        values[name] = FieldValue(texts, rich_text, None if check is None else check != _checksum(texts))
    return values
