"""File structure, passwords, damage and limits (ISO 32000-1 §7.5, §7.6)."""

import contextlib
import io
import warnings
import zlib
from concurrent.futures import ThreadPoolExecutor

import pikepdf
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fixedpage.errors import FixedPageError, InputError, LimitError, Log, PasswordError
from fixedpage.formats.pdf.read import read
from fixedpage.model import ReadContext
from tests.support.damage import converted
from tests.support.pdf import HELVETICA, form, indirect, marks, opened, pdf, rewritten, stream

BOX = " 0 0 9 9 re f "
PLAIN = pdf(BOX, catalog=" " * 400, trailer=f"/Info{indirect('<</Title(Secret)>>')}")


def resaved(data, **options):
    with pikepdf.open(io.BytesIO(data)) as document:
        document.save(file := io.BytesIO(), **options)
    return file.getvalue()


def messages(log, *, damage):
    return " ".join(entry.message for entry in log.entries if entry.damage == damage)


@pytest.mark.parametrize(
    "options", [{"linearize": True}, {"object_stream_mode": pikepdf.ObjectStreamMode.generate}]
)
def test_layouts(options):
    assert len(marks(resaved(PLAIN, **options))) == 1


def test_an_update_replaces_an_object():
    page = b"3 0 obj<</Type/Page/Parent 2 0 R/MediaBox[0 0 5 7]>>endobj\n"
    update = b"xref\n3 1\n%010d 00000 n \ntrailer<</Size 200/Root 1 0 R/Prev %d>>\nstartxref\n%d\n%%%%EOF"
    data = PLAIN + page + update % (len(PLAIN), PLAIN.index(b"xref"), len(PLAIN + page))
    assert opened(data).page_size(0) == (5, 7)


@pytest.mark.parametrize(
    ("revision", "method"), [(2, "RC4-40"), (3, "RC4-128"), (4, "AES-128"), (6, "AES-256")]
)
def test_passwords(revision, method):
    modern = revision > 3
    data = resaved(
        PLAIN,
        encryption=pikepdf.Encryption(owner="boss", user="café", R=revision, aes=modern, metadata=modern),
    )
    for password in ("café", "boss"):
        document = opened(data, password=password)
        assert (len(document.page(0).children), document.properties.title) == (1, "Secret")
        assert document.facts()["encryption"]["method"] == method
    with pytest.raises(PasswordError, match="needs a password"):
        opened(data)
    with pytest.raises(PasswordError, match="password is wrong"):
        opened(data, password="Ж\udcff")


def test_an_empty_password_need_not_be_given():
    assert len(marks(resaved(PLAIN, encryption=pikepdf.Encryption(owner="boss")))) == 1


def test_a_password_for_a_file_that_needs_none_is_ignored():
    assert opened(PLAIN, password="spare").page_count == 1


def test_encryption_for_a_certificate():
    data = pdf(trailer="/ID[(a)(a)]/Encrypt<</Filter/Adobe.PubSec/V 4>>")
    with pytest.raises(InputError, match="certificate"):
        opened(data)


REPAIRABLE = {
    "junk before the header": b"junk\n" * 9 + PLAIN,
    "wrong offsets": PLAIN.replace(b"1 0 obj", b"\n" * 40 + b"1 0 obj", 1),
    "no table": PLAIN[: PLAIN.index(b"xref")] + b"trailer<</Root 1 0 R>>",
    "no trailer": PLAIN[: PLAIN.index(b"trailer")],
    "padding": PLAIN + bytes(70_000),
    "sections in a loop": PLAIN.replace(b"/Root 1 0 R", b"/Root 1 0 R/Prev %d" % PLAIN.index(b"xref")),
    "table that starts at one": PLAIN.replace(
        b"xref\n0 1\n0000000000 65535 f \n1 1", b"xref\n1 2\n0000000000 65535 f "
    ),
    "no endobj": PLAIN.replace(b"endobj", b"      "),
    "wrong length": PLAIN.replace(b"/Length 14", b"/Length 99"),
    "wrong count": PLAIN.replace(b"/Count 1", b"/Count 7"),
    "no type": PLAIN.replace(b"/Type/Page/", b"          /"),
    "page in place of the tree": pdf(BOX, objects={2: "3 0 R"}).replace(b"/Pages 2 0 R", b"/Pages 3 0 R"),
    "no list of pages": PLAIN.replace(b"/Kids[3 0 R]", b" " * 12),
}


