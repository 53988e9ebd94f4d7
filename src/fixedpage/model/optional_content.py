"""Which optional content shows when the document opens (ISO 32000-1 §8.11)."""

from fixedpage.limits import MAX_VISIBILITY_TERMS, Limits
from fixedpage.model.typed_values import as_name, one_or_many
from fixedpage.model.values import Dictionary, Ref, Value, as_dictionary, as_list, direct


class Layers:
    def __init__(self, catalog: Dictionary, limits: Limits) -> None:
        self._limits = limits
        self._terms = 0
        properties = as_dictionary(catalog.get("OCProperties"))
        config = as_dictionary(properties.get("D"))
        self.groups = _refs(properties.get("OCGs"))
        self._intents = _intents(config)
        self._known: dict[Ref, bool] = {}
        self._states = dict.fromkeys(self.groups, as_name(config.get("BaseState")) != "OFF")
        self._states |= dict.fromkeys(_refs(config.get("ON")), True)
        self._states |= dict.fromkeys(_refs(config.get("OFF")), False)
        self._automatic = {
            group
            for application in map(as_dictionary, as_list(config.get("AS")))
            if as_name(application.get("Event")) == "View"
            and "View" in map(as_name, as_list(application.get("Category")))
            for group in _refs(application.get("OCGs"))
        }

    def is_visible(self, value: Value) -> bool:
        """Whether a group or a membership dictionary shows its content."""
        if isinstance(value, Ref) and value in self._known:
            return self._known[value]
        entries = as_dictionary(value)
        is_membership = as_name(entries.get("Type")) == "OCMD" or "OCGs" in entries or "VE" in entries
        visible = self._membership(entries) if is_membership else self._is_on(value)
        if isinstance(value, Ref):
            self._known[value] = visible
        return visible

    def _is_on(self, group: Value) -> bool:
        entries = as_dictionary(group)
        if not isinstance(group, Ref) or not ("All" in self._intents or self._intents & _intents(entries)):
            return True
        wish = as_name(as_dictionary(as_dictionary(entries.get("Usage")).get("View")).get("ViewState"))
        if wish and group in self._automatic:
            return wish != "OFF"
        # Viewers also hide a group that asks for it without the configuration saying so.
        return self._states.get(group, True) and wish != "OFF"

    def _membership(self, entries: Dictionary) -> bool:
        if as_list(entries.get("VE")):
            self._terms = 0
            return self._evaluate(entries["VE"], 0)
        states = [self._is_on(group) for group in one_or_many(entries.get("OCGs")) if as_dictionary(group)]
        policies = {"AllOn": all(states), "AnyOff": not all(states), "AllOff": not any(states)}
        return not states or policies.get(as_name(entries.get("P")), any(states))

    def _evaluate(self, term: Value, depth: int) -> bool:
        self._terms += 1
        if depth > self._limits.depth or self._terms > MAX_VISIBILITY_TERMS:
            raise self._limits.exceeded("depth", "A visibility expression")
        if not isinstance(direct(term), list):
            return self._is_on(term)
        operator, *operands = as_list(term) or [None]
        values = [self._evaluate(operand, depth + 1) for operand in operands if operand is not None]
        results = {"And": all(values), "Or": any(values), "Not": not any(values)}
        return not values or results.get(as_name(operator), True)


def _refs(value: Value) -> list[Ref]:
    return [item for item in as_list(value) if isinstance(item, Ref)]


def _intents(entries: Dictionary) -> set[str]:
    return set(map(as_name, one_or_many(entries.get("Intent")))) or {"View"}
