"""Markup compatibility (ECMA-376 part 3): reduces markup to the namespaces that a consumer understands.

A fault is reported under the name of the element or attribute whose rule it breaks. Markup that is
neither understood nor ignorable stays in place, for the caller's grammar to refuse.
"""

from collections.abc import Callable, Collection
from typing import NamedTuple

from fixedpage.containers.xml import XML_NAMESPACE, Element, line_of, local_name, namespace_of

NAMESPACE = "http://schemas.openxmlformats.org/markup-compatibility/2006"

Report = Callable[[str, int | None, str], None]
"""Takes the rule, the line and a sentence."""

_MC = f"{{{NAMESPACE}}}"
_ATTRIBUTES = ("Ignorable", "ProcessContent", "MustUnderstand", "PreserveElements", "PreserveAttributes")
_XML_ATTRIBUTES = (f"{{{XML_NAMESPACE}}}lang", f"{{{XML_NAMESPACE}}}space", f"{{{XML_NAMESPACE}}}base")
_MARK = "markup-compatibility"


def mentions(data: bytes) -> bool:
    """Whether unparsed XML may use markup compatibility. If not, `apply` would change nothing."""
    if b"\0" in data[:4]:
        return _MARK.encode("utf-16-le")[:-1] in data
    return _MARK.encode() in data


def apply(root: Element, understood: Collection[str], report: Report) -> Element:
    """Rewrite the tree in place. The result is another element only if the root itself is replaced."""
    processor = _Processor({*understood, NAMESPACE, XML_NAMESPACE, ""}, report)
    scope = processor.enter(root, _Scope(frozenset(), frozenset()))
    while (replacement := processor.replacement(root, scope)) is not None:
        elements, scope = replacement
        if len(elements) != 1:
            processor.fault(
                "AlternateContent", root, "Markup compatibility must leave exactly one root element."
            )
            return root
        root = elements[0]
        scope = processor.enter(root, scope)
    pending = [(root, scope)]
    while pending:
        pending += reversed(processor.reduce(*pending.pop()))
    # Elements move only now, because moving one loses the prefixes that its old ancestors declare.
    for parent, children in processor.new_children:
        _adopt(parent, children)
    return root


def _adopt(parent: Element, children: set[Element]) -> None:
    """Make `children`, which are among its descendants, the only children of `parent`."""
    for wrapper in [child for child in parent if child not in children]:
        for child in [each for each in wrapper.iter() if each in children]:
            wrapper.addprevious(child)
        if wrapper.tail and wrapper.tail.strip():
            previous = wrapper.getprevious()
            if previous is None:
                parent.text = (parent.text or "") + wrapper.tail
            else:
                previous.tail = (previous.tail or "") + wrapper.tail
        parent.remove(wrapper)


class _Scope(NamedTuple):
    ignorable: frozenset[str]
    process_content: frozenset[str]
    """Tags, whose local name may be `*`."""


