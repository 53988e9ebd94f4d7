"""XPS that is copied as XPS has its damage reported, as if it were drawn."""

import io

import pytest

import fixedpage
from tests.support import editing
from tests.support.fonts import box_font
from tests.support.images import noise, saved
from tests.support.xps import PAGE, package, parts_of
from tests.support.xps_faults import picture

IMAGE = editing.filled(editing.picture("/i.png"))
COLOR = editing.square("ContextColor /p.icc 1,0,0,0,1")
DICTIONARY = '<FixedPage.Resources><ResourceDictionary Source="/r.dict"/></FixedPage.Resources>'


def cut_png():
    from PIL import Image

    data = saved(Image.fromarray(noise(40, 40)), "PNG")
    return data[: len(data) // 2]


DAMAGED = {
    "a missing image": (package(IMAGE), "i.png"),
    "a missing font": (package(editing.text("/f.ttf")), "f.ttf"),
    "a missing profile": (package(COLOR), "p.icc"),
    "a missing dictionary": (package(DICTIONARY), "r.dict"),
    "an image on a server": (package(editing.filled(editing.picture("http://a.invalid/i.png"))), "i.png"),
    "no image": (package(IMAGE, parts={"/i.png": b"text"}), "i.png"),
    "a cut image": (package(IMAGE, parts={"/i.png": cut_png()}), "i.png"),
    "a cut font": (package(editing.text("/f.ttf"), parts={"/f.ttf": box_font()[:900]}), "f.ttf"),
    "no profile": (package(COLOR, parts={"/p.icc": b"text"}), "p.icc"),
    "a cut dictionary": (package(DICTIONARY, parts={"/r.dict": "<ResourceDic"}), "r.dict"),
    "a cut page": (package("", "", parts={PAGE: "<FixedPage"}), "1.fpage"),
}


@pytest.mark.parametrize(
    "options", [{"to": "xps"}, {"to": "oxps"}, {"to": "xps", "interleave": True}], ids=str
)
@pytest.mark.parametrize(("data", "name"), DAMAGED.values(), ids=DAMAGED)
def test_damage_is_reported(data, name, options):
    warnings = fixedpage.convert(data, io.BytesIO(), **options).warnings
    assert [(warning.damage, name in str(warning)) for warning in warnings] == [(True, True)]


def test_what_no_page_uses_is_no_damage():
    data = package(IMAGE, parts={"/i.png": picture("PNG"), "/unused.png": b"text"})
    assert parts_of(editing.rewritten(data, valid=False)) == parts_of(data)
