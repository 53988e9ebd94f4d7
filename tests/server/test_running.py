"""What makes the server safe to leave running."""

import os
import signal
import socket
import stat
import sys
import time

import pytest
from click.testing import CliRunner

from fixedpage.cli import commands, serve
from fixedpage.errors import UsageError
from fixedpage.server import running
from fixedpage.server.settings import Settings
from tests.support.server import LOOPBACK, form, serving, svg, until

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="It looks at processes as Linux shows them.")

BODY = form(svg("words"), to="txt")


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("small"), "--jobs=1", "--max-requests=2", "--memory=256") as server:
        yield server


def stopped_worker(server):
    """The one worker, which will hang at its next task."""
    assert server.request("POST", "/convert", BODY).status == 200
    [worker] = server.workers()
    os.kill(worker, signal.SIGSTOP)
    return worker


def test_when_it_is_full_it_says_so_at_once(small):
    with small.begin(BODY[:150], len(BODY)), small.begin(BODY[:150], len(BODY)):
        until(lambda: small.requests() == 2)
        answer = small.convert(bytes(20 << 20))
        assert (answer.refusal, answer.headers["Retry-After"]) == ((503, "busy"), "2")
        with small.begin(b"", 1000) as unsent:
            assert unsent.recv(12) == b"HTTP/1.1 503"
        assert {stat.S_IMODE(each.stat().st_mode) for each in small.folder.glob("*/*")} == {0o700}
    assert small.leftovers() == []
    assert small.request("POST", "/convert", BODY).status == 200


def test_a_worker_that_is_killed_at_work_is_replaced(small):
    with small.begin(
        form(svg("a"), to="tif", pages=",".join("1" * 150)), path="/convert?job=" + "a" * 16
    ) as client:
        until(lambda: small.request("GET", "/progress/" + "a" * 16).json.get("done"))
        [worker] = small.workers()
        os.kill(worker, signal.SIGKILL)
        assert client.recv(12) == b"HTTP/1.1 200"


def test_a_client_that_leaves_stops_its_worker(small):
    worker = stopped_worker(small)
    with small.begin(BODY, path="/convert?job=" + "b" * 16):
        until(lambda: small.request("GET", "/progress/" + "b" * 16).json)
        time.sleep(0.2)  # for its turn to come
    assert small.leftovers() == []
    assert worker not in small.workers()


def test_memory_is_capped(small):
    answer = small.convert(svg("a"), to="png", width=16000, transparent=1)  # a band of it is 144 MB
    assert answer.refusal == (422, "limit")
    assert "more memory than there is" in answer.json["error"]
    assert small.request("POST", "/convert", BODY).body.strip() == b"words"


def test_nothing_waits_for_ever(tmp_path):
    with serving(tmp_path, timeout=0.05, silence_seconds=0.5) as server:
        assert server.convert(svg("a"), to="tif", pages=",".join("1" * 999)).refusal == (504, "timeout")
        assert server.workers() == []
        with server.begin(BODY[:150], len(BODY)) as slow:
            assert slow.recv(12) == b"HTTP/1.1 408"
        with socket.create_connection((LOOPBACK, server.port), timeout=60) as silent:
            silent.sendall(b"POST /conv")
            assert silent.recv(1) == b""
        assert server.leftovers() == []


def test_stopping_it_at_work_leaves_nothing(tmp_path):
    with serving(tmp_path) as server:
        worker = stopped_worker(server)
        with server.begin(BODY, path="/convert?job=" + "c" * 16) as client:
            until(lambda: server.request("GET", "/progress/" + "c" * 16).json)
            server.process.terminate()
            assert client.recv(12) == b"HTTP/1.1 503"
        assert server.process.wait(60) == 128 + signal.SIGTERM
        assert not os.path.exists(f"/proc/{worker}")
        [line] = (tmp_path / "log").read_text().splitlines()
        assert "Cancel 1 running task" in line
        (tmp_path / "log").write_text("")


def test_the_token_is_demanded(tmp_path):
    with serving(tmp_path, "--token", "se/cret") as server:
        assert server.address.endswith("/?token=se%2Fcret")
        for path in ("/", "/health", "/?token=wrong", "/health?token=se/cret"):
            assert server.request("GET", path).refusal == (401, "token")
        assert server.convert(svg("a")).status == 401
        assert server.request("GET", "/health", headers={"Authorization": "Bearer sécret"}).status == 401
        assert server.request("GET", "/health", headers={"Authorization": "Bearer se/cret"}).status == 200
        entry = server.request("GET", "/?token=se%2Fcret")
        cookie, *attributes = entry.headers["Set-Cookie"].split("; ")
        assert (entry.status, "HttpOnly" in attributes) == (303, True)
        assert server.request("GET", "/", headers={"Cookie": cookie}).status == 200


def test_beyond_this_machine_there_is_always_a_token(monkeypatch):
    """Nothing listens here."""
    monkeypatch.setattr(running, "_listening", None)
    with pytest.raises(UsageError, match="token"):
        running.run(Settings(host="0.0.0.0"), print)
    given = []
    monkeypatch.setattr(running, "run", lambda settings, announce: given.append(settings))
    for line in ("serve", "serve --host 0.0.0.0", "serve --host ::"):
        assert CliRunner().invoke(commands, line.split(), env={"FIXEDPAGE_TOKEN": None}).exit_code == 0
    assert (given[0].host, given[0].token) == (LOOPBACK, None)
    assert len(given[1].token) > 40
    assert given[1].token != given[2].token


def test_a_port_that_is_taken_is_named(small):
    result = CliRunner().invoke(commands, ["serve", "--port", str(small.port)])
    assert result.exit_code == 1
    assert f"port {small.port} of 127.0.0.1: address already in use." in result.output


def test_without_the_extra_the_install_command_is_given(monkeypatch):
    monkeypatch.setattr(serve, "find_spec", lambda name: None)
    assert 'pip install "fixedpage[serve]"' in CliRunner().invoke(commands, ["serve"]).output
