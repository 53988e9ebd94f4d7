"""Files that multiply themselves end in a clear error or warning, and large ones cost in proportion."""

import gzip
import io
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fixedpage.budget import budgeted
from fixedpage.errors import FixedPageError, InputError, LimitError, Log
from fixedpage.formats.svg.read import Files, Loader, SvgReader, read
from fixedpage.limits import DEFAULT_LIMITS, Limits
from fixedpage.model import ReadContext
from tests.support.svg_input import LIME, document_of, fills, marks, opened, square, svg

SMALL = Limits(nodes=50_000)
LEAF = '<path id="n0" d="M0 0H9V9"/>'


def levels(template, leaf=LEAF, count=10):
    """Definitions n1, n2..., each made of the one before."""
    parts = (template(f"n{level + 1}", f"#n{level}", level) for level in range(count))
    return f"<defs>{leaf}{''.join(parts)}</defs>"


def uses(name, below, level):
    return f'<g id="{name}">' + f'<use href="{below}"/>' * 10 + "</g>"


def varied_uses(name, below, level):
    varied = ["stroke-width", "font-size", "letter-spacing", "word-spacing", "stroke-dashoffset"] * 2
    return (
        f'<g id="{name}">'
        + "".join(f'<use href="{below}" {varied[level]}="{n}"/>' for n in range(10))
        + "</g>"
    )


def containers(tag, attributes, reference):
    def template(name, below, level):
        shape = f'<path d="M0 0H9V9" {reference}="url({below})"/>' if level else '<path d="M0 0H9V9"/>'
        return f'<{tag} id="{name}" {attributes}>{shape * 10}</{tag}>'

    return levels(template) + f'<path d="M0 0H9V9" {reference}="url(#n10)"/>'


TOP = '<use href="#n10"/>'
BOMBS = {
    "use": levels(uses) + TOP,
    "pattern": containers("pattern", 'width="1" height="1"', "fill"),
    "mask": containers("mask", "", "mask"),
    "marker": containers("marker", "", "marker-mid"),
}
DEAR_BOMBS = {
    "use in many styles": levels(varied_uses) + TOP,
    "use of a link": levels(uses, f'<a id="n0" href="#n0">{square(LIME)}</a>') + TOP,
    "clip": containers("clipPath", "", "clip-path"),
    "selectors": f"<style>x {'g ' * 20} {{fill: red}}</style>" + "<g>" * 60 + "</g>" * 60,
    "relational selectors": "<style>g:has(g:has(g:has(g:has(x)))) {fill: red}</style>"
    + "<g>" * 99
    + "</g>" * 99,
    "long path": '<path id="p" d="M0 0' + " 1 2" * 4000 + '"/>' + '<use href="#p"/>' * 120,
    "long gradient": f'<linearGradient id="g">{"<stop/>" * 200}</linearGradient>' + square("url(#g)") * 200,
    "many rules": f"<style>{'* {fill: red}' * 600}</style>" + "<g/>" * 600,
}


@pytest.mark.parametrize("name", BOMBS)
def test_references_that_multiply_are_refused(name):
    with pytest.raises(LimitError, match="5,000,000 nodes"):
        document_of(BOMBS[name])


@pytest.mark.parametrize("name", DEAR_BOMBS)
def test_work_that_multiplies_is_refused(name):
    with pytest.raises(LimitError, match=r"limit '(nodes|work)'"), budgeted(Limits(work=1_000_000)):
        document_of(DEAR_BOMBS[name], limits=SMALL)


def test_entities_that_multiply_are_refused():
    entities = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(10))
    with pytest.raises(InputError, match="entities that expand"):
        opened(f'<!DOCTYPE svg [<!ENTITY e0 "ha">{entities}]>' + svg("<text>&e10;</text>"))


def test_inflation_stops_at_the_limit():
    with pytest.raises(LimitError, match="xml_bytes"):
        opened(gzip.compress(svg(" " * 100_000).encode()), limits=Limits(xml_bytes=10_000))


@pytest.mark.parametrize(
    "body",
    [
        "<g>" * 300 + "</g>" * 300,
        levels(lambda name, below, _: f'<use id="{name}" href="{below}"/>', count=300)
        + '<use href="#n300"/>',
        f"<style>{'@media print {' * 3000}</style>",
    ],
    ids=["elements", "references", "rules"],
)
def test_deep_nesting_is_refused(body):
    with pytest.raises(LimitError, match="limit 'depth'"):
        document_of(body)


def test_nesting_up_to_the_limit_is_read():
    assert fills(document_of('<g opacity=".99">' * 250 + square(LIME) + "</g>" * 250)) == [[LIME]]


def holder(tag, reference, more=""):
    shape = square("white", more=f'{reference}="url(#a)"') if reference != "fill" else square("url(#a)")
    return f'<{tag} id="a" {more}>{shape}</{tag}>{shape}'


@pytest.mark.parametrize(
    "body",
    [
        '<use id="a" href="#a"/>',
        '<g id="a"><use href="#b"/></g><g id="b"><use href="#a"/></g>',
        holder("pattern", "fill", 'width="1" height="1"'),
        holder("mask", "mask"),
        holder("clipPath", "clip-path"),
        '<marker id="a"><path d="M0 0H1" marker-end="url(#a)"/></marker>'
        '<path d="M0 0H1" marker-end="url(#a)"/>',
        '<linearGradient id="a" href="#b"/><linearGradient id="b" href="#a"/>' + square("url(#a)"),
    ],
)
def test_a_cycle_is_cut_and_reported(body):
    assert marks(body + square(LIME), damaged="itself")[-1].fill.hex == LIME


