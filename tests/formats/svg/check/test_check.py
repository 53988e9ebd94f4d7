"""Each rule has files that break just that rule, and lawful files break none."""

import gzip
import io
import re

import pytest

from fixedpage.formats.svg.check import check
from fixedpage.formats.svg.check.rules import RULES
from tests.support.outside import ROOT
from tests.support.svg_input import square, svg

PROFILE = '<color-profile name="p" xlink:href="p.icc"/>'


def findings(markup):
    return check(io.BytesIO(markup if isinstance(markup, bytes) else markup.encode()))


def pages(*contents, before=""):
    return svg(before + "<pageSet>" + "".join(f"<page>{each}</page>" for each in contents) + "</pageSet>")


BROKEN = {
    "wellFormed": ["", svg("<g>"), "<svg/>", svg("<x:g/>"), gzip.compress(svg("").encode())[:-9]],
    "rootElement": ["<html/>", '<svg xmlns="urn:other"/>'],
    "numberOfPageSets": [svg("<pageSet/><pageSet/>")],
    "pageSetParent": [svg("<g><pageSet/></g>")],
    "elementsInPageSet": [
        svg("<pageSet><rect/></pageSet>"),
        svg('<defs><g id="a"/></defs><pageSet><use href="#a"/></pageSet>'),
    ],
    "elementsAfterPageSet": [svg("<pageSet/><rect/>")],
    "containingPages": [svg("<page/>"), pages("<page/>")],
    "pageReferencesContent": [
        pages('<g id="a"/>', '<use href="#a"/>'),
        pages('<solidColor id="a"/>', square("url(#a)")),
        pages(square("red", more='clip-path="url(#absent)"')),
        svg('<pageSet><masterPage><g id="a"/></masterPage><page><use href="#a"/></page></pageSet>'),
    ],
    "pageReferencesExternal": [pages('<image href="a.png"/>')],
    "unresolvedReference": [svg('<use href="#absent"/>')],
    "circularReference": [
        svg('<g id="a"><use href="#b"/></g><use id="b" href="#a"/>'),
        svg('<linearGradient id="a" href="#a"/>'),
        pages(f'<pattern id="a">{square("url(#a)")}</pattern>'),
    ],
    "unsupportedElement": [svg("<flowRoot><flowPara/></flowRoot>"), svg("<video/>")],
    "unsupportedValue": [
        svg('<path d="M0 0 L"/>'),
        svg('<rect width="-1" height="1"/>'),
        svg('<circle r="1furlong"/>'),
        svg('<g transform="spin(1)"/>'),
        svg('<g stroke-linecap="pointed"/>'),
        svg('<polygon points="1"/>'),
        svg("", 'viewBox="0 0 1"'),
    ],
    "containingMasterPages": [svg("<masterPage/>")],
    "renderingOrder": [
        svg('<pageSet><masterPage rendering-order="above"/></pageSet>'),
        svg('<g rendering-order="over"/>'),
    ],
    "defaultMasterPageContent": [svg("<rect/><pageSet><masterPage/></pageSet>")],
    "pageOrientation": [svg('<pageSet><page page-orientation="45"/></pageSet>')],
    "useMasterPage": [
        svg('<pageSet><use href="a.svg#p" use-master-page="both"/></pageSet>'),
        svg('<g id="a"/><use href="#a" use-master-page="current"/>'),
        svg('<g use-master-page="current"/>'),
    ],
    "printDisplay": [svg('<g print-display="none"/>')],
    "CSSStylePriorToPages": [pages("<style/>")],
    "presentationAttributes": [
        svg('<g style="fill: red"/>'),
        svg("<style/>"),
        '<?xml-stylesheet href="a.css"?>' + svg(""),
    ],
    "noScriptOrAnimation": [svg("<script/>"), svg('<g><set fill="freeze"/></g>'), svg('<g onload="f()"/>')],
    "colorInterpolation": [svg('<g color-interpolation="Lab"/>')],
    "paintSyntax": [
        svg(square("blurple")),
        svg(PROFILE + square("red icc-color(p, x)")),
        svg(PROFILE + square("red icc-named-color(p)")),
        svg('<linearGradient><stop stop-color="none"/></linearGradient>'),
    ],
    "localPaintServer": [svg(square("url(other.svg#g)"))],
    "sRGBFallback": [svg(PROFILE + square("icc-color(p, 1)"))],
    "unknownColorName": [
        svg(square("red icc-color(q, 1)")),
        svg(PROFILE + square("red device-color(p, 1)")),
        svg('<image color-profile="q"/>'),
    ],
    "colorProfile": [
        svg('<color-profile name="p" rendering-intent="vivid"/>'),
        svg('<color-profile name="p"><g/></color-profile>'),
    ],
    "colorProfileName": [svg("<color-profile/>"), svg('<color-profile name="sRGB"/>')],
    "deviceColor": [svg('<deviceColor name="d"/>')],
}
_ALSO = {"CSSStylePriorToPages": {"presentationAttributes"}}

