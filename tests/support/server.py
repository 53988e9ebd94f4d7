"""A server of the test's own, on loopback, and a client for it."""

import json
import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import closing, contextmanager, suppress
from http.client import HTTPConnection
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlsplit

from tests.support.outside import system_path

LOOPBACK = "127.0.0.1"
FORM_TYPE = "multipart/form-data; boundary=b0undary"
_WITH_SETTINGS = """
from fixedpage.server.running import run
from fixedpage.server.settings import Settings
run(Settings(port=0, **{settings!r}), lambda port: print(f"http://127.0.0.1:{{port}}/", flush=True))
"""


def svg(words, more=""):
    root = '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"'
    return f'{root} width="200" height="100">{more}<text y="50">{words}</text></svg>'.encode()


def form(*files, **fields):
    """A file is bytes, or a name and bytes. A list gives a field several times."""
    parts = []
    for name, values in fields.items():
        for value in values if isinstance(values, list) else [values]:
            parts.append((f'name="{name}"', str(value).encode()))
    for file in files:
        name, data = file if isinstance(file, tuple) else ("a.svg", file)
        parts.append((f'name="file"; filename="{name}"', data))
    start = "--b0undary\r\nContent-Disposition: form-data; {}\r\n\r\n"
    return (
        b"".join(start.format(head).encode() + data + b"\r\n" for head, data in parts) + b"--b0undary--\r\n"
    )


def until(condition):
    deadline = time.monotonic() + 60
    while not (result := condition()):
        assert time.monotonic() < deadline, "It never happened."
        time.sleep(0.01)
    return result


class Answer(NamedTuple):
    status: int
    headers: object
    body: bytes

    @property
    def json(self):
        return json.loads(self.body)

    @property
    def refusal(self):
        return self.status, self.json["code"]

    @property
    def report(self):
        return json.loads(self.headers["Fixedpage-Report"])


class Server(NamedTuple):
    process: subprocess.Popen
    address: str
    folder: Path
    """Its temporary folder."""

    @property
    def port(self):
        return urlsplit(self.address).port

    def request(self, method, path, body=None, headers=None):
        with closing(HTTPConnection(LOOPBACK, self.port, timeout=60)) as connection:
            connection.request(method, path, body, {"Content-Type": FORM_TYPE, **(headers or {})})
            response = connection.getresponse()
            return Answer(response.status, response.headers, response.read())

    def convert(self, *files, **fields):
        return self.request("POST", "/convert", form(*files, **fields))

    def begin(self, body, length=None, path="/convert"):
        """A socket on which this much of a request has been sent."""
        connection = socket.create_connection((LOOPBACK, self.port), timeout=60)
        head = f"POST {path} HTTP/1.1\r\nHost: localhost\r\nContent-Type: {FORM_TYPE}\r\n"
        connection.sendall(f"{head}Content-Length: {length or len(body)}\r\n\r\n".encode() + body)
        return connection

    def requests(self):
        return self.request("GET", "/health").json["requests"]

    def leftovers(self):
        until(lambda: self.requests() == 0)
        return list(self.folder.glob("*/*"))

    def workers(self):
        """The ids of its child processes."""
        found = []
        for status in system_path("/proc").glob("[0-9]*/stat"):
            with suppress(OSError):
                state, parent = status.read_text().rpartition(")")[2].split()[:2]
                if int(parent) == self.process.pid and state != "Z":
                    found.append(int(status.parent.name))
        return found


@contextmanager
def serving(folder, *flags, **settings):
    """By the command with these flags, or from Python with these settings. Nothing may be logged."""
    arguments = ["-m", "fixedpage", "serve", "--port", "0", "--no-browser", "--quiet", *flags]
    if settings:
        arguments = ["-c", _WITH_SETTINGS.format(settings=settings)]
    log, temporary = folder / "log", folder / "temporary"
    temporary.mkdir()
    environment = {**os.environ, "TMPDIR": str(temporary), "FIXEDPAGE_TOKEN": ""}
    with (
        log.open("w") as errors,
        subprocess.Popen(
            [sys.executable, *arguments], stdout=subprocess.PIPE, stderr=errors, env=environment, text=True
        ) as process,
    ):
        try:
            address = process.stdout.readline().strip()
            assert address.startswith(f"http://{LOOPBACK}:"), log.read_text()
            yield Server(process, address, temporary)
            assert not log.read_text(), log.read_text()
            process.send_signal(signal.SIGINT)
            process.wait(60)
        finally:
            process.kill()
    assert list(temporary.iterdir()) == []
