"""Selecting pages and merging packages: which parts are kept, and under which names."""

import gc
import io
import weakref

import pytest
from PIL import Image

from fixedpage.containers import opc
from fixedpage.errors import InputError, LimitError, Log, UsageError
from fixedpage.fonts.obfuscation import xps_obfuscate
from fixedpage.formats.xps.edit import Selection, rewrite
from fixedpage.formats.xps.package import XpsPackage
from fixedpage.limits import DEFAULT_LIMITS, Limits
from tests.support import xps
from tests.support.drawing import render
from tests.support.editing import filled, opened, page_parts, picture, rewritten, square, text
from tests.support.fonts import box_font
from tests.support.images import saved

RED, GREEN, BLUE = (255, 0, 0), (0, 255, 0), (0, 0, 255)
FONT = "/Resources/Fonts/01234567-89ab-cdef-0123-456789abcdef.odttf"
IMAGE = "/Resources/Images/a.png"
THREE = xps.package(square("#ff0000"), square("#00ff00"), square("#0000ff"))


def png(color):
    return saved(Image.new("RGB", (1, 1), color), "PNG")


def colors(data):
    return [render(data, index).getpixel((10, 10)) for index in range(len(page_parts(data)))]


def with_image(color, reference=IMAGE):
    return xps.package(filled(picture(reference)), parts={IMAGE: png(color)})


def with_font(pages=1, declared=False, **options):
    return xps.package(
        *[text(FONT)] * pages,
        parts={FONT: xps_obfuscate(box_font(**options), FONT)},
        relationships={xps.DOCUMENT: [("restricted-font", FONT)]} if declared else None,
    )


def test_a_plain_copy_keeps_every_entry():
    assert xps.parts_of(rewritten(THREE)) == xps.parts_of(THREE)


def test_pages_come_in_the_order_asked_for_and_may_repeat():
    assert colors(rewritten((THREE, [2, 0, 2]))) == [BLUE, RED, BLUE]


def test_only_the_document_changes_when_pages_are_left_out():
    before, after = xps.parts_of(THREE), xps.parts_of(rewritten((THREE, [1])))
    assert before.keys() - after.keys() == {xps.PAGE, "/Documents/1/Pages/3.fpage"}
    assert {name for name in after if after[name] != before[name]} == {xps.DOCUMENT, opc.CONTENT_TYPES}


def test_each_merged_package_is_a_document_of_its_own():
    merged = rewritten((THREE, [0]), THREE, (THREE, [1]))
    assert colors(merged) == [RED, RED, GREEN, BLUE, GREEN]
    names = [each.name for each in opened(merged).documents(print)]
    assert names == [f"/Documents/{number}/FixedDocument.fdoc" for number in (1, 2, 3)]


def test_going_back_and_forth_between_documents_keeps_the_order():
    merged = rewritten(THREE, THREE)
    assert colors(rewritten((merged, [0, 4, 2]))) == [RED, GREEN, BLUE]


def test_the_same_input_gives_the_same_bytes():
    assert len({rewritten(with_font(), (THREE, [2, 2]), interleave=True) for _ in range(2)}) == 1


@pytest.mark.parametrize("pages", [[3], [-1], []])
def test_pages_that_do_not_exist_are_refused(pages):
    with pytest.raises(UsageError):
        rewritten((THREE, pages))


@pytest.mark.parametrize("reference", [IMAGE, "../../../Resources/Images/a.png", "/resources/IMAGES/a.png"])
def test_images_of_one_name_are_not_confused(reference):
    assert colors(rewritten(with_image(RED), with_image(BLUE, reference))) == [RED, BLUE]


def test_fonts_of_one_name_are_not_confused_and_keep_the_name_that_is_their_key():
    merged = rewritten(with_font(), with_font(cff=True))
    package = opened(merged)
    fonts = [package.related(page, package.dialect.required_resource)[0] for page in page_parts(merged)]
    unmasked = [xps_obfuscate(package.read(font), font) for font in fonts]
    assert unmasked == [box_font(), box_font(cff=True)]
    assert fonts[1].encode() in package.read(page_parts(merged)[1])


def test_what_packages_have_in_common_is_stored_once():
    names = xps.parts_of(rewritten(with_font(), with_image(RED), with_font(), with_image(RED)))
    assert [name for name in names if name.startswith("/Resources/")] == [FONT, IMAGE]


def test_a_missing_image_is_not_taken_from_another_package():
    log = Log()
    merged = rewritten(with_image(RED), xps.package(filled(picture(IMAGE))), log=log, valid=False)
    assert IMAGE.encode() not in opened(merged).read(page_parts(merged)[1])
    assert [(each.part, each.damage) for each in log.entries] == [(IMAGE, True)]


def test_dictionaries_of_one_name_lead_each_to_its_own_image():
    def package(color):
        dictionary = (
            f'<ResourceDictionary xmlns="{xps.XPS}" xmlns:x="{xps.XPS}/resourcedictionary-key">'
            + picture("Images/a.png", 'x:Key="b"')
            + "</ResourceDictionary>"
        )
        resources = (
            '<FixedPage.Resources><ResourceDictionary Source="/Resources/r.dict"/></FixedPage.Resources>'
        )
        parts = {"/Resources/r.dict": dictionary, IMAGE: png(color)}
        return xps.package(resources + square("{StaticResource b}"), parts=parts)

    assert colors(rewritten(package(RED), package(BLUE))) == [RED, BLUE]