@pytest.mark.parametrize("name", REPAIRABLE)
def test_what_can_be_repaired_is_no_damage(name):
    log = Log()
    assert (len(marks(REPAIRABLE[name], log)), messages(log, damage=True)) == (1, "")


def test_a_stream_that_is_cut_gives_its_start():
    log, packed = Log(), zlib.compress(BOX.encode() * 9, 0)[:40]
    assert len(marks(pdf(page=f"/Contents{stream('/Filter/FlateDecode', packed)}"), log)) == 2
    assert "cut short" in messages(log, damage=True)


@pytest.mark.parametrize(
    ("change", "fault"), [((b"9 9", b"8 9"), "does not match its checksum"), (None, "lacks its checksum")]
)
def test_the_checksum_of_a_stream(change, fault):
    """§7.4.4.1 refers to RFC 1950, whose §2.3 has a decoder check it."""
    log, packed = Log(), zlib.compress(BOX.encode(), 0)
    packed = packed.replace(*change) if change else packed[:-4]
    assert len(marks(pdf(page=f"/Contents{stream('/Filter/FlateDecode', packed)}"), log)) == 1
    assert fault in messages(log, damage=True)


def test_lost_contents_are_reported():
    log = Log()
    assert len(marks(pdf(page=f"/Contents[77 0 R{stream('', BOX)}]"), log)) == 1
    assert "missing" in messages(log, damage=True)


def test_a_file_that_ends_before_its_contents_is_damaged():
    log, data = Log(), pdf(" " * 400 + BOX, catalog=" " * 400)
    assert not marks(data[: data.index(b"100 0 obj")] + b"trailer<</Root 1 0 R>>", log)
    assert messages(log, damage=True)


def test_a_lost_page_is_reported():
    log = Log()
    assert opened(pdf([BOX, BOX], objects={4: "null"}), log).page_count == 1
    assert messages(log, damage=True)


@pytest.mark.parametrize("data", [b"%PDF-1.4\n", PLAIN[:60], pdf([])], ids=["header", "catalog", "empty"])
def test_a_file_without_pages_is_refused(data):
    with pytest.raises(InputError, match="PDF"):
        opened(data, Log())


def test_a_page_tree_that_contains_itself():
    log = Log()
    tree = {2: "<</Type/Pages/Kids[3 0 R 2 0 R]/Count 2/MediaBox[0 0 9 9]>>"}
    assert opened(pdf(BOX, objects=tree), log).page_count == 1
    assert messages(log, damage=True)


def test_a_page_tree_that_multiplies():
    tree = {n: f"<</Type/Pages/Kids[{f'{n + 1} 0 R ' * 9}]/Count 9>>" for n in range(10, 30)}
    tree |= {2: "<</Type/Pages/Kids[10 0 R]/Count 9>>", 30: "<</Type/Pages/Kids[3 0 R]/Count 1>>"}
    assert opened(pdf(BOX, objects=tree), Log()).page_count == 1


def test_a_page_that_is_listed_twice_shows_twice():
    data = pdf(BOX, objects={2: "<</Type/Pages/Kids[3 0 R 3 0 R]/Count 2/MediaBox[0 0 9 9]>>"})
    assert [len(page.children) for page in opened(rewritten(data, Log())).pages()] == [1, 1]


