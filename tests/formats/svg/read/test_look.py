"""Each feature of static SVG, drawn beside Chromium's drawing of it or beside plainer markup."""

import pytest
from PIL import Image

from tests.support.drawing import render
from tests.support.svg_input import (
    by_chromium,
    data_uri,
    difference,
    document_of,
    drawn,
    is_blank,
    png_uri,
    svg,
)

BOX = '<rect x="10" y="10" width="80" height="80" {}/>'.format
PATH = '<path d="{}" fill="gold" stroke="navy" stroke-width="3"/>'.format
LINE = '<path d="M15 80 50 25 85 80" fill="none" stroke="navy" stroke-width="12" {}/>'.format
STAR = "M50 5 21 95 98 39 2 39 79 95z"
DOT = '<circle cx="10" cy="10" r="10" fill="teal"/>'
STOPS = '<stop offset=".1" stop-color="red"/><stop offset="50%" stop-color="lime"/><stop offset=".9"/>'
ARROW = '<path d="M0 0 6 3 0 6z" fill="red"/>'


def checkers():
    image = Image.new("RGBA", (80, 40), "red")
    image.paste("blue", (0, 0, 40, 20))
    image.paste((0, 128, 0, 128), (40, 20, 80, 40))
    return png_uri(image)


IMAGE = f'<image xlink:href="{checkers()}" {{}}/>'.format


def server(tag, attributes, content=STOPS):
    return f'<{tag} id="p" {attributes}>{content}</{tag}>' + BOX('fill="url(#p)"')


def effect(name, tag, attributes, content):
    return f'<{tag} id="e" {attributes}>{content}</{tag}>' + BOX(f'fill="teal" {name}="url(#e)"')


def marked(attributes, shape='<polyline points="20,70 50,25 80,70" {}/>'):
    marker = (
        f'<marker id="m" markerWidth="6" markerHeight="6" refX="3" refY="3" {attributes}>{ARROW}</marker>'
    )
    return marker + shape.format('fill="none" stroke="navy" stroke-width="4" style="marker: url(#m)"')


def styled(sheet):
    shapes = '<rect id="one" width="50" height="50"/><circle cx="70" cy="70" r="25" fill="gray"/>'
    return f'<style>{sheet}</style><g class="a b">{shapes}</g>'


