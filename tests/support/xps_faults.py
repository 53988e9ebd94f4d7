"""Small packages with one fault each, and the rules that each fault breaks.

A rule is written "M2.6" for XPS, "opc:M1.3" for OPC and "mc:Choice" for markup compatibility.
"""

import base64
import io
import struct
from functools import cache

from PIL import Image, ImageCms

from tests.support.fonts import box_font, with_tables
from tests.support.xps import DOCUMENT, MC, OPC, OPENXPS, PAGE, SEQUENCE, XPS, package, parts_of, zipped

GUID = "0A1B2C3D-4E5F-6071-8293-A4B5C6D7E8F9"
FONT = f"/Resources/Fonts/{GUID}.odttf"
TYPES, RELS, PAGE_RELS = "/[Content_Types].xml", "/_rels/.rels", "/Documents/1/Pages/_rels/1.fpage.rels"
THUMBNAIL = f"{OPC}/relationships/metadata/thumbnail"
CORE = f"{OPC}/relationships/metadata/core-properties"
SIGNING = f"{OPC}/relationships/digital-signature"
DSIG = "http://www.w3.org/2000/09/xmldsig#"
C14N = '<Transform Algorithm="http://www.w3.org/TR/2001/REC-xml-c14n-20010315"/>'
TILE = 'Viewbox="0,0,1,1" Viewport="0,0,1,1" ViewboxUnits="Absolute" ViewportUnits="Absolute"'
RED = '<SolidColorBrush Color="#FF0000"/>'
TICKET = '<PrintTicket xmlns="http://schemas.microsoft.com/windows/2003/08/printing/printschemaframework">{}</PrintTicket>'


def obfuscated(data):
    key = bytes.fromhex(GUID.replace("-", ""))[::-1] * 2
    return bytes(a ^ b for a, b in zip(data[:32], key, strict=True)) + data[32:]


@cache
def picture(format, mode="RGB"):
    out = io.BytesIO()
    Image.linear_gradient("L").resize((16, 16)).convert(mode).save(out, format)
    return out.getvalue()


def profile(*, device_class=b"mntr", space=b"RGB ", version=2):
    data = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    data = data[:8] + bytes([version, 0, 0, 0]) + device_class + space + data[20:]
    # Other spaces need a table, whose content is not read until a colour is converted.
    return data if space == b"RGB " else data.replace(b"rTRC", b"A2B0", 1)


def edited(data, part, old, new):
    parts = parts_of(data)
    assert old.encode() in parts[part], (part, old)
    return zipped(parts | {part: parts[part].replace(old.encode(), new.encode(), 1)})


def replaced(data, changes):
    """The package with some parts added or replaced. None removes one."""
    return zipped({name: part for name, part in (parts_of(data) | changes).items() if part is not None})


def page(old, new, **options):
    return edited(package(**options), PAGE, old, new)


def text(attributes='UnicodeString="A"', *, font=None, name=FONT, uri=None, **options):
    glyphs = f'<Glyphs FontUri="{uri or name}" FontRenderingEmSize="9" OriginX="0" OriginY="9" {attributes}/>'
    font = box_font() if font is None else font
    return package(glyphs, parts={name: obfuscated(font) if "odttf" in name else font}, **options)


def licensed(fs_type, **options):
    return text(font=box_font(fs_type=fs_type), name="/Resources/Fonts/box.ttf", **options)


def image(data, name="/Resources/Images/i.png", uri=None, **options):
    brush = f'<ImageBrush ImageSource="{uri or name}" {TILE}/>'
    return package(f"<Path><Path.Fill>{brush}</Path.Fill></Path>", parts={name: data}, **options)


def colored(data, channels="1,0,0,0"):
    return package(f'<Path Fill="ContextColor /p.icc {channels}"/>', parts={"/p.icc": data})


def resources(definitions, content="", source=""):
    dictionary = f"<ResourceDictionary{source}>{definitions}</ResourceDictionary>"
    return f"<FixedPage.Resources>{dictionary}</FixedPage.Resources>{content}"


