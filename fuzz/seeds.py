"""A few sound inputs for each target. `fuzz.harvest` adds the many that the tests build."""

import gzip
import io
import zipfile
from functools import cache

import pikepdf

from tests.support import damage, mars, pdf, rich_pdf, svg_input, tickets, xps, xps_faults, xps_input
from tests.support.profiles import ink_profile, linear_gray_profile, named_profile


def _lines(*rows):
    return ["\n".join(row).encode() for row in rows]


@cache
def profiles():
    found = {
        "/gray.icc": linear_gray_profile(),
        "/cmyk.icc": ink_profile(4),
        "/five.icc": ink_profile(5, names=list("ABCDE")),
        "/named.icc": named_profile({"Gold": (70, 10, 60)}),
    }
    return {name: getattr(each, "data", each) for name, each in found.items()} | {
        "/rgb.icc": xps_faults.profile()
    }


@cache
def svg_profiles():
    return "".join(
        f'<color-profile name="{name[1:-4]}" xlink:href="{svg_input.data_uri(data)}"/>'
        for name, data in profiles().items()
    )


def packages():
    yield xps_input.with_font(xps_input.glyphs("AB"))
    yield tickets.ticketed(job=tickets.ticket(tickets.feature("DocumentNUp", PagesPerSheet=2)))
    yield xps_faults.image(xps_faults.picture("PNG"))


def paths():
    return _lines(
        ("xps", "M10,10 L90,10 C90,50 50,90 10,90 Z", "2 1", "3", "1,0,0,1,0,0"),
        (
            "xps",
            "F1 m5,5 h20 v20 q9,9 0,20 s-9,9 -20,0 a9,5 30 1 0 9,9 z l1e1,.5",
            "0 2",
            "1",
            "2,1,-1,2,9,9",
        ),
        ("svg", "M10 10H90V50Q50 90 30 50T10 30A9 5 30 1010 10z", "4,2", "3", "rotate(9 5 5) scale(.9)"),
        ("svg", "m5 5 9 9c1 2 3 4 5-6s9 9 20 0l.5.5", "none", "2%", "matrix(1 0 0 1 0 0)skewX(9)"),
    )


def indices():
    return _lines(
        ("1,50;2,60,5,-5;,70", "ABA", "20", "0", "false", "None"),
        ("(2:1)3;(1:2)1,0;2;(2:2)1;2,1e1", "fiA\U0001f600", "12.5", "1", "false", "BoldItalicSimulation"),
        (";;1,,,9", "{}{\u05d0 B", "9", "0", "true", "ItalicSimulation"),
        ("1;2;3", "", "20", "2", "", "BoldSimulation"),
    )


def colors():
    return _lines(
        ("xps", "#ff8000", "#80102030"),
        ("xps", "sc#0.5,1.2,-0.1,0.3", "sc#1,0,0"),
        ("xps", "ContextColor /cmyk.icc 1,0,0.5,1,0", "ContextColor /five.icc 0.5,1,0,0,0.2,1"),
        ("xps", "ContextColor /rgb.icc 1,0,0.5,1", "ContextColor /gray.icc 1,0.5,0,0"),
        ("xps", "ContextColor /named.icc 1,0.5,0,0", "#000000"),
        ("svg", "rgba(10%, 20%, 30%, .5)", "hsl(120deg 50% 50% / 20%)"),
        ("svg", "currentColor", "#1238"),
        ("svg", "url(#g) teal", "#123456 icc-color(cmyk, 0, 0.5, 1, 0)"),
        ("svg", "red icc-named-color(named, Gold)", "red device-cmyk(0, 1, 1, 0)"),
        ("svg", "red cielab(50, 20, -30)", "red cielchab(50, 20, 90)"),
        ("svg", "red device-nchannel(0, 1, 1, 0, 1)", "red device-gray(0.5)"),
    )


def drawings():
    page = '<page><g opacity=".5"><circle r="9"/><text y="20">Text</text></g></page>'
    yield svg_input.svg(f"<style>g {{fill: red}}</style><pageSet>{page}</pageSet>").encode()


def pdfs():
    yield pdf.pdf("q 1 0 0 rg 9 9 50 50 re B Q BT/F 9 Tf 9 70 Td[(A)-50(A)]TJ ET", pdf.BOX_FONT)
    yield rich_pdf.rich()
    yield pdf.pdf(
        "/P<</MCID 0>>BDC BT/F 9 Tf 1 0 0 1 9 70 Tm .1 Tc 1 Tw(A\\101)Tj 7 0 TD<41>Tj ET EMC % note\n"
        "/Span<</Lang(en)>>BDC 0 0 m 9 9 l 1 2 3 4 5 6 c S EMC BI/W 1/H 1/BPC 8/CS/G ID x EI",
        pdf.BOX_FONT,
        catalog="/StructTreeRoot<</K 10 0 R/ClassMap<</Wide<</ColSpan 2>>>>>>",
        objects={10: "<</S/TR/K[11 0 R]>>", 11: "<</S/TD/C/Wide/Pg 3 0 R/K 0>>"},
    )


def mars_packages():
    return map(mars.zipped, mars.seeds())


def files():
    """Every kind of container and of cross-reference table, with its parts compressed and plain."""
    for package in (next(packages()), next(mars_packages())):
        parts = xps.parts_of(package)
        yield package
        yield damage.streamed(dict(reversed(parts.items())))
        yield damage.streamed(parts, zipfile.ZIP_STORED, zip64=True)
    drawing, plain = next(drawings()), next(pdfs())
    yield from (drawing, gzip.compress(drawing, mtime=0), plain)
    for options in (
        {"object_stream_mode": pikepdf.ObjectStreamMode.generate},
        {"object_stream_mode": pikepdf.ObjectStreamMode.generate, "compress_streams": False},
        {"linearize": True},
        {"encryption": pikepdf.Encryption(owner="owner", R=4)},
    ):
        with pikepdf.open(io.BytesIO(plain)) as document:
            document.save(out := io.BytesIO(), **options)
        yield out.getvalue()