LIKE_CHROMIUM = {
    "rounded rect": BOX('rx="30" ry="15"'),
    "rect with one radius, too large": BOX('ry="70"'),
    "circle and ellipse": '<circle cx="30" cy="30" r="25"/><ellipse cx="60" cy="75" rx="35" ry="15"/>',
    "line": '<line x1="10" y1="20" x2="90" y2="70" stroke="red" stroke-width="8"/>',
    "polyline": '<polyline points="10,10 90,20 50,90" fill="gold" stroke="navy" stroke-width="6"/>',
    "polygon": '<polygon points="10,10 90,20 50,90" fill="gold" stroke="navy" stroke-width="6"/>',
    "relative lines": PATH("m10 10h30v30l-30 20zm50 0 30 10-10 60z"),
    "cubic curves": PATH("M10 50C10 0 50 0 50 50s40 50 40 0S60 5 70 20"),
    "quadratic curves": PATH("M5 50Q20 0 35 50t30 0T95 50"),
    "arcs": PATH("M20 50a25 15 30 1 0 30 0A5 5 0 0 1 90 50"),
    "terse numbers": PATH("M1e1.1e2l.8e2-.5.5 60a20 20 0 01-60 0z"),
    "line after close": PATH("M50 50 90 10 90 50zl-40 40v-40z"),
    "nonzero": f'<path d="{STAR}"/>',
    "evenodd": f'<path d="{STAR}" fill-rule="evenodd"/>',
    "units": '<rect x="2mm" y=".2in" width="4pc" height="2em" font-size="20"/>'
    '<circle cx="50%" cy="80%" r="15%"/>',
    "transform list": BOX('transform="translate(50) rotate(40) scale(.6, .4) skewX(20)"'),
    "rotation about a point": BOX('transform="rotate(30 50 50),matrix(.5 0 .1 .5 20 20) skewY(10)"'),
    "round caps and joins": LINE('stroke-linecap="round" stroke-linejoin="round"'),
    "square caps and bevels": LINE('stroke-linecap="square" stroke-linejoin="bevel"'),
    "miter limit": LINE('stroke-miterlimit="1.5"'),
    "dashes": LINE('stroke-dasharray="15,5 8" stroke-dashoffset="-7"'),
    "dots": LINE('stroke-dasharray="0 20" stroke-linecap="round"'),
    "figure without length": '<path d="M30 50h0M70 50h0" stroke="red" stroke-width="30" '
    'stroke-linecap="round"/>',
    "paint order": BOX('fill="gold" stroke="navy" stroke-width="16" paint-order="stroke"'),
    "opacity": BOX('fill="red" stroke="blue" stroke-width="16" opacity=".5"'),
    "fill and stroke opacity": BOX(
        'fill="red" stroke="blue" stroke-width="16" stroke-opacity=".5" fill-opacity=".7"'
    ),
    "blend mode": BOX('fill="cyan"') + '<circle r="60" fill="yellow" style="mix-blend-mode: multiply"/>',
    "visibility": f'<g visibility="hidden">{BOX("")}<circle r="50" visibility="visible"/></g>',
    **{
        f"viewport {aspect}": f'<svg x="10" y="30" width="80" height="40" viewBox="2 2 16 16" '
        f'preserveAspectRatio="{aspect}">{DOT}</svg>'
        for aspect in ("none", "xMidYMid", "xMaxYMin meet", "xMinYMax slice")
    },
    "overflow": f'<svg x="30" y="30" width="40" height="40" viewBox="5 5 10 10" '
    f'overflow="visible">{DOT}</svg>',
    "use": '<defs><circle id="c" r="15"/></defs>'
    '<use href="#c" x="20" y="20" fill="red" transform="scale(2)"/>',
    "symbol": f'<symbol id="s" viewBox="0 0 20 15">{DOT}</symbol>'
    '<use xlink:href="#s" y="9" width="80" height="60"/>',
    "switch": f'<switch><circle r="50" requiredExtensions="urn:x"/>{BOX("")}<circle r="99"/></switch>',
    "linear gradient": server("linearGradient", 'y2="1"'),
    "gradient in user space": server("linearGradient", 'gradientUnits="userSpaceOnUse" x1="30" x2="70%"'),
    "gradient transform": server("linearGradient", 'gradientTransform="rotate(45) scale(.7)"'),
    "repeated gradient": server("linearGradient", 'x2=".4" y2=".1" spreadMethod="repeat"'),
    "reflected gradient": server("radialGradient", 'r=".25" spreadMethod="reflect"'),
    "focus": server("radialGradient", 'fx=".25" fy=".3"'),
    "focal radius": server("radialGradient", 'fr=".2"'),
    "translucent stops": server(
        "linearGradient", "", '<stop stop-opacity="0" stop-color="red"/><stop offset="1"/>'
    ),
    "stops out of order": server(
        "linearGradient", "", '<stop offset=".6"/><stop offset=".2" stop-color="red"/>'
    ),
    "one stop": server("linearGradient", "", '<stop stop-color="red"/>'),
    "inherited gradient": f'<radialGradient id="q" spreadMethod="repeat">{STOPS}</radialGradient>'
    + server("linearGradient", 'xlink:href="#q" x2=".5"', ""),
    "gradient stroke": f'<linearGradient id="p">{STOPS}</linearGradient>'
    + BOX('fill="none" stroke="url(#p)" stroke-width="16"'),
    "paint fallback": BOX('fill="url(#absent) teal"'),
    "pattern": server("pattern", 'width=".25" height=".5"', DOT),
    "pattern in user space": server(
        "pattern", 'x="5" width="25" height="25" patternUnits="userSpaceOnUse"', DOT
    ),
    "pattern view box": server("pattern", 'width=".5" height=".5" viewBox="0 0 20 20"', DOT),
    "pattern transform": server("pattern", 'width=".4" height=".4" patternTransform="rotate(30)"', DOT),
    "pattern content units": server(
        "pattern", 'width=".5" height=".5" patternContentUnits="objectBoundingBox"', '<circle r=".4"/>'
    ),
    "clip": effect("clip-path", "clipPath", "", f'<path d="{STAR}" clip-rule="evenodd"/>'),
    "clip of several shapes": effect("clip-path", "clipPath", "", f'<path d="{STAR}"/><circle r="60"/>'),
    "clip by bounding box": effect(
        "clip-path", "clipPath", 'clipPathUnits="objectBoundingBox"', '<circle r=".8"/>'
    ),
    "clip transform": effect("clip-path", "clipPath", 'transform="scale(4)"', DOT),
    "mask": effect(
        "mask", "mask", "", '<circle r="80" fill="lime"/><circle r="40" fill="white" opacity=".8"/>'
    ),
    "mask region": effect("mask", "mask", 'x=".25" width=".5"', '<circle r="90" fill="white"/>'),
    "mask content units": effect(
        "mask", "mask", 'maskContentUnits="objectBoundingBox"', '<circle r="1" fill="#aaa"/>'
    ),
    "mask by gradient": f'<linearGradient id="p">{STOPS}</linearGradient>'
    + effect("mask", "mask", "", BOX('fill="url(#p)"')),
    "markers": marked(""),
    "markers along the path": marked('orient="auto"'),
    "markers on a closed path": marked('orient="auto"', '<path d="M20 70Q50 0 80 70L50 85z" {}/>'),
    "marker angle and view box": marked('orient="30" viewBox="0 0 8 8"'),
    "marker in user space": marked('markerUnits="userSpaceOnUse"'),
    "image": IMAGE('x="10" y="10" width="80" height="80"'),
    "image stretched": IMAGE('x="10" y="10" width="80" height="80" preserveAspectRatio="none"'),
    "image sliced": IMAGE('x="10" y="10" width="60" height="80" preserveAspectRatio="xMidYMid slice"'),
    "image of SVG": '<image x="20" width="60" height="90" xlink:href="{}"/>'.format(
        data_uri(svg(DOT, 'viewBox="0 0 20 20"').encode(), "image/svg+xml")
    ),
    "selectors": styled(".a.b > rect {fill: red} rect + circle {fill: blue} [cx='1'] {fill: lime}"),
    "specificity": styled("#one {fill: red} g.a rect {fill: blue} * {fill: gold}"),
    "important": styled("rect {fill: red !important} #one {fill: blue}"),
    "comments in CSS": styled("<![CDATA[ /* rect {fill: red} */ :first-child {fill: /* no */ teal} ]]>"),
    "current colour": '<g color="red" fill="blue">' + BOX('fill="currentColor" stroke="inherit"') + "</g>",
}


