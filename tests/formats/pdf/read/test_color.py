"""Colour spaces, functions, shadings and patterns (ISO 32000-1 §7.10, §8.6, §8.7)."""

import struct

import pytest

from fixedpage.color import adobe_rgb_profile
from fixedpage.errors import LimitError, Log
from tests.support.drawing import assert_pixels, render
from tests.support.pdf import BOX_FONT, assert_drawn_alike, form, marks, mupdf, pdf, pdfium, poppler, stream

PAGE = " 0 0 100 100 re f "
RED_TO_BLUE = "<</FunctionType 2/Domain[0 1]/C0[1 0 0]/C1[0 0 1]/N 1>>"
TWO_INKS = stream("/FunctionType 4/Domain[0 1 0 1]/Range[0 1 0 1 0 1]", "{1 exch sub exch 1 exch sub 0.5}")
ADOBE_RGB = f"[/ICCBased{stream('/N 3', adobe_rgb_profile().data)}]"
D65 = "/WhitePoint[.9505 1 1.089]"
SPACES = {
    "gray": ("/DeviceGray", ".4"),
    "RGB": ("/DeviceRGB", ".2 .5 .8"),
    "CMYK": ("/DeviceCMYK", ".1 .8 .5 .1"),
    "out of range": ("/DeviceRGB", "-1 2 .5"),
    "CalGray": (f"[/CalGray<<{D65}/Gamma 2.2>>]", ".4"),
    "CalRGB": (
        f"[/CalRGB<<{D65}/Gamma[2.2 2.2 2.2]"
        "/Matrix[.4124 .2126 .0193 .3576 .7152 .1192 .1805 .0722 .9505]>>]",
        ".2 .5 .8",
    ),
    "Lab": ("[/Lab<</WhitePoint[.9642 1 .8249]/Range[-128 127 -128 127]>>]", "50 40 -30"),
    "ICC": (ADOBE_RGB, ".3 .6 .4"),
    "indexed": ("[/Indexed/DeviceRGB 1<ff0000 00a0ff>]", "1"),
    "indexed by a stream": (f"[/Indexed{ADOBE_RGB} 1{stream('', 'abcxyA')}]", "1"),
    "separation": (f"[/Separation/Gold/DeviceRGB{RED_TO_BLUE}]", ".3"),
    "DeviceN": (f"[/DeviceN[/Gold/Tin]/DeviceRGB{TWO_INKS}]", ".3 .9"),
    "NChannel": (
        f"[/DeviceN[/Gold/None]/DeviceRGB{TWO_INKS}<</Subtype/NChannel/Colorants<</Gold[/Separation/Gold/DeviceRGB{RED_TO_BLUE}]>>>>]",
        ".3 .9",
    ),
}


@pytest.mark.parametrize("name", SPACES)
def test_space(name):
    space, color = SPACES[name]
    content = f"/C cs /C CS {color} scn {color} SCN 9 w 10 10 40 40 re f 60 60 30 30 re S"
    assert_drawn_alike(pdf(content, f"/ColorSpace<</C {space}>>"), pdfium if name == "CMYK" else poppler)


@pytest.mark.parametrize("name", ["CMYK", "separation", "DeviceN", "indexed"])
def test_initial_colour(name):
    assert_drawn_alike(pdf(f"0 1 0 rg /C cs {PAGE}", f"/ColorSpace<</C {SPACES[name][0]}>>"), poppler)


def test_default_spaces_replace_device_spaces():
    assert_drawn_alike(pdf(f".1 .7 .2 rg {PAGE}", f"/ColorSpace<</DefaultRGB{ADOBE_RGB}>>"), poppler)


def test_the_colorant_none_marks_nothing():
    assert not marks(
        pdf(f"/C cs 1 scn {PAGE}", f"/ColorSpace<</C[/Separation/None/DeviceRGB{RED_TO_BLUE}]>>")
    )


