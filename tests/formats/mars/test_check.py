import io
import zipfile

import pytest

from fixedpage.fonts import sfnt
from fixedpage.fonts.matching import builtin_font
from fixedpage.formats.mars.check import check, check_folder
from tests.support import mars, outside

GRAPHICS, RICH = mars.seeds()


def found(data):
    return {(finding.severity, finding.spec, finding.rule) for finding in check(io.BytesIO(data))}


@pytest.mark.parametrize("files", [GRAPHICS, RICH])
def test_the_seeds_are_valid(files):
    assert check(io.BytesIO(mars.zipped(files))) == []


def edit(files, name, old, new):
    assert old in files[name]
    return files | {name: files[name].replace(old, new, 1)}


def without(files, name):
    return {key: data for key, data in files.items() if key != name}


PAGE, CONTAINER = "page/0/pg.svg", "META-INF/container.xml"
ERRORS = [
    ("E.4", {"first": ""} | RICH),
    ("E.3.3", RICH | {"a?b": ""}),
    ("E.3.3", RICH | {"BOOKMARKS.xml": ""}),
    ("E.3.5.1", edit(RICH, CONTAINER, "<relationships", "<foo/><relationships")),
    ("E.3.5.1", edit(RICH, CONTAINER, 'type="metadata"', "")),
    ("E.3.5.3", RICH | {"META-INF/metadata.xml": "<plain/>"}),
    ("E.3.5.6", RICH | {"META-INF/rights.xml": "<"}),
    ("4.3.2", RICH | {"mimetype": "application/zip"}),
    ("4.3.2", without(RICH, CONTAINER)),
    ("4.3.2", without(RICH, "backbone.xml")),
    ("4.3.2", RICH | {"META-INF/other.xml": "<a/>"}),
    ("4.3.2", RICH | {"cache/other.xml": "<a/>"}),
    ("4.4", RICH | {"bookmarks.xml": "<"}),
    ("4.5.1", without(RICH, "page/0/look.svg")),
    ("4.5.1", edit(RICH, "backbone.xml", "bookmarks.xml", "https://example.invalid/b.xml")),
    ("4.5.3", edit(RICH, "backbone.xml", "#w", "#gone")),
    (
        "4.5.3",
        edit(RICH, "backbone.xml", 'ID="x"', 'ID="x"><Int ID="x" Value="1"/></Extra><Extra type="array"'),
    ),
    ("4.5.3", edit(RICH, PAGE, '"one"', '"other"')),
    ("5.2", edit(RICH, "backbone.xml", 'Class="04-18-07"', "")),
    ("6.4", edit(RICH, "page/0/dests.xml", "<Dest ", '<Dest Name="top"><Fit/></Dest><Dest ')),
    ("6.5", edit(RICH, "page/0/pg.svg.ann", "<Text ", '<Link Rect="0 0 1 1"/><Text ')),
    ("6.6", edit(RICH, "page/0/pg.can", "<Widget ", '<Stamp Rect="0 0 1 1"/><Widget ')),
    ("7.4", edit(GRAPHICS, PAGE, "<defs>", '<circle r="1" fill="url(#sh)"/><defs>')),
    ("7.4", edit(GRAPHICS, PAGE, 'unicode="a"', 'unicode="aa"')),
    ("7.5.1", edit(GRAPHICS, PAGE, 'enable-background="new"', "")),
    ("7.7", edit(GRAPHICS, PAGE, '<text font-family="F"', '<text font-family="F, serif"')),
    ("7", edit(GRAPHICS, PAGE, "(spot,0.5)", "(spot,0.5,1)")),
    ("8", edit(RICH, "file/list.xml", 'src="a"', 'src="/a"') | {"a": ""}),
    ("9.2", RICH | {"form/form_data.xfdf": "<values/>"}),
    (
        "10.5",
        edit(GRAPHICS, PAGE, "<pdf:font-i", '<font-face-uri xlink:href="/f"/><pdf:font-i')
        | {"f": mars.svg(mars.STAR)},
    ),
    ("13", edit(RICH, "page/0/pg.svg.ann", 'Rect="0 9 9 0"', "")),
    ("16.4.1", edit(RICH, "page/0/struct.xml", "/1/1", "/1/0")),
    ("16.4.5", edit(RICH, "page/0/struct.xml", "/1/1", "/2/1")),
    ("16.4.5", RICH | {"page/1/struct.xml": '<Structure><Elem Path="/1" Tag="H1"/></Structure>'}),
    ("20.4", without(RICH, "cache/names.xml")),
    ("20.4", edit(RICH, "cache/names.xml", "page/0", "page/1")),
    ("A", edit(RICH, "backbone.xml", 'Start="0"', 'Start="none"')),
]


