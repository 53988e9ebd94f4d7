"""Builds small packages around one piece of markup or one part, which may be faulty."""

import base64
import io
import re
import struct
from functools import cache

from PIL import Image, ImageCms

from tests.support.fonts import box_font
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
_DIALECTS = ((XPS, OPENXPS), (OPENXPS, XPS))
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


def in_other_dialect(data):
    """The package with the namespaces of XPS and OpenXPS exchanged."""
    swap = {
        old.encode(codec): new.encode(codec) for old, new in _DIALECTS for codec in ("utf-8", "utf-16-le")
    }
    pattern = re.compile(b"|".join(map(re.escape, swap)))
    return zipped(
        {name: pattern.sub(lambda old: swap[old[0]], part) for name, part in parts_of(data).items()}
    )


def page(old, new, **options):
    return edited(package(**options), PAGE, old, new)


def using(markup, name, data, relationships=None, **options):
    """A package whose page requires one part."""
    relationships = {PAGE: [("required-resource", name)], **(relationships or {})}
    return package(markup, parts={name: data}, relationships=relationships, **options)


def text(attributes='UnicodeString="A"', *, font=None, name=FONT, uri=None, **options):
    uri = uri or f"../../..{name}"
    glyphs = f'<Glyphs FontUri="{uri}" FontRenderingEmSize="9" OriginX="0" OriginY="9" {attributes}/>'
    font = box_font() if font is None else font
    return using(glyphs, name, obfuscated(font) if "odttf" in name else font, **options)


def licensed(fs_type, **options):
    return text(font=box_font(fs_type=fs_type), name="/Resources/Fonts/box.ttf", **options)


def image_fill(source):
    return f'<Path><Path.Fill><ImageBrush ImageSource="{source}" {TILE}/></Path.Fill></Path>'


def image(data, name="/Resources/Images/i.png", uri=None, **options):
    return using(image_fill(uri or f"../../..{name}"), name, data, **options)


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


def structure(markup):
    part = f'<DocumentStructure xmlns="{XPS}/documentstructure">{markup}</DocumentStructure>'
    return attached(DOCUMENT, "documentstructure", ("/s.struct", part))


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


def definitions(markup, **options):
    part = f'<SignatureDefinitions xmlns="{XPS}/signature-definitions">{markup}</SignatureDefinitions>'
    return attached(DOCUMENT, "signature-definitions", ("/d.xml", part), **options)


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
        '<SignatureProperty Id="idSignatureTime" Target="#s"><o:SignatureTime>'
        "<o:Format>YYYY-MM</o:Format><o:Value>2020-02</o:Value>"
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


def jpeg_xr(channels=3):
    import imagecodecs
    import numpy

    return bytes(imagecodecs.jpegxr_encode(numpy.zeros((16, 16, channels), "uint8"), hasalpha=False))


def tiff_with(old_tag, new_tag):
    return picture("TIFF").replace(struct.pack("<H", old_tag), struct.pack("<H", new_tag), 1)


def in_brush(visual):
    brush = f"<VisualBrush {TILE}><VisualBrush.Visual>{visual}</VisualBrush.Visual></VisualBrush>"
    return f"<Path><Path.Fill>{brush}</Path.Fill></Path>"


def discarding(target, **options):
    rows = f'<Discard SentinelPage="{PAGE}" Target="{target}"/>'
    return attached("/", "discard-control", ("/a.discard", discard(rows)), **options)


def with_profile(data, mode="RGB"):
    """A package with a JPEG image that has this profile embedded."""
    out = io.BytesIO()
    Image.new(mode, (8, 8)).save(out, "JPEG", icc_profile=data)
    return image(out.getvalue(), "/i.jpg")


def broken_table(*rows, between=""):
    """Two pages whose story has a table on each, with a row of so many cells."""
    parts, references = {}, ""
    for number, cells in enumerate(rows, 1):
        row = f"<TableRowStructure>{'<TableCellStructure/>' * cells}</TableRowStructure>"
        table = f"<TableStructure><TableRowGroupStructure>{row}</TableRowGroupStructure></TableStructure>"
        parts[f"/{number}.frag"] = (
            f'<StoryFragments xmlns="{XPS}/documentstructure">'
            f'<StoryFragment StoryName="s" FragmentType="Content">{table}{between}</StoryFragment>'
            "</StoryFragments>"
        )
        references += f'<StoryFragmentReference Page="{number}"/>'
    story = f'<Story StoryName="s">{references}</Story>'
    parts["/s.struct"] = f'<DocumentStructure xmlns="{XPS}/documentstructure">{story}</DocumentStructure>'
    relationships = {f"/Documents/1/Pages/{n}.fpage": [("storyfragments", f"/{n}.frag")] for n in (1, 2)}
    relationships[DOCUMENT] = [("documentstructure", "/s.struct")]
    return package("", "", parts=parts, relationships=relationships)


def three_d(model="<X3D/>", attributes=TILE):
    brush = f'<mc:Choice Requires="v"><v:Brush3D Source3D="/m.x3d" {attributes}/></mc:Choice>'
    fill = f"<mc:AlternateContent>{brush}<mc:Fallback>{RED}</mc:Fallback></mc:AlternateContent>"
    markup = f"<Path><Path.Fill>{fill}</Path.Fill></Path>"
    return package(markup, parts={"/m.x3d": model}, page_attributes=f'xmlns:mc="{MC}" xmlns:v="urn:v"')
