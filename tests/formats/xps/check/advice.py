"""Packages that break no MUST for certain, and the rules that they are warned of."""

from PIL import Image

from tests.support import profiles
from tests.support.fonts import box_font
from tests.support.images import png_chunk, png_file, saved
from tests.support.xps import DOCUMENT, PAGE, SEQUENCE, XPS, package, parts_of, zipped
from tests.support.xps_faults import (
    FONT,
    GUID,
    PAGE_RELS,
    RELS,
    THUMBNAIL,
    TICKET,
    attached,
    colored,
    discarding,
    edited,
    fragments,
    image,
    image_fill,
    in_brush,
    in_pieces,
    jpeg_xr,
    licensed,
    picture,
    profile,
    replaced,
    resources,
    structure,
    text,
    tiff_with,
    with_profile,
)


def _nested_brushes(depth):
    return in_brush(_nested_brushes(depth - 1)) if depth else "<Path/>"


def _bad_ignored_chunk():
    chunk = png_chunk(b"sRGB", b"\0")[:-4] + bytes(4)
    return image(png_file(1, 1, 8, 0, b"\0\0", chunk))


def _converted(data):
    parts = {"/i.png": picture("PNG"), "/p.icc": data}
    return package(image_fill("{ColorConvertedBitmap ../../../i.png /p.icc}"), parts=parts)


def _gradient(stops):
    stops = '<GradientStop Color="#000000" Offset="0"/>' * stops
    return resources(
        '<LinearGradientBrush x:Key="k" MappingMode="Absolute" StartPoint="0,0" EndPoint="1,1">'
        f"<LinearGradientBrush.GradientStops>{stops}</LinearGradientBrush.GradientStops></LinearGradientBrush>"
    )


_INKS = profiles.ink_profile(5).data


def _oddly_named():
    data = edited(package(), DOCUMENT, "Pages/1.fpage", "p.fpage")
    data = edited(edited(data, SEQUENCE, DOCUMENT[1:], "../d.fdoc"), RELS, SEQUENCE[1:], "a/s.fdseq")
    parts = parts_of(data)
    moved = {"/p.fpage": parts[PAGE], "/d.fdoc": parts[DOCUMENT], "/a/s.fdseq": parts[SEQUENCE]}
    return replaced(data, moved | dict.fromkeys([PAGE, DOCUMENT, SEQUENCE]))


def _two_documents():
    data = package('<Path Name="a"/>', '<Path Name="a"/>')
    document = f'<FixedDocument xmlns="{XPS}"><PageContent Source="Pages/2.fpage"/></FixedDocument>'
    data = edited(data, DOCUMENT, '<PageContent Source="Pages/2.fpage"></PageContent>', "")
    data = edited(data, SEQUENCE, "/>", '/><DocumentReference Source="Documents/1/b.fdoc"/>')
    return replaced(data, {"/Documents/1/b.fdoc": document})


def _badly_interleaved():
    data = in_pieces(attached(PAGE, "printticket", ("/a.ticket", "")), "/a.ticket", "[0]", "[1].last")
    return zipped(dict(sorted(parts_of(data).items(), key=lambda item: item[0] != PAGE)))