def test_a_file_that_shows_itself_is_cut_and_reported(tmp_path):
    markup = svg('<image width="50" height="50" href="self.svg"/>' + square(LIME))
    (tmp_path / "self.svg").write_text(markup)
    assert fills(opened(markup, folder=tmp_path, damaged="itself")) == [[LIME, LIME]]


def calls_to_read(body):
    count = 0

    def tally(frame, event, argument):
        nonlocal count
        count += 1

    sys.setprofile(tally)
    try:
        assert document_of(body).destinations is not None
    finally:
        sys.setprofile(None)
    return count


GROWING = {
    "pages": lambda n: (
        "<defs>"
        + "".join(f'<path id="s{i}" d="M0 0H9V9"/>' for i in range(n))
        + "</defs><pageSet>"
        + "".join(
            f'<masterPage/><page id="p{i}"><a href="#p{i}"><use href="#s{i}"/></a></page>' for i in range(n)
        )
        + "</pageSet>"
    ),
    "rules": lambda n: "".join(
        f'<style>.c{i} {{fill: red}}</style><circle class="c{i}" r="1"/>' for i in range(n)
    ),
    "spans": lambda n: '<text y="9">' + '<tspan dy="1">a b</tspan>' * n + "</text>",
    "lines": lambda n: '<textArea width="50">' + "some words " * n + "</textArea>",
    "kerning": lambda n: (
        '<font><font-face font-family="F"/>'
        + "".join(f'<glyph unicode="&#{999 + i};"/><hkern u1="&#{999 + i};" u2="x" k="1"/>' for i in range(n))
        + f'</font><text y="9" font-family="F">{"".join(f"&#{999 + i};" for i in range(n))}</text>'
    ),
    "texts on a path": lambda n: (
        f'<path id="p" d="M0 0{" 9 9" * n}"/>' + '<text><textPath href="#p">a</textPath></text>' * n
    ),
    "clip": lambda n: (
        '<clipPath id="c">' + '<circle r="1"/>' * n + "</clipPath>" + square(LIME, more='clip-path="url(#c)"')
    ),
}


@pytest.mark.parametrize("name", GROWING)
def test_work_grows_in_proportion(name):
    _, small, large = (calls_to_read(GROWING[name](count)) for count in (1, 80, 320))
    assert large < 4.4 * small


_VALUES = st.sampled_from(
    [
        *(
            "",
            "0",
            "-1",
            "1e29",
            "1e-29",
            "1e999",
            "nan",
            "50%",
            "3em",
            "1 2",
            "0 0 0 0",
            "0 0 1e-29 1e29",
            "none",
        ),
        *(
            "inherit",
            "auto",
            "url(#a)",
            "url(#b)",
            "url(",
            "#a",
            "#b",
            "scale(0)",
            "scale(1e29)",
            "ref(svg,1)",
        ),
        *("M0 0A1e29 1 0 1 1 5 5z", "M1 1L9 9 1 9", "red icc-color()", "var(--a)", "objectBoundingBox", "tb"),
    ]
)
_NAMES = st.sampled_from(
    """x y dx width height r d points viewBox transform fill stroke stroke-width stroke-dasharray clip-path
    mask marker-mid href font-size rotate textLength startOffset pathLength offset clipPathUnits writing-mode
    letter-spacing gradientTransform color-profile""".split()  # noqa: SIM905
)
_TAGS = st.sampled_from(
    """g svg use symbol rect circle path polygon text tspan textPath textArea tref image pattern mask marker
    clipPath linearGradient radialGradient stop switch a font glyph""".split()  # noqa: SIM905
)


def _element(tag, name, attributes, children):
    written = " ".join(f'{key}="{value}"' for key, value in attributes.items())
    return f'<{tag} id="{name}" {written}>x{"".join(children)}</{tag}>'


def _elements(children):
    return st.builds(
        _element, _TAGS, st.sampled_from("abc"), st.dictionaries(_NAMES, _VALUES, max_size=8), children
    )


ELEMENTS = st.recursive(
    _elements(st.just([])), lambda inner: _elements(st.lists(inner, max_size=3)), max_leaves=6
)


@given(st.lists(ELEMENTS, min_size=1, max_size=4))
def test_odd_values_give_a_page_of_finite_numbers_or_a_refusal(elements):
    source = Files(Loader(), Log(), DEFAULT_LIMITS).parse(svg("".join(elements)).encode())
    try:
        shown = repr(SvgReader(source).page())
    except FixedPageError:
        return
    assert "nan" not in shown.replace("luminan", "")
    assert "inf" not in shown


@pytest.mark.parametrize(
    ("first", "each"),
    [('<masterPage><use href="#n3"/></masterPage>', "<page/>"), ("", '<page><use href="#n3"/></page>')],
)
def test_a_drawing_that_is_repeated_on_many_pages_is_charged_on_each(first, each):
    data = svg(f"{levels(uses, count=3)}<pageSet>{first}{each * 500}</pageSet>").encode()
    document = read(io.BytesIO(data), ReadContext(Log()))
    with pytest.raises(LimitError, match="limit 'work'"), budgeted(Limits(work=1_000_000)) as budget:
        list(document.pages())
    assert budget.spent > 1_000_000


def test_pages_of_plain_text_may_exceed_the_limit_together():
    body = "<pageSet>" + f"<page><text>{'a' * 50}</text></page>" * 10 + "</pageSet>"
    assert document_of(body, limits=Limits(nodes=100)).page_count == 10
