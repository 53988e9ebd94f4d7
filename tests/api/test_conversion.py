import errno
import io
import os
import stat

import pikepdf
import pytest

import fixedpage
from fixedpage import InputError, OutputError, UsageError
from fixedpage.pipeline.formats import OUTPUT_FORMATS
from fixedpage.pipeline.page_ranges import page_indices
from tests.support.pdf import pdf
from tests.support.signing import identity
from tests.support.xps import package
from tests.support.xps_input import converted, glyphs, with_font

THREE = with_font(glyphs("One"), glyphs("Two"), glyphs("Six"))


def texts(source):
    with fixedpage.open(source) as document:
        return [page.text().strip() for page in document.pages]


def names(folder):
    return sorted(path.name for path in folder.iterdir())


class Pipe(io.RawIOBase):
    def __init__(self, data):
        self.read = io.BytesIO(data).read


@pytest.mark.parametrize("wrap", [bytes, bytearray, memoryview, io.BytesIO, Pipe])
def test_kinds_of_source(wrap):
    assert texts(wrap(THREE)) == ["One", "Two", "Six"]


@pytest.mark.parametrize("to", ["pdf", "xps", "oxps", "mars", "pdfxml", "svg"])
def test_the_content_tells_the_format(to, tmp_path):
    (tmp_path / "misnamed.xps").write_bytes(converted(THREE, to))
    assert texts(tmp_path / "misnamed.xps") == ["One", "Two", "Six"]


@pytest.mark.parametrize("to", OUTPUT_FORMATS)
def test_a_file_per_page(to, tmp_path):
    report = fixedpage.convert(THREE, tmp_path / "new" / f"p{{page:02}}.{to}", pages="3,1")
    assert [path.name for path in report.files] == [f"p03.{to}", f"p01.{to}"]
    assert (names(tmp_path / "new"), report.pages) == ([f"p01.{to}", f"p03.{to}"], 2)


@pytest.mark.parametrize(("pages", "expected"), [("2", ["a.png"]), ("2-", ["a-2.png", "a-3.png"])])
def test_images_are_numbered_if_there_are_several(pages, expected, tmp_path):
    fixedpage.convert(THREE, tmp_path / "a.png", pages=pages)
    assert names(tmp_path) == expected


@pytest.mark.parametrize(
    ("pages", "indices"),
    [
        ("1-3,5", [0, 1, 2, 4]),
        ("4-", [3, 4]),
        ("-2", [0, 1]),
        ("last-4", [4, 3]),
        (" 2 , 2", [1, 1]),
        ([5, 1], [4, 0]),
        (2, [1]),
    ],
)
def test_page_ranges(pages, indices):
    assert page_indices(pages, 5) == indices


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"pages": "4"}, "no page 4: the document has 3 pages"),
        ({"pages": "0"}, "numbered from 1"),
        ({"pages": [-1]}, "numbered from 1"),
        ({"pages": "1,,2"}, "no page range"),
        ({"pages": 2.0}, "given like"),
        ({"limits": None}, "fixedpage.Limits"),
        ({"password": 1}, "must be a string"),
        ({"progress": True}, "must be a function"),
        ({"to": "doc"}, "no output format"),
        ({"to": "png", "pdfa": True}, "for pdf output"),
        ({"to": "png", "dpi": float("nan")}, "positive"),
        ({"to": "png"}, "only one png"),
        ({"paper": "A99"}, "no paper size"),
        ({"dpy": 3}, "no option 'dpy'"),
    ],
)
def test_wrong_usage(options, cause):
    with pytest.raises(UsageError, match=cause):
        fixedpage.convert(THREE, io.BytesIO(), **{"to": "pdf", **options})


def test_a_failure_leaves_the_old_files_whole(tmp_path):
    (tmp_path / "p1.png").write_bytes(b"old")
    stream = io.BytesIO()
    for target, to in (tmp_path / "p{page}.png", None), (stream, "pdf"):
        with pytest.raises(fixedpage.StrictError):
            fixedpage.convert(package("", "<Canvas>"), target, to=to, strict=True)
    assert (names(tmp_path), (tmp_path / "p1.png").read_bytes(), stream.getvalue()) == (
        ["p1.png"],
        b"old",
        b"",
    )


def test_a_file_can_replace_its_input_and_keeps_its_permissions(tmp_path):
    path = tmp_path / "a.xps"
    path.write_bytes(THREE)
    path.chmod(0o600)
    before = stat.S_IMODE(path.stat().st_mode)
    fixedpage.convert(path, path, pages="2")
    assert (texts(path), stat.S_IMODE(path.stat().st_mode)) == (["Two"], before)


def test_without_overwriting_a_name_gets_a_number(tmp_path):
    for _ in range(3):
        fixedpage.convert(THREE, tmp_path / "a.pdf", overwrite=False)
    assert names(tmp_path) == ["a (2).pdf", "a (3).pdf", "a.pdf"]


def test_a_device_is_written_and_not_replaced():
    assert fixedpage.convert(THREE, os.devnull, to="pdf").pages == 3
    assert not os.path.isfile(os.devnull)


