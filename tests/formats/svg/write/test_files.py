"""What the files hold besides their look: pages, text, fonts, colours and links."""

import base64
import io
import math
import re
from dataclasses import replace
from datetime import UTC, datetime

import pytest
from PIL import ImageCms

from fixedpage.color import (
    DEVICE_CMYK,
    DEVICE_RGB,
    LINEAR_RGB,
    Color,
    DeviceN,
    Exponential,
    IccBased,
    Sampled,
    Separation,
    cmyk_profile,
)
from fixedpage.errors import LimitError, Log
from fixedpage.formats.svg.check import check
from fixedpage.formats.svg.read import read
from fixedpage.geometry import Geometry, Matrix, Rect
from fixedpage.limits import DEFAULT_LIMITS
from fixedpage.model import (
    Bookmark,
    Destination,
    Glyphs,
    Group,
    Image,
    Link,
    NamedDestination,
    Page,
    Path,
    Properties,
    ReadContext,
    Semantics,
    Tile,
    Uri,
)
from fixedpage.model.document import LoadedDocument
from fixedpage.model.traversal import placed_nodes
from tests.support.browser import strays
from tests.support.drawing import render, write_context
from tests.support.svg_output import BLUE, RED, SCENES, WHITE, bitmap, box, color, page, run, select, written

AREA = Rect(10, 20, 40, 30)
GOLD = Separation(
    "Gold 871", DEVICE_CMYK, Exponential((0.0, 1.0), c0=(0.0,) * 4, c1=(0.0, 0.2, 0.8, 0.2), n=1.0)
)


def read_back(data):
    return read(io.BytesIO(data), ReadContext(Log(strict=True)))


def runs_of(data):
    return [
        leaf.node for leaf in placed_nodes(read_back(data).page(0).children) if isinstance(leaf.node, Glyphs)
    ]


def test_pages_keep_their_own_sizes():
    data = written(Page(100, 200), Page(300, 50.5))
    assert select(data, "/s:svg/@width | /s:svg/@height") == ["300pt", "200pt"]
    assert [(one.width, one.height) for one in read_back(data).pages()] == [
        (100, 200),
        (300, pytest.approx(50.5)),
    ]


def test_a_document_with_every_feature_conforms():
    extra = page(box(Color.of(GOLD, [1])), box(Color.of(GOLD, [0.5])), links=[Link(AREA, Destination(0))])
    data = written(*(page(*nodes) for nodes, _ in SCENES.values()), extra)
    assert check(io.BytesIO(data), DEFAULT_LIMITS) == []


def test_fonts_and_images_are_written_once_before_the_pages():
    one = page(run("AB"), Image(bitmap("RGB", [RED]), AREA))
    data = written(one, one, one)
    assert len(select(data, "//s:image")) == len(select(data, "/s:svg/s:defs/s:image")) == 1
    assert select(data, "/s:svg/s:defs/s:font/s:glyph/@unicode") == ["A", "B"]


@pytest.mark.parametrize(
    ("glyphs", "text"),
    [
        (run("Ab c"), "Ab c"),
        (run("aﬁfi", texts=["a", "fi", "f", "i"]), "afifi"),
        (run("AaB", texts="xxx"), "xxx"),
        (run("ABC", texts=["<", "&", "\U0001d400"]), "<&\U0001d400"),
        (run("גבא", rtl=True), "אבג"),
        (run("Ab", fill=None), "Ab"),
    ],
)
def test_text_stays_text(glyphs, text):
    assert "".join(found.text for found in runs_of(written(page(glyphs)))) == text
    assert select(written(page(glyphs), plain=True), "string(//s:text)") == text


@pytest.mark.parametrize("fs_type", [0x2, 0x100, 0x200])
def test_a_font_that_may_not_be_embedded_is_not(fs_type):
    context = write_context()
    data = written(page(run("AB", fs_type=fs_type)), context=context)
    assert select(data, "//s:glyph/@d") == []
    assert len(select(data, "//s:page//s:use")) == 2
    assert [(found.text, found.fill) for found in runs_of(data)] == [("AB", None)]
    assert "licence of the font Box-Regular" in context.log.entries[0].message