def test_a_broken_profile_gives_way_to_its_alternate():
    log = Log()
    [path] = marks(
        pdf(f"/C cs 1 0 0 scn {PAGE}", f"/ColorSpace<</C[/ICCBased{stream('/N 3', 'junk')}]>>"), log
    )
    assert path.fill.rgb == (1, 0, 0)
    assert [entry.damage for entry in log.entries] == [False]


def gray(exponent):
    return f"<</FunctionType 2/Domain[0 1]/N {exponent}>>"


RGB_RANGE = "/Range[0 1 0 1 0 1]"
STITCHED = f"<</FunctionType 3/Domain[0 1]/Functions[{RED_TO_BLUE * 3}]/Bounds[{{}}]/Encode[0 1 1 0 0 1]>>"
FUNCTIONS = {
    "exponential": RED_TO_BLUE.replace("/N 1", "/N 3"),
    "sampled": stream(
        f"/FunctionType 0/Domain[0 1]{RGB_RANGE}/Size[3]/BitsPerSample 8", b"\xff\0\0\0\xff\0\0\0\xff"
    ),
    "sampled in 4 bits, encoded and decoded": stream(
        f"/FunctionType 0/Domain[0 1]{RGB_RANGE}/Size[2]/BitsPerSample 4/Encode[1 0]/Decode[1 0 0 1 0 .5]",
        b"\xf0\x80\xff",
    ),
    "stitching": STITCHED.format(".3 .6"),
    "stitching with an empty part": STITCHED.format(".5 .5"),
    "calculator": stream(
        f"/FunctionType 4/Domain[0 1]{RGB_RANGE}", "{dup 180 mul sin exch dup .5 gt{1}{0}ifelse}"
    ),
    "one for each channel": f"[{gray(1)}{gray(2)}{gray(4)}]",
}


def shaded(entries, content="/S sh"):
    return pdf(content, f"/Shading<</S<</ColorSpace/DeviceRGB{entries}>>>>")


@pytest.mark.parametrize("name", FUNCTIONS)
def test_function(name):
    assert_drawn_alike(shaded(f"/ShadingType 2/Coords[0 0 100 0]/Function{FUNCTIONS[name]}"))


AXIAL = f"/ShadingType 2/Coords[30 30 70 60]/Function{RED_TO_BLUE}"
RADIAL = f"/ShadingType 3/Function{RED_TO_BLUE}/Coords"
SHADINGS = {
    "function": f"/ShadingType 1/Domain[0 1 0 .5]/Matrix[60 20 -20 120 30 10]/Function{TWO_INKS}",
    "axial": AXIAL,
    "extended before": AXIAL + "/Extend[true false]",
    "extended after": AXIAL + "/Extend[false true]",
    "domain": AXIAL + "/Domain[.25 .75]/Extend[true true]",
    "box": AXIAL + "/BBox[20 40 80 70]/Extend[true true]",
    "sh ignores the background": AXIAL + "/Background[0 1 0]",
    "ring": RADIAL + "[50 50 15 50 50 40]",
    "shrinking": RADIAL + "[50 50 40 60 50 10]/Extend[true true]",
    "cone": RADIAL + "[25 50 5 70 50 20]/Extend[true true]",
    "cylinder": RADIAL + "[30 30 15 70 70 15]/Extend[false true]",
}


@pytest.mark.parametrize("name", SHADINGS)
def test_shading(name):
    assert_drawn_alike(shaded(SHADINGS[name]))


def test_a_shading_in_a_spot_colour():
    entries = f"/ShadingType 2/Coords[0 0 100 0]/ColorSpace{SPACES['separation'][0]}/Function{gray(2)}"
    assert_drawn_alike(pdf("/S sh", f"/Shading<</S<<{entries}>>>>"))


