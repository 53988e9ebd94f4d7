"""The HTTP API, as a program uses it."""

import io
import json
import os
import random
import signal
import typing
import zipfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from email import message_from_bytes
from threading import Event

import pypdfium2
import pytest
from PIL import Image

import fixedpage
from fixedpage.pipeline.options import READ_OPTIONS, WRITE_OPTIONS, ConvertOptions, Option
from fixedpage.server.options import options_of_each, remote_options
from fixedpage.server.refusals import Refusal
from tests.support.outside import ROOT
from tests.support.server import form, svg, until

EXAMPLE = "example.oxps", (ROOT / "examples/example.oxps").read_bytes()


def locked(words, password):
    out = io.BytesIO()
    fixedpage.convert(svg(words), out, to="pdf", encrypt=password)
    return "locked.pdf", out.getvalue()


def unzipped(answer):
    assert answer.headers["Content-Type"] == "application/zip"
    with zipfile.ZipFile(io.BytesIO(answer.body)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def test_a_file_becomes_a_pdf(server):
    answer = server.convert(("Büro {page}.oxps", EXAMPLE[1]))
    assert (answer.status, answer.headers["Content-Type"]) == (200, "application/pdf")
    assert answer.headers["Content-Disposition"].endswith("UTF-8''B%C3%BCro%20%7Bpage%7D.pdf")
    pdf = pypdfium2.PdfDocument(answer.body)
    assert "Hello" in pdf[0].get_textpage().get_text_range()
    assert answer.report == {"pages": len(pdf), "damaged": False, "messages": [], "omitted": 0}


def test_options_are_fields_and_several_results_are_a_zip(server):
    files = unzipped(
        server.convert(EXAMPLE, to="png", pages="1-2", width=50, gray="true", ocr="false", paper="")
    )
    images = {name: Image.open(io.BytesIO(data)) for name, data in files.items()}
    assert {name: (image.width, image.mode) for name, image in images.items()} == {
        "example-1.png": (50, "L"),
        "example-2.png": (50, "L"),
    }


def test_each_file_keeps_a_safe_name_and_its_own_password(server):
    uploads = ("../../a.svg", svg("one")), ("A.svg", svg("two")), locked("three", "é"), ("", svg("four"))
    files = unzipped(server.convert(*uploads, to="txt", password=["", "", "é", ""]))
    assert {name: data.strip() for name, data in files.items()} == {
        "a.txt": b"one",
        "A (2).txt": b"two",
        "locked.txt": b"three",
        "document.txt": b"four",
    }


def test_damage_and_notes_reach_the_client(server):
    images = "".join(f'<image width="9" height="9" xlink:href="gone{n}.png"/>' for n in range(60))
    body = form(svg("one", images), password="needless")
    answer = server.request("POST", "/convert", body)
    assert answer.headers["Fixedpage-Damaged"] == "true"
    assert answer.report["messages"][0]["kind"] == "damage"
    assert len(answer.headers["Fixedpage-Report"]) < 3500
    whole = server.request("POST", "/convert", body, {"Accept": "multipart/form-data"})
    message = message_from_bytes(
        f"Content-Type: {whole.headers['Content-Type']}\r\n\r\n".encode() + whole.body
    )
    report, file = (part.get_payload(decode=True) for part in message.get_payload())
    kinds = Counter(each["kind"] for each in json.loads(report)["messages"])
    assert kinds == {"damage": 60, "note": 1}
    assert len(answer.report["messages"]) + answer.report["omitted"] == 61
    assert file == answer.body


def test_validation(server):
    good = server.request("POST", "/validate", form(EXAMPLE)).json
    assert (good["file"], good["conforms"]) == ("example.oxps", True)
    bad = server.request("POST", "/validate", form(("a.xps", b"plain text"))).json
    assert (bad["conforms"], bad["findings"][0]["rule"]) == (False, "M1.2")


@pytest.mark.parametrize(
    ("body", "refusal"),
    [
        (form(to="pdf"), (400, "usage")),
        (form(svg("a"), to="doc"), (400, "usage")),
        (form(svg("a"), to=["pdf", "png"]), (400, "usage")),
        (form(svg("a"), pages="9"), (400, "usage")),
        (form(svg("a"), to="png", dpi="many"), (400, "usage")),
        (form(svg("a"), pdfa="perhaps"), (400, "usage")),
        (form(svg("a"), encrypt=""), (400, "usage")),
        (form(svg("a"))[:-16], (400, "usage")),
        (b"no form at all", (400, "usage")),
        (form(b""), (422, "input")),
        (form(b"no document"), (422, "input")),
        (form(svg("a", '<image width="9" height="9" href="b.png"/>'), strict=1), (422, "strict")),
        (form(svg("a"), to="png", dpi=99999), (422, "limit")),
        (form(bytes(9 << 20)), (413, "too-large")),
        (form(*[svg("a")] * 5), (413, "too-large")),
        (form(svg("a"), pages="1," * 3000), (413, "too-large")),
        (form(svg("a"), pages=["1"] * 99), (413, "too-large")),
    ],
)
def test_an_error_is_json_with_a_fitting_status(server, body, refusal):
    answer = server.request("POST", "/convert", body)
    assert answer.refusal == refusal
    assert answer.json["error"].endswith(".")
    assert str(server.folder) not in answer.json["error"]


def test_an_error_names_its_file(server):
    answer = server.convert(svg("a"), locked("b", "secret"))
    assert answer.refusal == (422, "password")
    assert (answer.json["file"], answer.json["index"]) == ("locked.pdf", 1)


def test_an_upload_of_unstated_length_is_limited_too(server):
    assert server.request("POST", "/convert", iter([form(bytes(3 << 20))])).status == 413


def test_other_requests_get_json_too(server):
    assert server.request("GET", "/convert").refusal == (405, "usage")
    assert server.request("GET", "/../pyproject.toml").refusal == (404, "usage")
    assert server.request("POST", "/convert?to=png", form(svg("a"))).refusal == (400, "usage")
    assert server.request("POST", "/convert", b"{}", {"Content-Type": "application/json"}).status == 415


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Host": "localhost:1", "Origin": "http://localhost:1"}, 200),
        ({"Host": "[::1]:1"}, 200),
        ({"Host": "Office.test", "Origin": "https://office.test"}, 200),
        ({"Host": "other.test"}, 403),
        ({"Host": "localhost.other.test"}, 403),
        ({"Host": "other.test@localhost"}, 403),
        ({"Origin": "http://other.test"}, 403),
        ({"Origin": "null"}, 403),
        ({"Host": "localhost:1", "Origin": "http://localhost:2"}, 403),
    ],
)
def test_host_and_origin(server, headers, status):
    assert server.request("POST", "/convert", form(svg("a"), to="txt"), headers).status == status


