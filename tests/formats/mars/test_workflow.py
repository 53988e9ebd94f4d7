"""Whole conversions, judged by independent programs."""

import subprocess

import pikepdf
import pytest
from pikepdf.form import DefaultAppearanceStreamGenerator, Form

import fixedpage
from tests.support import mars, outside


def text_of(pdf):
    return subprocess.run(
        [outside.program("pdftotext"), pdf, "-"], capture_output=True, text=True, check=True
    ).stdout


@pytest.fixture
def letter(tmp_path):
    """A PDF with kerned text, a bookmark, a text field and a check box."""
    pdf = pikepdf.new()
    page = pdf.add_blank_page(page_size=(300, 200))
    fonts = {
        "/Font": {
            "/Helv": {
                "/Type": pikepdf.Name.Font,
                "/Subtype": pikepdf.Name.Type1,
                "/BaseFont": pikepdf.Name.Helvetica,
            }
        }
    }
    page.Resources = pikepdf.Dictionary(fonts)
    page.Contents = pdf.make_stream(b"BT /Helv 12 Tf 20 150 Td [(Dear W) 80 (orld) -300 (again)] TJ ET")

    def look(content):
        return pdf.make_stream(content, Subtype=pikepdf.Name.Form, BBox=[0, 0, 100, 20], Resources=fonts)

    widget = {"Subtype": pikepdf.Name.Widget, "F": 4}
    old = {"/N": look(b"BT /Helv 9 Tf 2 5 Td (Alice) Tj ET")}
    text = pikepdf.Dictionary(
        FT=pikepdf.Name.Tx, T="name", V="Alice", Rect=[20, 100, 120, 120], AP=old, **widget
    )
    states = {"/N": {"/Yes": look(b"0 0 9 9 re f"), "/Off": look(b"")}}
    off = pikepdf.Name.Off
    box = pikepdf.Dictionary(
        FT=pikepdf.Name.Btn, T="agreed", V=off, AS=off, Rect=[20, 50, 120, 70], AP=states, **widget
    )
    page.Annots = [pdf.make_indirect(text), pdf.make_indirect(box)]
    pdf.Root.AcroForm = pikepdf.Dictionary(Fields=list(page.Annots), DA="/Helv 9 Tf 0 g", DR=fonts)
    with pdf.open_outline() as outline:
        outline.root.append(pikepdf.OutlineItem("Start", 0))
    pdf.save(tmp_path / "letter.pdf")
    return tmp_path / "letter.pdf"


def change(path, old, new):
    text = path.read_text("utf-8")
    assert text.count(old) == 1
    path.write_text(text.replace(old, new), "utf-8")


def test_unpack_edit_and_repack(letter, tmp_path):
    folder, result = tmp_path / "unpacked", tmp_path / "result.pdf"
    fixedpage.convert(letter, f"{folder}/", to="mars", strict=True)
    change(folder / "page/0/pg.svg", "World", "illi")
    change(folder / "bookmarks.xml", "Start", "Überblick")
    change(folder / "form/form_data.xfdf", "Alice", "Bob")
    change(folder / "form/form_data.xfdf", "Off", "Yes")
    fixedpage.convert(folder, result, strict=True)

    assert sorted(text_of(result).split()) == ["Bob", "Dear", "again", "illi"]
    with pikepdf.open(result) as pdf:
        name, agreed = pdf.Root.AcroForm.Fields
        assert (pdf.Root.Outlines.First.Title, name.V, agreed.V, agreed.AS) == (
            "Überblick",
            "Bob",
            "/Yes",
            "/Yes",
        )


def test_an_embedded_font_has_letters_to_spare_in_a_folder(tmp_path):
    source = mars.package('<text font-family="serif" y="50">one</text>')
    fixedpage.convert(source, f"{tmp_path}/in/", to="mars", strict=True)
    change(tmp_path / "in/page/0/pg.svg", "one", "Quiz")
    fixedpage.convert(tmp_path / "in", tmp_path / "out.pdf", strict=True)
    assert text_of(tmp_path / "out.pdf").split() == ["Quiz"]


def test_adobes_form_can_be_filled(tmp_path):
    fixedpage.convert(outside.shared("corpus/mars/adobe/9_Form.pdfxml"), tmp_path / "form.pdf", strict=True)
    with pikepdf.open(tmp_path / "form.pdf") as pdf:
        form = Form(pdf, DefaultAppearanceStreamGenerator)
        assert len(pdf.Root.AcroForm.Fields) == len(pdf.pages[0].Annots) == 14
        form["Company Name:"].value = "Acme"
        pdf.save(tmp_path / "filled.pdf")
    assert "Acme" in text_of(tmp_path / "filled.pdf")


SCHEMAS = {
    "page/*/info.xml": "pageinfo",
    "page/*/dests.xml": "pagenameddest",
    "page/*/struct.xml": "pagestruct",
    "cache/names.xml": "named_dest_cache",
    "script/javascripts.xml": "javascripts",
    "bookmarks.xml": "bookmarks",
}


@pytest.fixture(scope="module")
def unpacked(tmp_path_factory):
    folder = tmp_path_factory.mktemp("unpacked")
    sources = ["mars/adobe/3_Advanced_Bookmarks_and_Multimedia.pdfxml", "mars/adobe/10_XML_Form.pdfxml"]
    sources += [
        "pdf/pdfjs/structure_simple.pdf",
        "pdf/pdfjs/shading_extend.pdf",
        "pdf/pdfa/PDF_2.0_with_page_level_output_intent.pdf",
    ]
    for number, source in enumerate(sources):
        fixedpage.convert(outside.shared(f"corpus/{source}"), f"{folder}/{number}/", to="pdfxml")
    return folder


@pytest.mark.parametrize("pattern", SCHEMAS)
def test_what_is_written_is_valid_by_jing(unpacked, pattern):
    files = sorted(unpacked.glob(f"*/{pattern}"))
    schema = outside.shared(f"spec/schemas/mars/{SCHEMAS[pattern]}.rnc")
    done = subprocess.run([outside.program("jing"), "-c", schema, *files], capture_output=True, text=True)
    assert files
    assert (done.returncode, done.stdout) == (0, "")


def test_jbig2_data_passes_through_a_file_of_its_own(tmp_path):
    source = outside.shared("corpus/pdf/pikepdf/jbig2.pdf")
    fixedpage.convert(source, tmp_path / "a.mars", strict=True)
    assert mars.unzipped((tmp_path / "a.mars").read_bytes())["image/image.jb2"].startswith(
        b"\x97JB2\r\n\x1a\n"
    )
    fixedpage.convert(tmp_path / "a.mars", tmp_path / "a.pdf", strict=True)
    with pikepdf.open(source) as before, pikepdf.open(tmp_path / "a.pdf") as after:
        old, new = (next(iter(pdf.pages[0].Resources.XObject.values())) for pdf in (before, after))
        assert new.read_raw_bytes() == old.read_raw_bytes()[:-11]  # less the segment that ends the page