@pytest.mark.parametrize(
    ("paint", "exact"),
    [
        (Color.of(DEVICE_CMYK, [0, 0.5, 1, 0]), "device-color(c1, 0, 0.5, 1, 0)"),
        (Color.of(IccBased(cmyk_profile()), [0, 0.5, 1, 0]), "icc-color(c1, 0, 0.5, 1, 0)"),
        (Color.of(GOLD, [1]), "icc-named-color(c1, Gold 871)"),
        (Color.of(GOLD, [0.25]), "device-color(c1, 0.25)"),
    ],
)
def test_colours_follow_their_fallback(paint, exact):
    data = written(page(box(paint), box(paint)))
    (name,) = select(data, "/s:svg/s:defs/*/@name")
    assert select(data, "//s:path/@fill") == [f"{paint.hex} {exact.replace('c1', name)}"] * 2
    assert select(written(page(box(paint)), plain=True), "//s:path/@fill") == [paint.hex]


def test_a_spot_colour_comes_back_as_one():
    gold = Color.of(GOLD, [1])
    data = written(page(box(gold)))
    profile = base64.b64decode(select(data, "//s:color-profile/@x:href")[0].partition(",")[2])
    assert ImageCms.ImageCmsProfile(io.BytesIO(profile)).profile.device_class == "nmcl"
    (leaf,) = placed_nodes(read_back(data).page(0).children)
    assert leaf.node.fill.space.name == "Gold 871"
    assert leaf.node.fill.rgb == pytest.approx(gold.rgb, abs=0.02)


def test_links_come_back():
    targets = [Uri("https://example.org/?a=1&b=2"), NamedDestination("end"), NamedDestination("absent")]
    document = LoadedDocument([page(links=[Link(AREA, target) for target in targets]), page()])
    document.destinations = {"end": Destination(1)}
    result = read_back(written(document))
    web, inner = result.page(0).links
    assert (web.target, result.destinations[inner.target.name].page) == (targets[0], 1)
    assert web.rect == pytest.approx(AREA)


def test_a_lone_page_links_to_others_only_if_they_have_addresses():
    one = page(links=[Link(AREA, Destination(1))])
    assert select(written(one, page(), plain=True), "//s:a") == []
    data = written(one, page(), plain=True, page_href=lambda index: f"p{index + 1}.svg")
    assert select(data, "//s:a/@x:href") == ["p2.svg"]


@pytest.mark.parametrize("plain", [False, True])
def test_a_document_cannot_inject_anything(plain):
    nasty = '"/><script>alert(1)</script>\x00\ud800'
    group = Group([run("A", texts=[nasty])], semantics=Semantics(alt=nasty, language=nasty))
    document = LoadedDocument([page(group, links=[Link(AREA, Uri("javascript:alert(1)"))], language=nasty)])
    document.properties = Properties(title=nasty)
    context = write_context()
    data = written(document, plain=plain, context=context)
    assert select(data, "//s:script | //s:a") == []
    assert select(data, "string(//s:title)") == '"/><script>alert(1)</script>\ufffd\ufffd'
    assert [entry.message for entry in context.log.entries] == [
        "A link that is not a web or mail address was left out."
    ]


def test_a_repeated_background_becomes_a_master_page():
    background = [box(RED, 0, n * 30, 120, n * 30 + 20) for n in range(4)]
    slides = [page(Group([*background, run(text)], Matrix.translation(5, 0))) for text in "AAB"]
    pages = [page(box(BLUE)), *slides, page(run("A"))]
    data = written(*pages)
    order = [element.tag.partition("}")[2] for element in select(data, "//s:pageSet/*")]
    assert order == ["page", "masterPage", "page", "page", "page", "masterPage", "page"]
    assert (len(select(data, "//s:path")), select(data, "//s:masterPage//s:text")) == (5, [])
    assert check(io.BytesIO(data), DEFAULT_LIMITS) == []
    for original, result in zip(pages, read_back(data).pages(), strict=True):
        assert strays(render(original), render(result)) == 0


def test_properties_come_back():
    document = LoadedDocument([page()])
    when = datetime(2020, 1, 2, 3, 4, tzinfo=UTC)
    document.properties = Properties("A <b>", "Ada", None, "x, y", "About", "en", when, when)
    assert read_back(written(document)).properties == document.properties


def test_the_loss_of_the_outline_is_reported():
    document, context = LoadedDocument([page()]), write_context()
    document.outline = [Bookmark("Start")]
    written(document, context=context)
    assert [entry.message for entry in context.log.entries] == [
        "SVG has no outline, so the bookmarks were left out."
    ]


