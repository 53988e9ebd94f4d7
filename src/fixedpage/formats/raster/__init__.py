"""Pages as pixels. PDFium draws the PDF that we write, so there is one graphics back end."""

from fixedpage.formats.raster.draw import Pixels, draw, rasterize
from fixedpage.formats.raster.write import jpeg_pages, png_pages, tiff_pages, write_tiff

__all__ = ["Pixels", "draw", "jpeg_pages", "png_pages", "rasterize", "tiff_pages", "write_tiff"]
