"""Reads SVG and SVG Print, and can be extended to read formats that are built on SVG.

`read` opens a loose file, as one of the `documents`. `text`, `xhtml` and `filters` hold the larger parts of
the language. Another format puts the parts together itself:

    files = Files(MyLoader(package), log, limits)         # one for the document
    source = files.parse(data, "/page/0/pg.svg")          # one for each file; `files.open(name)` keeps it
    page = MyReader(source, unit=1.0).page()              # a Page, by the root's width, height and viewBox
    nodes = MyReader(source, unit=1.0).fragment(element)  # or just nodes, in the element's user units

A `Loader` says where files come from. An `SvgReader` serves for one page or fragment. Its subclass
overrides the hooks that `Reader` declares:

| To change | Override |
| --- | --- |
| Elements that SVG does not have | `foreign` |
| What any element's attributes do to its `Group`, a tspan's too | `group` |
| Inherited attributes, which then appear in `State.style` | `cascade = Cascade(PROPERTIES | {...})` |
| An element's transform | `transform` |
| Colour values such as icc-color and device-color | `color` |
| What `url(...)` means as paint, and as a mask | `paint_server`, `mask` |
| How an image is decoded and placed | `image` |
| The layout of text | `text` |

A hook raises `InputError` to have the element reported and left out. It reads values with the methods of
`State`, follows references with `Reader.follow` or `SvgFile.find`, draws content with `Reader.children`
inside `Reader.using`, and keeps what is costly to make with `SvgFile.keep` or `Files.keep`.
`fill_and_stroke` gives the paint of a state, `text.svg_font.SvgFont` makes a font of a font element, and
`SvgFile(files, name, Markup(root))` takes a tree that is already parsed.
"""

from fixedpage.formats.svg.read.base_reader import Reader
from fixedpage.formats.svg.read.cascade import Cascade
from fixedpage.formats.svg.read.colors import ColorValue
from fixedpage.formats.svg.read.document import read
from fixedpage.formats.svg.read.loader import FolderLoader, Loader, OutsideError
from fixedpage.formats.svg.read.markup import Markup
from fixedpage.formats.svg.read.properties import PROPERTIES, Property
from fixedpage.formats.svg.read.state import State
from fixedpage.formats.svg.read.svg_file import Files, SvgFile
from fixedpage.formats.svg.read.svg_reader import SvgReader

__all__ = [
    "PROPERTIES",
    "Cascade",
    "ColorValue",
    "Files",
    "FolderLoader",
    "Loader",
    "Markup",
    "OutsideError",
    "Property",
    "Reader",
    "State",
    "SvgFile",
    "SvgReader",
    "read",
]
