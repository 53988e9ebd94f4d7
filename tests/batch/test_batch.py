import io
import os
import re
import signal
import time
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from types import SimpleNamespace

import pytest
from PIL import Image

import fixedpage
from fixedpage.batch import task
from fixedpage.batch.plan import plan
from tests.support.outside import module
from tests.support.xps import package
from tests.support.xps_input import converted, glyphs, with_font

REAL_CONVERT = task._convert


def document(text):
    return with_font(glyphs(text, size=5))


def make(folder, files):
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(document(data) if isinstance(data, str) else data)
    return folder


def listing(folder):
    return sorted(
        path.relative_to(folder).as_posix() for path in folder.rglob("*") if not any(path.glob("*"))
    )


def texts(folder):
    return {name: fixedpage.open(folder / name).text().strip() for name in listing(folder)}


def statuses(outcomes):
    return {os.path.basename(outcome.source): outcome.status for outcome in outcomes}


@pytest.mark.parametrize("jobs", [1, 2])
def test_the_tree_is_mirrored_and_a_bad_file_costs_only_itself(jobs, tmp_path):
    files = {
        "a.xps": "A",
        "x/y/b.OXPS": "B",
        "x/spool": "C",
        "bad.xps": b"no",
        "hurt.xps": package("<Oval/>"),
        "a.txt": b"t",
    }
    outcomes = list(fixedpage.convert_many(make(tmp_path / "in", files), tmp_path / "out", jobs=jobs))
    assert texts(tmp_path / "out") == {"a.pdf": "A", "x/y/b.pdf": "B", "x/spool.pdf": "C", "hurt.pdf": ""}
    expected = dict.fromkeys(["a.xps", "b.OXPS", "spool"], "converted") | {
        "bad.xps": "failed",
        "hurt.xps": "damaged",
    }
    assert statuses(outcomes) == expected


def test_no_two_inputs_share_an_output(tmp_path):
    make(tmp_path, {"1/a.xps": "A", "1/A.oxps": "B", "2/a.xps": "C", "2/a.xps.xps": "D"})
    list(fixedpage.convert_many([tmp_path / "1", tmp_path / "2", tmp_path / "1"], tmp_path / "out"))
    found = texts(tmp_path / "out")
    assert sorted(found.values()) == ["A", "B", "C", "D"]
    assert len({name.lower() for name in found}) == 4


def test_numbered_pages_do_not_collide_with_other_inputs(tmp_path):
    make(tmp_path / "in", {"a.xps": package("", ""), "a-1.xps": package("")})
    list(fixedpage.convert_many(tmp_path / "in", tmp_path / "out", to="png", dpi=10))
    assert len(listing(tmp_path / "out")) == 3
    again = fixedpage.convert_many(tmp_path / "in", tmp_path / "out", to="png", skip_existing=True)
    assert {outcome.status for outcome in again} == {"skipped"}


def test_converting_in_place_replaces_no_input(tmp_path):
    make(tmp_path, {"a.xps": "A", "a.pdf": converted(document("Mine"))})
    list(fixedpage.convert_many(tmp_path, tmp_path))
    assert texts(tmp_path) == {"a.pdf": "Mine", "a.xps": "A", "a.xps.pdf": "A"}
    named = fixedpage.convert_many([tmp_path / "a.pdf", tmp_path / "none.pdf"], tmp_path)
    assert statuses(named) == {"a.pdf": "skipped", "none.pdf": "failed"}


def test_resuming_with_the_output_inside_the_input(tmp_path):
    list(fixedpage.convert_many(make(tmp_path, {"a.xps": "A"}), tmp_path / "out"))
    outcomes = fixedpage.convert_many(make(tmp_path, {"b.xps": "B"}), tmp_path / "out", skip_existing=True)
    assert statuses(outcomes) == {"a.xps": "skipped", "b.xps": "converted"}