def test_unused_resources_are_dropped_even_if_the_page_claims_them():
    parts = {"/a.png": png(RED), "/b.png": png(BLUE), "/stray.png": png(GREEN)}
    pages = filled(picture("/a.png")), filled(picture("/b.png"))
    data = xps.package(*pages, parts=parts, relationships={xps.PAGE: [("required-resource", "/b.png")]})
    assert xps.parts_of(rewritten((data, [0]))).keys() & parts.keys() == {"/a.png"}


def test_unknown_parts_stay_with_what_they_are_attached_to():
    parts = {f"/{name}.bin": name for name in ("package", "sequence", "document", "page", "chained", "stray")}
    attached = {"/": "package", xps.SEQUENCE: "sequence", xps.DOCUMENT: "document", xps.PAGE: "page"}
    relationships = {source: [("urn:x", f"/{name}.bin")] for source, name in attached.items()}
    relationships["/package.bin"] = [
        ("urn:x", "/chained.bin"),
        ("urn:x", xps.PAGE),
        ("urn:x", "https://a.example/"),
    ]
    data = xps.package("", "", parts=parts, relationships=relationships)
    assert parts.keys() <= xps.parts_of(rewritten((data, [0]))).keys()
    second = opened(rewritten((data, [1])))
    assert parts.keys() - set(second.names) == {"/page.bin"}
    assert [each.target for each in second.relationships("/package.bin")] == [
        "/chained.bin",
        "https://a.example/",
    ]
    merged = opened(rewritten(data, data))
    assert [merged.read(name) for name in merged.related("/", "urn:x")] == [b"package"] * 2


def test_the_thumbnail_goes_with_the_first_page():
    data = xps.package("", "", parts={"/t.png": png(RED)}, relationships={"/": [(opc.THUMBNAIL, "/t.png")]})
    assert "/t.png" in xps.parts_of(rewritten((data, [0])))
    assert "/t.png" not in xps.parts_of(rewritten((data, [1])))


def test_a_merge_has_the_properties_of_the_first_package():
    def titled(title):
        core = (
            f'<coreProperties xmlns="{opc.CORE_PROPERTIES_NAMESPACE}" '
            f'xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:title>{title}</dc:title></coreProperties>'
        )
        return xps.package(
            parts={"/c.psmdcp": core}, relationships={"/": [(opc.CORE_PROPERTIES, "/c.psmdcp")]}
        )

    assert opc.core_properties(opened(rewritten(titled("A"), titled("B")))) == {"title": "A"}


@pytest.mark.parametrize("declared", [True, False])
@pytest.mark.parametrize("pages", [[0], [1, 0], [0, 0, 1]])
def test_a_print_and_preview_font_forbids_changing_the_pages(declared, pages):
    with pytest.raises(InputError, match=r"only printing and previewing .*M2\.43"):
        rewritten((with_font(2, declared, fs_type=4), pages))


def test_a_print_and_preview_font_allows_merging_whole_documents():
    data = with_font(2, True, fs_type=4)
    merged = rewritten(THREE, data)
    assert len(page_parts(rewritten((merged, [3, 4, 0])))) == 3


def test_an_editable_font_forbids_nothing():
    assert len(page_parts(rewritten((with_font(2, fs_type=0xC), [1])))) == 1


def test_a_missing_page_stays_as_a_blank_one():
    parts = xps.parts_of(THREE)
    del parts[xps.PAGE]
    log = Log()
    assert colors(rewritten(xps.zipped(parts), log=log)) == [(255, 255, 255), GREEN, BLUE]
    assert [(each.part, each.damage) for each in log.entries] == [(xps.PAGE, True)]


def test_a_dtd_is_refused():
    parts = xps.parts_of(THREE)
    parts[xps.PAGE] = b"<!DOCTYPE a []>" + parts[xps.PAGE]
    with pytest.raises(InputError, match="DTD"):
        rewritten((xps.zipped(parts), [0]))


def test_limits_hold():
    package = XpsPackage(io.BytesIO(xps.package(square() * 100, "")), Limits(xml_bytes=2000))
    with pytest.raises(LimitError):
        rewrite([Selection(package, [0])], io.BytesIO(), Log(), package.limits)


def test_a_further_split_reads_no_more_of_a_long_document_than_of_a_short_one():
    class Counting(io.BytesIO):
        total = 0

        def read(self, size=-1):
            self.total += size
            return super().read(size)

    def cost(pages):
        file = Counting(with_font(pages))
        package = XpsPackage(file)
        for index in (0, 1):
            file.total = 0
            rewrite([Selection(package, [index])], io.BytesIO(), Log(), DEFAULT_LIMITS)
        return file.total

    assert cost(200) == cost(3)


def test_an_edit_does_not_keep_its_package_alive():
    package = opened(THREE)
    rewrite([Selection(package, [0])], io.BytesIO(), Log(), DEFAULT_LIMITS)
    reference = weakref.ref(package)
    del package
    gc.collect()
    assert reference() is None