TILING = "/PatternType 1/PaintType 1/BBox[0 0 9 9]/XStep 9/YStep 9"
TYPE_3 = "<</Subtype/Type3/FontMatrix[1 0 0 1 0 0]/FirstChar 97/Widths[1]/CharProcs<</a {} 0 R>>>>"
# How each kind of stream is used, the resources for using object {}, and the stream's entries.
NESTINGS = {
    "form": ("/X Do ", "/XObject<</X {} 0 R>>", "/Subtype/Form/BBox[0 0 9 9]"),
    "pattern": ("/Pattern cs /X scn" + BOX, "/Pattern<</X {} 0 R>>", TILING),
    "mask": (
        "/X gs 0 0 9 9 re f ",
        "/ExtGState<</X<</SMask<</S/Alpha/G {} 0 R>>>>>>",
        "/Subtype/Form/BBox[0 0 9 9]/Group<<>>",
    ),
    "glyph": ("BT /X 9 Tf (a) Tj ET ", f"/Font<</X{TYPE_3}>>", ""),
}


def nested(kind, targets, uses=1):
    """Objects from 10 on that each use their target. The one after the last only paints."""
    use, resources, entries = NESTINGS[kind]
    table = {10 + len(targets): stream(entries, BOX)}
    for number, target in enumerate(targets, 10):
        own = f"/Resources<<{resources.format(target)}>>"
        table[number] = stream(entries + own, BOX + use * uses)
    return pdf(use, resources.format(10), objects=table)


@pytest.mark.parametrize("kind", NESTINGS)
def test_a_stream_that_contains_itself(kind):
    log = Log()
    rewritten(nested(kind, [11, 10]), log)
    assert "contains itself" in messages(log, damage=True)


@pytest.mark.parametrize("kind", NESTINGS)
def test_streams_that_multiply(kind):
    with pytest.raises(LimitError, match="nodes"):
        marks(nested(kind, range(11, 31), uses=9), Log())


@pytest.mark.parametrize("kind", NESTINGS)
def test_streams_that_nest_too_deep(kind):
    with pytest.raises(LimitError, match="depth"):
        marks(nested(kind, range(11, 31)), Log(), depth=12)


BOMB = stream("/Filter[/FlateDecode/FlateDecode]", zlib.compress(zlib.compress(bytes(4 << 20))))
FONT = "/Font<</F<</Subtype/Type1/FontDescriptor<</FontFile{}>>/ToUnicode{}>>>>"
IMAGE = "/Subtype/Image/ColorSpace/DeviceGray/BitsPerComponent 8/Width {0}/Height {0}"


@pytest.mark.parametrize(
    ("limit", "data"),
    [
        ("xml_bytes", pdf(page=f"/Contents{BOMB}")),
        ("xml_bytes", pdf(page=f"/Contents[{stream('', ' ' * 9999) * 200}]")),
        ("xml_bytes", pdf("/F 9 Tf", FONT.format(" null", BOMB))),
        ("part_bytes", pdf("/F 9 Tf", FONT.format(BOMB, " null"))),
        ("part_bytes", pdf(catalog=f"/Own{BOMB}")),
        ("pixels", pdf("/X Do", f"/XObject<</X{stream(IMAGE.format(99999), 'x')}>>")),
        ("nodes", pdf(BOX * 1001)),
        ("depth", pdf("/A BMC " * 300)),
        ("depth", pdf("q " * 70000)),
    ],
    ids=range(9),
)
def test_limits(limit, data):
    with pytest.raises(LimitError, match=limit):
        rewritten(data, xml_bytes=1 << 20, part_bytes=1 << 20, nodes=1000)


def test_a_small_file_may_not_inflate_anywhere_near_the_limit():
    with pytest.raises(LimitError, match="as little as 1/128 of that limit"):
        marks(pdf(page=f"/Contents{BOMB}"))
    assert not marks(pdf(page=f"/Contents{BOMB}"), xml_bytes=1 << 30)