def test_missing_files_and_folders(tmp_path):
    with pytest.raises(InputError, match="cannot be read"):
        fixedpage.convert(tmp_path / "none.xps", tmp_path / "a.pdf")
    with pytest.raises(OutputError, match="folder does not exist"):
        fixedpage.convert(THREE, tmp_path / "none" / "a.pdf")


def test_an_unpacked_folder_is_never_replaced(tmp_path):
    fixedpage.convert(THREE, f"{tmp_path}/a/", to="mars")
    with pytest.raises(OutputError, match="not an empty folder"):
        fixedpage.convert(package(""), tmp_path / "a", to="mars")
    assert texts(tmp_path / "a") == ["One", "Two", "Six"]


@pytest.mark.parametrize("to", ["pdf", "oxps"])
def test_merge_takes_any_mix(to, tmp_path):
    fixedpage.merge(
        [THREE, converted(THREE, pages="2"), converted(THREE, "svg", pages="1")], tmp_path / f"a.{to}"
    )
    assert texts(tmp_path / f"a.{to}") == ["One", "Two", "Six", "Two", "One"]


def test_merge_selects_across_packages_and_names_a_bad_input(tmp_path):
    fixedpage.merge([THREE, THREE], tmp_path / "a.xps", pages="3-4,2")
    assert texts(tmp_path / "a.xps") == ["Six", "One", "Two"]
    with pytest.raises(InputError, match="input 2: The file is empty"):
        fixedpage.merge([THREE, b""], tmp_path / "b.xps")


@pytest.mark.parametrize("to", ["pdf", "xps"])
@pytest.mark.parametrize("options", [{"every": 2}, {"parts": ["1-2", "3"]}])
def test_split(to, options, tmp_path):
    report = fixedpage.split(THREE, tmp_path / f"{{page}}.{to}", **options)
    assert {path.stem: texts(path) for path in report.files} == {"1": ["One", "Two"], "3": ["Six"]}


def test_progress_counts_each_page_once():
    calls = []
    converted(THREE, progress=lambda *call: calls.append(call))
    assert calls == [(1, 3), (2, 3), (3, 3)]


def test_an_encrypted_pdf_needs_its_password():
    out = io.BytesIO()
    pikepdf.open(io.BytesIO(converted(THREE))).save(out, encryption=pikepdf.Encryption(user="u", owner="o"))
    with pytest.raises(fixedpage.PasswordError):
        fixedpage.open(out.getvalue())
    assert len(fixedpage.open(out.getvalue(), password="u").pages) == 3


@pytest.mark.parametrize("name", ["", "a\0.pdf"])
def test_what_is_no_name(name):
    for source, target in (name, io.BytesIO()), (THREE, name):
        with pytest.raises(UsageError, match="no file name"):
            fixedpage.convert(source, target, to="pdf")


def test_a_file_objects_name_gives_the_format(tmp_path):
    with (tmp_path / "a.txt").open("wb") as file:
        fixedpage.convert(THREE, file, pages=2)
    assert (tmp_path / "a.txt").read_bytes() == b"Two\n"


def test_a_file_that_takes_a_little_at_a_time():
    class Slow(io.BytesIO):
        def write(self, data):
            return super().write(data[:100])

    fixedpage.convert(THREE, out := Slow(), to="pdf")
    assert out.getvalue() == converted(THREE)


def test_a_full_temporary_folder_is_not_blamed_on_the_input(monkeypatch):
    def write(*arguments):
        raise OSError(errno.ENOSPC, "No space left")

    monkeypatch.setattr("tempfile.SpooledTemporaryFile.write", write)
    with pytest.raises(OutputError, match="no space left"):
        converted(THREE)


@pytest.mark.parametrize("to", ["pdf", "xps"])
def test_the_progress_function_can_cancel(to, tmp_path):
    with pytest.raises(ZeroDivisionError):
        fixedpage.convert(THREE, tmp_path / f"a.{to}", progress=lambda done, total: 1 / 0)
    assert names(tmp_path) == []


def test_dropping_xfa_is_reported(tmp_path):
    form = pikepdf.open(io.BytesIO(pdf(catalog="/AcroForm << /Fields [] /XFA [] >>")))
    form.add_blank_page()
    form.save(source := tmp_path / "form.pdf")
    reports = [
        fixedpage.convert(source, tmp_path / "a.pdf"),
        fixedpage.convert(source, tmp_path / "a.pdf", pages=1),
        fixedpage.split(source, tmp_path / "{page}.mars"),
        fixedpage.merge([THREE, source], tmp_path / "a.pdf"),
    ]
    assert [sum("XFA form describes" in str(each) for each in report.warnings) for report in reports] == [
        0,
        1,
        1,
        1,
    ]


def test_signing_gives_a_report(tmp_path):
    report = fixedpage.sign(THREE, tmp_path / "a.xps", key=identity().pem)
    assert (report.files, report.pages) == ([tmp_path / "a.xps"], 3)
