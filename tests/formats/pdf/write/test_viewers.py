"""What MuPDF and poppler show, where they need a PDF to be written in one way and not another."""

import io
import subprocess

import pytest
from PIL import Image

from tests.support import profiles
from tests.support.drawing import assert_pixels, render
from tests.support.outside import program
from tests.support.xps_input import BLACK, GRAY, SQUARE, WHITE, converted, glyphs, with_font

VIEWERS = {"mutool": ["draw", "-q", "-O0", "-r96", "-Fpng", "-o-"], "pdftoppm": ["-r", "96", "-png"]}


@pytest.fixture(params=VIEWERS)
def shown(request, tmp_path):
    def show(markup, **options):
        path = tmp_path / "page.pdf"
        path.write_bytes(converted(with_font(markup, **options)))
        command = [program(request.param), *VIEWERS[request.param], path]
        return Image.open(
            io.BytesIO(subprocess.run(command, capture_output=True, check=True).stdout)
        ).convert("RGB")

    return show


def gradient(last="#000000"):
    return (
        '<LinearGradientBrush MappingMode="Absolute" StartPoint="90,0" EndPoint="100,0">'
        '<LinearGradientBrush.GradientStops><GradientStop Offset="0" Color="#000000"/>'
        f'<GradientStop Offset="1" Color="{last}"/></LinearGradientBrush.GradientStops></LinearGradientBrush>'
    )


@pytest.mark.parametrize("paint", ['Fill="#80000000"', 'Fill="#000000" Stroke="#000000" Opacity="0.5"'])
def test_alpha_under_a_mask_counts_once(shown, paint):
    mask = f"<Path.OpacityMask>{gradient('#00000000')}</Path.OpacityMask>"
    assert_pixels(shown(f'<Path Data="{SQUARE}" {paint}>{mask}</Path>'), {(50, 50): GRAY})


def test_the_gradient_of_a_text_stays_inside_it(shown):
    start = glyphs("A", fill='Indices=",70"').removesuffix("/>")
    image = shown(f"{start}><Glyphs.Fill>{gradient()}</Glyphs.Fill></Glyphs>")
    assert_pixels(image, {(6, 14): BLACK, (60, 60): WHITE})


def test_a_gradient_stroke_has_its_miter(shown):
    stroke = f"<Path.Stroke>{gradient()}</Path.Stroke>"
    assert_pixels(
        shown(f'<Path Data="M30,90L50,40 70,90" StrokeThickness="20">{stroke}</Path>'), {(50, 22): BLACK}
    )


def test_square_dots_are_drawn(shown):
    caps = 'StrokeDashCap="Square" StrokeStartLineCap="Square" StrokeEndLineCap="Square"'
    image = shown(
        f'<Path Stroke="#000000" StrokeThickness="10" StrokeDashArray="0 2" {caps} Data="M10,50H95"/>'
    )
    assert_pixels(image, {(50, 50): BLACK, (60, 50): WHITE})


def test_a_colour_of_six_inks(shown):
    markup = f'<Path Data="{SQUARE}" Fill="ContextColor /a.icc 1,0.9,0,0.3,0,0.1,0.5"/>'
    parts = {"/a.icc": profiles.ink_profile(6).data}
    expected = render(with_font(markup, parts=parts)).getpixel((50, 50))
    assert_pixels(shown(markup, parts=parts), {(50, 50): expected}, tolerance=3)
