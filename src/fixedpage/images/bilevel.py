"""Decoding CCITT fax and JBIG2 data. PDFium has the only JBIG2 decoder among our dependencies."""

import numpy as np

from fixedpage import locks
from fixedpage.color.arrays import Array
from fixedpage.errors import InputError
from fixedpage.images.cost import charge
from fixedpage.images.packing import decoding
from fixedpage.images.samples import Samples
from fixedpage.limits import STEPS_PER_ARITHMETIC_CODED_SAMPLE

_FAX_COLUMNS = 1728


def ccitt(samples: Samples) -> Array:
    columns, k = samples.number("Columns", _FAX_COLUMNS), samples.number("K", 0)
    aligned, black_is_1 = (bool(samples.number(name, 0)) for name in ("EncodedByteAlign", "BlackIs1"))
    if not 0 < columns <= max(2 * samples.width + 64, _FAX_COLUMNS):
        raise InputError("The image is far wider than it is declared to be.")
    charge(columns * samples.height, copies=2 if k < 0 and not aligned else 3)
    if k < 0 and not aligned:
        import imagecodecs

        with decoding("CCITT"):
            black = imagecodecs.ccittfax4_decode(samples.data, samples.height, columns)
    else:
        options = f"/K {k}/Columns {columns}/EncodedByteAlign {str(aligned).lower()}"
        black = 1 - _by_pdfium(
            samples.data, columns, samples.height, f"/CCITTFaxDecode/DecodeParms<<{options}>>"
        )
    stored = np.asarray(black, np.uint8)
    if not black_is_1:
        stored ^= 1
    return stored[:, : samples.width, None]


def jbig2(samples: Samples) -> Array:
    charge(samples.width * samples.height, copies=3, steps_per_byte=STEPS_PER_ARITHMETIC_CODED_SAMPLE)
    shared = samples.parameters.get("JBIG2Globals")
    shared = shared if isinstance(shared, bytes) else b""
    options = "/JBIG2Decode" + ("/DecodeParms<</JBIG2Globals 6 0 R>>" if shared else "")
    return _by_pdfium(samples.data, samples.width, samples.height, options, shared)[..., None]


def _by_pdfium(data: bytes, width: int, height: int, filtering: str, shared: bytes = b"") -> Array:
    """1 for white and 0 for black, from a PDF that holds nothing but this image."""
    import pypdfium2

    image = f"/Subtype/Image/Width {width}/Height {height}/BitsPerComponent 1/ColorSpace/DeviceGray/Filter"
    objects = [
        b"<</Type/Catalog/Pages 2 0 R>>",
        b"<</Type/Pages/Count 1/Kids[3 0 R]>>",
        b"<</Type/Page/Parent 2 0 R/MediaBox[0 0 9 9]/Contents 4 0 R/Resources<</XObject<</I 5 0 R>>>>>>",
        _stream("", b"/I Do"),
        _stream(image + filtering, data),
        _stream("", shared),
    ]
    body, table = b"%PDF-1.7\n", b"xref\n0 7\n0000000000 65535 f \n"
    for number, content in enumerate(objects, 1):
        table += b"%010d 00000 n \n" % len(body)
        body += b"%d 0 obj\n%b\nendobj\n" % (number, content)
    file = body + table + b"trailer\n<</Size 7/Root 1 0 R>>\nstartxref\n%d\n%%%%EOF\n" % len(body)
    with locks.PDFIUM, decoding("JBIG2" if "JBIG2" in filtering else "CCITT"):
        document = pypdfium2.PdfDocument(file)
        try:
            bitmap = next(document[0].get_objects()).get_bitmap()
            white = np.asarray(np.atleast_3d(bitmap.to_numpy())[..., 0] >> 7)
            del bitmap  # PDFium must free it under the lock
            return white
        finally:
            document.close()


def _stream(entries: str, data: bytes) -> bytes:
    return b"<<%b/Length %d>>\nstream\n%b\nendstream" % (entries.encode(), len(data), data)
