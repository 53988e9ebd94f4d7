"""Encodings, compression, entities, and the files that a document may and may not read."""

import gzip

import pytest
from PIL import Image

from fixedpage.errors import InputError
from tests.support.svg_input import (
    BLUE,
    LIME,
    NAMESPACES,
    SIZE,
    document_of,
    drawn,
    fills,
    marks,
    opened,
    square,
    svg,
)

BODY = '<style>.é {{fill: lime}}</style><text class="é" y="50">{}</text>'.format


def declared(encoding, text="Grüße"):
    return f'<?xml version="1.0" encoding="{encoding}"?>\n' + svg(BODY(text))


@pytest.mark.parametrize(
    ("label", "codec", "text"),
    [
        ("UTF-8", "utf-8-sig", "Grüße"),
        ("UTF-16", "utf-16", "Grüße"),
        ("UTF-16", "utf-16-be", "Grüße"),
        ("UTF-16LE", "utf-16-le", "Grüße"),
        ("UTF-32", "utf-32", "Grüße"),
        ("UTF-8", "utf-16", "Grüße"),
        ("UTF-16", "utf-8", "Grüße"),
        ("ISO-8859-1", "latin-1", "Grüße"),
        ("ISO-8859-1", "utf-8-sig", "Grüße"),
        ("ISO-8859-1", "cp1252", "„5 €“"),
        ("ISO-8859-15", "iso8859-15", "5 €"),
        ("windows-1252", "cp1252", "„5 €“"),
        ("windows-1250", "cp1250", "Łódź"),
        ("macintosh", "mac-roman", "Grüße"),
        ("GB18030", "gb18030", "Привет"),
        ("EUC-JP", "euc-jp", "Привет"),
    ],
)
def test_other_encodings_read_like_utf8(label, codec, text):
    assert opened(declared(label, text).encode(codec)).page(0) == document_of(BODY(text)).page(0)


def test_an_undeclared_code_page_is_guessed_with_a_warning():
    document = opened(svg(BODY("Grüße")).encode("latin-1"), warns="Windows-1252")
    assert document.page(0) == document_of(BODY("Grüße")).page(0)


def test_illustrators_doctype_and_entities():
    markup = f"""<?xml version="1.0" encoding="utf-8"?>
    <!-- Generator: Adobe Illustrator 10 -->
    <!DOCTYPE svg PUBLIC "-//W3C//DTD SVG 1.1//EN" "http://www.w3.org/Graphics/SVG/1.1/DTD/svg11.dtd" [
        <!ENTITY ns_svg "http://www.w3.org/2000/svg">
        <!ENTITY ns_ai "http://ns.adobe.com/AdobeIllustrator/10.0/">
        <!ENTITY st0 "fill:#00FF00;">
        <!ENTITY shape "<rect width='5' height='5' fill='blue'/>">
    ]>
    <svg xmlns="&ns_svg;" xmlns:i="&ns_ai;" i:viewOrigin="0 0" {SIZE}><switch>
        <foreignObject requiredExtensions="&ns_ai;" width="1" height="1"><i:pgfRef/></foreignObject>
        <g i:extraneous="self"><rect width="9" height="9" style="&st0;"/>&shape;</g>
    </switch><i:pgf>eJzs</i:pgf></svg>"""
    assert fills(opened(markup)) == fills(opened(markup.encode("utf-16"))) == [[LIME, BLUE]]


@pytest.mark.parametrize(
    ("markup", "warning"),
    [
        (f"<svg {SIZE}>{square(LIME)}</svg>", "no namespace"),
        ("\n " + '<?xml version="1.0"?>' + svg(square(LIME)), "XML declaration"),
        (svg(square(LIME, more='inkscape:label="a"') + "<sodipodi:view/>"), ["inkscape", "sodipodi"]),
        (
            svg(square(LIME, more='id="a"') + '<use xlink:href="#b"/><g id="b"/>').replace(
                "xmlns:xlink", "x"
            ),
            "xlink",
        ),
    ],
)
def test_common_faults_are_put_right(markup, warning):
    assert fills(opened(markup, warns=warning)) == [[LIME]]


def test_elements_may_have_a_prefix():
    markup = f'<s:svg xmlns:s="http://www.w3.org/2000/svg" {SIZE}><s:circle r="9" fill="lime"/></s:svg>'
    assert fills(opened(markup)) == [[LIME]]


