"""Images and stream filters (ISO 32000-1 §7.4, §8.9)."""

import base64
import io
import zlib

import imagecodecs
import pytest
from PIL import Image

from fixedpage.errors import Log
from tests.support.pdf import assert_drawn_alike, marks, mupdf, pdf, poppler, rewritten, stream

PLACE = "80 0 0 80 10 10 cm "
RGB, GRAY = "/ColorSpace/DeviceRGB/BitsPerComponent 8", "/ColorSpace/DeviceGray/BitsPerComponent 8"
FOUR = bytes([255, 0, 0, 0, 160, 0, 0, 0, 255, 40, 40, 40])
PICTURE = Image.frombytes("RGB", (2, 2), FOUR).resize((80, 80), Image.Resampling.NEAREST)


def image(entries, data, size=(2, 2)):
    return stream(f"/Type/XObject/Subtype/Image/Width {size[0]}/Height {size[1]}{entries}", data)


def showing(xobject, place=PLACE):
    return pdf(f".9 .8 .2 rg 0 0 100 45 re f 0 .5 .5 rg {place} /X Do", f"/XObject<</X{xobject}>>")


def saved(picture, kind, **options):
    file = io.BytesIO()
    picture.save(file, kind, **options)
    return file.getvalue()


def fax(picture):
    tiff = saved(picture, "TIFF", compression="group4")
    tags = Image.open(io.BytesIO(tiff)).tag_v2
    return tiff[tags[273][0] :][: tags[279][0]]


STENCIL = image("/ImageMask true", b"\x40\x80")
LARGE = (80, 80)
BILEVEL = fax(PICTURE.convert("L").point(lambda value: 255 * (value > 60)).convert("1"))
IMAGES = {
    "RGB": image(RGB, FOUR),
    "CMYK": image("/ColorSpace/DeviceCMYK/BitsPerComponent 8", FOUR + b"\0\0\xff\0"),
    **{
        f"{bits} bits": image(f"/ColorSpace/DeviceGray/BitsPerComponent {bits}", data)
        for bits, data in {
            1: b"\x40\x80",
            2: b"\x10\xb0",
            4: b"\x05\xaf",
            16: b"\0\0\x50\0\xa0\0\xff\xff",
        }.items()
    },
    "decode": image(RGB + "/Decode[1 0 0 .5 .5 1]", FOUR),
    "indexed": image(f"/ColorSpace[/Indexed/DeviceRGB 3<{FOUR.hex()}>]/BitsPerComponent 2", b"\xe0\x10"),
    "indexed and decoded": image(
        f"/ColorSpace[/Indexed/DeviceRGB 3<{FOUR.hex()}>]/BitsPerComponent 2/Decode[3 0]", b"\xe0\x10"
    ),
    "separation": image(
        "/ColorSpace[/Separation/A/DeviceRGB"
        "<</FunctionType 2/Domain[0 1]/C0[1 1 1]/C1[0 .5 0]/N 1>>]/BitsPerComponent 8",
        b"\0\x50\xa0\xff",
    ),
    "interpolated": image(RGB + "/Interpolate true", FOUR),
    "stencil": STENCIL,
    "inverted stencil": image("/ImageMask true/Decode[1 0]", b"\x40\x80"),
    "explicit mask": image(f"{RGB}/Mask{STENCIL}", FOUR),
    "finer, inverted mask": image(f"{RGB}/Mask{image('/ImageMask true/Decode[1 0]', b'UUff', (8, 4))}", FOUR),
    "soft mask given as an explicit one": image(f"{RGB}/Mask{image(GRAY, bytes([0, 255, 255, 0]))}", FOUR),
    "stencil given as a soft mask": image(f"{RGB}/SMask{STENCIL}", FOUR),
    "colour key": image(RGB + "/Mask[0 50 0 200 0 50]", FOUR),
    "soft mask": image(f"{RGB}/SMask{image(GRAY, bytes([255, 128, 64, 0]))}", FOUR),
    "decoded soft mask": image(f"{RGB}/SMask{image(GRAY + '/Decode[1 0]', bytes([200, 0]), (2, 1))}", FOUR),
    "soft mask of one bit": image(f"{RGB}/SMask{image(GRAY.replace('8', '1'), b'@@')}", FOUR),
    "matte": image(f"{RGB}/SMask{image(GRAY + '/Matte[0 0 0]', bytes([255, 200, 255, 80]))}", FOUR),
    "JPEG": image(RGB + "/Filter/DCTDecode", saved(PICTURE, "JPEG"), LARGE),
    "JPEG behind Flate": image(
        RGB + "/Filter[/FlateDecode/DCTDecode]", zlib.compress(saved(PICTURE, "JPEG")), LARGE
    ),
    "CMYK JPEG": image(
        "/ColorSpace/DeviceCMYK/BitsPerComponent 8/Decode[1 0 1 0 1 0 1 0]/Filter/DCTDecode",
        saved(PICTURE.convert("CMYK"), "JPEG"),
        LARGE,
    ),
    "JPEG 2000": image(RGB + "/Filter/JPXDecode", saved(PICTURE, "JPEG2000"), LARGE),
    "JPEG 2000 in its own space": image("/Filter/JPXDecode", saved(PICTURE, "JPEG2000"), LARGE),
    "fax": image(
        "/ColorSpace/DeviceGray/BitsPerComponent 1/Filter/CCITTFaxDecode/DecodeParms<</K -1/Columns 80>>",
        BILEVEL,
        LARGE,
    ),
    "fax stencil": image(
        "/ImageMask true/Filter/CCITTFaxDecode/DecodeParms<</K -1/Columns 80/BlackIs1 true>>", BILEVEL, LARGE
    ),
    "PNG predictor": image(
        RGB + "/Filter/FlateDecode/DecodeParms<</Predictor 15/Colors 3/Columns 2>>",
        zlib.compress(b"\1" + FOUR[:6] + b"\2" + FOUR[6:]),
    ),
    "TIFF predictor": image(
        RGB + "/Filter/FlateDecode/DecodeParms<</Predictor 2/Colors 3/Columns 2>>", zlib.compress(FOUR)
    ),
    "LZW with a predictor": image(
        RGB + "/Filter/LZWDecode/DecodeParms<</Predictor 2/Colors 3/Columns 2>>", imagecodecs.lzw_encode(FOUR)
    ),
}


