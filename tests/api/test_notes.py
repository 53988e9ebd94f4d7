"""Notes are worth knowing, and change neither the exit status nor strict mode."""

import io
import json

import pytest
from click.testing import CliRunner

import fixedpage
from fixedpage.cli import commands
from fixedpage.pipeline import parallel_pages
from tests.support import outside
from tests.support.xps_input import SQUARE, glyphs, with_font

SHAPE = f'<Path Data="{SQUARE}" Fill="#000000"/>'
MIXED = with_font(glyphs("One"), SHAPE, SHAPE, "", glyphs(" ") + SHAPE)


def convert(data, **options):
    return fixedpage.convert(data, io.BytesIO(), **{"to": "pdf", **options})


@pytest.mark.parametrize("jobs", [1, 2])
def test_pages_that_cannot_be_searched_are_named(jobs, monkeypatch):
    monkeypatch.setattr(parallel_pages, "_is_worth_it", lambda seconds: True)
    report = convert(MIXED, strict=True, jobs=jobs)
    [note] = report.notes
    assert "pages 2-3, 5." in note.message
    assert "--ocr" in note.message
    assert (report.warnings, report.has_text) == ([], True)


def test_pages_keep_the_numbers_of_the_input():
    report = convert(MIXED, pages="3")
    assert "page 3." in report.notes[0].message
    assert report.has_text is False


def test_no_note_where_nobody_would_search():
    assert convert(MIXED, pages="1,4").notes == []
    assert convert(MIXED, to="tif", dpi=10).notes == []
    assert convert(MIXED, to="oxps").has_text is None


def test_a_password_that_is_not_needed():
    [note] = convert(MIXED, pages=1, password="secret").notes
    assert "not encrypted" in note.message


def test_an_output_that_has_lost_its_password():
    locked = io.BytesIO()
    assert fixedpage.convert(MIXED, locked, to="pdf", pages=1, password="idle", encrypt="secret").notes == []
    [note] = convert(locked.getvalue(), password="secret", strict=True).notes
    assert "the output is not. To encrypt it too, give --encrypt" in note.message
    assert convert(locked.getvalue(), password="secret", encrypt="other").notes == []
    assert convert(locked.getvalue(), password="secret", to="txt").notes == []


@pytest.mark.parametrize("to", ["txt", "md", "json", "csv", "xlsx"])
def test_text_that_may_be_shapes_gets_a_hint(to):
    [note] = convert(MIXED, to=to).notes
    assert "--ocr" in note.message
    assert convert(MIXED, to=to, pages="1,4").notes == []


def test_recognition_does_nothing_for_images():
    outside.module("tesserocr")
    [note] = convert(MIXED, to="tif", dpi=10, ocr=True).notes
    assert "changes nothing" in note.message


def test_the_command_prints_notes_and_a_batch_reports_them(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "shapes.xps").write_bytes(with_font(SHAPE))
    (tmp_path / "words.xps").write_bytes(with_font(glyphs("One")))
    line = "convert shapes.xps words.xps --out-dir out --strict --report -"
    result = CliRunner().invoke(commands, line.split())
    records = {record["file"]: record for record in map(json.loads, result.stdout.splitlines())}
    assert result.exit_code == 0
    assert "shapes.xps: note: The output has no text on page 1." in result.stderr
    assert (records["shapes.xps"]["has_text"], len(records["shapes.xps"]["notes"])) == (False, 1)
    assert (records["words.xps"]["has_text"], records["words.xps"]["notes"]) == (True, [])


@pytest.mark.parametrize("name", ["a.txt", "a.md", "{page}.txt"])
def test_a_page_without_text_is_named_by_its_number_in_the_input(name, tmp_path):
    [warning] = fixedpage.convert(MIXED, tmp_path / name, pages=[1, 3]).warnings
    assert "no text on page 3:" in warning.message


def test_extract_refuses_to_recognise(tmp_path):
    outside.module("tesserocr")
    with pytest.raises(fixedpage.UsageError, match="'ocr' is for text"):
        fixedpage.extract(MIXED, tmp_path, ocr=True)
