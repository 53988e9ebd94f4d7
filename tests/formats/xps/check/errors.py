"""Packages with one fault each, and the MUST rules that it breaks in OpenXPS, with some SHOULDs.

A rule is written "M2.6" for XPS, "opc:M1.3" for OPC and "mc:Choice" for markup compatibility.
"""

import io
import struct
import zipfile

from fixedpage.color.profile_writer import profile_data
from tests.support import profiles
from tests.support.fonts import box_font, with_tables
from tests.support.images import png_chunk, png_file, tiff_file
from tests.support.xps import DOCUMENT, MC, OPC, OPENXPS, PAGE, SEQUENCE, XPS, package
from tests.support.xps_faults import (
    C14N,
    CORE,
    FONT,
    GUID,
    PAGE_RELS,
    RED,
    RELS,
    SIGNING,
    THUMBNAIL,
    TICKET,
    TILE,
    TYPES,
    also_signed,
    attached,
    broken_table,
    colored,
    compatible,
    definitions,
    discard,
    discarding,
    edited,
    fragments,
    image,
    image_fill,
    in_pieces,
    jpeg_xr,
    licensed,
    page,
    patched,
    picture,
    profile,
    properties,
    reference,
    remote,
    replaced,
    resources,
    selecting,
    signed,
    structure,
    text,
    three_d,
    tiff_with,
    with_profile,
)

_STOPS = '<GradientStop Color="#000000" Offset="0"/>' * 2
_LINEAR = (
    '<LinearGradientBrush MappingMode="Absolute" StartPoint="0,0" EndPoint="1,1">'
    f"<LinearGradientBrush.GradientStops>{_STOPS}</LinearGradientBrush.GradientStops></LinearGradientBrush>"
)
_RADIAL = _LINEAR.replace("Linear", "Radial").replace(
    'StartPoint="0,0" EndPoint="1,1"', 'Center="0,0" GradientOrigin="0,0" RadiusX="1" RadiusY="1"'
)
_FIGURE = '<PathFigure StartPoint="0,0"><PolyLineSegment Points="1,1"/></PathFigure>'
_KEYED = '<SolidColorBrush x:Key="k" Color="#000000"/>'
_SOURCE = 'Source="Documents/1/FixedDocument.fdoc"'
_TARGETS = '<PageContent.LinkTargets><LinkTarget Name="a"/></PageContent.LinkTargets>'
_BAD_FONT = "M2.39 M12.6"
# The digests of these signatures are made up, which is noticed once their markup is sound.
_UNSIGNED = "M10.8 M10.10 M10.13 opc:M6.29"


def _early_discard():
    rows = f'<Discard SentinelPage="{PAGE}" Target="/i.png"/>'
    relationships = {"/": [("discard-control", "/a.discard")], PAGE: [("required-resource", "/i.png")]}
    return package(parts={"/a.discard": discard(rows), "/i.png": picture("PNG")}, relationships=relationships)


def _png(*chunks, rows=b"\0\0"):
    return image(png_file(1, 1, 8, 0, rows, b"".join(png_chunk(*chunk) for chunk in chunks)))


def _gray_tiff(tags):
    return image(tiff_file({256: 1, 257: 1, 258: 8, 262: 1, **tags}, [bytes(4)]), "/i.tif")


def _tint(kinds=b"prtrGRAYLab ", name="Ink", **tags):
    tags = tags or {"A2B1": _TINTS}
    return colored(profile_data(name, kinds, tags), "1,0")


def _named(*names, count=None):
    data = profiles.named_profile(dict.fromkeys(names, (50, 0, 0))).data
    at = data.rindex(b"ncl2") + 12
    return colored(
        data[:at] + struct.pack(">I", count or len(names)) + data[at + 4 :], "1" + ",0" * len(names[:8])
    )


def _overwritten(data, mark, offset, new):
    at = data.index(mark) + offset
    return data[:at] + new + data[at + len(new) :]


def _undeclared(markup):
    return edited(package(markup), PAGE, f' xmlns:x="{XPS}/resourcedictionary-key"', "")


def _linking(uri):
    return package(f'<Path Name="a" FixedPage.NavigateUri="{uri}"/>', link_targets={1: "a"})


_TINTS = profiles.lut("mft2", 1, profiles.inks)
_JPEG = picture("JPEG")