@pytest.mark.parametrize("name", IMAGES)
def test_image(name):
    assert_drawn_alike(showing(IMAGES[name]))


@pytest.mark.parametrize(
    "place", ["-80 0 0 80 90 10", "80 0 0 -80 10 90", "0 80 -80 0 90 10", "60 20 -20 50 30 9"]
)
@pytest.mark.parametrize("name", ["RGB", "stencil"])
def test_placement(name, place):
    assert_drawn_alike(showing(IMAGES[name], place + " cm"))


def test_jpeg_2000_with_its_own_mask():
    picture = PICTURE.copy()
    picture.putalpha(PICTURE.getchannel("B").point(lambda value: 255 - value // 2))
    assert_drawn_alike(
        showing(image("/Filter/JPXDecode/SMaskInData 1", saved(picture, "JPEG2000"), LARGE)), mupdf
    )


@pytest.mark.parametrize(("name", "encoding"), [("JPEG", "jpeg"), ("JPEG 2000", "jpx"), ("fax", "ccitt")])
def test_data_stays_encoded(name, encoding):
    assert marks(showing(IMAGES[name]))[1].bitmap.planes().color.encoding == encoding


INLINE = {
    "abbreviated": f"/W 2/H 2/BPC 8/CS/RGB ID {FOUR.decode('latin-1')}",
    "spelled out": f"/Width 2/Height 2{RGB}/Filter/ASCIIHexDecode ID {FOUR.hex()}>",
    "EI in the data": "/W 8/H 2/BPC 8/CS/G ID ab EI 0 0 m Q q ",
    "indexed": f"/W 2/H 2/BPC 8/CS[/I/RGB 3<{FOUR.hex()}>] ID \3\2\1\0",
    "named space": "/W 2/H 2/BPC 8/CS/C ID \0\1\1\0",
    "two filters": f"/W 2/H 2/BPC 8/CS/RGB/F[/A85/Fl] ID {base64.a85encode(zlib.compress(FOUR)).decode()}~>",
    "JPEG": f"/W 80/H 80/BPC 8/CS/RGB/F/DCT ID {saved(PICTURE, 'JPEG').decode('latin-1')}",
    "stencil": "/W 2/H 2/IM true/D[1 0] ID \x40\x80",
}


@pytest.mark.parametrize("name", INLINE)
def test_inline_image(name):
    content = f"q {PLACE} BI {INLINE[name]}\nEI Q 0 0 9 9 re f"
    assert_drawn_alike(pdf(content, "/ColorSpace<</C[/Indexed/DeviceRGB 1<ff0000 0000ff>]>>"))


def test_ei_inside_compressed_inline_data():
    pixels = b"\x10\x20 EI Q 0 0 m 9 9 l S \x30\x40\x50"
    stored = zlib.compress(pixels, 0).decode("latin-1")
    content = f"q {PLACE} BI /W {len(pixels)}/H 1/BPC 8/CS/G/F/Fl ID {stored} EI Q"
    assert_drawn_alike(pdf(content))


CONTENT = b"".join(b"%d %d 3 3 re f\n" % (5 * (n % 20), 5 * (n * 7 % 19)) for n in range(300))
FILTERS = {
    "/ASCIIHexDecode": CONTENT.hex(" ").encode() + b">",
    "/ASCII85Decode": base64.a85encode(bytes(8) + CONTENT, wrapcol=60) + b"~>",
    "/LZWDecode": imagecodecs.lzw_encode(CONTENT),
    "/RunLengthDecode": imagecodecs.packbits_encode(b" " * 9 + CONTENT) + b"\x80",
    "[/ASCIIHexDecode/FlateDecode]": zlib.compress(CONTENT).hex().encode(),
    "/FlateDecode/DecodeParms<</Predictor 12/Columns 1>>": zlib.compress(
        b"".join(b"\0%c" % c for c in CONTENT)
    ),
}


@pytest.mark.parametrize("name", FILTERS)
def test_filter(name):
    data = pdf(page=f"/Contents{stream(f'/Filter{name}', FILTERS[name])}")
    assert_drawn_alike(data, poppler)
    assert len(marks(data)) == 300


@pytest.mark.parametrize(
    ("xobject", "message"),
    [
        (image(RGB, FOUR, (0, 2)), "no pixels"),
        (image(RGB, FOUR, (9999, 9999)), "data of an image is missing"),
        (image(RGB + "/Filter/Frob", FOUR), "unknown filter Frob"),
        (image(RGB + "/Filter/DCTDecode", FOUR), "cut short"),
        (image("/BitsPerComponent 8", FOUR), "what its samples mean"),
    ],
    ids=range(5),
)
def test_a_broken_image_is_left_out(xobject, message):
    log = Log()
    assert len(marks(showing(xobject), log)) == 1
    assert message in log.entries[-1].message
    assert log.entries[-1].damage


@pytest.mark.parametrize("data", [b"junk", zlib.compress(PICTURE.tobytes(), 0)[:12007]], ids=["junk", "cut"])
def test_broken_flate_data_is_reported_and_not_passed_on(data):
    log, file = Log(), showing(image(RGB + "/Filter/FlateDecode", data, LARGE))
    assert_drawn_alike(file, log=log)
    assert any(entry.damage for entry in log.entries)
    assert len(marks(rewritten(file, log))) == 2


def test_a_cut_jpeg_is_reported_although_it_is_not_decoded():
    log = Log()
    marks(showing(image(RGB + "/Filter/DCTDecode", saved(PICTURE, "JPEG")[:-60], LARGE)), log)
    assert [(entry.damage, "cut short" in entry.message) for entry in log.entries] == [(True, True)]
