"""Style sheets: style elements, xml-stylesheet instructions and what they import. The medium is print."""

import re
from collections.abc import Iterable
from typing import Any

import cssselect2
import tinycss2

from fixedpage.errors import InputError
from fixedpage.formats.svg.names import SVG, XHTML
from fixedpage.formats.svg.read import values
from fixedpage.formats.svg.read.cascade import Cascade
from fixedpage.formats.svg.read.css_selectors import matching
from fixedpage.formats.svg.read.declarations import GENERATED_CONTENT, Declarations, parse_declarations
from fixedpage.formats.svg.read.loader import is_data_uri
from fixedpage.formats.svg.read.markup import Markup, text_of
from fixedpage.formats.svg.read.properties import PROPERTIES
from fixedpage.formats.svg.read.style_sheets import AtRule, StyledFile, StyleSheets
from fixedpage.limits import Limits

_CASCADE = Cascade(PROPERTIES)
_GENERATES_CONTENT = Declarations(((GENERATED_CONTENT, "some"),))
_SKIP = {"skip_comments": True, "skip_whitespace": True}
_BASE64 = re.compile(r"(?<=;base64,)[A-Za-z0-9+/=]+")
_SET_ASIDE = re.compile(r"(?<=;base64,)\d+")


def read_sheets(source: StyledFile, markup: Markup, limits: Limits) -> StyleSheets:
    rules = _Rules(source)
    try:
        for address, media in markup.sheets:
            if applies_to_print(media):
                rules.include(address, source.name)
        for element in markup.root.iter(SVG + "style", XHTML + "style"):
            is_css = element.get("type", "").strip() in ("", "text/css")
            if is_css and applies_to_print(element.get("media", "")):
                rules.add_text(text_of(element), source.name)
        faces, profiles = rules.at_rules["font-face"], rules.at_rules["color-profile"]
        if not rules.selectors:
            return StyleSheets({}, faces, profiles)
        match = matching(rules.selectors, limits)
        return StyleSheets(match(markup.root), faces, profiles, match)
    except RecursionError:
        raise limits.exceeded("depth", "A style sheet") from None


def applies_to_print(media: str) -> bool:
    """Whether a list of media queries holds on paper. A query that tests a feature does not."""
    for query in media.lower().split(","):
        words = query.replace("only ", "").split()
        if words in ([], ["all"], ["print"]) or (words[0] == "not" and words[1:] not in (["all"], ["print"])):
            return True
    return False


def _is_supported(condition: str) -> bool:
    """Whether the condition of @supports holds (CSS Conditional Rules 3 §6)."""
    words = values.components(condition)
    if len(words) == 1 and words[0].startswith("(") and words[0].endswith(")"):
        inside = words[0][1:-1].strip()
        if inside.startswith(("(", "not ")):
            return _is_supported(inside)
        pairs = parse_declarations(inside).normal
        return bool(pairs) and all(
            name in PROPERTIES and _CASCADE.accepts(name, text) for name, text in pairs
        )
    if len(words) == 2 and words[0] == "not":
        return not _is_supported(words[1])
    return len(words) > 2 and (any if words[1] == "or" else all)(map(_is_supported, words[::2]))


class _Rules:
    def __init__(self, source: StyledFile) -> None:
        self.at_rules: dict[str, list[AtRule]] = {"font-face": [], "color-profile": []}
        self.selectors: list[tuple[Any, Declarations]] = []
        self._source = source
        self._namespaces: dict[str | None, str] = {}
        self._included: set[str] = set()
        self._payloads: list[str] = []

    def include(self, address: str, base: str) -> None:
        if address.startswith("#"):
            return  # a style element, which is read anyway
        try:
            name = base if is_data_uri(address) else self._source.resolve(address, base)
            if is_data_uri(address) or name not in self._included:
                self._included.add(name)
                rules, _ = tinycss2.parse_stylesheet_bytes(self._source.load(address, base))
                self.add_text(tinycss2.serialize(rule for rule in rules if rule.type != "error"), name)
        except InputError as error:
            self._source.warn(f"A style sheet is left out. {error}")

    def add_text(self, text: str, base: str) -> None:
        self._add(tinycss2.parse_stylesheet(_BASE64.sub(self._set_aside, text), **_SKIP), base)

    def _set_aside(self, payload: re.Match[str]) -> str:
        """The tokenizer takes a character at a time, which is too slow for embedded fonts."""
        self._payloads.append(payload[0])
        return str(len(self._payloads) - 1)

    def _text(self, tokens: Any) -> str:
        def restore(index: re.Match[str]) -> str:
            return "".join(self._payloads[int(index[0][:9]) :][:1])

        return _SET_ASIDE.sub(restore, tinycss2.serialize(tokens)).strip()

    def _add(self, rules: Iterable[Any], base: str) -> None:
        for rule in rules:
            if rule.type == "qualified-rule":
                self._add_selectors(rule)
            elif rule.type == "at-rule":
                self._add_at_rule(rule, base)
            else:
                self._source.warn(f"A style sheet has an error: {rule.message}")

    def _add_selectors(self, rule: Any) -> None:
        try:
            selectors = cssselect2.compile_selector_list(rule.prelude, self._namespaces)
        except (cssselect2.SelectorError, SyntaxError, MemoryError):
            # Selectors are compiled to Python, whose parser refuses very deep ones in these ways.
            shown = values.quoted(self._text(rule.prelude))
            self._source.warn(f"The selector {shown} is not understood, and its rule is ignored.")
            return
        declarations = parse_declarations(self._text(rule.content))
        has_content = dict(declarations.normal).get("content", "none").strip("\"' ") not in (
            "",
            "none",
            "normal",
        )
        for selector in selectors:
            if selector.pseudo_element is None:
                self.selectors.append((selector, declarations))
            elif has_content:
                self.selectors.append((selector, _GENERATES_CONTENT))

    def _add_at_rule(self, rule: Any, base: str) -> None:
        name = rule.lower_at_keyword
        tokens = [token for token in rule.prelude if token.type not in ("whitespace", "comment")]
        if name in self.at_rules and rule.content:
            descriptors = parse_declarations(self._text(rule.content)).normal
            self.at_rules[name].append(AtRule(dict(descriptors), base))
        elif name == "media" and rule.content and applies_to_print(self._text(rule.prelude)):
            self._add(tinycss2.parse_rule_list(rule.content, **_SKIP), base)
        elif name == "import" and tokens:
            if applies_to_print(" ".join(token.serialize() for token in tokens[1:])):
                self.include(self._address(tokens[0]), base)
        elif name == "namespace" and tokens:
            self._namespaces[tokens[0].serialize() if tokens[1:] else None] = self._address(tokens[-1])
        elif name == "supports" and rule.content:
            if _is_supported(self._text(rule.prelude)):
                self._add(tinycss2.parse_rule_list(rule.content, **_SKIP), base)
        elif name in ("layer", "container", "scope") and rule.content:
            self._source.warn(f"The rules inside @{name} are ignored.")

    def _address(self, token: Any) -> str:
        text = self._text([token])
        return text.removeprefix("url(").removesuffix(")").strip().strip("\"'")