@pytest.fixture(scope="module")
def pictures(browser):
    found = by_chromium(browser, list(map(svg, LIKE_CHROMIUM.values())), (200, 200))
    return dict(zip(LIKE_CHROMIUM, found, strict=True))


@pytest.mark.parametrize("name", LIKE_CHROMIUM)
def test_draws_like_chromium(name, pictures):
    ours = render(document_of(LIKE_CHROMIUM[name]), dpi=192)
    assert not is_blank(ours)
    assert difference(ours, pictures[name]) < 0.002


def switched(condition):
    return f'<switch><rect width="50" height="50" {condition}/><circle r="90"/></switch>'


HOLDS, FAILS = '<rect width="50" height="50"/>', '<circle r="90"/>'

# What browsers lack, or what depends on the browser or is told exactly by plainer markup.
SAME = {
    "solidColor": (server("solidColor", 'solid-color="red" solid-opacity=".5"', ""), BOX('fill="#ff000080"')),
    "viewport-fill": (
        '<svg x="10" y="10" width="80" height="80" viewport-fill="red" viewport-fill-opacity=".5"/>',
        BOX('fill="#ff000080"'),
    ),
    "non-scaling stroke": (
        '<path d="M1 5h8V20" transform="scale(10 4)" fill="none" stroke="red" stroke-width="6" '
        'vector-effect="non-scaling-stroke"/>',
        '<path d="M10 20h80V80" fill="none" stroke="red" stroke-width="6"/>',
    ),
    "ref(svg)": ('<g transform="scale(3)">' + BOX('transform="ref(svg)"') + "</g>", BOX("")),
    "ref(svg, x, y)": (
        '<g transform="scale(5)"><circle r="20" transform="ref(svg, 10, 10)"/></g>',
        '<circle cx="50" cy="50" r="20"/>',
    ),
    "xml:id": ("<defs>" + BOX('xml:id="a"') + '</defs><use href="#a"/>', BOX("")),
    "pathLength": (
        '<path d="M0 50H100" pathLength="10" stroke="red" stroke-width="20" stroke-dasharray="2"/>',
        '<path d="M0 50H100" stroke="red" stroke-width="20" stroke-dasharray="20"/>',
    ),
    "clipped clip": (
        '<clipPath id="a"><rect width="50" height="100"/></clipPath>'
        + effect("clip-path", "clipPath", 'clip-path="url(#a)"', '<rect width="100" height="50"/>'),
        '<rect x="10" y="10" width="40" height="40" fill="teal"/>',
    ),
    "alpha mask": (effect("mask", "mask", 'mask-type="alpha"', BOX('opacity=".5"')), BOX('fill="#00808080"')),
    "comp-op": (
        BOX('fill="cyan" comp-op="src"') + BOX('fill="yellow" comp-op="multiply"'),
        BOX('fill="lime"'),
    ),
    "gradient on a flat box": (
        f'<linearGradient id="p">{STOPS}</linearGradient><path d="M0 9H99" stroke="url(#p)"/>' + DOT,
        DOT,
    ),
    "context paint": (
        '<marker id="m" overflow="visible"><circle r="20" fill="context-stroke"/></marker>'
        '<path d="M50 50h1" stroke="red" marker-start="url(#m)"/>',
        '<circle cx="50" cy="50" r="20" fill="red"/>',
    ),
    "image at its own size": (IMAGE(""), IMAGE('width="80" height="40"')),
    "transform origin": (
        BOX('style="transform: scale(.5); transform-origin: center"'),
        '<rect x="30" y="30" width="40" height="40"/>',
    ),
    "transform box": (
        '<rect width="80" height="40" style="transform: scale(.5); transform-origin: 100% 100%; '
        'transform-box: fill-box"/>',
        '<rect x="40" y="20" width="40" height="20"/>',
    ),
    "custom properties": (
        "<style>:root {--Ink: red; --line: var(--Ink)} rect {fill: var(--absent, rgb(0, 0, 255))}</style>"
        + BOX('stroke="var(--line)" stroke-width="9"'),
        BOX('fill="blue" stroke="red" stroke-width="9"'),
    ),
    "print medium": (
        styled("@media print {rect {fill: red}} @media screen {rect {fill: blue}}"),
        styled("rect {fill: red}"),
    ),
    "static features": (
        switched('requiredFeatures="http://www.w3.org/Graphics/SVG/feature/1.2/#SVG-static"'),
        HOLDS,
    ),
    "scripting feature": (
        switched('requiredFeatures="http://www.w3.org/Graphics/SVG/feature/1.2/#Scripting"'),
        FAILS,
    ),
    "language": (switched('systemLanguage="fr, en-GB"'), HOLDS),
    "other language": (switched('systemLanguage="fr"'), FAILS),
    "format": (switched('requiredFormats="image/png"'), HOLDS),
    "other format": (switched('requiredFormats="video/mp4"'), FAILS),
    "font": (switched('requiredFonts="serif"'), HOLDS),
    "other font": (switched('requiredFonts="No Such Font"'), FAILS),
    "foreign object with an alternative": (f"<switch><foreignObject/>{HOLDS}</switch>", HOLDS),
    "foreign element": (f'<x:g xmlns:x="urn:x">{FAILS}</x:g>{HOLDS}', HOLDS),
}


