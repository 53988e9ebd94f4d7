"""Words, lines and blocks from the glyphs of a page, for text output, search and the viewer."""
