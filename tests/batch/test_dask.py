"""A real scheduler and two workers on loopback."""

import json
import subprocess
import sys
import time
from contextlib import ExitStack

from tests.support.outside import module
from tests.support.xps_input import glyphs, with_font

FILES = 60


def wait_for(condition):
    deadline = time.monotonic() + 180
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def test_nothing_is_lost_or_doubled_when_a_worker_is_killed(tmp_path):
    distributed = module("distributed")
    (source := tmp_path / "in").mkdir()
    for number in range(FILES):
        (source / f"{number}.xps").write_bytes(with_font(*[glyphs(str(number))] * 20))
    out, report = tmp_path / "out", tmp_path / "report.jsonl"
    with ExitStack() as stack:

        def start(*arguments):
            process = stack.enter_context(subprocess.Popen([sys.executable, "-m", *map(str, arguments)]))
            stack.callback(process.kill)
            return process

        cluster = stack.enter_context(
            distributed.LocalCluster(
                n_workers=0,
                host="127.0.0.1",
                dashboard_address=None,
                scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
            )
        )
        address = cluster.scheduler_address
        options = (
            "--no-nanny --no-dashboard --nthreads 1 --host 127.0.0.1 --dashboard-address 127.0.0.1:0 "
            "--local-directory"
        )
        workers = [
            start("distributed.cli.dask_worker", address, *options.split(), tmp_path) for _ in range(2)
        ]
        wait_for(lambda: len(cluster.scheduler.workers) == 2)
        batch = start(
            "fixedpage",
            "convert",
            source.as_uri(),
            "--out-dir",
            out.as_uri(),
            "--to",
            "txt",
            "--scheduler",
            address,
            "--report",
            report,
        )
        wait_for(lambda: len(list(out.glob("*.txt"))) >= 5)
        workers[0].kill()
        assert len(list(out.glob("*.txt"))) < FILES
        assert batch.wait(180) == 0

    records = [json.loads(line) for line in report.read_text().splitlines()]
    assert sorted(record["file"] for record in records) == sorted(path.as_uri() for path in source.iterdir())
    assert {path.name: path.read_text().split() for path in out.iterdir()} == {
        f"{number}.txt": [str(number)] * 20 for number in range(FILES)
    }
