"""Every limit on what an input may cost. The defaults cover the minimums of XPS table 18-1."""

from typing import NamedTuple

from fixedpage.errors import LimitError


class Limits(NamedTuple):
    """What a document may cost before it is refused with `LimitError`.

    Attributes:
        xml_bytes: The inflated size of one XML part, or of one PDF content stream.
        part_bytes: The inflated size of any other part.
        depth: How deep elements, references and groups may nest.
        nodes: The nodes on one page, counting every use of a reference and every dash that is outlined.
        pixels: The pixels in one image or rendering.
        work: The steps, each of about a microsecond, for a whole call on an input of up to 1 MB. A larger
            input, and pages that are asked for as images, get more.
    """

    xml_bytes: int = 256 << 20
    part_bytes: int = 2 << 30
    depth: int = 256
    nodes: int = 5_000_000
    pixels: int = 400_000_000
    work: int = 8_000_000

    def require(self, limit: str, amount: float, what: str) -> None:
        """Refuse `what` (such as "The image /a.png") if `amount` is over the limit of that name."""
        if amount > getattr(self, limit):
            raise self.exceeded(limit, what)

    def exceeded(self, limit: str, what: str) -> LimitError:
        excess = _EXCESS[limit].format(getattr(self, limit))
        return LimitError(f"{what} {excess}, which is over the limit '{limit}'.")


_EXCESS = {
    "xml_bytes": "inflates to more than {:,} bytes",
    "part_bytes": "inflates to more than {:,} bytes",
    "depth": "is nested more than {:,} deep",
    "nodes": "expands to more than {:,} nodes",
    "pixels": "has more than {:,} pixels",
}

DEFAULT_LIMITS = Limits()

# How `Limits.work` grows. See `budget`.
SMALL_INPUT_BYTES = 1_000_000
BUDGETS_PER_FURTHER_MEGABYTE = 12
STEPS_ALLOWED_PER_PIXEL = 0.15
LARGE_PAGE_SQUARE_INCHES = 200  # A3 and Tabloid
SMALL_JOB_MEMORY = 850_000_000
MEMORY_PER_PIXEL = 12

# What work costs, in steps. Inflating and parsing are priced by the memory that they take.
STEPS_PER_INFLATED_BYTE = 1 / 64
STEPS_PER_SIGNED_REFERENCE = 40
STEPS_PER_UNWRAPPED_KEY = 1000  # with RSA of 2048 bits; it grows with the cube of the size
STEPS_PER_XML_NODE = 2
STEPS_PER_PAGE = 200
STEPS_PER_NODE = 4
STEPS_PER_TABLE_CELL = 10
STEPS_PER_CONTENT_BYTE = 0.1
STEPS_PER_FUNCTION_VALUE = 0.02
STEPS_PER_CALCULATOR_OPERATION = 0.002
STEPS_PER_STREAMED_BYTE = 0.002
STEPS_PER_DECODED_BYTE = 0.004
STEPS_PER_ARITHMETIC_CODED_SAMPLE = 0.04  # JPEG 2000 and JBIG2
STEPS_PER_JPEG_SCAN_SAMPLE = 0.0005
STEPS_PER_JXR_SAMPLE = 0.03
STEPS_PER_COMPOSITED_PIXEL = 0.02
STEPS_PER_PAINTED_PIXEL = 0.001
STEPS_PER_FILTERED_PIXEL = 0.03  # by the simplest of SVG's primitives
STEPS_PER_REDRAWN_ELEMENT = 60  # inside SVG references that differ at each use
STEPS_PER_SHADED_PIXEL = 0.005  # of a gradient, image, pattern or transparency group
STEPS_PER_ENCODED_PIXEL = 0.005

# The budgets below are fixed. Past one, that piece of the input is refused, cut short or drawn more coarsely.

# Containers and signatures
MAX_XML_ATTRIBUTES = 1000  # of one element
MAX_SIGNATURE_CERTIFICATES = 32
MAX_SIGNATURE_OBJECTS = 1000

# Images
MAX_ICC_PROFILE_BYTES = 32 << 20
MAX_TIFF_SAMPLES_PER_PIXEL = 16
MAX_JP2_COMPONENTS = 33

# Fonts
MAX_CMAP_SUBTABLES = 24
MAX_CMAP_CHARACTERS = 0x110000
MAX_CHARSTRING_WIDTH_STEPS = 600
MAX_TYPE1_CALL_DEPTH = 16
MAX_TYPE1_STEPS_PER_BYTE = 50
MAX_TYPE1_EXTRA_STEPS = 100_000
MAX_GSUB_ENTRIES = 300_000
MAX_GSUB_ROUNDS = 6
MAX_GLYPH_READINGS = 16
MAX_GLYPH_TEXT_LENGTH = 24
MAX_WOFF_BYTES = DEFAULT_LIMITS.xml_bytes
MAX_COLLECTION_FACES = 256

# Colour
MAX_FUNCTION_INPUTS = 32
MAX_ICC_TAGS = 1000
MAX_CALCULATOR_TOKENS = 50_000
MAX_CALCULATOR_NESTING = 100
MAX_CALCULATOR_STACK = 256
MAX_CALCULATOR_BRANCHES = 64

