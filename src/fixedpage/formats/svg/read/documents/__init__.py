"""Each kind of SVG file as a `Document`: a drawing, SVG Print, Inkscape's pages, LibreOffice's slides."""
