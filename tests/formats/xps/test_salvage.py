"""What is saved of damaged packages, and that validation stays strict."""

import zipfile

import pytest

import fixedpage
from fixedpage.errors import InputError, LimitError, StrictError
from tests.support import xps, xps_input
from tests.support.damage import converted, messages, streamed, text_and_report

FONT = xps.parts_of(xps_input.with_font(xps_input.glyphs("A")))["/box.ttf"]
WORDS = ["A" * count + "B" for count in range(1, 12)]
WHOLE = xps.package(*map(xps_input.glyphs, WORDS), parts={"/box.ttf": FONT}, width=900)
PARTS = xps.parts_of(WHOLE)
PAGES = [f"/Documents/1/Pages/{number}.fpage" for number in range(1, 12)]
INDEX_LAST = {name: PARTS[name] for name in ["/box.ttf", *PAGES]} | PARTS
WRITERS = {
    "sizes first": xps.zipped,
    "descriptors": streamed,
    "stored": lambda parts: streamed(parts, zipfile.ZIP_STORED),
    "zip64": lambda parts: streamed(parts, zip64=True),
}


def errors(data):
    return [finding for finding in fixedpage.validate(data) if finding.severity == "error"]


def with_page(markup, encoding="utf-8"):
    page = PARTS[xps.PAGE].decode().replace(xps_input.glyphs(WORDS[0]), markup)
    return xps.zipped(PARTS | {xps.PAGE: page.encode(encoding)})


@pytest.mark.parametrize("writer", WRITERS)
def test_a_lost_directory_costs_nothing(writer):
    data = WRITERS[writer](PARTS)
    for cut in (data[:-1], data[: data.index(b"PK\1\2") + 9]):
        words, report = text_and_report(cut)
        assert (words, report.damaged) == (WORDS, False)
        assert "directory" in messages(report)
        assert errors(cut)


@pytest.mark.parametrize("writer", WRITERS)
def test_a_lost_index_is_rebuilt_from_the_pages(writer):
    data = WRITERS[writer](INDEX_LAST)
    cut = data[: data.index(PAGES[10][1:].encode())]
    words, report = text_and_report(cut)
    assert (words, report.damaged) == (WORDS[:10], True)
    assert "truncated" in messages(report)
    copy, report = converted(cut, "xps")
    assert report.damaged and errors(copy) == []
    assert text_and_report(copy, strict=True)[0] == WORDS[:10]


@pytest.mark.parametrize("lost", [xps.SEQUENCE, xps.DOCUMENT, "/_rels/.rels", "/[Content_Types].xml"])
def test_each_part_of_the_index_can_be_done_without(lost):
    data = xps.zipped({name: part for name, part in PARTS.items() if name != lost})
    words, report = text_and_report(data)
    assert words == WORDS and "lost" in messages(report)
    assert errors(data) and errors(converted(data, "xps")[0]) == []


def test_a_cut_list_of_pages_whose_namespace_is_no_address_is_extended():
    start = PARTS[xps.DOCUMENT].partition(b'<PageContent Source="Pages/3')[0]
    garbled = start.replace(b"http://schemas", b"http: schemas")
    words, report = text_and_report(xps.zipped(PARTS | {xps.DOCUMENT: garbled}))
    assert (words, report.damaged) == (WORDS, True)


def test_a_document_that_lacks_its_last_piece_gains_the_pages_that_it_did_not_list():
    parts = {name: part for name, part in PARTS.items() if name != xps.DOCUMENT}
    start = PARTS[xps.DOCUMENT].partition(b'<PageContent Source="Pages/3')[0]
    words, report = text_and_report(xps.zipped(parts | {f"{xps.DOCUMENT}/[0].piece": start}))
    assert (words, report.damaged) == (WORDS, True)


@pytest.mark.parametrize("writer", WRITERS)
@pytest.mark.parametrize("to", ["pdf", "xps"])
def test_a_page_that_is_cut_keeps_what_it_has(writer, to):
    filler = "".join(f'<Path Data="M0,0L{number**7},1"/>' for number in range(300))
    parts = xps.parts_of(with_page(f"<Canvas>{xps_input.glyphs('BA')}{filler}</Canvas>"))
    parts[xps.PAGE] = parts.pop(xps.PAGE)
    data = WRITERS[writer](parts)
    output, report = converted(data[: data.index(b"PK\1\2") - 500], to)
    assert report.damaged and "cut short" in messages(report)
    assert text_and_report(output, strict=True)[0] == ["BA", *WORDS[1:]]


