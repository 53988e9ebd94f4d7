"""Small Mars packages, built by hand from the specification. `seeds` gives one of each kind, for fuzzing."""

import base64
import io
import zipfile

from fixedpage.errors import Log
from fixedpage.formats.mars.read import read
from fixedpage.formats.mars.write import write
from fixedpage.limits import DEFAULT_LIMITS
from fixedpage.model import Form, Name, ReadContext, Ref, Stream
from fixedpage.model.document import LoadedDocument, Page
from fixedpage.model.values import as_text
from tests.support.drawing import write_context

NS = 'xmlns="http://ns.adobe.com/pdf/2006"'
KEY = bytes(range(1, 17))
CONTAINER = """<container version="1.0" xmlns="urn:oasis:names:tc:opendocument:xmlns:container">
<relationships xmlns:pdf="http://ns.adobe.com/pdf/2006">
<relationship type="metadata" target="$path.xmp"/><relationship type="pdf:annotation" target="$path.ann"/>
</relationships></container>"""


def xml(tag, content="", attributes=""):
    return f"<{tag} {NS} {attributes}>{content}</{tag}>"


def svg(content="", attributes=""):
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" xmlns:pdf="http://ns.adobe.com/pdf/2006" '
        f'xmlns:xlink="http://www.w3.org/1999/xlink" xml:space="preserve" {attributes}>{content}</svg>'
    )


def xfdf(**values):
    fields = "".join(f'<field name="{name}"><value>{text}</value></field>' for name, text in values.items())
    return f'<xfdf xmlns="http://ns.adobe.com/xfdf/"><fields>{fields}</fields></xfdf>'


def obfuscated(font):
    """Algorithm 1."""
    return bytes(byte ^ KEY[at % len(KEY)] for at, byte in enumerate(font[:1024])) + font[1024:]


def files(*pages, backbone="", info="", root="", more=None):
    """A document whose pages are 100 points square and have the IDs p0, p1... A file of None is left out.

    `backbone` and `info` are further content for the backbone and for the first page's information file.
    """
    pages = pages or ("",)
    listed = "".join(
        f'<Page src="/page/{n}/info.xml" x1="0" y1="0" x2="100" y2="100" ID="p{n}"/>'
        for n in range(len(pages))
    )
    identity = f'DocumentID="{base64.b64encode(KEY).decode()}"'
    found = {
        "mimetype": "application/vnd.adobe.x-mars",
        "META-INF/container.xml": CONTAINER,
        "backbone.xml": xml(
            "PDF",
            f"<Pages>{listed}</Pages>{backbone}",
            f'PDFVersion="1.7" Version="0.8.0" Class="04-18-07" {identity}',
        ),
    }
    for number, content in enumerate(pages):
        found[f"page/{number}/info.xml"] = xml("Page", '<Contents src="pg.svg"/>' + ("" if number else info))
        found[f"page/{number}/pg.svg"] = svg(content, root)
    return {name: data for name, data in (found | (more or {})).items() if data is not None}


def zipped(files, method=zipfile.ZIP_STORED):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for name, data in files.items():
            archive.writestr(zipfile.ZipInfo(name), data, method)
    return out.getvalue()


def unzipped(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def unpack(files, folder):
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data if isinstance(data, bytes) else data.encode())


def package(*pages, **parts):
    return zipped(files(*pages, **parts))


def opened(data, log=None, limits=DEFAULT_LIMITS):
    """Without a log, any warning is an error."""
    return read(io.BytesIO(data), ReadContext(log or Log(strict=True), limits))


def written(document, version="0.9", log=None):
    out = io.BytesIO()
    write(document, out, write_context()._replace(log=log or Log(strict=True)), version=version)
    return out.getvalue()


def document_of(*nodes, page_extras=None, **parts):
    """A model document of one page, 100 points square."""
    document = LoadedDocument([Page(100, 100, nodes, extras=page_extras or {})])
    vars(document).update(parts)
    return document


def plain(value, above=()):
    """A value for comparing: references are followed, strings are text, and names begin with a slash."""
    if isinstance(value, Ref):
        return f"up {above[::-1].index(value)}" if value in above else plain(value.value, (*above, value))
    if isinstance(value, dict):
        return {key: plain(item, above) for key, item in value.items() if item is not None}
    if isinstance(value, list):
        return [plain(item, above) for item in value]
    if isinstance(value, Stream):
        return {"stream": value.data, **plain(value.entries, above)}
    if isinstance(value, Form):
        return {"form": [*value.bbox, *value.matrix], **plain(value.entries or {}, above)}
    if isinstance(value, str | bytes):
        return "/" + value if isinstance(value, Name) else as_text(value)
    return value


FUNCTION = '<pdf:InterpolatedFunction Domain="0 1" C0="1 0 0" C1="0 0 1" Exponent="1"/>'
AXIAL = (
    '<pdf:AxialShader id="sh" ColorSpace="DeviceRGB"><Axis x0="0" y0="0" x1="100" y1="0"/>'
    f"<pdf:ColorFunctions>{FUNCTION}</pdf:ColorFunctions></pdf:AxialShader>"
)
STAR = (
    '<font horiz-adv-x="500"><font-face font-family="S"/>'
    '<glyph id="a" unicode="a" d="M0 0h500v500H0z"/></font>'
)