def misbehave(order, source, target):
    Path(target).write_bytes(b"half")
    if source.stem == "hang":
        time.sleep(600)
    if source.stem == "crash":
        os.kill(os.getpid(), signal.SIGTERM)
    return REAL_CONVERT(order, source, target)


@pytest.fixture
def misbehaving(monkeypatch):
    monkeypatch.setattr(task, "_convert", misbehave)


@pytest.mark.usefixtures("misbehaving")
def test_a_hang_and_a_crash_cost_only_their_files(tmp_path):
    make(tmp_path / "in", {"hang.xps": "H", "crash.xps": "C", "a.xps": "A", "z.xps": "Z"})
    outcomes = fixedpage.convert_many(tmp_path / "in", tmp_path / "out", timeout=6, jobs=2)
    errors = {os.path.basename(outcome.source): outcome.error for outcome in outcomes if outcome.error}
    assert texts(tmp_path / "out") == {"a.pdf": "A", "z.pdf": "Z"}
    assert "timeout of 6 seconds" in errors["hang.xps"]
    assert "process that worked on the document" in errors["crash.xps"]


@pytest.mark.usefixtures("misbehaving")
def test_stopping_early_leaves_no_partial_file(tmp_path):
    make(tmp_path / "in", {"hang.xps": "H" * 99, "a.xps": "A"})
    outcomes = fixedpage.convert_many(tmp_path / "in", tmp_path / "out", jobs=2)
    assert next(outcomes).status == "converted"
    outcomes.close()
    assert listing(tmp_path / "out") == ["a.pdf"]


@pytest.mark.parametrize(
    "start", [ThreadPoolExecutor, lambda count: ProcessPoolExecutor(count, get_context("spawn"))]
)
def test_any_executor(start, tmp_path):
    make(tmp_path / "in", {"a.xps": "A", "b.xps": "B", "bad.xps": b""})
    with start(1) as executor:
        outcomes = statuses(fixedpage.convert_many(tmp_path / "in", tmp_path / "out", executor=executor))
    assert (texts(tmp_path / "out"), outcomes["bad.xps"]) == ({"a.pdf": "A", "b.pdf": "B"}, "failed")


def test_urls(tmp_path):
    memory, root = module("fsspec").filesystem("memory"), f"/{tmp_path.name}"
    memory.pipe({f"{root}/in/a.xps": document("A"), f"{root}/in/x/b.xps": document("B")})
    for expected in ("converted", "skipped"):
        outcomes = fixedpage.convert_many(
            f"memory:/{root}/in", f"memory:/{root}/out", to="txt", skip_existing=True
        )
        assert statuses(outcomes) == {"a.xps": expected, "b.xps": expected}
    assert memory.cat(memory.find(f"{root}/out")) == {
        f"{root}/out/a.txt": b"A\n",
        f"{root}/out/x/b.txt": b"B\n",
    }


@pytest.mark.parametrize(
    ("before", "added", "to"),
    [
        (["1/a.xps"], ["1/a.oxps"], "txt"),
        (["1/a.xps", "1/a.oxps"], ["1/a.xps.xps"], "txt"),
        (["2/a.xps", "3/a.xps"], ["1/a.xps"], "txt"),
        (["1/a-1.xps"], ["1/a.xps"], "png"),
    ],
)
def test_an_added_input_never_takes_an_old_output_for_its_own(before, added, to, tmp_path):
    folders = [tmp_path / name for name in "123"]
    for folder in folders:
        folder.mkdir()
    owners = {}
    for names in (before, added):
        make(tmp_path, dict.fromkeys(names, "A"))
        for outcome in fixedpage.convert_many(folders, tmp_path / "out", to=to, skip_existing=True):
            assert owners.setdefault(outcome.files[0], outcome.source) == outcome.source


