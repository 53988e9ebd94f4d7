"""Adobe Mars (PDFXML): the objects of PDF as XML, around pages in SVG."""
