"""Headless Firefox, driven by its Marionette protocol."""

import json
import os
import socket
import subprocess
from contextlib import contextmanager
from itertools import count

from tests.support.outside import program
from tests.support.server import LOOPBACK, until

_PREFERENCES = {
    "marionette.port": 0,  # any free one, which it writes into the profile
    "network.dns.disabled": True,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "browser.newtabpage.enabled": False,
    "dom.ipc.processPrelaunch.enabled": False,
}


class Marionette:
    """Each message is its length, a colon and JSON."""

    def __init__(self, stream):
        self._stream = stream
        self._numbers = count()
        self._read()  # the greeting
        self.call("NewSession")

    def call(self, command, **parameters):
        message = json.dumps([0, next(self._numbers), f"WebDriver:{command}", parameters]).encode()
        self._stream.write(b"%d:%s" % (len(message), message))
        self._stream.flush()
        _, _, error, result = self._read()
        assert not error, error
        return result.get("value")

    def evaluate(self, expression):
        return self.call("ExecuteScript", script=f"return {expression}", args=[])

    def _read(self):
        length = b""
        while (byte := self._stream.read(1)).isdigit():
            length += byte
        return json.loads(self._stream.read(int(length)))


@contextmanager
def firefox(folder):
    """`folder` becomes its profile and its home."""
    lines = [f"user_pref({json.dumps(name)}, {json.dumps(value)});\n" for name, value in _PREFERENCES.items()]
    (folder / "user.js").write_text("".join(lines))
    command = [program("firefox-esr"), "--headless", "--marionette", "--no-remote", "--profile", folder]
    environment = {**os.environ, "HOME": str(folder)}
    silent = subprocess.DEVNULL
    with subprocess.Popen(command, env=environment, stdout=silent, stderr=silent) as process:
        try:
            port_file = folder / "MarionetteActivePort"
            port = int(until(lambda: port_file.exists() and port_file.read_text()))
            with (
                socket.create_connection((LOOPBACK, port), timeout=90) as link,
                link.makefile("rwb") as stream,
            ):
                yield Marionette(stream)
        finally:
            process.kill()