# PDF
MAX_VISIBILITY_TERMS = 10_000
MAX_INHERITANCE_DEPTH = 64
MAX_STITCHED_FUNCTIONS = 20_000
MAX_CID_METRICS = 1 << 20
MAX_INLINE_IMAGE_BYTES = 1 << 28
MAX_IMAGE_PADDING_BYTES = 1 << 22
MAX_TEXT_ARRAY_LOOKAHEAD = 500  # items after a stray operator in a TJ array
MAX_PDF_NESTING = 500
MAX_PDF_LOAD_DEPTH = 16
MIN_PDF_OBJECTS = 100_000
"""A file may list this many objects, or one for each of its bytes."""
MAX_PDF_CMAP_ENTRIES = 1 << 20
MAX_PDF_CMAP_RANGES = 1000
MAX_LINKS_COMPARED = 64  # with each run of text, of those at its height
MAX_FIGURES_COMPARED = 16  # with each shape, to find the one that it is part of
MAX_TAGGED_COLUMNS = 256  # that one cell of a table may reach to

# Appearances of annotations
MAX_FIELD_CHARACTERS = 32_767  # the longest string that Acrobat takes (annex C)
MAX_COMB_CELLS = 1000
MAX_SQUIGGLES = 1000
MAX_CLOUD_CURLS = 5000

# XPS
MAX_LINKS_IN_BRUSHES = 10_000
"""The copies of links that the tiles of one page make."""
MAX_NAMED_COLOR_PROFILES = 256
MAX_THUMBNAIL_PIXELS = 1 << 19

# Mars
MAX_MARS_REFERENCE_HOPS = 8
MAX_CACHE_QUERIES = 3
"""How many self-describing caches of a document are worked out. Each may take some seconds."""
MAX_CACHE_QUERY_BYTES = 1 << 30
MAX_CACHE_QUERY_CPU_SECONDS = 2
MAX_CACHE_QUERY_SECONDS = 8
MAX_LAYER_ORDER_ENTRIES = 100_000

# SVG
MAX_KERNING_RANGES = 1000
MAX_UNDECLARED_PREFIXES = 6
MAX_FILTER_PIXELS = 9_000_000  # of one image: A4 at 300 dpi
MAX_FILTER_HELD_PIXELS = 36_000_000  # of all the images that one filter holds at a time, at 16 bytes each
FILTER_SHARE_OF_WORK = 1 / 3  # Once the filters of a page have taken this, further ones are coarser.

# Drawing and layout
MAX_FLATTENED_PIXELS = 17_000_000  # A3 at 288 dpi
MAX_COMPOSITED_PIXELS = 9_000_000  # A4 at 300 dpi
MAX_BAND_PIXELS = 36_000_000  # A4 at 600 dpi. A larger page is drawn and encoded in bands
MAX_SURFACE_PIXELS = 100_000_000  # of one band, with the transparency groups that are open at once
MAX_ALIASED_CROSSINGS = 300_000  # of edges with rows of pixels, on one page
MAX_REPEATED_STOPS = 20_000
MAX_ENLARGED_IMAGE_PIXELS = 4_000_000
MAX_PAGES_PER_SHEET = 1024
MAX_RULINGS_PER_PAGE = 20_000
"""A page with more is a drawing, and the others are not looked at."""
MAX_STACK_FRAMES = 40_000

# Text layout
MAX_TEXT_NEIGHBOURS = 6
"""How many lines above and below a word are tried as its own, so that a heap of text takes linear time."""
MAX_PASSAGES_COMPARED = 40
"""How many passages above a stray one are looked at to find where it belongs."""
MAX_COLUMN_NESTING = 16
MAX_ROLE_MAP_STEPS = 16
MAX_RULE_CROSSINGS = 1_000_000
"""Horizontal times vertical rules. A page with more is a drawing, and its rules make no table."""
MAX_SHADES_COMPARED = 100
MAX_TABLE_CELLS = 200_000
"""Of one table on one page, counting the empty ones. A larger one is read as text."""
MAX_TABLE_COLUMNS = 1000
"""Spans make a table no wider than this."""
MAX_TEXT_COLUMNS = 1000
"""Spaces that keep the layout of plain text go no further."""

# Recognition, for each page
OCR_STEPS_PER_PAGE = 90_000_000
MAX_OCR_PIXELS = 36_000_000  # A2 at 300 dpi
MAX_OCR_SIDE = 30_000
MAX_OCR_PIXEL_RUNS = 3_000_000
MAX_OCR_MARKS = 50_000
MAX_OCR_NEIGHBOURS = 200
MAX_OCR_SHAPES_COMPARED = 100
MAX_OCR_SLANTED_MARKS = 5000
MAX_OCR_FRUITLESS_COLUMNS = 25_000
MAX_OCR_LINE_COLUMNS = 30_000
MAX_OCR_PAGE_COLUMNS = 1_500_000
"""The total width of the lines that the engine is shown, in pixels. A page of prose has about 80,000."""

# Requests to the server. Its other limits are options.
MAX_FORM_FIELDS = 64
MAX_FORM_FIELD_BYTES = 4096

# Reports
MAX_SVG_FINDINGS_PER_RULE = 100
MAX_XPS_FINDINGS_PER_RULE = 1000
MAX_REASONS_PER_SIGNATURE = 20
MAX_FINDINGS_PER_SIGNATURE = 100  # of one signature, which may fail to cover every part of the package
