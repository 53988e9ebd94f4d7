"""The command's contract: what it prints, and how it exits."""

import json
import webbrowser
from pathlib import Path

import pytest
from click.testing import CliRunner

import fixedpage
from fixedpage.cli import commands
from tests.support.outside import shared, system_path
from tests.support.xps import OPC, package
from tests.support.xps_input import glyphs, with_font

GOOD = with_font(glyphs("One"), glyphs("Two"))


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, data in {"good.xps": GOOD, "hurt.xps": package("<Oval/>"), "bad.xps": b"nothing"}.items():
        (tmp_path / name).write_bytes(data)


def run(line, *more, **options):
    return CliRunner().invoke(commands, [*line.split(), *more], catch_exceptions=False, **options)


@pytest.mark.parametrize(
    ("line", "status", "message", "is_written"),
    [
        ("convert good.xps out.pdf", 0, "", True),
        ("convert bad.xps out.pdf", 1, "bad.xps: The file is in no known format", False),
        ("convert none.xps out.pdf", 1, "none.xps: The file cannot be read", False),
        ("convert hurt.xps out.pdf --strict", 1, "strict mode", False),
        ("convert good.xps out.pdf --limit xml_bytes=99", 1, "See the option --limit", False),
        ("convert good.xps out.pdf --pages 3", 2, "no page 3", False),
        ("convert good.xps out.pdf --limit size=1", 2, "NAME is one of", False),
        ("convert good.xps out.pdf --skip-existing", 2, "needs --out-dir", False),
        ("convert good.xps hurt.xps out.pdf", 2, "give --out-dir", False),
        ("convert . out.pdf", 2, "is a folder", False),
        ("convert hurt.xps out.pdf", 3, "hurt.xps: damage: /Documents/1/Pages/1.fpage, line 1", True),
        ("convert hurt.xps out.pdf --quiet", 3, "", True),
        ("--quiet convert hurt.xps out.pdf", 3, "", True),
        ("merge good.xps hurt.xps -o out.pdf", 3, "hurt.xps: /Documents", True),
        ("merge good.xps good.xps out.pdf", 0, "", True),
        ("convert good.xps hurt.xps --to pdf", 2, "looks like a second input", False),
        ("convert good.xps -o out.pdf", 0, "", True),
        ("convert file:///good.xps out.pdf", 2, "Only a batch", False),
        ("convert . --out-dir o --report good.xps", 2, "such as report.jsonl", False),
        ("convert . --out-dir good.xps", 2, "is no folder", False),
        ("good.xps out.pdf", 2, "fixedpage convert good.xps", False),
        ("text good.xps out.pdf", 2, "give -o", False),
        ("info good.xps --ocr", 2, "No such option", False),
        ("extract good.xps --ocr", 2, "No such option", False),
        ("convert good.xps out.pdf --language en,de", 2, "is not a language", False),
        ("extract good.xps a -o b", 2, "given twice", False),
        ("sign good.xps --key k", 2, "sign IN OUT", False),
        ("sign good.xps out.pdf --add-definition", 2, "Name it .xps", False),
        ("merge good.xps hurt.xps", 2, "Name the output with -o", False),
    ],
)
def test_exit_status(line, status, message, is_written):
    result = run(line)
    assert (result.exit_code, Path("out.pdf").exists(), result.stdout) == (status, is_written, "")
    assert message in result.stderr if message else not result.stderr


def test_an_input_alone_gives_a_pdf_beside_it():
    Path("ein Ordner").mkdir()
    source = Path("good.xps").rename("ein Ordner/文書 1.oxps")
    printed = [Path(run("convert", str(source)).stdout.strip()).name for _ in range(2)]
    assert printed == ["文書 1.pdf", "文書 1 (2).pdf"]


def test_standard_input_and_output():
    assert run("convert - - --to pdf", input=GOOD).stdout_bytes.startswith(b"%PDF")
    assert run("text - --pages 2", input=GOOD).stdout == "Two\n"


def test_info_goes_on_after_a_bad_file():
    result = run("info --json good.xps bad.xps good.xps")
    assert [json.loads(line)["pages"] for line in result.stdout.splitlines()] == [2, 2]
    assert result.exit_code == 1


def test_a_title_cannot_command_the_terminal():
    core = (
        f'<coreProperties xmlns="{OPC}/metadata/core-properties"><title xmlns="http://purl.org/dc/elements/1.1/">'
        "a\x9b2J\u202e\nPages: 9</title></coreProperties>"
    )
    relationships = {"/": [(f"{OPC}/relationships/metadata/core-properties", "/a.psmdcp")]}
    result = run("info -", input=package(parts={"/a.psmdcp": core}, relationships=relationships))
    assert r"a\x9b2J\u202e\nPages: 9" in result.stdout


def test_validate_prints_an_object_for_every_file():
    result = run("validate --json good.xps bad.xps none.xps")
    good, bad, none = map(json.loads, result.stdout.splitlines())
    assert (result.exit_code, good["file"]) == (1, "good.xps")
    assert [each for each in good["findings"] if each["severity"] == "error"] == []
    assert list(bad["findings"][0]) == ["severity", "spec", "rule", "part", "line", "message"]
    assert "cannot be read" in none["findings"][0]["message"]


