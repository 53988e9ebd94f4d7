"""Writes SVG: a whole document as one SVG Print file, or one page as plain SVG.

`Painter` turns model nodes into markup. A dialect of SVG is a subclass of it:

    painter = MyPainter(context)
    content = painter.page(page)       # flattens what `unsupported` names, then writes the nodes
    definitions = painter.definitions  # for <defs>: what `content` refers to, each before its first use

| To change | Override |
| --- | --- |
| What must become an image | `unsupported(node)` |
| What is rewritten beforehand (annotations, blending inside clips, seams) | `prepared(page)` |
| Colours | `color(color)` |
| Paint servers | `server(paint, area)`, or just `stops(gradient)`; `is_direct(paint)` keeps a paint whole |
| Groups | `group(group)`, `group_attributes(group)`, `mask(mask, area)`, `style(declarations)` |
| Strokes | `stroke_attributes(stroke, area)`, `hairline` |
| Glyph runs and fonts | `glyphs(run)`, with `paint_attributes(fill, stroke, area)` for its paint |
| Images | `image(image)`, or just `image_href(bitmap)` and `place(bitmap, attributes)` |
| Where fonts, images and profiles go | `share(name, markup)`, `shared_name(letter, key)` |

Hooks return markup as text, or attributes as a dictionary; `markup.py` has the helpers, and `element`
escapes every value. `define` adds a definition and gives its id. `nodes(children)` writes any nested
drawing, inside `with painter.within(matrix)` if that has a space of its own. The prefix `xlink` must be
declared by the root element.
"""

from fixedpage.formats.svg.write.page import linked_pages, write_page
from fixedpage.formats.svg.write.page_set import write

__all__ = ["linked_pages", "write", "write_page"]
