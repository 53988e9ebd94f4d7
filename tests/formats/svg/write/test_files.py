"""What the files hold besides their look: pages, text, fonts, colours and links."""

import base64
import io

import pytest
from PIL import ImageCms

from fixedpage.color import DEVICE_CMYK, Color, Exponential, IccBased, Separation, cmyk_profile
from fixedpage.errors import Log
from fixedpage.formats.svg.check import check
from fixedpage.formats.svg.read import read
from fixedpage.geometry import Rect
from fixedpage.limits import DEFAULT_LIMITS
from fixedpage.model import (
    Destination,
    Glyphs,
    Group,
    Image,
    Link,
    NamedDestination,
    Page,
    Properties,
    ReadContext,
    Semantics,
    Uri,
)
from fixedpage.model.document import LoadedDocument
from fixedpage.model.traversal import leaves
from tests.support.drawing import write_context
from tests.support.svg_output import RED, SCENES, bitmap, box, page, run, select, written

AREA = Rect(10, 20, 40, 30)
GOLD = Separation(
    "Gold 871", DEVICE_CMYK, Exponential((0.0, 1.0), c0=(0.0,) * 4, c1=(0.0, 0.2, 0.8, 0.2), n=1.0)
)


def read_back(data):
    return read(io.BytesIO(data), ReadContext(Log(strict=True)))


def runs_of(data):
    return [leaf.node for leaf in leaves(read_back(data).page(0).children) if isinstance(leaf.node, Glyphs)]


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
    ("color", "exact"),
    [
        (Color.of(DEVICE_CMYK, [0, 0.5, 1, 0]), "device-color(c1, 0, 0.5, 1, 0)"),
        (Color.of(IccBased(cmyk_profile()), [0, 0.5, 1, 0]), "icc-color(c1, 0, 0.5, 1, 0)"),
        (Color.of(GOLD, [1]), "icc-named-color(c1, Gold 871)"),
        (Color.of(GOLD, [0.25]), "device-color(c1, 0.25)"),
    ],
)
def test_colours_follow_their_fallback(color, exact):
    data = written(page(box(color), box(color)))
    assert select(data, "//s:path/@fill") == [f"{color.hex} {exact}"] * 2
    assert select(data, "/s:svg/s:defs/*/@name") == ["c1"]
    assert select(written(page(box(color)), plain=True), "//s:path/@fill") == [color.hex]


def test_a_spot_colour_comes_back_as_one():
    gold = Color.of(GOLD, [1])
    data = written(page(box(gold)))
    profile = base64.b64decode(select(data, "//s:color-profile/@x:href")[0].partition(",")[2])
    assert ImageCms.ImageCmsProfile(io.BytesIO(profile)).profile.device_class == "nmcl"
    (leaf,) = leaves(read_back(data).page(0).children)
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