def remote(definitions, *, attributes="", inline="", content=""):
    namespaces = f'xmlns="{XPS}" xmlns:x="{XPS}/resourcedictionary-key"'
    dictionary = f"<ResourceDictionary {namespaces} {attributes}>{definitions}</ResourceDictionary>"
    return package(resources(inline, content, ' Source="/r.dict"'), parts={"/r.dict": dictionary})


def attached(source, type, *parts, markup="", **options):
    """A package with parts, given as pairs of name and content, that are related to `source`."""
    relationships = {source: [(type, name) for name, _ in parts]}
    return package(markup, parts=dict(parts), relationships=relationships, **options)


def structure(markup, namespace=XPS):
    part = f'<DocumentStructure xmlns="{namespace}/documentstructure">{markup}</DocumentStructure>'
    return attached(DOCUMENT, "documentstructure", ("/s.struct", part), openxps=namespace == OPENXPS)


def fragments(*names, markup=""):
    named = "".join(f'<NamedElement NameReference="{name}"/>' for name in names)
    fragment = (
        '<StoryFragment StoryName="s" FragmentName="f" FragmentType="Content">'
        f"<ParagraphStructure>{named}</ParagraphStructure></StoryFragment>"
    )
    part = (
        f'<StoryFragments xmlns="{XPS}/documentstructure">{fragment * (1 if names else 2)}</StoryFragments>'
    )
    return attached(PAGE, "storyfragments", ("/1.frag", part), markup=markup)


def discard(rows):
    return f'<DiscardControl xmlns="{XPS}/discard-control">{rows}</DiscardControl>'


def definitions(markup, namespace=XPS):
    part = f'<SignatureDefinitions xmlns="{namespace}/signature-definitions">{markup}</SignatureDefinitions>'
    return attached(DOCUMENT, "signature-definitions", ("/d.xml", part), openxps=namespace == OPENXPS)


def properties(markup, attributes=""):
    part = (
        f'<coreProperties xmlns="{OPC}/metadata/core-properties" xmlns:dc="http://purl.org/dc/elements/1.1/" '
        'xmlns:dcterms="http://purl.org/dc/terms/" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" '
        f"{attributes}>{markup}</coreProperties>"
    )
    return attached("/", CORE, ("/core.psmdcp", part))


def compatible(markup, attributes=""):
    return package(markup, page_attributes=f'xmlns:mc="{MC}" xmlns:v="urn:v" {attributes}')