def test_a_lone_page_refers_to_nothing_outside_itself():
    data = written(page(*(node for nodes, _ in SCENES.values() for node in nodes)), plain=True)
    names = set(select(data, "//@id"))
    local = [
        *select(data, "//@x:href[not(starts-with(., 'data:'))]"),
        *re.findall(r"url\((.*?)\)", data.decode()),
    ]
    assert len(local) > 20
    assert set(local) <= {f"#{name}" for name in names}


def test_a_path_that_recurs_is_written_once():
    star = Path(Geometry("M" + "L" * 49, [n * 1.01 for n in range(100)]), color(RED))
    data = written(page(*(Group([star], Matrix.translation(n, 0)) for n in range(9))), plain=True)
    assert (len(select(data, "//s:path")), len(select(data, "//s:use"))) == (2, 8)


@pytest.mark.parametrize("plain", [False, True])
def test_nested_tiles_do_not_multiply(plain):
    node = box(RED)
    for _ in range(25):
        node = run("A", bold=True, fill=Tile([node], Rect(0, 0, 9, 9), step=(9, 9), flip=(True, True)))
    assert len(written(page(node), plain=plain)) < 50_000


def test_a_tile_that_overlaps_itself_endlessly_is_refused():
    with pytest.raises(LimitError, match="A pattern"):
        written(page(box(Tile([box(RED)], Rect(0, 0, 120, 120), step=(0.01, 0.01)))))


@pytest.mark.parametrize("size", [0, 1e-300, 1e300])
@pytest.mark.parametrize("plain", [False, True])
def test_text_of_an_absurd_size(size, plain):
    data = written(page(run("AB", size=size), box(RED)), plain=plain)
    assert select(data, "//s:path/@fill") == ["#ff0000"]


_BY_TWO_INKS = Sampled((0.0, 1.0) * 2, (0.0, 1.0) * 3, (2, 2), 8, bytes([*WHITE, *RED, *BLUE, 0, 0, 0]))


@pytest.mark.parametrize(
    ("space", "amounts", "rgb"),
    [
        (GOLD, (0.5,), DEVICE_CMYK.to_srgb((0, 0.1, 0.4, 0.1))),
        (DeviceN(("Rot <&>\"'", "Bl\udce4u, (2)"), DEVICE_RGB, _BY_TWO_INKS), (0.25, 0.0), (1, 0.75, 0.75)),
        (
            Separation("Grey", LINEAR_RGB, Exponential((0.0, 1.0), c0=(1.0,) * 3, c1=(0.0,) * 3, n=1.0)),
            (0.5,),
            (0.735,) * 3,
        ),
    ],
)
def test_tints_and_mixed_inks_come_back(space, amounts, rgb):
    (leaf,) = placed_nodes(read_back(written(page(box(Color.of(space, amounts))))).page(0).children)
    fill = leaf.node.fill
    assert replace(fill.space, alternate=space.alternate, tint=space.tint) == space
    assert (fill.components, fill.rgb) == (amounts, pytest.approx(rgb, abs=0.01))


@pytest.mark.parametrize("italic", [False, True])
def test_sideways_text_comes_back_as_one_run_that_looks_the_same(italic):
    one = page(run("Aa B", size=20, sideways=True, italic=italic, offsets=[(0.8, 0.3), (0.8, 0.2)] * 2))
    data = written(one)
    assert [(glyphs.text, glyphs.sideways) for glyphs in runs_of(data)] == [("Aa B", True)]
    assert strays(render(one), render(read_back(data))) == 0


def test_latin_text_that_runs_leftwards_keeps_its_order():
    assert [glyphs.text for glyphs in runs_of(written(page(run("fed cba", rtl=True))))] == ["abc def"]


@pytest.mark.parametrize("plain", [False, True])
def test_numbers_stay_finite(plain):
    nodes = box(RED, 0, 0, math.inf, 9), Group([box(RED)], Matrix.translation(math.nan, 0)), box(BLUE)
    links, context = [Link(Rect(-1e308, 0, 1e308, 9), Uri("https://example.org/"))], write_context()
    data = written(page(*nodes, links=links), plain=plain, context=context)
    assert not re.search(rb"inf|nan", data)
    assert select(data, "//s:path/@fill") == ["#0000ff"]
    assert [entry.damage for entry in context.log.entries] == [True]
