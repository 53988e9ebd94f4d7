"""Raster images, which keep their encoded bytes until pixels are needed. They know no document format.

Importing this package loads neither numpy nor Pillow, and nor does passing a JPEG or plain PNG through.
"""

from fixedpage.images.bitmap import Bitmap
from fixedpage.images.file import ImageFile, ImageFormat
from fixedpage.images.png import encode_png
from fixedpage.images.samples import Encoding, Planes, Samples

__all__ = ["Bitmap", "Encoding", "ImageFile", "ImageFormat", "Planes", "Samples", "encode_png"]