def in_pieces(data, part, *labels):
    parts = parts_of(data)
    whole = parts.pop(part)
    size = -(-len(whole) // len(labels))
    return zipped(parts | {f"{part}/{each}.piece": whole[size * n :][:size] for n, each in enumerate(labels)})


def patched(data, magic, offset, value):
    """The archive with bytes replaced at an offset from the last record that starts with `magic`."""
    at = data.rindex(magic) + offset
    return data[:at] + value + data[at + len(value) :]


def reference(uri, transforms=""):
    transforms = transforms and f"<Transforms>{transforms}</Transforms>"
    digest = base64.b64encode(bytes(20)).decode()
    return (
        f'<Reference URI="{uri}">{transforms}'
        f'<DigestMethod Algorithm="{DSIG}sha1"/><DigestValue>{digest}</DigestValue></Reference>'
    )


def selecting(part, selector):
    transform = f'<Transform Algorithm="{OPC}/RelationshipTransform">{selector}</Transform>'
    return reference(
        f"{part}?ContentType=application/vnd.openxmlformats-package.relationships+xml", transform + C14N
    )


def signed(old="", new=""):
    """A package whose signature is sound in structure, with one replacement in its markup."""
    kinds = {SEQUENCE: "fixeddocumentsequence", DOCUMENT: "fixeddocument", PAGE: "fixedpage"}
    manifest = "".join(
        reference(f"{part}?ContentType=application/vnd.ms-package.xps-{kind}+xml")
        for part, kind in kinds.items()
    ) + selecting(RELS, f'<o:RelationshipsGroupReference SourceType="{XPS}/fixedrepresentation"/>')
    signature = (
        f'<Signature xmlns="{DSIG}" xmlns:o="{OPC}/digital-signature" Id="s"><SignedInfo>'
        + C14N.replace("Transform", "CanonicalizationMethod")
        + f'<SignatureMethod Algorithm="{DSIG}rsa-sha1"/>{reference("#idPackageObject")}</SignedInfo>'
        "<SignatureValue>AA==</SignatureValue>"
        "<KeyInfo><X509Data><X509Certificate>AA==</X509Certificate></X509Data></KeyInfo>"
        f'<Object Id="idPackageObject"><Manifest>{manifest}</Manifest><SignatureProperties>'
        '<SignatureProperty Target="#s"><o:SignatureTime><o:Format>YYYY-MM</o:Format><o:Value>2020-02</o:Value>'
        "</o:SignatureTime></SignatureProperty></SignatureProperties></Object></Signature>"
    )
    assert old in signature
    return package(
        parts={"/o.psdsor": "", "/s.psdsxs": signature.replace(old, new), "/other.xml": "<a/>"},
        relationships={
            "/": [(f"{SIGNING}/origin", "/o.psdsor")],
            "/o.psdsor": [(f"{SIGNING}/signature", "/s.psdsxs")],
        },
    )


def also_signed(markup):
    return signed("</Manifest>", markup + "</Manifest>")


def _jpeg_xr():
    import imagecodecs
    import numpy

    return bytes(imagecodecs.jpegxr_encode(numpy.zeros((16, 16, 3), "uint8")))


def _tiff_with(old_tag, new_tag):
    return picture("TIFF").replace(struct.pack("<H", old_tag), struct.pack("<H", new_tag), 1)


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
_IN_BRUSH = f"<Path><Path.Fill><VisualBrush {TILE}><VisualBrush.Visual>{{}}</VisualBrush.Visual></VisualBrush></Path.Fill></Path>"
_SOURCE = 'Source="Documents/1/FixedDocument.fdoc"'
_TARGETS = '<PageContent.LinkTargets><LinkTarget Name="a"/></PageContent.LinkTargets>'
_BAD_FONT = "M2.39 M12.6"
_UNSIGNED = "M10.8 M10.10 M10.13"


def _early_discard():
    rows = f'<Discard SentinelPage="{PAGE}" Target="/i.png"/>'
    relationships = {"/": [("discard-control", "/a.discard")], PAGE: [("required-resource", "/i.png")]}
    return package(parts={"/a.discard": discard(rows), "/i.png": picture("PNG")}, relationships=relationships)


def _nested_brushes(depth):
    return _IN_BRUSH.format(_nested_brushes(depth - 1)) if depth else "<Path/>"


# Each fault breaks exactly these MUST rules, apart from M1.1, which comes with any rule of OPC.
ERRORS = {
    # The payload
    "no zip": ("M1.2", lambda: b"plain text"),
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
    "start at a document": ("M2.2 M2.3 M2.14", lambda: edited(package(), RELS, SEQUENCE[1:], DOCUMENT)),
    "no sequence": ("M2.3 M2.14 M2.77", lambda: replaced(package(), {SEQUENCE: None})),
    "no document": ("M2.1 M2.4 M2.5 M3.2", lambda: replaced(package(), {DOCUMENT: None})),
    "no page": ("M2.1 M2.5 M3.5", lambda: replaced(package(), {PAGE: None})),
    "document twice": (
        "M3.3 M12.2",
        lambda: edited(package(), SEQUENCE, "/>", f"/><DocumentReference {_SOURCE}/>"),
    ),
    "page twice": ("M3.6 M12.3", lambda: edited(package("", ""), DOCUMENT, "2.fpage", "1.FPAGE")),
    "absolute document": ("M2.80", lambda: edited(package(openxps=True), SEQUENCE, '"Doc', '"/Doc')),
    "absolute page": (
        "M2.81",
        lambda: edited(package(openxps=True), DOCUMENT, '"Pages', '"/Documents/1/Pages'),
    ),
    "absolute font": ("M2.82", lambda: text(openxps=True)),
    "two target lists": (
        "M2.72 M2.74 M3.21",
        lambda: edited(package(openxps=True, link_targets={1: "a"}), DOCUMENT, _TARGETS, _TARGETS * 2),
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
    "two discard parts": (
        "M10.23",
        lambda: attached("/", "discard-control", ("/a.discard", discard("")), ("/b.discard", discard(""))),
    ),
    "discards itself": (
        "M10.6",
        lambda: attached(
            "/",
            "discard-control",
            ("/a.discard", discard(f'<Discard SentinelPage="{PAGE}" Target="/a.discard"/>')),
        ),
    ),
    "discards too early": ("M10.24", _early_discard),
    # XML
    "latin-1": ("M2.70", lambda: page("<Fixed", '<?xml version="1.0" encoding="ISO-8859-1"?><Fixed')),
    "DTD": ("M2.71", lambda: page("<Fixed", "<!DOCTYPE FixedPage><Fixed")),
    "ill-formed": ("M2.72 M3.5", lambda: package("<Path>")),
    "other dialect": ("M2.72 M3.5", lambda: page(f'"{XPS}"', f'"{OPENXPS}"')),
    "xml:id": ("M2.72 M2.73", lambda: package('<Path xml:id="a"/>')),
    "xml:space": ("M2.72 M2.73 M2.75", lambda: package('<Path xml:space="preserve"/>')),
    "set twice": ("M2.74", lambda: package(f'<Path Fill="#000000"><Path.Fill>{RED}</Path.Fill></Path>')),
    "no language": ("M2.72 M2.76 M2.88", lambda: page('xml:lang="en"', "", openxps=True)),
    "language on a brush": (
        "M2.72 M2.73 M2.89",
        lambda: package(resources(_KEYED.replace("/>", ' xml:lang="en"/>')), openxps=True),
    ),
    "outline without language": (
        "M2.72 M2.76 M2.90",
        lambda: structure(
            '<DocumentStructure.Outline><DocumentOutline><OutlineEntry OutlineTarget="a" Description="b"/></DocumentOutline></DocumentStructure.Outline>',
            OPENXPS,
        ),
    ),
    "late property": (
        "M2.72 M2.87",
        lambda: package(
            f"<Canvas><Path/><Canvas.OpacityMask>{RED}</Canvas.OpacityMask></Canvas>", openxps=True
        ),
    ),
    "half a curve": (
        "M2.72",
        lambda: package(
            f"<Path><Path.Data><PathGeometry>{_FIGURE.replace('Line', 'Bezier')}</PathGeometry></Path.Data></Path>"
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
    "3D without fallback": ("M13.3 M13.4", lambda: compatible("<v:Brush3D/>", 'mc:Ignorable="v"')),
    # Resources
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
    "fault in a dictionary": ("M6.1 M7.4", lambda: remote(RED)),
    "chained dictionaries": ("M7.4 M7.5", lambda: remote("", attributes='Source="/r.dict"')),
    "source and children": ("M7.6", lambda: remote("", inline=_KEYED)),
    "not required": ("M2.10", lambda: replaced(text(), {PAGE_RELS: None})),
    # Text
    "no font": ("M2.1 M2.6", lambda: text(uri="/none.ttf")),
    "external font": ("M2.1 M2.6", lambda: text(uri="https://example.org/a.ttf")),
    "no such face": ("M2.38", lambda: text(uri=f"{FONT}#1")),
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
    "open brace": ("M2.72 M5.7", lambda: text('UnicodeString="{A"')),
    "sideways and leftwards": ("M5.15", lambda: text('UnicodeString="A" IsSideways="true" BidiLevel="3"')),
    "device font cluster": ("M5.19", lambda: text('UnicodeString="A" DeviceFontName="d" Indices="(1:1)2,9"')),
    "device font advance": ("M5.20", lambda: text('UnicodeString="A" DeviceFontName="d" Indices="2"')),
    # Images and colour
    "no image": ("M2.1 M2.7 M6.3", lambda: image(b"", uri="/none.png")),
    "GIF": ("M2.2 M2.7 M6.3", lambda: image(picture("GIF"), "/i.gif")),
    "JPEG called PNG": ("M2.2 M2.18", lambda: image(picture("JPEG"))),
    "cut-off JPEG": ("M2.17", lambda: image(picture("JPEG")[:-9], "/i.jpg")),
    "PNG checksum": ("M2.18", lambda: image(picture("PNG")[:-13] + b"?" + picture("PNG")[-12:])),
    "TIFF without counts": ("M2.25", lambda: image(_tiff_with(279, 280), "/i.tif")),
    "bare JPEG XR": (
        "M2.35 M2.91 M6.3",
        lambda: image(b"WMPHOTO\0" * 9, "/i.jxr", "../../../i.jxr", openxps=True),
    ),
    "no profile at all": ("M8.12 M8.13", lambda: colored(b"x" * 200)),
    "device link": ("M8.13", lambda: colored(profile(device_class=b"link"))),
    "exponent": ("M2.72 M8.14", lambda: package('<Path Fill="sc#1,1e-1,0"/>')),
    "channel count": ("M8.17", lambda: colored(profile(), "1,0,0,0,0")),
    "nine channels": ("M8.12 M8.17 M8.19", lambda: colored(profile(space=b"9CLR"))),
    "no named colours": ("M8.39 M8.40", lambda: colored(profile(device_class=b"nmcl"))),
    # Links
    "link relative to a page": (
        "M9.4",
        lambda: package('<Path FixedPage.NavigateUri="#a"/>', link_targets={1: "a"}),
    ),
    "name without target": (
        "M9.5",
        lambda: package(f'<Path Name="a" FixedPage.NavigateUri="{DOCUMENT}#a"/>'),
    ),
    "page number in a document": ("M9.8", lambda: package(f'<Path FixedPage.NavigateUri="{DOCUMENT}#1"/>')),
    # Signatures
    "no definition": ("M2.72 M2.86", lambda: definitions("", OPENXPS)),
    "local deadline": (
        "M10.22",
        lambda: definitions(
            '<SignatureDefinition SpotID="a"><SignBy>2020-01-01T00:00:00+01:00</SignBy></SignatureDefinition>'
        ),
    ),
    "no certificate": ("M10.18", lambda: signed("X509Certificate", "X509SubjectName")),
    "start unsigned": (_UNSIGNED, lambda: signed("/fixedrepresentation", "/FixedRepresentation")),
    "foreign part signed": (
        "M10.8 M10.11 M10.13",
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
    "loose signature": ("opc:M6.3", lambda: replaced(signed(), {"/_rels/o.psdsor.rels": None})),
    "loose certificate": ("opc:M6.4", lambda: package(parts={"/a.cer": ""})),
    "reference to nothing": ("opc:M6.5 opc:M6.16", lambda: signed('"#idPackageObject"', '"#other"')),
    "two objects": (
        "opc:M6.7 opc:M6.15",
        lambda: signed("</Signature>", "<Object><o:SignatureTime/></Object></Signature>"),
    ),
    "text in the object": ("opc:M6.8", lambda: signed("</Object>", "text</Object>")),
    "signed fragment": ("opc:M6.9", lambda: also_signed(reference(f"{PAGE}#a"))),
    "signed without type": ("opc:M6.10", lambda: also_signed(reference(PAGE))),
    "signed type's case": ("opc:M6.11", lambda: signed("fixedpage", "FixedPage")),
    "unknown transform": (
        "opc:M6.12",
        lambda: signed("<Transforms>", '<Transforms><Transform Algorithm="urn:x"/>'),
    ),
    "not canonicalized": ("opc:M6.13", lambda: signed(C14N, "")),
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
    "same name": ("opc:M1.12 opc:M3.3", lambda: package(parts={"/a.xml": "", "/A.xml": ""})),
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
    "OPC type with parameter": ("opc:M1.22", lambda: edited(package(), TYPES, "ships+xml", "ships+xml;a=b")),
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
    "mistyped relationships": ("opc:M1.30", lambda: package(content_types={RELS: "text/xml"})),
    "untyped part": ("opc:M1.2 opc:M2.4", lambda: attached(PAGE, "urn:a", ("/a", ""))),
    "default twice": (
        "opc:M2.5",
        lambda: edited(package(), TYPES, "/>", '/><Default Extension="FDOC" ContentType="a/b"/>'),
    ),
    "bare default": ("M2.72 opc:M1.20 opc:M2.6", lambda: edited(package(), TYPES, "/>", "/><Default/>")),
    "whole and pieces": ("opc:M2.11", lambda: replaced(package(), {f"{PAGE}/[0].last.piece": b""})),
    "piece missing": ("M1.2 M3.5 opc:M2.16", lambda: in_pieces(package(), PAGE, "[0]", "[2].last")),
    "encrypted": ("M1.2 opc:M3.9", lambda: patched(package(parts={"/a.xml": ""}), b"PK\1\2", 8, b"\1")),
    "headers differ": ("opc:M3.14", lambda: patched(package(), b"PK\3\4", 14, b"1234")),
    "entry count": ("opc:M3.14", lambda: patched(package(), b"PK\5\6", 10, b"\xff")),
    "bzip2": (
        "M1.2 opc:M3.14 opc:M3.17",
        lambda: patched(package(parts={"/a.xml": ""}), b"PK\1\2", 10, b"\x0c"),
    ),
    "loose properties": ("opc:M4.1", lambda: edited(properties(""), RELS, CORE, "urn:a")),
    "compatible properties": ("opc:M4.2", lambda: properties("", f'xmlns:mc="{MC}"')),
    "refinement": ("opc:M1.20 opc:M4.3", lambda: properties("<dcterms:issued/>")),
    "language of a title": ("opc:M4.4", lambda: properties('<dc:title xml:lang="en"/>')),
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


def _oddly_named():
    data = edited(package(), DOCUMENT, "Pages/1.fpage", "/p.fpage")
    data = edited(edited(data, SEQUENCE, DOCUMENT[1:], "/d.fdoc"), RELS, SEQUENCE[1:], "a/s.fdseq")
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
    data = in_pieces(attached(PAGE, "printticket", ("/a.ticket", "")), PAGE, "[0]", "[1].last")
    return zipped(dict(sorted(parts_of(data).items(), key=lambda item: ".piece" not in item[0])))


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
    "TIFF tag": ("S2.9 S2.10", lambda: image(_tiff_with(284, 290), "/i.tiff")),
    "JPEG XR extension": ("S2.12", lambda: image(_jpeg_xr(), "/i.x", content_types={"/i.x": "image/jxr"})),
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
        "S2.22 S2.32 M2.59",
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
    "control mark": ("S5.2", lambda: text('UnicodeString="A\u200e"')),
    "no Unicode": ("S5.5", lambda: text('Indices="2"')),
    "referred to twice": (
        "S2.29 S9.3 S9.30",
        lambda: fragments("a", "a", markup=_IN_BRUSH.format('<Path Name="a"/>')),
    ),
    "name on two pages": ("S9.8 S9.10", lambda: package('<Path Name="a"/>', '<Path Name="a"/>')),
    "name in two documents": ("S9.9", _two_documents),
    "dead link": ("M9.5", lambda: package(f'<Path FixedPage.NavigateUri="{DOCUMENT}#a"/>')),
    "discards nothing": (
        "M10.7",
        lambda: attached(
            "/",
            "discard-control",
            ("/a.discard", discard(f'<Discard SentinelPage="{PAGE}" Target="/none"/>')),
        ),
    ),
    "interleaving": ("S10.1 S10.2 S10.4 S10.20", _badly_interleaved),
    "deep brushes": ("S11.8", lambda: package(_nested_brushes(17))),
    "empty dashes": ("S11.32", lambda: package('<Path StrokeDashArray="0 0"/>')),
    "stray item": ("opc:M2.4", lambda: package(parts={"/stray": ""})),
}
