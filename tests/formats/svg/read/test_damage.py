"""What is saved of damaged SVG files, and paths that would reach another machine."""

import gzip
from pathlib import Path, PureWindowsPath

import pytest

import fixedpage
from fixedpage.formats.svg.read.loader import FolderLoader, OutsideError, is_on_drive_of
from fixedpage.limits import DEFAULT_LIMITS
from tests.support.damage import text_and_report
from tests.support.svg_input import svg

PAGES = "".join(f'<page><text y="20">{word}</text><circle r="9"/></page>' for word in ("one", "two", "three"))
WHOLE = svg(f"<pageSet>{PAGES}</pageSet>").encode()


@pytest.mark.parametrize("pack", [bytes, lambda data: gzip.compress(data, 0)], ids=["svg", "svgz"])
def test_a_cut_keeps_the_pages_before_it(pack):
    data = pack(WHOLE)
    cut = data[: data.index(b"two") + 15]
    words, report = text_and_report(cut)
    assert (words, report.pages, report.damaged) == (["one", "two"], 2, True)
    assert any(finding.severity == "error" for finding in fixedpage.validate(cut))


def test_a_wrong_checksum_is_damage():
    words, report = text_and_report(gzip.compress(WHOLE, 0).replace(b"two", b"too"))
    assert (words, report.damaged) == (["one", "too", "three"], True)


def test_windows_1252():
    words, report = text_and_report(WHOLE.replace(b"two", b"Gr\xfc\xdfe"))
    assert (words[1], len(report.warnings), report.damaged) == ("Grüße", 1, False)


@pytest.mark.parametrize(
    "reference",
    [
        "%2F%2Fhost/a.png",
        "%5C%5Chost%5Ca.png",
        "/%5Chost/s/a.png",
        "file:////host/s/a",
        "%2F%2F%3F/UNC/host/s/a",
    ],
)
def test_a_unc_path_is_refused_however_it_is_spelled(reference):
    with pytest.raises(OutsideError):
        FolderLoader(Path(), DEFAULT_LIMITS).resolve("", reference)


@pytest.mark.parametrize(
    ("folder", "name", "expected"),
    [
        ("C:/art", "images/a.png", True),
        ("C:/art", "c:/art/a.png", True),
        ("C:/art", "//host/share/a.png", False),
        ("C:/art", "Z:/a.png", False),
        ("C:/art", "//./pipe/a", False),
        ("//server/share/art", "../a.png", True),
        ("//server/share/art", "//host/share/a.png", False),
    ],
)
def test_another_drive_is_told_by_its_name_alone(folder, name, expected):
    assert is_on_drive_of(PureWindowsPath(folder, name), [PureWindowsPath(folder)]) == expected
