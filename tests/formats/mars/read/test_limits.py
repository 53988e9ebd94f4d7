"""Small packages that would cost much."""

import zipfile

import pytest

from fixedpage.errors import LimitError
from fixedpage.limits import Limits
from tests.support import mars


def test_patterns_that_multiply():
    def level(number):
        pattern = f'<pdf:TilePattern Name="p" PaintType="1" BBox="0 0 9 9" src="/{number + 1}.svg"/>'
        return f"<defs>{pattern}</defs>" + '<circle r="5" fill="device-color(p)"/>' * 9

    more = {f"{number}.svg": mars.svg(level(number)) for number in range(1, 12)} | {"12.svg": mars.svg()}
    with pytest.raises(LimitError, match="5,000,000 nodes"):
        mars.opened(mars.package(level(0), more=more)).page(0)


def test_pages_that_share_a_bomb():
    files = mars.files(" " * 100_000, *[""] * 5)
    files |= {f"page/{n}/info.xml": mars.xml("Page", '<Contents src="/page/0/pg.svg"/>') for n in range(6)}
    document = mars.opened(mars.zipped(files, zipfile.ZIP_DEFLATED), limits=Limits(part_bytes=2_100_000))
    for index in range(5):
        document.page(index)
    with pytest.raises(LimitError, match="in all their uses"):
        document.page(5)


def test_many_fields_below_a_long_name():
    fields = f'<xfdf><field name="{"n" * 2000}">' + '<field name="a"/>' * 50 + "</field></xfdf>"
    data = mars.package(backbone="<AcroForm><Fields/></AcroForm>", more={"form/form_data.xfdf": fields})
    with pytest.raises(LimitError, match="full names"):
        _ = mars.opened(data, limits=Limits(xml_bytes=50_000)).extras


def test_a_list_that_is_compressed_like_a_bomb():
    files = mars.files(backbone="<Bookmarks>" + "<Bookmark/>" * 30_000 + "</Bookmarks>")
    with pytest.raises(LimitError, match="25,000 tags"):
        mars.opened(mars.zipped(files, zipfile.ZIP_DEFLATED))