RED, GREEN, BLUE, BLACK = (255, 0, 0), (0, 255, 0), (0, 0, 255), (0, 0, 0)
RIM = [10, 10, 0, 40, 20, 60, 10, 90, 25, 99, 40, 80, 50, 90, 55, 60, 45, 40, 50, 10, 40, 0, 25, 20]
NEXT_RIM = [60, 0, 80, 20, 90, 10, 99, 40, 80, 60, 90, 90, 80, 80, 60, 99]
PATCH_COLORS = [*RED, *GREEN, *BLUE, *BLACK]
MESHES = {
    "free triangles": (
        4,
        "",
        [0, 10, 10, *RED, 0, 50, 10, *GREEN, 0, 30, 50, *BLUE, 1, 90, 60, *BLACK, 2, 40, 90, *RED],
    ),
    "lattice": (
        5,
        "/VerticesPerRow 2",
        [9, 9, *RED, 90, 9, *GREEN, 20, 50, *BLUE, 80, 50, *BLACK, 9, 90, *RED, 90, 90, *BLUE],
    ),
    "Coons": (6, "", [0, *RIM, *PATCH_COLORS, 2, *NEXT_RIM, *GREEN, *RED]),
    "tensor": (7, "", [0, *RIM, 30, 20, 20, 70, 45, 70, 40, 20, *PATCH_COLORS]),
    "with a function": (
        4,
        f"/Function{FUNCTIONS['sampled']}",
        [0, 10, 10, 0, 0, 90, 10, 128, 0, 50, 90, 255],
    ),
}


def mesh(kind, entries, data, bits=(8, 8, 8)):
    sizes = "/BitsPerFlag {}/BitsPerCoordinate {}/BitsPerComponent {}".format(*bits)
    decode = f"/Decode[0 255 0 255{' 0 1' * (1 if 'Function' in entries else 3)}]"
    return stream(f"/ShadingType {kind}/ColorSpace/DeviceRGB{sizes}{decode}{entries}", bytes(data))


@pytest.mark.parametrize("name", MESHES)
def test_mesh(name):
    assert_drawn_alike(
        pdf("/S sh", f"/Shading<</S{mesh(*MESHES[name])}>>"),
        poppler if "free" in name else pdfium,
        most=100 if "free" in name else 8,
    )


def test_vertices_are_padded_to_whole_bytes():
    corners = (10, 10, 0xF00), (90, 10, 0x0F0), (50, 90, 0x00F)
    data = b"".join(struct.pack(">I", (x << 20 | y << 12 | color) << 2) for x, y, color in corners)
    assert_drawn_alike(pdf("/S sh", f"/Shading<</S{mesh(4, '', data, (2, 8, 4))}>>"))


def tiling(content, entries="/XStep 20/YStep 20", resources="", paint=1, box="0 0 20 20"):
    head = f"/PatternType 1/PaintType {paint}/TilingType 1/BBox[{box}]/Resources<<{resources}>>"
    return stream(head + entries, content)


def shading_pattern(entries, more=""):
    return f"<</PatternType 2/Shading<</ColorSpace/DeviceRGB{entries}>>{more}>>"


CHECKS = "1 0 0 rg 0 0 10 10 re f 0 0 1 rg 10 10 10 6 re f"
PATTERNS = {
    "tiles": tiling(CHECKS),
    "many tiles": tiling(CHECKS, "/XStep 20/YStep 20/Matrix[.5 0 0 .5 0 0]"),
    "gaps": tiling(CHECKS, "/XStep 30/YStep 25"),
    "overlaps": tiling("1 0 0 rg 0 0 20 4 re 0 0 4 20 re f", "/XStep 12/YStep 16"),
    "negative steps": tiling(CHECKS, "/XStep -30/YStep -25"),
    "cell away from the origin": tiling(CHECKS, box="5 5 18 25"),
    "turned": tiling(CHECKS, "/XStep 20/YStep 20/Matrix[1 1 -1 1 3 0]"),
    "one tile": tiling(CHECKS, "/XStep 32767/YStep 32767/Matrix[4 0 0 4 10 10]"),
    "black by default": tiling("0 0 10 10 re f"),
    "tiles of tiles": tiling(
        "/Pattern cs /P scn 0 0 40 30 re f",
        "/XStep 40/YStep 40",
        f"/Pattern<</P{tiling(CHECKS)}>>",
        box="0 0 40 40",
    ),
    "shading": shading_pattern(AXIAL, "/Matrix[1 0 0 2 0 -40]"),
    "background": shading_pattern(AXIAL + "/Background[0 1 0]"),
    "shading with a box": shading_pattern(SHADINGS["box"]),
    "mesh": f"<</PatternType 2/Shading{mesh(*MESHES['lattice'])}>>",
}
USES = {
    "fill": "/Pattern cs /P scn 2 0 0 2 0 0 cm 5 5 40 40 re f",
    "stroke": "/Pattern CS /P SCN 2 0 0 1 0 0 cm 14 w 10 20 30 60 re S",
    "text": "/Pattern cs /P scn BT /F 90 Tf 10 15 Td (A) Tj ET",
    "stencil": "/Pattern cs /P scn 80 0 0 80 10 10 cm BI /W 2/H 2/IM true/F/AHx ID 40 80> EI",
    "translucent": "0 45 100 10 re f /G gs /Pattern cs /P scn 10 10 80 80 re f",
}