def test_resuming_clears_up_after_a_run_that_was_killed(tmp_path):
    make(tmp_path / "in", {"a.xps": "A"})
    [item] = plan([str(tmp_path / "in")], str(tmp_path / "out"), "pdf")
    make(tmp_path / "out", {"a.pdf": b"done", f"{task._staging_folder(item).name}/x/out.pdf": b""})
    list(fixedpage.convert_many(tmp_path / "in", tmp_path / "out", skip_existing=True))
    assert listing(tmp_path / "out") == ["a.pdf"]


@pytest.mark.skipif(os.name != "posix", reason="needs links, and colons in names")
def test_broken_links_and_odd_names(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    make(tmp_path / "ab::c", {"{page}/{page}.xps": "A"})
    os.symlink("loop", "ab::c/loop")
    os.symlink("none", "ab::c/broken.xps")
    assert statuses(fixedpage.convert_many("ab::c", "out")) == {
        "{page}.xps": "converted",
        "broken.xps": "failed",
    }
    assert texts(tmp_path / "out") == {"{page}/{page}.pdf": "A"}


def test_odd_names_at_a_url(tmp_path):
    memory, root = module("fsspec").filesystem("memory"), f"/{tmp_path.name}"
    for name in ("[1]/a.xps", "b::c.xps"):
        memory.pipe_file(f"{root}/in/{name}", document("A"))
    outcomes = fixedpage.convert_many(f"memory:/{root}/in", f"memory:/{root}/out", to="txt")
    assert statuses(outcomes) == {"a.xps": "converted", "b::c.xps": "failed"}
    assert memory.find(f"{root}/out") == [f"{root}/out/[1]/a.txt"]


def test_a_driver_that_refuses_costs_only_the_folder(tmp_path, monkeypatch):
    memory = module("fsspec").filesystem("memory")
    monkeypatch.setattr(type(memory), "isdir", lambda *path: True)
    monkeypatch.setattr(type(memory), "ls", lambda *path, detail: {}["credentials"])
    [outcome] = fixedpage.convert_many("memory://in", tmp_path)
    assert "KeyError: 'credentials'" in outcome.error


def test_a_dask_client_that_has_lost_its_scheduler(tmp_path):
    silent = SimpleNamespace(submit=lambda *work: Future())
    client = SimpleNamespace(status="closed", submit=None, get_executor=lambda pure: silent)
    outcomes = fixedpage.convert_many(make(tmp_path, {"a.xps": "A"}), tmp_path / "out", executor=client)
    assert statuses(outcomes) == {"a.xps": "failed"}


@pytest.mark.parametrize("jobs", [1, 2])
def test_markdown_links_its_pictures_from_where_it_ends_up(tmp_path, jobs):
    png = io.BytesIO()
    Image.linear_gradient("L").save(png, "PNG")
    brush = '<ImageBrush ImageSource="/a.png" Viewbox="0,0,256,256" Viewport="0,0,90,90" {}/>'.format(
        'ViewboxUnits="Absolute" ViewportUnits="Absolute"'
    )
    page = f'<Path Data="M0,0H90V90H0Z"><Path.Fill>{brush}</Path.Fill></Path>'
    data = package(page, parts={"/a.png": png.getvalue()})
    source, out = make(tmp_path / "in", {"a.xps": data, "deep/b.xps": data}), tmp_path / "out"
    outcomes = list(fixedpage.convert_many([source], out, to="md", images=out / "pictures", jobs=jobs))
    [picture] = (out / "pictures").iterdir()
    assert listing(out) == ["a.md", "deep/b.md", f"pictures/{picture.name}"]
    assert str(picture) in [name for outcome in outcomes for name in outcome.files]
    for markdown in out.rglob("*.md"):
        [address] = re.findall(r"!\[.*]\((.*)\)", markdown.read_text())
        assert (markdown.parent / address).samefile(picture)


def test_markdown_at_a_url_cannot_link_local_pictures(tmp_path):
    with pytest.raises(fixedpage.UsageError, match="cannot link"):
        fixedpage.convert_many([tmp_path], "memory://out", to="md", images=tmp_path)