@pytest.mark.parametrize(("rule", "files"), ERRORS, ids=[rule for rule, _ in ERRORS])
def test_errors(rule, files):
    assert ("error", "ucf" if rule.startswith("E") else "mars", rule) in found(mars.zipped(files))


@pytest.mark.parametrize(
    ("rule", "content"),
    [("7.10", "<title>a</title>"), ("7.7", '<g style="fill:red"/>'), ("7.7", '<path d="M1e3 0"/>')],
)
def test_svg_outside_the_subset_is_a_warning(rule, content):
    assert found(mars.package(content)) == {("warning", "mars", rule)}


@pytest.mark.parametrize("data", [b"", b"no archive", mars.zipped(RICH, zipfile.ZIP_DEFLATED)], ids=len)
def test_faults_of_the_archive(data):
    assert found(data) == {("error", "ucf", "E.4")}


def test_a_finding_has_its_place(tmp_path):
    for name, text in mars.files('\n\n<image xlink:href="gone.png"/>').items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert [finding[2:5] for finding in check_folder(tmp_path)] == [("4.5.1", "/page/0/pg.svg", 3)]


def test_adobes_samples_have_only_their_two_true_errors():
    errors = set()
    for path in outside.shared("corpus/mars/adobe").iterdir():
        with path.open("rb") as file:
            errors |= {(path.stem, finding.rule) for finding in check(file) if finding.severity == "error"}
    assert errors == {("11_Portfolio", "7.4"), ("4_Annotation_and_Attachments", "4.5.1")}


@pytest.mark.parametrize(("old", "new"), [("Title>", "Titel>"), ("Left=", "left=")])
def test_a_misspelt_word_is_a_warning(old, new):
    files = RICH | {"bookmarks.xml": RICH["bookmarks.xml"].replace(old, new)}
    finding = check(io.BytesIO(mars.zipped(files)))[0]
    assert (finding.severity, finding.part) == ("warning", "/bookmarks.xml")
    assert new[:-1] in finding.message


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("<Title>Go</Title>", "<Contents>Go</Contents>", "element Contents in <Bookmark>"),
        ("<Bookmark>", '<Bookmark Title="Go">', "attribute Title on <Bookmark>"),
    ],
)
def test_a_known_word_in_the_wrong_place(old, new, message):
    finding = check(io.BytesIO(mars.zipped(edit(RICH, "bookmarks.xml", old, new))))[0]
    assert message in finding.message


@pytest.mark.parametrize(("fs_type", "rules"), [(8, set()), (4, {"10.4"})])
def test_clause_10_4_the_font_of_a_form_must_allow_editing(fs_type, rules):
    tables = sfnt.read_tables(builtin_font("sans").data, 0)
    tables["OS/2"] = tables["OS/2"][:8] + fs_type.to_bytes(2) + tables["OS/2"][10:]
    fonts = '<Resources><Fonts><Font Tag="F" src="f.fd"/></Fonts></Resources>'
    font = '<TrueType BaseFont="A"><FontDescriptor><FontFile2 src="f"/></FontDescriptor></TrueType>'
    more = {"f.fd": mars.xml("Font", font), "f": mars.obfuscated(sfnt.write_sfnt(tables))}
    data = mars.package(backbone=f"<AcroForm><Fields/>{fonts}</AcroForm>", more=more)
    assert {rule for _, _, rule in found(data)} - {"10.3"} == rules