def test_a_small_file_may_repeat_itself_as_a_grid_or_a_sheet_of_labels_does():
    grid = zlib.compress((b"% " + b"1 0 0 1 5 0 cm " * 20 + b"\n") * 7000 + BOX.encode())
    assert len(marks(pdf(page=f"/Contents{stream('/Filter/FlateDecode', grid)}"))) == 1
    label = stream("/Subtype/Form/BBox[0 0 9 9]/Filter/FlateDecode", zlib.compress(BOX.encode() * 1500))
    assert opened(pdf("/L Do " * 200, f"/XObject<</L{label}>>")).page(0).children


def test_an_object_stream_that_inflates():
    data = resaved(pdf(catalog=f"/Own({'a' * 99999})"), object_stream_mode=pikepdf.ObjectStreamMode.generate)
    with pytest.raises(LimitError, match="xml_bytes"):
        opened(data, xml_bytes=9999)


def test_a_vast_compressed_object_is_refused_before_it_is_parsed():
    packed = zlib.compress(b"10 0 [" + b"0 " * 3_000_000 + b"]")
    holder = stream("/Type/ObjStm/N 1/First 5/Filter/FlateDecode", packed)
    data = pdf(catalog="/Own 10 0 R", objects={11: holder}).replace(b"startxref", b" " * 20_000)
    with pytest.raises(LimitError, match="objects of the PDF takes more"):
        converted(data)


CYCLES = {
    "function": (
        "/S sh",
        "/Shading<</S<</ShadingType 2/Coords[0 0 1 1]/ColorSpace/DeviceGray/Function 10 0 R>>>>",
        "<</FunctionType 3/Functions[10 0 R]>>",
    ),
    "colour space": ("/C cs", "/ColorSpace<</C 10 0 R>>", "[/Indexed 10 0 R 0(a)]"),
}


@pytest.mark.parametrize("name", CYCLES)
def test_a_resource_that_contains_itself(name):
    log, (content, resources, target) = Log(), CYCLES[name]
    assert len(marks(pdf(BOX + content, resources, objects={10: target}), log)) == 1
    assert "contains itself" in messages(log, damage=True)


def test_trees_that_contain_themselves():
    loop = "<</Kids[10 0 R]/K 10 0 R/S/P/First 10 0 R/Next 10 0 R/Parent 10 0 R/Title(a)>>"
    catalog = (
        "/Names<</Dests 10 0 R/EmbeddedFiles 10 0 R>>/Outlines 10 0 R/StructTreeRoot 10 0 R/PageLabels 10 0 R"
    )
    document = opened(rewritten(pdf(catalog=catalog, objects={10: loop})))
    assert (len(document.outline), len(document.structure), document.destinations) == (1, 1, {})


RICH = pdf(
    "q /G gs 1 0 0 1 5 5 cm /C cs .5 scn [3 1] 0 d 0 0 m 9 9 l 1 2 3 4 5 6 c B W n"
    " /S sh /P<</MCID 0>>BDC /X Do EMC Q "
    "/Pattern cs /P scn BT /F 9 Tf 2 Tr [(a) 5 (b)] TJ ET BI /W 1/H 1/BPC 8/CS/G ID a EI",
    f"{HELVETICA}/XObject<</X 11 0 R>>/Pattern<</P{stream(TILING, BOX)}>>"
    "/ColorSpace<</C[/Separation/A/DeviceGray 10 0 R]>>"
    "/ExtGState<</G<</ca .5/OP true/SMask<</S/Luminosity/G 11 0 R/TR 10 0 R>>>>>>"
    "/Shading<</S<</ShadingType 3/Coords[0 0 1 5 5 9]/ColorSpace/DeviceGray/Function 10 0 R>>>>",
    page="/Annots[<</Subtype/Link/Rect[0 0 9 9]/Dest[3 0 R/XYZ 1 2 0]/AP<</N 11 0 R>>>>]",
    catalog="/StructTreeRoot<</K<</S/P/Pg 3 0 R/K 0>>>>/Outlines<</First 12 0 R>>",
    objects={
        10: "<</FunctionType 2/Domain[0 1]/N 2>>",
        11: form(BOX, "/Group<</K true>>"),
        12: "<</Title(a)>>",
    },
)