def patterned(content, pattern):
    return pdf(content, f"/Pattern<</P{pattern}>>/ExtGState<</G<</ca .5>>>>{BOX_FONT}")


@pytest.mark.parametrize("name", PATTERNS)
def test_pattern(name):
    assert_drawn_alike(patterned(USES["fill"], PATTERNS[name]), mupdf)


@pytest.mark.parametrize("pattern", ["tiles", "shading"])
@pytest.mark.parametrize("use", ["stroke", "text", "stencil", "translucent"])
def test_use_of_a_pattern(use, pattern):
    assert_drawn_alike(patterned(USES[use], PATTERNS[pattern]), pdfium if use == "stroke" else mupdf, most=40)


def test_an_uncoloured_pattern_takes_each_colour_that_it_is_given():
    resources = f"/Pattern<</P{tiling('0 0 10 10 re f', paint=2)}>>/ColorSpace<</C[/Pattern/DeviceRGB]>>"
    assert_drawn_alike(pdf("/C cs 1 0 0 /P scn 0 0 50 99 re f 0 0 1 /P scn 50 0 50 99 re f", resources))


def test_a_pattern_in_a_form_lies_in_the_space_of_the_form():
    inner = form(USES["fill"], "/Matrix[.5 0 0 1 7 3]", f"/Pattern<</P{PATTERNS['tiles']}>>")
    assert_drawn_alike(pdf("2 0 0 1 0 0 cm /X Do", f"/XObject<</X{inner}>>"))


def test_an_inherited_pattern_stays_in_the_space_of_the_page():
    resources = f"/XObject<</X{form('0 0 40 40 re f')}>>/Pattern<</P{PATTERNS['tiles']}>>"
    assert_drawn_alike(pdf("/Pattern cs /P scn 2 0 0 2 5 5 cm /X Do", resources), mupdf)


def test_a_pattern_with_countless_copies_is_drawn_as_a_tint():
    data = patterned(USES["fill"], tiling("1 0 0 rg 0 0 20 20 re f", "/XStep .00001/YStep .00001"))
    assert_pixels(render(data), {(50, 50): RED, (5, 5): (255, 255, 255)})


def test_a_vast_cell_costs_no_more_than_its_drawing():
    vast = tiling("1 0 0 rg 0 0 10 10 re f", box="0 0 2147483649 20")
    assert_pixels(
        render(patterned(f"/Pattern cs/P scn{PAGE}", vast)), {(45, 55): RED, (55, 55): (255, 255, 255)}
    )


@pytest.mark.parametrize("nested", [False, True])
def test_patterns_whose_copies_overlap_beyond_the_limits_are_not_drawn(nested):
    box = "0 0 2000 2000" if nested else "0 0 2000000 2000000"
    pattern = tiling(f"{box} re f", box=box)
    if nested:
        pattern = tiling(f"/Pattern cs/Q scn {box} re f", resources=f"/Pattern<</Q{pattern}>>", box=box)
    with pytest.raises(LimitError, match="copies overlap"):
        render(patterned(USES["fill"], pattern))