LAWFUL = [
    svg(""),
    svg('<defs><g id="a"/></defs><use href="#a"/><use href="#a"/><a id="top" href="#top"/>'),
    svg('<rect width="50%" height="1em" rx="auto" fill="inherit"/><text x="1 2" y="1,2" font-size="9pt"/>'),
    svg('<filter><feFlood x="0"/><feComposite/></filter><x:note xmlns:x="urn:x" width="wide"/>'),
    svg('<font><font-face font-weight="all" font-style="normal, italic"/><glyph d="M0 0z"/></font>'),
    pages(
        '<use href="#a"/>', '<g id="b"/><use href="#b"/>', '<g id="b"/>', before='<defs><g id="a"/></defs>'
    ),
    pages('<a href="#far"/>', '<g id="far"/>'),
    pages('<image href="a.png" externalResourcesRequired="true"/><image href="data:,"/>'),
    svg(
        '<pageSet><title/><masterPage rendering-order="over"/>'
        '<page page-orientation="-90" print-display="noPrint"/>'
        '<use xlink:href="a.svg#p" use-master-page="external"/></pageSet>'
    ),
    svg(
        f'{PROFILE}<deviceColor name="d" xlink:href="urn:x"/>'
        '<g color-interpolation="CIE-LCHab" color-profile="p" fill="red icc-color(p, 0, .5)" '
        'stroke="#123 icc-named-color(p, Post Red)" color="red device-color(d, 1)"/>'
    ),
]


@pytest.mark.parametrize(("rule", "markup"), [(rule, each) for rule in RULES for each in BROKEN[rule]])
def test_a_fault_is_found(rule, markup):
    assert {finding.rule for finding in findings(markup)} == {rule, *_ALSO.get(rule, ())}


@pytest.mark.parametrize("markup", LAWFUL)
def test_a_lawful_file_has_no_findings(markup):
    assert findings(markup) == findings(gzip.compress(markup.encode("utf-16"))) == []


def test_all_findings_come_in_one_run_with_their_lines():
    found = findings(svg('\n<g print-display="x"/>\n<page/>\n<script/>\n<page/>'))
    assert [(each.severity, each.spec, each.rule, each.line) for each in found] == [
        ("error", "svg-print", "printDisplay", 2),
        ("error", "svg-print", "containingPages", 3),
        ("warning", "svg-print", "noScriptOrAnimation", 4),
    ]


def test_values_in_style_sheets_are_checked():
    markup = svg(
        "<style>g {color-interpolation: x} @color-profile {name: p; rendering-intent: x}</style><g/>"
    )
    assert {"colorInterpolation", "colorProfile"} < {finding.rule for finding in findings(markup)}


def test_the_manual_lists_every_rule():
    listed = re.findall(
        r"^\| `(\w+)` \| (error|warning) \| ([\d.]+) \|", (ROOT / "docs/svg.md").read_text("utf-8"), re.M
    )
    assert {rule: (severity, clause) for rule, severity, clause in listed} == RULES