@given(
    st.lists(
        st.tuples(st.integers(9, RICH.index(b"xref")), st.sampled_from(b"09-./ []<>()R\xff")),
        min_size=1,
        max_size=9,
    )
)
def test_any_damage_gives_a_result_or_a_refusal(changes):
    data = bytearray(RICH)
    for at, byte in changes:
        data[at] = byte
    with contextlib.suppress(FixedPageError):
        assert rewritten(bytes(data), Log()).startswith(b"%PDF")


def test_a_dictionary_may_repeat_its_keys():
    resources = indirect(f"<</XObject<<{f'/X{form(BOX)}' * 99}>>>>")
    outer = stream(f"/Subtype/Form/BBox[0 0 9 9]/Resources{resources}", "/X Do")
    assert len(marks(pdf("/Y Do /Y Do", f"/XObject<<{f'/Y{outer}' * 99}>>"))) == 2


def test_a_long_array_survives_the_repair_of_a_file():
    data = pdf(catalog=f"/Own[{'0 ' * 9999}]")
    assert len(opened(data[: data.index(b"xref")] + b"trailer<</Root 1 0 R>>", Log()).extras["Own"]) == 9999


@pytest.mark.parametrize("end", [b"5 0 obj", b"xref"])
def test_pages_that_a_broken_file_has_lost_are_reported(end):
    data, log = pdf([BOX] * 3, catalog=" " * 400), Log()
    data = data.replace(b"5 0 R", b"") if end == b"xref" else data
    assert opened(data[: data.index(end)] + b"trailer<</Root 1 0 R>>", log).page_count == 2
    assert messages(log, damage=True)


@pytest.mark.parametrize("mode", [pikepdf.ObjectStreamMode.disable, pikepdf.ObjectStreamMode.generate])
def test_a_cut_file_keeps_the_pages_before_the_cut(mode):
    data = resaved(pdf([BOX, BOX * 2, BOX * 3]), object_stream_mode=mode, compress_streams=False)
    log = Log()
    document = opened(data[: data.index((BOX * 3).encode()) + len(BOX)], log)
    assert [len(page.children) for page in document.pages()] == [1, 2, 1]
    assert "truncated" in messages(log, damage=True)


def test_pages_are_found_without_a_catalog_or_a_tree():
    data, log = pdf([BOX, BOX * 2], page="/MediaBox[0 0 5 7]"), Log()
    document = opened(b"%PDF-1.7\n" + data[data.index(b"3 0 obj") : data.index(b"xref")], log)
    assert [(page.width, len(page.children)) for page in document.pages()] == [(5, 1), (5, 2)]
    assert "catalog" in messages(log, damage=True)


def test_an_update_that_is_cut_is_not_passed_over():
    log = Log()
    assert opened(PLAIN + b"3 0 obj<</Type/Page/MediaBox[0 0 5 7]>>endobj\n", log).page_size(0) == (5, 7)
    assert "truncated" in messages(log, damage=True)


def test_an_encrypted_file_without_its_trailer():
    """AES-256 alone does not need the file's identifier (ISO 32000-2 §7.6.4.3.3)."""
    new, old = (
        resaved(PLAIN, encryption=pikepdf.Encryption(owner="boss", R=revision)) for revision in (6, 4)
    )
    assert len(marks(new[: new.rindex(b"\nxref")], Log())) == 1
    with pytest.raises(InputError, match="lost with its trailer"):
        opened(old[: old.rindex(b"\nxref")], Log())