def test_svgz():
    assert fills(opened(gzip.compress(svg(square(LIME)).encode()))) == [[LIME]]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (svg(square(LIME))[:-9], "not well-formed"),
        ("<html/>", "not an svg element"),
        (gzip.compress(svg("").encode())[:-12], "cut short"),
        (b"\x1f\x8b" + bytes(30), "damaged"),
        (svg("", 'width="-1" height="1"'), "negative size"),
    ],
)
def test_a_refusal_names_its_cause(data, cause):
    with pytest.raises(InputError, match=cause):
        opened(data)


@pytest.fixture
def folder(tmp_path):
    """It lies beside files that it may not read."""
    inner = tmp_path / "drawing"
    (inner / "my art").mkdir(parents=True)
    for place in (tmp_path, inner / "my art"):
        Image.new("RGB", (2, 2), "lime").save(place / "a.png")
        (place / "a.css").write_text("@import 'b.css';")
        (place / "b.css").write_text("@import 'a.css'; rect {fill: lime}")
        (place / "a.svg").write_text(svg('<image id="i" width="100" height="100" href="a.png"/>'))
    return inner


@pytest.mark.parametrize(
    "body",
    [
        '<image width="100" height="100" href="my%20art/a.png"/>',
        r'<image width="100" height="100" href=".\my art\a.png"/>',
        '<g xml:base="my%20art/deep/"><image xml:base="../x.svg" width="100" height="100" href="a.png"/></g>',
        '<image width="100" height="100" href="my art/a.svg"/>',
        '<use href="my art/a.svg#i"/>',
        "<style>@import url('my art/a.css');</style>" + square("red"),
    ],
)
def test_files_in_the_folder_are_read(folder, body):
    assert drawn(body, folder=folder).getpixel((50, 50)) == (0, 255, 0)


def test_a_style_sheet_instruction_is_followed(folder):
    markup = '<?xml-stylesheet type="text/css" href="my art/a.css"?>' + svg(square("red"))
    assert fills(opened(markup, folder=folder)) == [[LIME]]


@pytest.mark.parametrize(
    "address", ["../a.png", "%2e%2e/a.png", "my art/../../a.png", "{path}", "{uri}", "link.png"]
)
def test_files_outside_the_folder_are_not_read(folder, address):
    outside = folder.parent / "a.png"
    (folder / "link.png").symlink_to(outside)
    body = f'<image width="9" height="9" href="{address.format(path=outside, uri=outside.as_uri())}"/>'
    assert marks(body, folder=folder, warns="outside the document's folder") == []


@pytest.mark.parametrize(
    "body",
    [
        '<use href="../a.svg#i"/>',
        '<image xml:base="../" href="a.png"/>',
        "<style>@import '../b.css';</style>",
        '<color-profile name="p" href="../a.png"/><g fill="red icc-color(p, 1)"><circle r="1"/></g>',
        '<style>@font-face {font-family: F; src: url(../a.png)}</style><text font-family="F">a</text>',
    ],
)
def test_no_kind_of_reference_leaves_the_folder(folder, body):
    document = document_of(square(BLUE) + body, folder=folder, warns="outside the document's folder")
    assert fills(document)[0][0] == BLUE


def test_the_caller_may_allow_a_further_folder(folder):
    body = '<use href="../a.svg#i"/>'
    assert drawn(body, folder=folder, resources=folder.parent).getpixel((50, 50)) == (0, 255, 0)


def test_a_document_in_no_folder_reads_no_file(folder, monkeypatch):
    monkeypatch.chdir(folder.parent)
    assert marks('<image href="a.png"/>', warns="in no folder") == []


def test_an_external_entity_is_never_read(tmp_path):
    (secret := tmp_path / "secret.txt").write_text("hidden")
    markup = (
        f'<!DOCTYPE svg [<!ENTITY e SYSTEM "{secret.as_uri()}">]><svg {NAMESPACES}><text>&e;</text></svg>'
    )
    assert opened(markup, folder=tmp_path, damaged="Entities").page_count == 0


def test_an_external_dtd_is_never_read(tmp_path):
    (dtd := tmp_path / "outside.dtd").write_text('<!ENTITY e "hidden">')
    doctype = f'<!DOCTYPE svg SYSTEM "{dtd.as_uri()}">'
    assert fills(opened(doctype + svg(square(LIME)))) == [[LIME]]
    assert opened(doctype + svg("<text>&e;</text>"), damaged="Entities").page_count == 0


def test_the_warning_for_a_file_outside_the_folder_names_the_remedy(folder):
    assert marks('<use href="../a.svg#i"/>', folder=folder, warns="--resources") == []


def test_a_file_address_is_read_only_where_a_path_would_be(folder):
    body = f'<image width="9" height="9" href="{(folder.parent / "a.png").as_uri()}"/>'
    assert marks(body, folder=folder, warns="--resources") == []
    assert len(marks(body, folder=folder.parent)) == 1