class _Processor:
    def __init__(self, understood: set[str], report: Report) -> None:
        self._understood = understood
        self._report = report
        self.new_children: list[tuple[Element, set[Element]]] = []

    def fault(self, rule: str, element: Element, message: str) -> None:
        self._report(rule, line_of(element), message)

    def reduce(self, element: Element, scope: _Scope) -> list[tuple[Element, _Scope]]:
        """Remove the ignorable attributes and children of an element, and return the children left."""
        self._must_understand(element)
        for name in map(str, element.keys()):
            if name.startswith(_MC) or self._ignores(namespace_of(name), scope):
                del element.attrib[name]
        kept = []
        for original in list(element):
            pending = [(original, scope)]
            while pending:
                child, outer = pending.pop()
                inner = self.enter(child, outer)
                replacement = self.replacement(child, inner)
                if replacement is None:
                    kept.append((child, inner))
                else:
                    pending += [(each, replacement[1]) for each in reversed(replacement[0])]
        if (children := {child for child, _ in kept}) != set(element):
            self.new_children.append((element, children))
        return kept

    def enter(self, element: Element, scope: _Scope) -> _Scope:
        """The scope inside an element, given the compatibility attributes that it carries."""
        names = [name[len(_MC) :] for name in map(str, element.keys()) if name.startswith(_MC)]
        if not names:
            return scope
        for name in names:
            if name not in _ATTRIBUTES:
                self.fault("Namespace", element, f"Markup compatibility has no attribute {name}.")
        declared = self._namespaces(element, "Ignorable", element.get(f"{_MC}Ignorable", ""))
        ignorable = scope.ignorable.union(declared)
        process_content = scope.process_content.union(self._tags(element, "ProcessContent", ignorable))
        # Only editors preserve ignored markup, but the attributes must be right all the same.
        self._tags(element, "PreserveElements", ignorable)
        self._tags(element, "PreserveAttributes", ignorable)
        return _Scope(ignorable, process_content)

    def replacement(self, element: Element, scope: _Scope) -> tuple[list[Element], _Scope] | None:
        """The elements that take this one's place, and their scope. None if it stays."""
        namespace = namespace_of(element.tag)
        if namespace == NAMESPACE:
            name = local_name(element)
            if name == "AlternateContent":
                return self._alternate_content(element, scope)
            if name in ("Choice", "Fallback"):
                self.fault(name, element, f"{name} must be a child of AlternateContent.")
            else:
                self.fault("Namespace", element, f"Markup compatibility has no element {name}.")
            return [], scope
        listed = not scope.process_content.isdisjoint((element.tag, f"{{{namespace}}}*"))
        if listed and any(name in element.attrib for name in _XML_ATTRIBUTES):
            message = f"{local_name(element)} may be unwrapped, so it must not have xml:lang, space or base."
            self.fault("ProcessContent", element, message)
        if not self._ignores(namespace, scope):
            return None
        if not listed:
            return [], scope
        self._must_understand(element)
        return list(element), scope

    def _alternate_content(self, element: Element, scope: _Scope) -> tuple[list[Element], _Scope]:
        self._check_attributes(element, scope)
        self._must_understand(element)
        selected = None
        seen: set[str] = set()
        for child in element:
            inner = self.enter(child, scope)
            name = child.tag.removeprefix(_MC)
            if name not in ("Choice", "Fallback"):
                if not self._ignores(namespace_of(child.tag), inner):
                    message = f"AlternateContent may hold only Choice and Fallback, not {local_name(child)}."
                    self.fault("AlternateContent", child, message)
                continue
            if "Fallback" in seen:
                self.fault("Fallback", child, "AlternateContent may have one Fallback, after every Choice.")
            seen.add(name)
            self._check_attributes(child, inner)
            if (name == "Fallback" or self._is_met(child)) and selected is None:
                self._must_understand(child)
                selected = list(child), inner
            elif selected is None:
                # This choice is examined but not taken, so nothing is lost by it.
                self._must_understand(child, "Choice")
        if "Choice" not in seen:
            self.fault("AlternateContent", element, "AlternateContent must have at least one Choice.")
        return selected or ([], scope)

    def _is_met(self, choice: Element) -> bool:
        prefixes = choice.get("Requires", "")
        if not prefixes.strip():
            self.fault("Choice", choice, "Choice must name at least one namespace prefix in Requires.")
            return False
        required = self._namespaces(choice, "Choice", prefixes)
        return len(required) == len(prefixes.split()) and self._understood.issuperset(required)

    def _check_attributes(self, element: Element, scope: _Scope) -> None:
        """AlternateContent, Choice and Fallback take only compatibility attributes and ignorable ones."""
        name = local_name(element)
        for attribute in map(str, element.keys()):
            namespace = namespace_of(attribute)
            if namespace == NAMESPACE or namespace in scope.ignorable:
                continue
            if (name, attribute) != ("Choice", "Requires"):
                self.fault(
                    name, element, f"{name} must not have the attribute {attribute.rpartition('}')[2]}."
                )

    def _must_understand(self, element: Element, rule: str = "MustUnderstand") -> None:
        for namespace in self._namespaces(element, "MustUnderstand", element.get(f"{_MC}MustUnderstand", "")):
            if namespace not in self._understood:
                message = f"The markup requires the namespace {namespace}, which is not understood."
                self.fault(rule, element, message)

    def _ignores(self, namespace: str, scope: _Scope) -> bool:
        return namespace in scope.ignorable and namespace not in self._understood

    def _namespaces(self, element: Element, rule: str, prefixes: str) -> list[str]:
        if not prefixes:
            return []
        bound = {
            "xml": XML_NAMESPACE,
            **{str(prefix): str(uri) for prefix, uri in element.nsmap.items() if prefix},
        }
        found = []
        for prefix in prefixes.split():
            if prefix not in bound:
                self.fault(rule, element, f"{rule} names the prefix {prefix}, which is not declared.")
            elif bound[prefix] == NAMESPACE and rule == "Ignorable":
                self.fault(rule, element, "The markup compatibility namespace itself cannot be ignored.")
            else:
                found.append(bound[prefix])
        return found

    def _tags(self, element: Element, rule: str, ignorable: frozenset[str]) -> list[str]:
        tags = []
        for token in element.get(_MC + rule, "").split():
            prefix, _, local = token.partition(":")
            if not prefix or not local or ":" in local:
                self.fault(rule, element, f"{rule} must list names of the form prefix:name, not {token}.")
                continue
            for namespace in self._namespaces(element, rule, prefix):
                if namespace in ignorable:
                    tags.append(f"{{{namespace}}}{local}")
                else:
                    self.fault(rule, element, f"{rule} names {token}, whose namespace is not Ignorable.")
        return tags