# M1.1 comes with any rule of OPC, and M2.69 with any of markup compatibility.
ERRORS = {
    # The payload
    "no start": ("M2.3 M2.13 M2.14", lambda: replaced(package(), {RELS: None})),
    "two starts": (
        "M2.3 M2.13",
        lambda: edited(
            package(),
            RELS,
            "/>",
            f'/><Relationship Id="b" Type="{XPS}/fixedrepresentation" Target="{SEQUENCE}"/>',
        ),
    ),
    "a start in each dialect": (
        "M2.3 M2.13",
        lambda: edited(
            package(), RELS, "/>", f'/><Relationship Id="b" Type="{OPENXPS}/fixedrepresentation" Target="a"/>'
        ),
    ),
    "start at a document": ("M2.2 M2.3 M2.14", lambda: edited(package(), RELS, SEQUENCE[1:], DOCUMENT)),
    "no sequence": ("M2.3 M2.14 M2.77", lambda: replaced(package(), {SEQUENCE: None})),
    "no document": ("M2.1 M2.4 M2.5 M3.2", lambda: replaced(package(), {DOCUMENT: None})),
    "no page": ("M2.1 M2.5 M3.5", lambda: replaced(package(), {PAGE: None})),
    "document twice": (
        "M3.3 M12.2",
        lambda: edited(package(), SEQUENCE, "/>", f"/><DocumentReference {_SOURCE}/>"),
    ),
    "page twice": ("M3.6 M12.3", lambda: edited(package("", ""), DOCUMENT, "2.fpage", "1.FPAGE")),
    "absolute document": ("M2.80", lambda: edited(package(), SEQUENCE, '"Doc', '"/Doc')),
    "absolute page": (
        "M2.81",
        lambda: edited(package(), DOCUMENT, '"Pages', '"/Documents/1/Pages'),
    ),
    "absolute font": ("M2.82", lambda: text(uri=FONT)),
    "absolute image": ("M2.82", lambda: image(picture("PNG"), "/i.png", "/i.png")),
    "external page": (
        "M2.1 M2.5 M2.81 M3.5",
        lambda: edited(package(), DOCUMENT, '"Pages', '"http://a/Pages'),
    ),
    "page that is a document": ("M2.2 M2.5 M3.5", lambda: edited(package(), DOCUMENT, "Pages/1.fpage", "")),
    "missing resource": (
        "M2.1 M2.77",
        lambda: package(relationships={PAGE: [("required-resource", "/a.png")]}),
    ),
    "external ticket": ("M2.1 M2.77", lambda: package(relationships={PAGE: [("printticket", "http://a/b")]})),
    "PNG thumbnail that is TIFF": (
        "M2.2 M2.18 M2.37",
        lambda: attached("/", THUMBNAIL, ("/a.png", picture("TIFF"))),
    ),
    "discards itself": ("M10.6", lambda: discarding("a.discard")),
    "discards from outside": ("M10.7", lambda: discarding("http://a/b")),
    "copies of one name": (
        "M10.24 opc:M1.12 opc:M2.14 opc:M3.3",
        lambda: replaced(discarding(PAGE), {"/a.xml": "", "/A.xml": ""}),
    ),
    "two target lists": (
        "M2.72 M2.74 M3.21",
        lambda: edited(package(link_targets={1: "a"}), DOCUMENT, _TARGETS, _TARGETS * 2),
    ),
    "type with parameter": (
        "M2.2 M12.7",
        lambda: edited(package(), TYPES, "fixedpage+xml", "fixedpage+xml;q=1"),
    ),
    "two tickets": (
        "M2.59 M12.5",
        lambda: attached(PAGE, "printticket", ("/a.ticket", ""), ("/b.ticket", "")),
    ),
    "ticket on the package": ("M2.59", lambda: attached("/", "printticket", ("/a.ticket", ""))),
    "missing ticket": ("M2.77", lambda: package(relationships={PAGE: [("printticket", "/a.ticket")]})),
    "two thumbnails": (
        "M2.36",
        lambda: attached(PAGE, THUMBNAIL, ("/a.png", picture("PNG")), ("/b.png", picture("PNG"))),
    ),
    "TIFF thumbnail": ("M2.2 M2.37", lambda: attached(PAGE, THUMBNAIL, ("/a.tif", picture("TIFF")))),
    "TIFF thumbnail of a document": (
        "M2.2 M2.37",
        lambda: attached(DOCUMENT, THUMBNAIL, ("/a.tif", picture("TIFF"))),
    ),
    "related to itself": (
        "M10.6",
        lambda: package(
            parts={"/a.discard": discard("")},
            relationships={"/": [("discard-control", "/a.discard")], "/a.discard": [("urn:a", "/a.discard")]},
        ),
    ),
    "definitions with a parameter": (
        "M2.2 M12.7",
        lambda: definitions(
            '<SignatureDefinition SpotID="a"/>',
            content_types={"/d.xml": "application/vnd.ms-package.xps-signaturedefinitions+xml;q=0"},
        ),
    ),
    "two discard parts": (
        "M10.23",
        lambda: attached("/", "discard-control", ("/a.discard", discard("")), ("/b.discard", discard(""))),
    ),
    "discards too early": ("M10.24", _early_discard),
    # XML
    "latin-1": ("M2.70", lambda: page("<Fixed", '<?xml version="1.0" encoding="ISO-8859-1"?><Fixed')),
    "DTD": ("M2.71", lambda: page("<Fixed", "<!DOCTYPE FixedPage><Fixed")),
    "entity without a DTD": ("M2.71 M2.72 M3.5", lambda: page("<Fixed", '<!ENTITY a "b"><Fixed')),
    "UTF-32 without a mark": (
        "M2.70 M2.72 M3.5",
        lambda: replaced(package(), {PAGE: "<a/>".encode("utf-32-le")}),
    ),
    "undeclared x": ("M2.72 M4.1 M7.1", lambda: _undeclared('<Path x:Key="k"/>')),
    "undeclared xsi": ("M2.72 M2.73", lambda: _undeclared('<Path xsi:type="a"/>')),
    "key of the other dialect": (
        "M2.72 M4.1 M7.1 mc:Ignorable",
        lambda: edited(package('<Path x:Key="k"/>'), PAGE, f"{XPS}/res", f"{OPENXPS}/res"),
    ),
    "ill-formed": ("M2.72 M3.5", lambda: package("<Path>")),
    "page of the other dialect": (
        "M2.72 M3.5 M3.11",
        lambda: page(f'"{XPS}"', f'"{OPENXPS}"', page_attributes='ContentBox="100,0,0,0"'),
    ),
    "sequence of the other dialect": (
        "M2.3 M2.13 M2.14 M2.72",
        lambda: edited(package(), SEQUENCE, XPS, OPENXPS),
    ),
    "bytes that are not UTF-8": ("M2.70 M2.72 M3.5", lambda: replaced(package(), {PAGE: b"<a b='\xe9'/>"})),
    "attribute twice": ("M2.72 M2.74 M3.5", lambda: package('<Path Opacity="1" Opacity="1"/>')),
    "empty language": ("M2.72 M2.76 M2.88", lambda: page('"en"', '""')),
    "ill-formed language": ("M2.72 M2.76", lambda: package('<Path xml:lang="en_US"/>')),
    "DTD in a ticket": (
        "M2.71",
        lambda: attached(PAGE, "printticket", ("/a.ticket", "<!DOCTYPE a>" + TICKET)),
    ),
    "xml:space in relationships": (
        "M2.72 M2.73 M2.75 opc:M1.20 opc:M1.21",
        lambda: edited(package(), RELS, " Id", ' xml:space="default" Id'),
    ),
    "xml:id": ("M2.72 M2.73", lambda: package('<Path xml:id="a"/>')),
    "xml:space": ("M2.72 M2.73 M2.75", lambda: package('<Path xml:space="preserve"/>')),
    "set twice": ("M2.74", lambda: package(f'<Path Fill="#000000"><Path.Fill>{RED}</Path.Fill></Path>')),
    "no language": ("M2.72 M2.76 M2.88", lambda: page('xml:lang="en"', "")),
    "language on a brush": (
        "M2.72 M2.73 M2.89",
        lambda: package(resources(_KEYED.replace("/>", ' xml:lang="en"/>'))),
    ),
    "outline without language": (
        "M2.72 M2.76 M2.90",
        lambda: structure(
            '<DocumentStructure.Outline><DocumentOutline><OutlineEntry OutlineTarget="a" Description="b"/>'
            "</DocumentOutline></DocumentStructure.Outline>",
        ),
    ),
    "late property": (
        "M2.72 M2.87",
        lambda: package(f"<Canvas><Path/><Canvas.OpacityMask>{RED}</Canvas.OpacityMask></Canvas>"),
    ),
    "half a curve": (
        "M2.72",
        lambda: package(
            f"<Path><Path.Data><PathGeometry>{_FIGURE.replace('Line', 'Bezier')}</PathGeometry>"
            "</Path.Data></Path>"
        ),
    ),
    "fragment name twice": ("M2.72", fragments),
    # Pages
    "bleed origin": ("M3.7 M3.8", lambda: package(page_attributes='BleedBox="1,1,200,200"')),
    "bleed size": ("M3.9 M3.10", lambda: package(page_attributes='BleedBox="-1,-1,100,100"')),
    "content origin": ("M3.11 M3.12", lambda: package(page_attributes='ContentBox="100,100,0,0"')),
    "content size": ("M3.13 M3.14", lambda: package(page_attributes='ContentBox="1,1,100,100"')),
    "figures twice": (
        "M2.74 M4.3",
        lambda: package(
            f'<Path><Path.Data><PathGeometry Figures="M0,0">{_FIGURE}</PathGeometry></Path.Data></Path>'
        ),
    ),
    "3D without fallback": ("M2.72 M13.3 M13.4", lambda: compatible("<v:Brush3D/>", 'mc:Ignorable="v"')),
    "3D without a viewport": ("M2.72 M13.3", lambda: three_d(attributes="")),
    "3D that is not X3D": ("M13.2", lambda: three_d("solid cube")),
    "row that loses a cell": ("M9.1", lambda: broken_table(3, 2)),
    # Resources
    "resource outside a dictionary": ("M2.72 M6.1 M7.1", lambda: package(_KEYED)),
    "prefix from the page": ("M2.8 M2.72 M7.2 M7.4", lambda: remote('<Path v:a=""/>')),
    "compatibility from the page": (
        "M7.10 mc:Ignorable",
        lambda: remote("", attributes=f'xmlns:mc="{MC}" mc:Ignorable="x y"'),
    ),
    "relative to the page": (
        "M2.1 M2.7 M6.3 M7.4 M7.7",
        lambda: remote(image_fill("1.fpage").replace("<Path>", '<Path x:Key="k">')),
    ),
    "dictionary's image not required": (
        "M2.10",
        lambda: edited(
            replaced(
                remote(image_fill("i.png").replace("<Path>", '<Path x:Key="k">')), {"/i.png": picture("PNG")}
            ),
            TYPES,
            "/>",
            '/><Default Extension="png" ContentType="image/png"/>',
        ),
    ),
    "keyless visuals": ("M3.20 M4.1", lambda: package(resources("<Canvas/><Path/>"))),
    "keyless shapes": (
        "M4.2 M7.11",
        lambda: package(resources('<PathGeometry/><MatrixTransform Matrix="1,0,0,1,0,0"/>')),
    ),
    "keyless brushes": (
        "M6.1 M6.4 M6.5 M6.6",
        lambda: package(resources(f"{RED}<VisualBrush {TILE}/>{_LINEAR}{_RADIAL}")),
    ),
    "keyed glyphs": ("M5.3 M7.1", lambda: text('UnicodeString="A" x:Key="k"')),
    "keyed image": (
        "M6.2 M7.1",
        lambda: edited(image(picture("PNG")), PAGE, "<ImageBrush", '<ImageBrush x:Key="k"'),
    ),
    "key twice": ("M2.72", lambda: package(resources(_KEYED * 2))),
    "named resource": ("M9.10", lambda: package(resources('<Path x:Key="k" Name="n"/>'))),
    "wrong kind of resource": (
        "M7.1",
        lambda: package(resources(_KEYED, '<Path Data="{StaticResource k}"/>')),
    ),
    "out of scope": (
        "M7.1",
        lambda: package(
            f"<Canvas>{resources(_KEYED).replace('FixedPage', 'Canvas')}</Canvas>"
            + '<Path Fill="{StaticResource k}"/>'
        ),
    ),
    "refers to itself": (
        "M7.1 M7.8",
        lambda: package(resources(f'<VisualBrush x:Key="k" {TILE} Visual="{{StaticResource k}}"/>')),
    ),
    "refers ahead": (
        "M7.1 M7.9",
        lambda: package(resources('<Path x:Key="p" Fill="{StaticResource k}"/>' + _KEYED)),
    ),
    "no dictionary": ("M2.1 M2.8", lambda: package(resources("", source=' Source="/r.dict"'))),
    "dictionary without a source": (
        "M2.8 M7.1",
        lambda: package(resources("", '<Path Fill="{StaticResource k}"/>')),
    ),
    "required but unused dictionary": (
        "M6.1 M7.4",
        lambda: edited(remote(RED), PAGE, ' Source="/r.dict"', ""),
    ),
    "fault in a dictionary": ("M6.1 M7.4", lambda: remote(RED)),
    "chained dictionaries": ("M7.4 M7.5", lambda: remote("", attributes='Source="/r.dict"')),
    "source and children": ("M7.6", lambda: remote("", inline=_KEYED)),
    "not required": ("M2.10", lambda: replaced(text(), {PAGE_RELS: None})),
    # Text
    "no font": ("M2.1 M2.6", lambda: text(uri="none.ttf")),
    "external font": ("M2.1 M2.6 M2.82", lambda: text(uri="https://example.org/a.ttf")),
    "no such face": ("M2.38", lambda: text(uri=f"../../..{FONT}#1")),
    "face that is no number": ("M2.38 S2.35", lambda: text(uri=f"../../..{FONT}#-1")),
    "empty face number": ("M2.38 S2.35", lambda: text(uri=f"../../..{FONT}#")),
    "font with a wrong checksum": (
        _BAD_FONT,
        lambda: text(font=_overwritten(box_font(), b"glyf", 4, b"1234")),
    ),
    "font with a wrong version": (
        _BAD_FONT,
        lambda: text(font=with_tables(box_font(), {"post": b"\xff" * 32})),
    ),
    "too many empty mappings": ("M5.4", lambda: text('UnicodeString="A" Indices=";;;"')),
    "sideways in capitals": (
        "M2.72 M5.15",
        lambda: text('UnicodeString="A" IsSideways="True" BidiLevel="1"'),
    ),
    "image as a font": (f"M2.2 M2.6 {_BAD_FONT}", lambda: text(font=picture("PNG"), name="/a.png")),
    "unused font": (_BAD_FONT, lambda: attached(DOCUMENT, "urn:a", ("/a.ttf", "x" * 99))),
    "no character map": ("M2.55", lambda: text(font=with_tables(box_font(), {"cmap": bytes(4)}))),
    "no font at all": (_BAD_FONT, lambda: text(font=b"x" * 99, name="/a.ttf")),
    "cut-off font": (_BAD_FONT, lambda: text(font=box_font()[:-40])),
    "font without a table": (_BAD_FONT, lambda: text(font=with_tables(box_font(), {"post": None}))),
    "not obfuscated": (f"M2.2 M2.53 {_BAD_FONT}", lambda: replaced(text(), {FONT: box_font()})),
    "name is no GUID": ("M2.53 M2.54", lambda: text(name=f"/f{GUID}.odttf")),
    "restricted": ("M2.40 M2.42", lambda: text(font=box_font(fs_type=2))),
    "print and preview": ("M2.12 M2.40 M2.44", lambda: licensed(4)),
    "editable": ("M2.40 M2.46", lambda: licensed(8)),
    "no subsetting": ("M2.40 M2.48", lambda: licensed(0x100)),
    "subset": ("M2.40 M2.49", lambda: text(font=with_tables(box_font(fs_type=0x100), {"loca": bytes(142)}))),
    "bitmaps only": ("M2.40 M2.51", lambda: text(font=box_font(fs_type=0x200))),
    "no text": ("M5.2", lambda: text('UnicodeString="{}"')),
    "too many mappings": ("M5.4", lambda: text('UnicodeString="AB" Indices="(2:1)2;3"')),
    "no such glyph": ("M5.4 M5.24", lambda: text('Indices="70"')),
    "cluster without glyph": ("M5.5", lambda: text('UnicodeString="AB" Indices="(2:1)"')),
    "pair without cluster": ("M5.5", lambda: text('UnicodeString="\U0001d400"')),
    "pair outside its cluster": ("M5.5", lambda: text('UnicodeString="AB\U0001d400" Indices="(2:1)2;3;4"')),
    "only separators": ("M5.2", lambda: text('Indices=";"')),
    "open brace": ("M2.72 M5.7", lambda: text('UnicodeString="{A"')),
    "sideways and leftwards": ("M5.15", lambda: text('UnicodeString="A" IsSideways="true" BidiLevel="3"')),
    "device font cluster": ("M5.19", lambda: text('UnicodeString="A" DeviceFontName="d" Indices="(1:1)2,9"')),
    "device font advance": ("M5.20", lambda: text('UnicodeString="A" DeviceFontName="d" Indices="2"')),
    # Images and colour
    "no image": ("M2.1 M2.7 M6.3", lambda: image(picture("PNG"), uri="none.png")),
    "GIF": ("M2.2 M2.7 M6.3", lambda: image(picture("GIF"), "/i.gif")),
    "JPEG called PNG": ("M2.2 M2.18", lambda: image(picture("JPEG"))),
    "cut-off JPEG": ("M2.17", lambda: image(picture("JPEG")[:-9], "/i.jpg")),
    "PNG checksum": ("M2.18", lambda: image(picture("PNG")[:-13] + b"?" + picture("PNG")[-12:])),
    "JPEG with a hole": ("M2.17", lambda: image(_JPEG[:30] + _JPEG[34:], "/i.jpg")),
    "JPEG with noise in its scan": ("M2.17", lambda: image(_JPEG[:-9] + b"\xff\x10" + _JPEG[-9:], "/i.jpg")),
    "JPEG without tables": ("M2.17", lambda: image(_JPEG.replace(b"\xff\xdb", b"\xff\xfe"), "/i.jpg")),
    "JPEG whose scan ends early": ("M2.17", lambda: image(_JPEG[:-30] + _JPEG[-2:], "/i.jpg")),
    "JPEG of a false size": (
        "M2.17",
        lambda: image(_overwritten(_JPEG, b"\xff\xc0", 5, b"\xff" * 4), "/i.jpg"),
    ),
    "PNG of a false size": ("M2.18", lambda: image(png_file(1 << 30, 9, 8, 0, b"\0\0", b""))),
    "TIFF of a false size": (
        "M2.25",
        lambda: image(_overwritten(picture("TIFF"), b"\0\1\4\0", 8, b"\xff" * 4), "/i.tif"),
    ),
    "JPEG XR of a false size": (
        "M2.35 M2.91",
        lambda: image(_overwritten(jpeg_xr(), b"WMPHOTO", 12, b"\xff" * 4), "/i.jxr"),
    ),
    "JPEG XR of no version": (
        "M2.35 M2.91",
        lambda: image(_overwritten(jpeg_xr(), b"II", 3, b"\xff"), "/i.jxr"),
    ),
    "TIFF in no colour space": ("M2.25", lambda: _gray_tiff({262: 99})),
    "cut-off PNG": ("M2.18", lambda: image(picture("PNG")[:-12])),
    "PNG without rows": ("M2.18", lambda: _png(rows=b"")),
    "PNG filter": ("M2.18", lambda: _png(rows=b"\5\0")),
    "PNG chunk of no type": ("M2.18", lambda: _png((b"ABCD", b""))),
    "PNG chunk twice": ("M2.18", lambda: _png((b"tRNS", bytes(2)), (b"tRNS", bytes(2)))),
    "gray PNG with a palette": ("M2.18", lambda: _png((b"PLTE", bytes(3)))),
    "PNG profile": ("M2.18", lambda: _png((b"iCCP", b"a\0\0noise"))),
    "TIFF with a stray sample": ("M2.25", lambda: _gray_tiff({277: 2})),
    "TIFF with stray depths": ("M2.25", lambda: _gray_tiff({258: [8, 8], 277: 1})),
    "TIFF without its palette": ("M2.25", lambda: _gray_tiff({262: 3})),
    "cut-off TIFF": ("M2.25", lambda: image(picture("TIFF")[:-9], "/i.tif")),
    "cut-off JPEG XR": ("M2.35 M2.91", lambda: image(jpeg_xr()[:-9], "/i.jxr")),
    "TIFF without counts": ("M2.25", lambda: image(tiff_with(279, 280), "/i.tif")),
    "bare JPEG XR": (
        "M2.35 M2.91 M6.3",
        lambda: image(b"WMPHOTO\0" * 9, "/i.jxr", "../../../i.jxr"),
    ),
    "nine channels": ("M8.12 M8.17 M8.19", lambda: colored(profiles.ink_profile(9, "mft1").data)),
    "missing profile": ("M2.1 M8.12 M8.52", lambda: package('<Path Fill="ContextColor /p.icc 1,0,0,0"/>')),
    "cut-off profile": ("M8.12", lambda: colored(struct.pack(">I", 1 << 20) + profile()[4:])),
    "embedded device link": ("M8.13", lambda: with_profile(profile(device_class=b"link"))),
    "CMYK monitor": (
        "M8.13",
        lambda: colored(
            profiles.ink_profile(4, signature=b"CMYK").data.replace(b"scnr", b"mntr"), "1,0,0,0,0"
        ),
    ),
    "tints that are not gray": ("M8.33 M8.35 M8.37", lambda: _tint(b"prtr1CLRLab ")),
    "tints for a monitor": ("M8.35", lambda: _tint(b"mntrGRAYLab ")),
    "tints of another intent": ("M8.19 M8.32 M8.34", lambda: _tint(A2B0=_TINTS)),
    "nameless tints": ("M8.36", lambda: _tint(name="")),
    "tints of two colours": ("M8.38", lambda: _tint(A2B1=_TINTS, clrt=profiles.colorant_table("ab"))),
    "colour without a name": ("M8.39", lambda: _named("")),
    "colours without values": ("M8.40", lambda: _named("a", count=2)),
    "nine named colours": ("M8.12 M8.17 M8.19", lambda: _named(*"abcdefghi")),
    "no profile at all": ("M8.12 M8.13 M8.52", lambda: colored(b"x" * 200)),
    "device link": ("M8.13", lambda: colored(profile(device_class=b"link"))),
    "exponent": ("M2.72 M8.14", lambda: package('<Path Fill="sc#1,1e-1,0"/>')),
    "channel count": ("M8.17 S8.18", lambda: colored(profile(), "1,0,0,0,0")),
    "no named colours": ("M8.39 M8.40", lambda: colored(profile(device_class=b"nmcl"))),
    # Links
    "link relative to a page": (
        "M9.4",
        lambda: package('<Path FixedPage.NavigateUri="#a"/>', link_targets={1: "a"}),
    ),
    "link to a page": ("M9.4", lambda: package('<Path FixedPage.NavigateUri="1.fpage"/>')),
    "link by a bare name": ("M9.4", lambda: _linking("a")),
    "link to no document": ("M9.4", lambda: _linking("FixedDocument.fdoc#a")),
    "page number in no sequence": ("M9.8", lambda: _linking("a.fdseq#1")),
    "name without target": (
        "M9.5",
        lambda: package(f'<Path Name="a" FixedPage.NavigateUri="{DOCUMENT}#a"/>'),
    ),
    "page number in a document": ("M9.8", lambda: package(f'<Path FixedPage.NavigateUri="{DOCUMENT}#1"/>')),
    # Signatures
    "no definition": ("M2.72 M2.86", lambda: definitions("")),
    "local deadline": (
        "M10.22",
        lambda: definitions(
            '<SignatureDefinition SpotID="a"><SignBy>2020-01-01T00:00:00+01:00</SignBy></SignatureDefinition>'
        ),
    ),
    "no certificate": ("M10.18", lambda: signed("X509Certificate", "X509SubjectName")),
    "start unsigned": (_UNSIGNED, lambda: signed("/fixedrepresentation", "/FixedRepresentation")),
    "foreign part signed": (
        "M10.8 M10.11 M10.13 opc:M6.29",
        lambda: also_signed(reference("/other.xml?ContentType=application/xml")),
    ),
    "one signature signed": (
        f"{_UNSIGNED} M10.17",
        lambda: also_signed(selecting("/_rels/o.psdsor.rels", '<o:RelationshipReference SourceId="R1"/>')),
    ),
    "two origins": (
        "opc:M6.1",
        lambda: attached("/", f"{SIGNING}/origin", ("/a.psdsor", ""), ("/b.psdsor", "")),
    ),
    "loose origin": ("opc:M6.2", lambda: package(parts={"/a.psdsor": ""})),
    "loose signature": (
        "M10.14 opc:M6.3 opc:M6.29",
        lambda: replaced(signed(), {"/_rels/o.psdsor.rels": None}),
    ),
    "loose certificate": ("opc:M6.4", lambda: package(parts={"/a.cer": ""})),
    "reference to nothing": ("opc:M6.5 opc:M6.16", lambda: signed('"#idPackageObject"', '"#other"')),
    "two objects": (
        "opc:M6.7 opc:M6.15",
        lambda: signed("</Signature>", "<Object><o:SignatureTime/></Object></Signature>"),
    ),
    "text in the object": ("opc:M6.8", lambda: signed("</Object>", "text</Object>")),
    "signed fragment": ("opc:M6.9 opc:M6.18", lambda: also_signed(reference(f"{PAGE}#a"))),
    "signed without type": ("opc:M6.10", lambda: also_signed(reference(PAGE))),
    "signed type's case": ("opc:M6.11", lambda: signed("fixedpage", "FixedPage")),
    "unknown transform": (
        "opc:M6.12 opc:M6.19",
        lambda: signed("<Transforms>", '<Transforms><Transform Algorithm="urn:x"/>'),
    ),
    "not canonicalized": ("opc:M6.13 opc:M6.26", lambda: signed(C14N, "")),
    "no time": ("opc:M6.14", lambda: signed("o:SignatureTime", "o:Other")),
    "unknown method": ("opc:M6.17", lambda: signed("rsa-sha1", "rsa-sha2")),
    "time format": ("opc:M6.23", lambda: signed("YYYY-MM", "YY-MM")),
    "time value": ("opc:M6.24", lambda: signed("2020-02", "2020-13")),
    "unknown canonicalization": (
        "opc:M6.34",
        lambda: signed('Method Algorithm="http://www.w3.org/TR', 'Method Algorithm="urn:'),
    ),
    "two selections": (
        "opc:M6.35",
        lambda: signed(
            "<Transforms>", f'<Transforms><Transform Algorithm="{OPC}/RelationshipTransform"/>{C14N}'
        ),
    ),
    "selected twice": ("opc:M6.35", lambda: also_signed(selecting(RELS, ""))),
    "transformed object": (
        "opc:M6.6 opc:M6.19",
        lambda: signed(
            'Object"><Digest', 'Object"><Transforms><Transform Algorithm="urn:x"/></Transforms><Digest'
        ),
    ),
    "signed from outside": ("opc:M6.9 opc:M6.18 opc:M6.22", lambda: also_signed(reference("http://a/b"))),
    "nameless time": ("opc:M6.14", lambda: signed(' Id="idSignatureTime"', "")),
    "compatible object": (
        "opc:M6.32",
        lambda: signed("<Manifest>", f'<Manifest xmlns:mc="{MC}" mc:Ignorable="o">'),
    ),
    "stranger in a signature": ("opc:M1.20", lambda: signed("<KeyInfo>", "<Other/><KeyInfo>")),
    "empty selector": (
        "opc:M1.20",
        lambda: signed("<o:RelationshipsGroup", "<o:RelationshipReference/><o:RelationshipsGroup"),
    ),
    "made-up digests": ("M10.14 opc:M6.29", signed),
    "mistyped properties": ("M2.2 opc:M4.1", lambda: attached("/", CORE, ("/core.xml", "<a/>"))),
    "short digest": ("opc:M1.20", lambda: signed("AAAAA=", "A=")),
    # OPC
    "empty name": ("opc:M1.1", lambda: replaced(package(), {"/": b"x"})),
    "empty segment": ("opc:M1.3", lambda: package(parts={"/a//b.xml": ""})),
    "relative override": ("opc:M1.4", lambda: package(content_types={"a.xml": "text/plain"})),
    "trailing slash": ("opc:M1.5", lambda: package(content_types={"/a/": "text/plain"})),
    "space in a name": ("opc:M1.6", lambda: package(parts={"/a b.xml": ""})),
    "encoded slash": ("opc:M1.7", lambda: package(parts={"/a%2Fb.xml": ""})),
    "encoded letter": ("opc:M1.8", lambda: package(parts={"/%61.xml": ""})),
    "dots": ("opc:M1.9 opc:M1.10", lambda: package(parts={"/.../a.xml": ""})),
    "part as folder": ("opc:M1.11", lambda: package(parts={"/a.xml": "", "/a.xml/b.xml": ""})),
    "same name": ("opc:M1.12 opc:M2.14 opc:M3.3", lambda: package(parts={"/a.xml": "", "/A.xml": ""})),
    "spaced type": (
        "M2.72 opc:M1.13 opc:M1.14 opc:M1.20 opc:M2.7",
        lambda: package(content_types={"/a": "a /b"}),
    ),
    "comment in a type": (
        "M2.72 opc:M1.13 opc:M1.15 opc:M1.20 opc:M2.7",
        lambda: package(content_types={"/a": "a/b(c)"}),
    ),
    "latin-1 types": (
        "M2.70 opc:M1.17",
        lambda: edited(package(), TYPES, "<Types", '<?xml version="1.0" encoding="latin1"?><Types'),
    ),
    "DTD in relationships": (
        "M2.71 opc:M1.18",
        lambda: edited(package(), RELS, "<Rel", "<!DOCTYPE Relationships><Rel"),
    ),
    "xml:base": (
        "M2.72 M2.73 opc:M1.20 opc:M1.21",
        lambda: edited(package(), RELS, " Id", ' xml:base="/" Id'),
    ),
    "OPC type with parameter": (
        "M2.2 M12.7 opc:M1.22",
        lambda: edited(package(), TYPES, "ships+xml", "ships+xml;a=b"),
    ),
    "relationship to relationships": ("opc:M1.25", lambda: package(relationships={PAGE: [("urn:a", RELS)]})),
    "bad Id": ("M2.72 opc:M1.20 opc:M1.26", lambda: edited(package(), RELS, "R1", "1")),
    "bare relationship": (
        "M2.72 opc:M1.20 opc:M1.27 opc:M1.28",
        lambda: edited(package(), RELS, "/>", '/><Relationship Id="b"/>'),
    ),
    "internal URL": (
        "opc:M1.29",
        lambda: edited(
            package(relationships={PAGE: [("urn:a", "urn:b")]}), PAGE_RELS, "External", "Internal"
        ),
    ),
    "mistyped relationships": ("M2.2 opc:M1.30", lambda: package(content_types={RELS: "text/xml"})),
    "untyped part": ("opc:M1.2 opc:M2.4", lambda: attached(PAGE, "urn:a", ("/a", ""))),
    "default twice": (
        "opc:M2.5",
        lambda: edited(package(), TYPES, "/>", '/><Default Extension="FDOC" ContentType="a/b"/>'),
    ),
    "bare default": ("M2.72 opc:M1.20 opc:M2.6", lambda: edited(package(), TYPES, "/>", "/><Default/>")),
    "loose properties": ("opc:M4.1", lambda: edited(properties(""), RELS, CORE, "urn:a")),
    "compatible properties": ("opc:M4.2", lambda: properties("", f'xmlns:mc="{MC}"')),
    "refinement": ("opc:M1.20 opc:M4.3", lambda: properties("<dcterms:issued/>")),
    "language of a title": ("opc:M4.4", lambda: properties('<dc:title xml:lang="en"/>')),
    "language of keywords": ("opc:M4.4", lambda: properties('<keywords xml:lang="en"/>')),
    "text among properties": ("opc:M1.20", lambda: properties("text")),
    "untyped page": ("M2.2 M3.5 opc:M1.2 opc:M2.4", lambda: edited(package(), TYPES, '"fpage"', '"other"')),
    "untyped date": ("opc:M4.5", lambda: properties("<dcterms:created>2020</dcterms:created>")),
    # Markup compatibility
    "foreign element": ("M2.72 mc:Ignorable", lambda: compatible("<v:Circle/>")),
    "must understand": ("mc:MustUnderstand", lambda: compatible("", 'mc:MustUnderstand="v"')),
    "not ignorable": (
        "mc:ProcessContent mc:PreserveElements mc:PreserveAttributes",
        lambda: compatible(
            "", 'mc:ProcessContent="v:a" mc:PreserveElements="v:a" mc:PreserveAttributes="v:*"'
        ),
    ),
    "no choice": ("mc:AlternateContent", lambda: compatible("<mc:AlternateContent/>")),
    "loose branches": ("mc:Choice mc:Fallback", lambda: compatible("<mc:Choice/><mc:Fallback/>")),
    "unknown to compatibility": ("mc:Namespace", lambda: compatible("<mc:Other/>")),
}


