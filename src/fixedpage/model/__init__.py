"""The document as plain data: PDF's imaging model, widened by what XPS and SVG add.

Readers guarantee the following, and writers rely on it.

- Page space is in points, with its origin at the top left of the page as shown and y running down.
  A node's user space is page space with the transforms of the groups above it applied.
- Nothing is left to resolve: no references, resource scopes, inherited styles, relative commands or arcs.
- Numbers are finite. A transform may be singular, and then what it applies to is invisible.
- Nodes are never changed once a reader has handed them out, so one node may stand in several
  places. There are no cycles, and `Limits.depth` and `Limits.nodes` hold with every use counted.
- Only groups have a transform, clip, opacity, mask or name. A leaf is just a shape and its paint.
- Paint is given in the user space of the node that it paints.
- Glyph ids exist in their font, and glyphs are listed from left to right whatever their direction.
- The text of glyphs is what people search for, as `fonts.true_text` gives it: no codes of symbol fonts,
  presentation forms, ligature characters, soft hyphens or control characters, and only plain spaces.
- Pages are referred to by their index from 0 in the document, and every such index exists.
- Loading a page twice gives equal pages, and no page depends on which were loaded before.
"""

from fixedpage.model.context import ReadContext, WriteContext
from fixedpage.model.document import Attachment, Document, Page, PageFrame, Properties
from fixedpage.model.navigation import Bookmark, Destination, Link, NamedDestination, Target, Uri
from fixedpage.model.nodes import Glyphs, Group, Image, MarkedContent, Mask, Node, Path, Semantics
from fixedpage.model.paint import (
    Cap,
    Gradient,
    Join,
    LinearGradient,
    Paint,
    RadialGradient,
    Ramp,
    Spread,
    Stop,
    Stroke,
    Tile,
)
from fixedpage.model.printing import PrintSettings
from fixedpage.model.shading import FunctionShading, MeshShading, Patch, Triangle
from fixedpage.model.structure import ContentRef, ObjectRef, StructureElement
from fixedpage.model.values import Dictionary, Form, Name, PageRef, Ref, Stream, Value

__all__ = [
    "Attachment",
    "Bookmark",
    "Cap",
    "ContentRef",
    "Destination",
    "Dictionary",
    "Document",
    "Form",
    "FunctionShading",
    "Glyphs",
    "Gradient",
    "Group",
    "Image",
    "Join",
    "LinearGradient",
    "Link",
    "MarkedContent",
    "Mask",
    "MeshShading",
    "Name",
    "NamedDestination",
    "Node",
    "ObjectRef",
    "Page",
    "PageFrame",
    "PageRef",
    "Paint",
    "Patch",
    "Path",
    "PrintSettings",
    "Properties",
    "RadialGradient",
    "Ramp",
    "ReadContext",
    "Ref",
    "Semantics",
    "Spread",
    "Stop",
    "Stream",
    "Stroke",
    "StructureElement",
    "Target",
    "Tile",
    "Triangle",
    "Uri",
    "Value",
    "WriteContext",
]
