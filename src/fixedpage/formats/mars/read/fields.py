"""Joins the fields of a form to their widgets and their values, as PDF has them (§9.2)."""

from fixedpage.annotations.default_appearance import default_appearance
from fixedpage.annotations.variable_text import SHORT_NAMES
from fixedpage.formats.mars import names, xfdf
from fixedpage.formats.mars.read.package import Part
from fixedpage.formats.mars.table.fields import WIDGET_KEY, flag
from fixedpage.formats.mars.table.variable_text import settings
from fixedpage.model import Dictionary, Form, Glyphs, Name, Ref, Value
from fixedpage.model.traversal import placed_nodes
from fixedpage.model.typed_values import as_integer, as_name
from fixedpage.model.values import as_dictionary, as_list, as_text, direct

_INHERITED = ("FT", "Ff", "Opt", "AA")


def join_form(backbone: Part, form: Value) -> Value:
    entries = as_dictionary(form)
    if not entries:
        return None
    joiner = _Joiner(backbone)
    entries["Fields"] = joiner.fields(entries.get("Fields"), None, "", {}, None)
    joiner.supply_fonts(entries)
    joiner.redraw(entries)
    return backbone.indirect(form)


class _Joiner:
    def __init__(self, backbone: Part) -> None:
        self._backbone, package = backbone, backbone.package
        self._values: dict[str, xfdf.FieldValue] = {}
        if names.FORM_DATA in package.container:
            with package.skipping(names.FORM_DATA):
                self._values = xfdf.read(package.container.xml(names.FORM_DATA), package.limits)
        self._seen: dict[Ref, Dictionary] = {}
        self._stale: list[Dictionary] = []

    def fields(
        self,
        fields: Value,
        parent: Ref | None,
        prefix: str,
        inherited: Dictionary,
        value: xfdf.FieldValue | None,
    ) -> list[Value]:
        joined: list[Value] = []
        for field in as_list(fields):
            entries = as_dictionary(field)
            widget = entries.pop(WIDGET_KEY, None)
            if isinstance(widget, Ref) and widget not in self._seen and as_dictionary(widget):
                own, entries = entries, as_dictionary(widget)
                events = as_dictionary(own.get("AA")) | as_dictionary(entries.get("AA"))
                entries |= own | ({"AA": events} if events else {})
                field = widget
            reference = Ref(self._backbone.indirect(field).key, entries)
            if reference in self._seen or not isinstance(direct(field), dict):
                continue
            self._seen[reference] = entries
            joined.append(reference)
            if parent:
                entries["Parent"] = parent
            self._join(reference, prefix, inherited, value)
        return joined

    def _join(self, field: Ref, name: str, inherited: Dictionary, value: xfdf.FieldValue | None) -> None:
        entries = as_dictionary(field)
        inherited = inherited | {key: entries[key] for key in _INHERITED if key in entries}
        if "T" in entries:
            name = f"{name}.{as_text(entries['T'])}" if name else as_text(entries["T"])
            own = self._values.get(name)
            if own and (own.is_edited or (own.texts and "V" not in entries)):
                _set_value(entries, own, inherited)
            if own and (own.texts or own.is_edited or not value):
                value = own
        if "Kids" in entries:
            entries["Kids"] = self.fields(entries["Kids"], field, name, inherited, value)
        if "Rect" in entries and not (value and value.is_edited is False):
            self._show(entries, value or xfdf.FieldValue(), inherited)

    def _show(self, widget: Dictionary, value: xfdf.FieldValue, inherited: Dictionary) -> None:
        """Bring a widget into line with its value. Its appearance may be older, or left out (§9)."""
        normal = direct(as_dictionary(widget.get("AP")).get("N"))
        if as_name(inherited.get("FT")) == "Btn" and not as_integer(inherited.get("Ff")) & flag("PushButton"):
            if isinstance(normal, dict) and (value.texts or value.is_edited):
                widget["AS"] = Name(next((text for text in value.texts if text in normal), "Off"))
            return
        is_formatted = "F" in as_dictionary(inherited.get("AA"))
        shown = _letters(normal) if isinstance(normal, Form) and value.texts else ""
        is_shown = all("".join(text.split()) in shown for text in value.texts) or (is_formatted and shown)
        if value.is_edited or not is_shown or normal is None:
            self._stale.append(widget)

    def supply_fonts(self, form: Dictionary) -> None:
        """Viewers look for the font of a field only in the resources of the whole form."""
        fonts = dict(as_dictionary(as_dictionary(form.get("DR")).get("Font")))
        holders = [form, *self._seen.values()]
        for entries in holders:
            fonts = as_dictionary(as_dictionary(entries.get("DR")).get("Font")) | fonts
        for tag in (as_text((settings(entries.get("DA")) or {}).get("Font")) for entries in holders):
            if tag and tag not in fonts:
                font: Dictionary = {"Type": Name("Font"), "Subtype": Name("Type1")}
                font["BaseFont"] = Name(SHORT_NAMES.get(tag, tag))
                if tag not in ("Symb", "ZaDb"):
                    font["Encoding"] = Name("WinAnsiEncoding")
                fonts[tag] = self._backbone.indirect(font)
        if fonts:
            form["DR"] = as_dictionary(form.get("DR")) | {"Font": fonts}

    def redraw(self, form: Dictionary) -> None:
        for widget in self._stale:
            widget.pop("AP", None)
            if appearance := default_appearance(widget, form):
                widget["AP"] = {"N": self._backbone.indirect(appearance)}


def _set_value(field: Dictionary, value: xfdf.FieldValue, inherited: Dictionary) -> None:
    type, texts = as_name(inherited.get("FT")), list(value.texts)
    allows_several = as_integer(inherited.get("Ff")) & flag("MultiSelect")
    if type == "Btn":
        field["V"] = Name(texts[0] if texts and texts[0] else "Off")
    elif type == "Ch" and (len(texts) > 1 or (not texts and allows_several)):
        field["V"] = [*texts]
    else:
        field["V"] = "".join(texts[:1])
    if value.is_edited:  # Both would contradict the new value.
        field.pop("I", None)
        field.pop("RV", None)
    elif value.rich_text:
        field["RV"] = value.rich_text


def _letters(form: Form) -> str:
    runs = (leaf.node for leaf in placed_nodes(form.children))
    return "".join("".join(run.text.split()) for run in runs if isinstance(run, Glyphs))