def _with_extra(data, extra):
    out = io.BytesIO(data)
    with zipfile.ZipFile(out, "a") as archive:
        entry = zipfile.ZipInfo("b" * 999 + ".xml")
        entry.extra = extra
        archive.writestr(entry, "")
    return out.getvalue()


def _vast_count(data):
    """The archive with ZIP64 records that state 2**31 entries."""
    end = data.rindex(b"PK\5\6")
    size, start = struct.unpack_from("<2L", data, end + 12)
    record = struct.pack("<4sQ2H2L4Q", b"PK\6\6", 44, 45, 45, 0, 0, 1 << 31, 1 << 31, size, start)
    return data[:end] + record + struct.pack("<4sLQL", b"PK\6\7", 0, end, 1) + data[end:]


# Each of these damages an archive whose last entry is an empty part that nothing uses.
ARCHIVE_ERRORS = {
    "no zip": ("M1.2", lambda data: b"plain text"),
    "truncated": ("M1.2 opc:M3.14", lambda data: data[:-30]),
    "whole and pieces": ("opc:M2.11", lambda data: replaced(data, {f"{PAGE}/[0].last.piece": b""})),
    "piece twice": ("opc:M2.15", lambda data: in_pieces(data, "/a.xml", "[0].last", "[0]")),
    "piece missing": ("M1.2 M3.5 opc:M2.16", lambda data: in_pieces(data, PAGE, "[0]", "[2].last")),
    "pieces out of order": ("opc:M2.18", lambda data: in_pieces(data, "/a.xml", "[1].last", "[0]")),
    "long header": ("opc:M3.8", lambda data: _with_extra(data, struct.pack("<2H", 99, 65000) + bytes(65000))),
    "encrypted": ("M1.2 opc:M3.9 opc:M3.14", lambda data: patched(data, b"PK\1\2", 8, b"\1")),
    "headers differ": ("opc:M3.14", lambda data: patched(data, b"PK\3\4", 14, b"1234")),
    "entry count": ("opc:M3.14", lambda data: patched(data, b"PK\5\6", 10, b"\xff")),
    "bzip2": ("M1.2 opc:M3.14 opc:M3.17", lambda data: patched(data, b"PK\1\2", 10, b"\x0c")),
    "late version": ("opc:M3.17", lambda data: patched(data, b"PK\1\2", 6, b"\x3f")),
    "vast count": ("opc:M3.14 opc:M3.21", _vast_count),
}