@pytest.mark.parametrize("name", ["resources", "key", "images", "recipients", "limits", "jobs", "progress"])
def test_no_option_names_a_path_or_a_limit(server, name):
    answer = server.convert(svg("a"), **{name: "1"})
    assert answer.status == 400
    assert answer.json["error"].startswith(f"There is no option '{name}'")


def test_remote_options_are_plain_values():
    hints = typing.get_type_hints(ConvertOptions)
    for name, row in remote_options().items():
        assert not any(word in str(hints[name]) for word in ("Path", "bytes", "Limits", "Callable")), name
        assert row.metavar not in ("FILE", "DIR")


def test_a_new_option_is_closed_to_clients(monkeypatch):
    for rows in (READ_OPTIONS, WRITE_OPTIONS):
        monkeypatch.setitem(rows, "font", Option(None, "A font.", "NAME"))
    with pytest.raises(Refusal, match="no option 'font'"):
        options_of_each({"font": ["a.ttf"]}, 1)


def test_an_svg_reaches_no_other_file(server, tmp_path):
    red = svg("", '<rect width="200" height="100" fill="red"/>')
    (tmp_path / "red.svg").write_bytes(red)
    addresses = ["red.svg", "../in-0/red.svg", "../in-0.out/red.png", tmp_path / "red.svg"]
    addresses.append((tmp_path / "red.svg").as_uri())
    nosy = svg("", "".join(f'<image width="200" height="100" xlink:href="{each}"/>' for each in addresses))
    answer = server.convert(("red.svg", red), ("nosy.svg", nosy), to="png")
    colors = [Image.open(io.BytesIO(data)).getpixel((9, 9)) for data in unzipped(answer).values()]
    assert colors == [(255, 0, 0), (255, 255, 255)]
    assert len([each for each in answer.report["messages"] if each["file"] == "nosy.svg"]) >= 4
    (tmp_path / "nosy.svg").write_bytes(nosy)  # beside the other file, it does show it
    fixedpage.convert(tmp_path / "nosy.svg", tmp_path / "nosy.png")
    with Image.open(tmp_path / "nosy.png") as image:
        assert image.getpixel((9, 9)) == (255, 0, 0)


def test_progress_can_be_asked_for_by_the_name_of_a_job(server):
    body = form(EXAMPLE, pages=",".join(["1"] * 2000), to="tif")
    with server.begin(body, path="/convert?job=0123456789abcdef"):
        until(lambda: server.request("GET", "/progress/0123456789abcdef").json.get("done"))
        state = server.request("GET", "/progress/0123456789abcdef").json
        assert (state["index"], state["files"], state["total"]) == (0, 1, 2000)
    assert server.leftovers() == []
    assert server.request("GET", "/progress/0123456789abcdef").json == {}


def test_200_requests_from_16_clients_with_a_worker_killed_midway(server):
    kinds = ["good"] * 140 + ["garbage", "path", "origin", "large", "cut", "gone"] * 10
    random.Random(1).shuffle(kinds)
    midway = Event()

    def client(number):
        kind, body = kinds[number], form(svg(f"client {number}"), to="txt")
        if number == 100:
            midway.set()
        if kind == "good":
            answer = server.request("POST", "/convert", body)
            assert (answer.status, answer.body.strip()) == (200, f"client {number}".encode())
        elif kind == "garbage":
            assert server.convert(random.Random(number).randbytes(999)).status == 422
        elif kind == "path":
            assert server.convert(svg("a"), resources=server.folder).status == 400
        elif kind == "origin":
            assert server.request("POST", "/convert", body, {"Origin": "http://other.test"}).status == 403
        elif kind == "large":
            assert server.convert(bytes(3 << 20)).status == 413
        else:
            server.begin(body[:150] if kind == "cut" else body, len(body)).close()

    with ThreadPoolExecutor(16) as clients:
        results = clients.map(client, range(200), timeout=120)
        assert midway.wait(120)
        killed = until(server.workers)[0]
        os.kill(killed, signal.SIGKILL)
        assert len(list(results)) == 200
    assert server.leftovers() == []
    assert killed not in server.workers()
    assert len(server.workers()) <= 2