# Each gives at least these warnings, and no error.
WARNINGS = {
    "required twice": (
        "S2.1",
        lambda: edited(
            text(),
            PAGE_RELS,
            "/>",
            f'/><Relationship Id="b" Type="{XPS}/required-resource" Target="{FONT}"/>',
        ),
    ),
    "CMYK JPEG": ("S2.6 S2.7 S2.27 S9.28", lambda: image(picture("JPEG", "CMYK"), "/i.jpeg")),
    "PNG extension": ("S2.8", lambda: image(picture("PNG"), "/i.x", content_types={"/i.x": "image/png"})),
    "TIFF tag": ("S2.9 S2.10", lambda: image(tiff_with(284, 290), "/i.tiff")),
    "JPEG XR extension": ("S2.12", lambda: image(jpeg_xr(), "/i.x", content_types={"/i.x": "image/jxr"})),
    "some thumbnails": (
        "S2.13 S2.31",
        lambda: package(
            "", "", parts={"/t.png": picture("PNG")}, relationships={PAGE: [(THUMBNAIL, "/t.png")]}
        ),
    ),
    "document thumbnail": ("S2.14", lambda: attached(DOCUMENT, THUMBNAIL, ("/t.png", picture("PNG")))),
    "symbol font": ("S2.15", lambda: text(font=box_font(symbol=True))),
    "installable": ("S2.16 S2.19", lambda: licensed(0)),
    "font extension": (
        "S2.20",
        lambda: text(
            name=f"/odttf/{GUID}.x",
            content_types={f"/odttf/{GUID}.x": "application/vnd.ms-package.obfuscated-opentype"},
        ),
    ),
    "job setting in a document": (
        "S2.22 S2.32",
        lambda: attached(
            DOCUMENT, "printticket", ("/a.ticket", TICKET.format('<Feature name="k:JobCopies"/>'))
        ),
    ),
    "document setting in a page": (
        "S2.23",
        lambda: attached(
            PAGE, "printticket", ("/a.ticket", TICKET.format('<Feature name="k:DocumentCollate"/>'))
        ),
    ),
    "odd names": ("S2.24 S2.25 S2.26 S3.1", _oddly_named),
    "structure name": ("S2.28", lambda: structure("")),
    "version 4": ("S2.30 S8.15", lambda: colored(profile(version=4))),
    "empty line": ("S4.1", lambda: package('<Path Data="M 1,1 L 1,1"/>')),
    "caret in a pair": ("S5.1", lambda: text('UnicodeString="\U0001d400" Indices="(2:1)2" CaretStops="E"')),
    "caret before a mark": ("S5.1", lambda: text('UnicodeString="A\u0301" CaretStops="E"')),
    "ticket without a version": (
        "M2.64",
        lambda: attached(PAGE, "printticket", ("/a.ticket", TICKET.format(""))),
    ),
    "name of nothing": ("S9.1", lambda: fragments("a", markup='<Path Name="b"/>')),
    "story on no page": (
        "M2.1",
        lambda: structure('<Story StoryName="s"><StoryFragmentReference Page="2"/></Story>'),
    ),
    "control mark": ("S5.2", lambda: text('UnicodeString="A\u200e"')),
    "no Unicode": ("S5.5", lambda: text('Indices="2"')),
    "referred to twice": (
        "S2.29 S9.3 S9.30",
        lambda: fragments("a", "a", markup=in_brush('<Path Name="a"/>')),
    ),
    "name on two pages": ("S9.8 S9.10", lambda: package('<Path Name="a"/>', '<Path Name="a"/>')),
    "name in two documents": ("S9.9", _two_documents),
    "dead link": ("M9.5", lambda: package(f'<Path FixedPage.NavigateUri="{DOCUMENT}#a"/>')),
    "discards nothing": ("M10.7", lambda: discarding("/none")),
    "interleaving": ("S10.1 S10.2 S10.4 S10.20", _badly_interleaved),
    "deep brushes": ("S11.8", lambda: package(_nested_brushes(17))),
    "empty dashes": ("S11.32", lambda: package('<Path StrokeDashArray="0 0"/>')),
    "deep canvases": ("S11.8", lambda: package("<Canvas>" * 17 + "</Canvas>" * 17)),
    "many stops": ("S11.8", lambda: package(_gradient(101))),
    "many points": ("S11.8", lambda: package(f'<Path Data="M{"1,1 " * 100_001}"/>')),
    "many glyphs": ("S11.8", lambda: text(f'UnicodeString="{"A" * 5001}"')),
    "ignored chunk": ("M2.18", _bad_ignored_chunk),
    "deflated TIFF": (
        "S2.10",
        lambda: image(saved(Image.new("L", (1, 1)), "TIFF", compression="tiff_adobe_deflate"), "/i.tif"),
    ),
    "unfit embedded profile": ("S8.17 M8.12 M8.43", lambda: with_profile(profile(), "CMYK")),
    "five channels": ("M8.12 M8.43", lambda: image(jpeg_xr(5), "/i.jxr")),
    "unfit associated profile": ("S8.17", lambda: _converted(_INKS)),
    "nameless inks": ("S8.16", lambda: colored(_INKS[:8] + b"\4" + _INKS[9:], "1,0,0,0,0,0")),
    "stray page": ("M2.72", lambda: package(parts={"/stray.fpage": f'<FixedPage xmlns="{XPS}"/>'})),
    "stray image": ("M2.18", lambda: package(parts={"/stray.png": "text"})),
    "name beyond ASCII": ("opc:M3.2", lambda: package(parts={"/é.xml": ""})),
    "stray item": ("opc:M2.4", lambda: package(parts={"/stray": ""})),
}