def test_a_batch_and_its_report():
    result = run("convert . --to txt --out-dir out --report out/report.jsonl -j 1")
    records = {
        Path(each["file"]).name: each
        for each in map(json.loads, Path("out/report.jsonl").read_text().splitlines())
    }
    assert (result.exit_code, result.stderr.splitlines()[-1]) == (
        1,
        "1 converted, 1 damaged, 1 failed; 1 without any text.",
    )
    assert Path(records["good.xps"]["outputs"][0]).read_text() == "One\n\fTwo\n"
    assert records["hurt.xps"]["warnings"][0]["damage"]


@pytest.mark.parametrize(
    ("rest", "second"),
    [
        ("", "good-2.xps"),
        ("--out-dir parts", "parts/good-2.xps"),
        ("parts", "parts/good-2.xps"),
        ("-o parts.d/ --to pdf", "parts.d/good-2.pdf"),
        ("part.pdf", "part-2.pdf"),
    ],
)
def test_split_names_its_parts(rest, second):
    assert run(f"split good.xps {rest}").exit_code == 0
    assert fixedpage.open(second).text() == "Two\n"


def test_converting_into_a_folder_overwrites_nothing():
    printed = [run("convert good.xps new/ --to txt").stdout.strip() for _ in range(2)]
    assert list(map(Path, printed)) == [Path("new/good.txt"), Path("new/good (2).txt")]


def test_braces_in_the_name_of_an_input_are_no_pattern():
    Path("good.xps").rename("{page}.xps")
    assert run("convert {page}.xps").stdout == "{page}.pdf\n"


def test_text_to_a_file():
    assert run("text good.xps out.json").exit_code == 0
    assert len(json.loads(Path("out.json").read_text())["pages"]) == 2


@pytest.mark.parametrize(
    ("line", "is_remarked"),
    [
        ("convert good.xps a.svg --strict", True),
        ("merge good.xps -o a.svg", True),
        ("convert good.xps a.svg -q", False),
        ("convert good.xps {page}.svg", False),
    ],
)
def test_svg_print_is_not_for_browsers(line, is_remarked):
    result = run(line)
    assert (result.exit_code, "{page}" in result.stderr) == (0, is_remarked)


def test_help_is_a_command_too():
    assert run("help split").stdout == run("split --help").stdout


def test_verify_is_strict_only_when_asked():
    signed = str(shared("corpus/xps/wpf/WPF_ZTRANS_001_DIGITALLY_SIGNED.xps"))
    [signature] = json.loads(run("verify --json", signed).stdout)["signatures"]
    assert signature["state"] == "questionable"
    assert [run(line, signed).exit_code for line in ("verify", "verify --strict")] == [0, 1]


def test_asking_for_a_signature():
    assert (
        run("sign good.xps out.xps --add-definition --signer Ann --sign-by 2030-01-31 --spot 2,9,9").exit_code
        == 0
    )
    [definition] = json.loads(run("verify --json out.xps").stdout)["definitions"]
    assert (definition["signer"], definition["spot"]) == ("Ann", [1, 9, 9])


def test_view_hands_a_file_to_the_browser(monkeypatch, tmp_path):
    opened = []
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    monkeypatch.setattr(webbrowser, "open", lambda address: not opened.append(address))
    assert run("view good.xps").exit_code == 0
    assert opened == [path.as_uri() for path in tmp_path.glob("*/*.html")]


@pytest.mark.parametrize("name", commands.list_commands(None))
def test_help_has_examples(name):
    assert f"fixedpage {name} " in run(f"{name} --help").stdout.partition("Example")[2]


def test_version_and_completion():
    assert run("--version").stdout in [
        f"fixedpage {fixedpage.__version__} ({build})\n" for build in ("compiled", "pure Python")
    ]
    environment = {
        "_FIXEDPAGE_COMPLETE": "bash_complete",
        "COMP_WORDS": "fixedpage convert --to p",
        "COMP_CWORD": "3",
    }
    assert run("", env=environment).stdout.split() == ["plain,pdf", "plain,png", "plain,pdfxml"]


@pytest.mark.parametrize(
    "line",
    [
        "convert hurt.xps good.xps --ocr",
        "convert hurt.xps good.xps --language en",
        "sign hurt.xps good.xps --add-definition",
    ],
)
def test_a_wildcard_does_not_cost_its_second_file(line):
    result = run(line)
    assert (result.exit_code, Path("good.xps").read_bytes()) == (2, GOOD)
    assert "looks like a second input" in result.stderr


def test_signing_replaces_its_input_or_an_earlier_output():
    for names in ("good.xps out.xps", "good.xps out.xps", "good.xps -o hurt.xps", "good.xps good.xps"):
        assert run(f"sign {names} --add-definition").exit_code == 0


def test_a_report_does_not_replace_a_document_without_an_extension():
    Path("spooled").write_bytes(GOOD)
    assert run("convert spooled --out-dir out --report spooled").exit_code == 2
    assert Path("spooled").read_bytes() == GOOD


def test_a_merged_file_has_its_own_name_for_a_title_that_pdfua_needs():
    assert run("merge good.xps good.xps -o both.pdf --pdfua --strict").exit_code == 0
    with fixedpage.open("both.pdf") as document:
        assert document.properties.title == "both.pdf"


def test_a_report_to_a_descriptor_keeps_what_its_log_holds():
    Path("log").write_text("earlier\n")
    with open("log", "a") as log:
        name = system_path("/dev/fd") / str(log.fileno())
        assert run(f"convert good.xps --out-dir out --report {name}").exit_code == 0
    earlier, record = Path("log").read_text().splitlines()
    assert (earlier, json.loads(record)["status"]) == ("earlier", "converted")
