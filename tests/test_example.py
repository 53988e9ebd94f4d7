"""The committed example is what its script makes."""

import io
import runpy

import pytest

import fixedpage
from tests.support.outside import ROOT
from tests.support.pdf import stray_pixels
from tests.support.xps_output import assert_conforms, libgxps, reopened

COMMITTED = (ROOT / "examples" / "example.oxps").read_bytes()


@pytest.fixture(scope="module")
def fresh():
    out = io.BytesIO()
    script = runpy.run_path(str(ROOT / "examples" / "make_example.py"))
    assert script["make_example"]().save(out, to="oxps").warnings == []
    return out.getvalue()


def test_it_draws_and_reads_the_same(fresh):
    old, new = fixedpage.open(COMMITTED, strict=True), fixedpage.open(fresh, strict=True)
    assert old.text() == new.text()
    assert "Hello, fixedpage" in old.text()
    for a, b in zip(old.pages, new.pages, strict=True):
        assert stray_pixels(a.render(72), b.render(72)) == 0


def test_it_has_the_same_links_bookmarks_and_properties(fresh):
    old, new = reopened(COMMITTED), reopened(fresh)
    assert [[link.target for link in page.links] for page in old.pages()] == [
        [link.target for link in page.links] for page in new.pages()
    ]
    assert (old.outline, old.properties) == (new.outline, new.properties)
    assert old.outline
    assert len(old.page(0).links) == 2


def test_it_is_small_and_conforms():
    assert len(COMMITTED) < 150_000
    assert fixedpage.validate(COMMITTED) == []
    assert_conforms(COMMITTED)
    assert libgxps(COMMITTED).startswith(b"%PDF")
