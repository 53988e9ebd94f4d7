"""docs/conformance.md must list every rule once, and call a rule checked just when a test sees it found."""

import re
from collections import Counter

from tests.formats.xps.check.advice import WARNINGS
from tests.formats.xps.check.errors import ARCHIVE_ERRORS, ERRORS
from tests.support import outside

RULE = r"[MS]\d+\.\d+"
SECTIONS = {"XPS": "", "OPC": "opc:", "Markup compatibility": "mc:"}


def expanded(cell):
    for item in cell.split(", "):
        first, _, last = item.partition("–")
        group, _, start = first.rpartition(".")
        numbers = range(int(start), int(last.rpartition(".")[2]) + 1) if last else ()
        yield from [f"{group}.{number}" for number in numbers] or [first]


def listed():
    """Each rule in the page's tables, with its status."""
    page = (outside.ROOT / "docs/conformance.md").read_text(encoding="utf-8")
    for section in page.split("\n## "):
        prefix = SECTIONS.get(section.partition("\n")[0])
        rows = re.findall(
            r"^\| (.+?) \| (checked|obeyed|not met|undefined|not applicable) \|", section, re.MULTILINE
        )
        yield from ((prefix + rule, status) for cell, status in rows for rule in expanded(cell))


def checked():
    return {rule for rule, status in listed() if status == "checked"}


def test_the_checked_rules_are_those_that_tests_see_found():
    cases = [*ERRORS.values(), *ARCHIVE_ERRORS.values(), *WARNINGS.values()]
    # These two accompany the findings of the other standards, which `expected_in` asserts.
    assert checked() == {"M1.1", "M2.69"} | {rule for rules, _ in cases for rule in rules.split()}


def test_the_checker_names_no_rule_that_is_not_listed_as_checked():
    sources = (outside.ROOT / "src/fixedpage/formats/xps/check").rglob("*.py")
    code = "".join(path.read_text(encoding="utf-8") for path in sources)
    strings = re.findall(r'"[^"\n]*"', re.sub(r'(?s)""".*?"""', "", code))
    named = set(re.findall(RULE, " ".join(strings)))
    assert len(named) > 100
    assert named <= {rule.removeprefix("opc:") for rule in checked()}


def test_no_rule_is_listed_twice():
    assert [rule for rule, count in Counter(rule for rule, _ in listed()).items() if count > 1] == []


def test_the_xps_rules_are_those_of_the_specifications():
    def text(name):
        return outside.shared(f"spec/{name}.txt").read_text(encoding="utf-8")

    annex = re.findall(rf"^\W*(?:<a [^>]*>)?({RULE})\b", text("xps-draft-1.3"), re.MULTILINE)
    inline = re.findall(rf"\[({RULE})\]", text("openxps-clauses-1-10").replace(" ", ""))
    assert {rule for rule, _ in listed() if ":" not in rule} == {*annex, *inline}
