"""Pages as pixels. PDFium draws the PDF that we write, so there is one graphics back end."""

from fixedpage.formats.raster.draw import Pixels, draw, rasterize
from fixedpage.formats.raster.write import Look, encoded_pages, write_tiff

__all__ = ["Look", "Pixels", "draw", "encoded_pages", "rasterize", "write_tiff"]
