import pytest

from fixedpage.containers.markup_compatibility import NAMESPACE, apply, mentions
from fixedpage.containers.xml import local_name, parse_xml

NAMESPACES = f'xmlns="urn:old" xmlns:old="urn:old" xmlns:new="urn:new" xmlns:mc="{NAMESPACE}"'


def outline(element):
    children = "".join(map(outline, element))
    attributes = "".join(f"@{name.rpartition('}')[2]}" for name in element.attrib)
    return local_name(element) + attributes + (f"({children})" if children else "")


def reduced(attributes, markup, root="r"):
    rules = []
    tree = parse_xml(f"<{root} {NAMESPACES} {attributes}>{markup}</{root}>".encode(), "a")
    return outline(apply(tree, ["urn:old"], lambda rule, line, message: rules.append(rule))), rules


def alternatives(*branches):
    return f"<mc:AlternateContent>{''.join(branches)}</mc:AlternateContent>"


def choice(requires, markup="", attributes=""):
    return f'<mc:Choice Requires="{requires}" {attributes}>{markup}</mc:Choice>'


FALLBACK = "<mc:Fallback><f/></mc:Fallback>"
IGNORE = 'mc:Ignorable="new"'


@pytest.mark.parametrize(
    ("attributes", "markup", "expected"),
    [
        (IGNORE, '<new:x><a/></new:x><b new:y="" z=""/>', "r(b@z)"),
        ('mc:Ignorable="old"', "<a/>", "r(a)"),
        ("", f"<a {IGNORE}><new:x/></a><new:y/>", "r(ay)"),
        (IGNORE, '<same:x xmlns:same="urn:new"/>', "r"),
        (
            f'{IGNORE} mc:ProcessContent="new:x"',
            "<a/><new:x><b/><c/></new:x><new:y><d/></new:y><e/>",
            "r(abce)",
        ),
        (f'{IGNORE} mc:ProcessContent="new:*"', "<new:x><new:y><a/></new:y></new:x>", "r(a)"),
        (f'{IGNORE} mc:PreserveElements="new:x" mc:PreserveAttributes="new:*"', "<new:x/>", "r"),
        ('mc:MustUnderstand="old mc"', "", "r"),
        (
            "",
            alternatives(choice("new", "<a/>"), choice("old", "<b/>"), choice("old", "<c/>"), FALLBACK),
            "r(b)",
        ),
        ("", alternatives(choice("old new", "<a/>"), FALLBACK), "r(f)"),
        ("", alternatives(choice("new", '<a mc:MustUnderstand="new"/>')), "r"),
        ("", alternatives(choice("old", "<a/>" + alternatives(choice("new"), FALLBACK))), "r(af)"),
        ("", alternatives(choice("old", '<a mc:Ignorable="n"><n:x/></a>', 'xmlns:n="urn:n"')), "r(a)"),
    ],
)
def test_reduction(attributes, markup, expected):
    assert reduced(attributes, markup) == (expected, [])


def test_the_root_itself_may_be_alternate_content():
    assert reduced("", choice("new", "<a/>") + FALLBACK, root="mc:AlternateContent") == ("f", [])


@pytest.mark.parametrize(
    ("attributes", "markup", "rule"),
    [
        ('mc:Ignorable="unbound"', "", "Ignorable"),
        ('mc:Ignorable="mc"', "", "Ignorable"),
        ('mc:Other=""', "", "Namespace"),
        (f'{IGNORE} mc:MustUnderstand="new"', "", "MustUnderstand"),
        (f'{IGNORE} mc:ProcessContent="new"', "", "ProcessContent"),
        (f'{IGNORE} mc:ProcessContent="new:x"', '<new:x xml:lang="en"/>', "ProcessContent"),
        ("", alternatives(FALLBACK), "AlternateContent"),
        ("", alternatives(choice("old"), "<a/>"), "AlternateContent"),
        ("", alternatives(FALLBACK, choice("old")), "Fallback"),
        ("", alternatives(choice("old"), FALLBACK, FALLBACK), "Fallback"),
        ("", alternatives(choice("")), "Choice"),
        ("", alternatives(choice("unbound")), "Choice"),
        ("", alternatives(choice("old", attributes='xml:lang="en"')), "Choice"),
    ],
)
def test_faults(attributes, markup, rule):
    assert reduced(attributes, markup)[1] == [rule]


@pytest.mark.parametrize("codec", ["utf-8", "utf-16", "utf-16-le", "utf-16-be"])
def test_mentions(codec):
    assert mentions(f"<a {NAMESPACES}/>".encode(codec))
    assert not mentions("<a/>".encode(codec))
