"""Forms, images and fonts keep their XMP (§15), private data (§5.8) and extensions (§21.3.2)."""

import io

import pikepdf
import pytest
from lxml import etree

import fixedpage
from fixedpage.fonts.matching import builtin_font
from fixedpage.fonts.subset import subset
from tests.support import mars


def converted(data, to, **options):
    out = io.BytesIO()
    fixedpage.convert(data, out, to=to, strict=True, **options)
    return out.getvalue()


def packet(word):
    return b'<x:xmpmeta xmlns:x="adobe:ns:meta/">%s</x:xmpmeta>' % word


@pytest.fixture(scope="module")
def source():
    """Two pages, which each show the same form, image and fonts twice."""
    pdf = pikepdf.new()

    def stream(data, entries, word):
        made = pdf.make_stream(data, pikepdf.Object.parse(entries))
        made.Metadata = pdf.make_stream(packet(word), Type=pikepdf.Name.Metadata)
        return made

    private = b"/PieceInfo<</App<</LastModified(D:2020)/Private(own)>>>>"
    form = stream(b"0 0 9 9 re f", b"<</Subtype/Form/BBox[0 0 9 9]%s>>" % private, b"form")
    image = stream(
        b"\0", b"<</Subtype/Image/Width 1/Height 1/BitsPerComponent 8/ColorSpace/DeviceGray/Ext 7>>", b"image"
    )
    font = pikepdf.Object.parse(
        b"<</Subtype/TrueType/Encoding/WinAnsiEncoding/Ext/font/FontDescriptor<</Flags 32/Ext 8>>>>"
    )
    sans = builtin_font("sans")
    program = subset(sans, [sans.glyphs["a"]], keep_ids=True, cmap={97: sans.glyphs["a"]}, purpose="package")
    font.FontDescriptor.FontFile2 = stream(program.data, b"<<>>", b"font")
    named = pikepdf.Object.parse(b"<</Subtype/Type1/BaseFont/Helvetica/Ext/named>>")
    for _ in range(2):
        page = pdf.add_blank_page(page_size=(100, 100))
        page.Resources = {"/XObject": {"/F": form, "/I": image}, "/Font": {"/E": font, "/N": named}}
        page.Contents = pdf.make_stream(b"1 0 0 1 9 9 cm/F Do/I Do BT/E 9 Tf(a)Tj/N 9 Tf(b)Tj ET " * 2)
    pdf.save(out := io.BytesIO())
    return out.getvalue()


def test_each_has_one_file_of_xmp_beside_its_own(source):
    data = converted(source, "mars")
    files = mars.unzipped(data)
    assert {name: files[name] for name in files if name.endswith(".xmp")} == {
        "obj/form.xml.xmp": packet(b"form"),
        "image/image.png.xmp": packet(b"image"),
        "font/f.otf.xmp": packet(b"font"),
    }
    assert b'<ApplicationData Owner="App" LastModified="D:2020">' in files["obj/form.xml"]
    assert fixedpage.validate(data) == []


@pytest.mark.parametrize("route", [["mars"], ["pdfxml", "mars"], []], ids=str)
def test_all_reaches_pdf_again(source, route):
    for to in [*route, "pdf"]:
        source = converted(source, to)
    with pikepdf.open(io.BytesIO(source)) as pdf:
        resources = pdf.pages[1].Resources
        (form,), (image,) = (
            [each for each in resources.XObject.values() if each.Subtype == kind]
            for kind in ("/Form", "/Image")
        )
        embedded, named = sorted(resources.Font.values(), key=lambda font: str(font.Ext))
        descriptor = embedded.DescendantFonts[0].FontDescriptor
        assert (form.PieceInfo.App.Private, image.Ext, descriptor.Ext) == ("own", 7, 8)
        assert (embedded.Ext, named.Ext) == ("/font", "/named")
        for holder, word in ((form, b"form"), (image, b"image"), (descriptor.FontFile2, b"font")):
            assert packet(word) in holder.Metadata.read_bytes()


def test_pdf_a_leaves_out_what_it_cannot_vouch_for(source):
    with pikepdf.open(io.BytesIO(converted(source, "pdf", pdfa=True))) as pdf:
        holders = [each for each in pdf.objects if isinstance(each, pikepdf.Stream | pikepdf.Dictionary)]
        assert [each.Type for each in holders if "/Metadata" in each or "/Ext" in each] == ["/Catalog"]


def test_foreign_xml_in_a_font_descriptor_survives_pdf():
    graphics, _ = mars.seeds()
    foreign = '<x:e xmlns:x="urn:x">kept</x:e>'
    data = mars.zipped(
        graphics | {"font/f.fd": graphics["font/f.fd"].replace("</Type1>", foreign + "</Type1>")}
    )
    assert foreign.encode() in mars.unzipped(converted(converted(data, "pdf"), "mars"))["font/f.fd"]


def test_a_property_list_keeps_foreign_attributes():
    props = '<pdf:Props><pdf:Custom xmlns:x="urn:x" x:a="kept"/></pdf:Props>'
    data = converted(mars.package(f'<g pdf:Mark="M">{props}<circle r="1"/></g>'), "mars")
    root = etree.fromstring(mars.unzipped(data)["page/0/pg.svg"])
    assert root.find(".//{*}Custom").get("{urn:x}a") == "kept"