@pytest.mark.parametrize("name", SAME)
def test_draws_like_plainer_markup(name):
    ours, plain = map(drawn, SAME[name])
    assert not is_blank(plain)
    assert difference(ours, plain) == 0


@pytest.mark.parametrize(
    ("body", "report"),
    [
        (BOX('filter="url(#absent)"'), {"warns": "filter is left out"}),
        (BOX("") + '<video width="9" height="9"/>', {"warns": "video"}),
        (BOX('comp-op="xor"'), {"warns": "comp-op 'xor'"}),
        (BOX('transform="spin(3)"'), {"warns": "'spin(3)' of transform"}),
        (BOX('clip-path="url(#absent)"'), {"warns": "clip-path is left out"}),
        ("<style>rect:::x {fill: red}</style>" + BOX(""), {"warns": "selector"}),
        ('<path d="M10 10H90V90H10z M0 0 L x 5 5"/>', {"damaged": "drawn up to it"}),
        ('<polygon points="10,10 90,10 90,90 10,90 0"/>', {"damaged": "drawn up to it"}),
        (BOX("") + '<circle r="-5"/>', {"damaged": "negative size"}),
        (
            BOX("") + f'<image width="9" height="9" href="{data_uri(b"junk")}"/>',
            {"damaged": "embedded image"},
        ),
    ],
)
def test_what_cannot_be_drawn_is_reported_and_costs_only_itself(body, report):
    assert difference(drawn(body, **report), drawn(BOX(""))) == 0