def seeds():
    """Valid packages, as their files, which together use most of the reader."""
    graphics = f"""<defs>{AXIAL}{STAR}
        <pdf:Separation Name="spot" Colorant="Gold" AlternateSpace="DeviceRGB">
        <pdf:TintTransform>{FUNCTION}</pdf:TintTransform></pdf:Separation>
        <pdf:Indexed Name="few" Base="DeviceRGB" HiVal="1">
        <pdf:LookupTable>AAAA////</pdf:LookupTable></pdf:Indexed>
        <pdf:TilePattern Name="tile" PaintType="2" BBox="0 0 9 9" XStep="10" YStep="10" Matrix="1 0 0 1 0 0"
         src="/res/tile.svg"/>
        <pdf:softMask id="m" pdf:Subtype="Luminosity" pdf:BackdropColor="1 1 1"><g>
        <circle r="9"/></g></pdf:softMask>
        <font-face font-family="F"><font-face-src>
        <pdf:font-information xlink:href="/font/f.fd"/></font-face-src>
        </font-face></defs>
        <g pdf:BlendMode="Multiply" pdf:Isolated="true" pdf:Overprint="true" mask="url(#m)">
        <rect width="50" height="50" fill="url(#sh)" stroke="rgb(9,9,9) device-color(spot,0.5)"/></g>
        <path d="M0 50h50v50z" fill="rgb(0,9,0) device-color(tile,0,1,0)" stroke="#fff device-color(few,1)"/>
        <text font-family="F" font-size="9"><tspan x="5 12" y="20" pdf:altGlyphs="(1,0) 66">Ab</tspan></text>
        <text font-family="S" font-size="9" y="40" rotate="30">aa</text>"""
    font = '<Type1 BaseFont="Bembo" FirstChar="65" LastChar="66"><Widths>600 700</Widths>'
    font += (
        '<FontDescriptor FontName="Bembo" Flags="Serif" FontBBox="0 -200 900 900" ItalicAngle="0" '
        'Ascent="700" Descent="-200" CapHeight="600" StemV="70"/></Type1>'
    )
    yield files(
        graphics,
        root='enable-background="new"',
        more={"res/tile.svg": svg('<rect width="5" height="5"/>'), "font/f.fd": xml("Font", font)},
    )

    jump = '<GoTo><Dest><XYZ Left="1" Top="2" Page_ref="/backbone.xml#p1"/></Dest></GoTo>'
    look = '<Appearance><Normal><Graphic src="look.svg" BBox="0 0 50 20"/></Normal></Appearance>'
    yield files(
        '<g pdf:Mark="OC"><pdf:Props><pdf:Group ref="/backbone.xml#layer"/></pdf:Props><circle r="5"/></g>'
        '<g pdf:Mark="P" xml:id="one"><pdf:Point pdf:Mark="Here"/><circle r="7"/></g>',
        "",
        backbone=f"""<Bookmarks src="bookmarks.xml"/><Marked TaggedPDF="true"/><AfterOpen>{jump}</AfterOpen>
        <OCProperties><Groups><Group Name="Layer" ID="layer"/></Groups><Default/></OCProperties>
        <AcroForm><Fields><TextField Name="name" Widget_ref="/page/0/pg.can#w">
        <DefaultAppearance Font="Helv" TextSize="9"/></TextField></Fields></AcroForm>
        <EmbeddedFiles src="/file/list.xml"/><Threads src="articles.xml"/>
        <PageLabels><PageLabel Start="0" Style="Roman_Lowercase"/></PageLabels>
        <Extra type="array" ID="x"><Int Value="1"/><Dict><Same type="array" ref="#x"/></Dict></Extra>""",
        info='<Annotations src="pg.can"/><Structure src="struct.xml"/><Destinations src="dests.xml"/>',
        more={
            "bookmarks.xml": xml(
                "Bookmarks", f"<Bookmark><Title>Go</Title><Action>{jump}</Action></Bookmark>"
            ),
            "articles.xml": xml(
                "Threads",
                (
                    '<ArticleThread><Bead Page_ref="/backbone.xml#p0" '
                    'x1="0" y1="0" x2="9" y2="9"/></ArticleThread>'
                ),
            ),
            "page/0/pg.can": xml("Annotations", f'<Widget ID="w" Rect="10 30 60 10">{look}</Widget>'),
            "page/0/look.svg": svg('<circle r="3"/>'),
            "page/0/pg.svg.ann": xml("Annotations", '<Text Rect="0 9 9 0"><Popup Rect="0 50 50 0"/></Text>'),
            "page/0/struct.xml": xml(
                "Structure", '<Elem Path="/1" Tag="P"/><MCR Path="/1/1" ref="pg.svg#one"/>'
            ),
            "page/0/dests.xml": xml("Destinations", '<Dest Name="top"><FitH Top="10"/></Dest>'),
            "cache/names.xml": xml("Cache", '<Data><Dest Name="top" Page_ref="/page/0/info.xml"/></Data>'),
            "cache/struct.xml": xml(
                "Cache",
                (
                    '<Data><Elem Path="/1" ref="/page/0/struct.xml"/>'
                    '<MCR Path="/1/1" ref="/page/0/struct.xml"/></Data>'
                ),
            ),
            "file/list.xml": xml(
                "EmbeddedFiles",
                '<EmbeddedFile Key="a" Name="a.txt"><FileData src="a"><Params/></FileData></EmbeddedFile>',
            ),
            "file/a": "attached",
            "form/form_data.xfdf": xfdf(name="Ada"),
        },
    )