def test_a_hybrid_file():
    """§7.5.8.4: the table calls object 10 free, and the stream that XRefStm names has it."""
    holder = stream("/Type/ObjStm/N 1/First 5", "10 0 <</Title(Hidden)>>")
    section = stream("/Type/XRef/W[1 1 1]/Index[10 1]/Size 11", bytes([2, 11, 0]))
    data = pdf(objects={11: holder, 12: section}, trailer="/Info 10 0 R/XRefStm 000000")
    data = data.replace(b"XRefStm 000000", b"XRefStm %06d" % data.index(b"12 0 obj"))
    data = data.replace(b"trailer", b"10 1\n0000000000 00000 f \ntrailer")
    assert opened(data).properties.title == "Hidden"


def test_only_an_attachment_is_encrypted():
    """§7.6.1 and table 20, EFF: strings and other streams have the Identity filter."""
    with pikepdf.open(io.BytesIO(PLAIN)) as document:
        document.attachments["a.txt"] = b"attached"
        document.save(
            file := io.BytesIO(), encryption=pikepdf.Encryption("boss", "word"), compress_streams=False
        )
    with pikepdf.open(file, password="word") as document:
        encrypt = document.trailer.Encrypt.unparse(resolved=True).decode()
        number = document.attachments["a.txt"].get_file().obj.objgen[0]
    start = file.getvalue().index(b"stream\n", file.getvalue().index(b"\n%d 0 obj" % number)) + 7
    secret = stream("/Type/EmbeddedFile", file.getvalue()[start : start + 32])
    encrypt = encrypt.replace("/StmF /StdCF", "/StmF/Identity/EFF/StdCF").replace("/StrF /StdCF", "")
    files = f"/Names<</EmbeddedFiles<</Names[(a)<</F(a.txt)/EF<</F{secret}>>>>]>>>>"
    data = pdf(BOX, catalog=files, trailer=f"/ID[(a)(a)]/Encrypt{indirect(encrypt)}")
    assert len(marks(data)) == 1
    assert [each.data for each in opened(data, password="word").attachments()] == [b"attached"]
    log = Log()
    assert list(opened(data, log).attachments()) == []
    assert "needs a password" in messages(log, damage=True)


@pytest.mark.parametrize("revision", [2, 3, 4, 5, 6])
@pytest.mark.parametrize("use", pikepdf.Permissions._fields)
def test_permissions_are_those_that_qpdf_reads(revision, use):
    """Table 22."""
    allow = pikepdf.Permissions(**{use: False})
    encryption = pikepdf.Encryption(owner="boss", R=revision, allow=allow, aes=revision > 3, metadata=False)
    with warnings.catch_warnings(action="ignore"):  # that revision 5 is deprecated
        data = resaved(PLAIN, encryption=encryption, object_stream_mode=pikepdf.ObjectStreamMode.generate)
    with pikepdf.open(io.BytesIO(data)) as document:
        denied = [name.replace("_", " ") for name, allowed in document.allow._asdict().items() if not allowed]
    document = opened(data)
    assert (document.facts()["encryption"]["denied"], document.properties.title) == (denied, "Secret")


def test_reading_beside_threads_that_use_pikepdf():
    """They inflate more than a small file of ours may, and their warnings stay on."""
    ours = resaved(PLAIN, object_stream_mode=pikepdf.ObjectStreamMode.generate)
    theirs = pdf(page=f"/Contents{BOMB}")

    def inflate():
        with pikepdf.open(io.BytesIO(theirs)) as document:
            return len(document.pages[0].Contents.read_bytes())

    class Meddling(io.BytesIO):
        def read(self, *size):
            assert warnings.filters == filters
            assert pool.submit(inflate).result() == 4 << 20
            return super().read(*size)

    filters = list(warnings.filters)
    with ThreadPoolExecutor(3) as pool:
        assert len(read(Meddling(ours), ReadContext(Log(strict=True))).page(0).children) == 1
        assert list(pool.map(lambda _: len(marks(ours)), range(20))) == [1] * 20