def test_a_page_is_found_under_a_name_that_xml_cannot_hold():
    parts = {"/box.ttf": FONT, "/a\x01 b.fpage": PARTS[xps.PAGE]}
    assert text_and_report(xps.zipped(parts))[0] == WORDS[:1]


def test_padding():
    words, report = text_and_report(WHOLE + bytes(70_000))
    assert (words, messages(report)) == (WORDS, "70,000 bytes after the end of the ZIP archive were ignored.")


def test_a_package_that_was_zipped_with_its_folder():
    parts = {f"/job/copy{name}": part for name, part in PARTS.items()}
    data = xps.zipped(parts | {"/__MACOSX/job/._copy": b""})
    assert text_and_report(data)[0] == WORDS
    assert errors(data) and errors(converted(data, "xps")[0]) == []


@pytest.mark.parametrize("to", ["pdf", "xps", "oxps"])
@pytest.mark.parametrize(
    ("data", "expected", "is_damage"),
    [
        (with_page(xps_input.glyphs("A\x0cB")), ["A", "B"], True),
        (
            with_page(xps_input.glyphs("AB") + '<Canvas AutomationProperties.Name="ü"/>', "cp1252"),
            ["AB"],
            False,
        ),
    ],
    ids=["forbidden", "windows-1252"],
)
def test_characters_that_xml_does_not_allow(data, expected, is_damage, to):
    output, report = converted(data, to)
    assert report.warnings and report.damaged == is_damage
    assert text_and_report(output)[0] == [*expected, *WORDS[1:]]
    assert errors(data) and (to == "pdf" or errors(output) == [])


@pytest.fixture
def folder(tmp_path):
    for name, part in PARTS.items():
        path = tmp_path / "in" / "job" / name[1:]
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(part)
    return tmp_path / "in" / "job"


def test_an_unpacked_folder(folder):
    assert text_and_report(folder, strict=True)[0] == WORDS
    assert xps.parts_of(converted(folder, "xps", strict=True)[0]) == PARTS
    for strict_function in (fixedpage.validate, fixedpage.verify):
        with pytest.raises(InputError, match="unpacked"):
            strict_function(folder)


def test_a_batch_takes_an_unpacked_folder_for_one_document(folder, tmp_path):
    list(fixedpage.convert_many([folder.parent], tmp_path / "out", to="txt", jobs=1))
    assert (tmp_path / "out" / "job.txt").read_text().split() == WORDS


def test_a_link_does_not_lead_out_of_a_folder(folder, tmp_path):
    page = folder / xps.PAGE[1:]
    page.rename(tmp_path / "outside")
    page.symlink_to(tmp_path / "outside")
    words, report = text_and_report(folder)
    assert words == WORDS[1:] and "outside the folder" in messages(report)


def test_strict_mode_and_verification_refuse():
    with pytest.raises(StrictError):
        converted(WHOLE[:-1], strict=True)
    with pytest.raises(InputError, match="truncated"):
        fixedpage.verify(WHOLE[:-1])


def test_a_cut_before_any_page_is_refused():
    with pytest.raises(InputError, match="truncated"):
        converted(xps.zipped(INDEX_LAST)[:200])


def test_a_cut_word_file_is_named():
    with pytest.raises(InputError, match="Word"):
        converted(xps.zipped({"/word/document.xml": "<document/>", "/word/styles.xml": "<styles/>"})[:90])


def test_repairs_count_against_the_budget():
    with pytest.raises(LimitError, match="Repairing"):
        converted(xps.package("<Canvas/>" + "&" * 5_000_000))


def test_a_bomb_is_no_less_one_for_being_cut():
    parts = dict(PARTS)
    parts[xps.PAGE] = parts.pop(xps.PAGE)[:-12] + b" " * (4 << 20)
    data = streamed(parts)
    with pytest.raises(LimitError, match="xml_bytes"):
        converted(data[: data.index(b"PK\1\2") - 99], limits=fixedpage.Limits(xml_bytes=1 << 20))
