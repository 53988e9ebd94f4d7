"""JPEG 2000 for PDF/A (ISO 19005-2 §6.2.8.3)."""

import io

import imagecodecs
import numpy as np
import pikepdf
import pytest
from PIL import Image

import fixedpage
from tests.support.images import noise
from tests.support.pdf import pdf, stream


def archived(pixels, container, space):
    """The original data, and the filter and data of the image in PDF/A."""
    data = bytes(imagecodecs.jpeg2k_encode(pixels, codecformat=container, reversible=True, planar=False))
    image = stream(
        f"/Subtype/Image/Width 8/Height 8/BitsPerComponent 8/ColorSpace/{space}/Filter/JPXDecode", data
    )
    out = io.BytesIO()
    fixedpage.convert(pdf("50 0 0 50 0 0 cm /I Do", f"/XObject<</I{image}>>"), out, to="pdf", pdfa=True)
    with pikepdf.open(out) as result:
        [image] = result.pages[0].Resources.XObject.values()
        is_jpx = image.Filter == "/JPXDecode"
        return data, is_jpx, image.read_raw_bytes() if is_jpx else image.read_bytes()


def test_a_bare_codestream_gets_its_boxes():
    pixels = noise(8, 8, 3)
    original, is_jpx, data = archived(pixels, "j2k", "DeviceRGB")
    assert is_jpx
    assert data.endswith(original)
    image = Image.open(io.BytesIO(data))
    assert image.codec == "jp2"
    assert np.array_equal(image, pixels)


@pytest.mark.parametrize("container", ["j2k", "jp2"])
def test_two_channels_are_decoded(container):
    pixels = noise(8, 8, 2)
    assert archived(pixels, container, "DeviceGray")[1:] == (False, pixels[..., 0].tobytes())


def test_a_file_that_conforms_stays():
    original, _, data = archived(noise(8, 8, 3), "jp2", "DeviceRGB")
    assert data == original
