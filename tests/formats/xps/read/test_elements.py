"""What Canvas, Path and Glyphs have in common."""

import gc
import io

import pytest

import fixedpage
from fixedpage.errors import Log
from fixedpage.formats.xps.read import read
from fixedpage.model import Glyphs, ReadContext
from fixedpage.model.traversal import groups, placed_nodes
from tests.support.editing import filled
from tests.support.xps import SEQUENCE, package
from tests.support.xps_input import RED, SQUARE, converted, glyphs, with_font
from tests.support.xps_output import elements, reopened

PATH = f'<Path Data="{SQUARE}" Fill="#000000"'
BRUSH = f'<Path.Fill><SolidColorBrush Color="{RED}"/></Path.Fill>'
MATRIX = '<MatrixTransform Matrix="2,0,0,2,0,0"/>'


def test_aliased_edges_reach_the_model_and_xps_output():
    """XPS §10.4 and §18.1.7."""
    moved = f'<Canvas RenderTransform="2,0,0,2,0,0">{PATH}/></Canvas>'
    data = package(f'<Canvas RenderOptions.EdgeMode="Aliased">{moved}</Canvas>{PATH}/>')
    for each in (data, converted(data, "xps", paper="A5")):
        leaves = placed_nodes(reopened(each).page(0).children)
        assert [any(group.aliased for group in leaf.groups) for leaf in leaves] == [True, False]
    modes = [canvas.get("RenderOptions.EdgeMode") for canvas in elements(each, "Canvas")]
    assert modes.count("Aliased") == 1


@pytest.mark.parametrize(
    ("name", "help_text", "alt"),
    [
        ("A map", "Roads run north.", "A map. Roads run north."),
        ("Which?", "This one.", "Which? This one."),
        ("A map", "A map of roads", "A map of roads"),
        ("", "Roads", "Roads"),
        ("A map", "", "A map"),
    ],
)
def test_both_descriptions_are_kept(name, help_text, alt):
    """S9.25."""
    data = package(f'{PATH} AutomationProperties.Name="{name}" AutomationProperties.HelpText="{help_text}"/>')
    assert [group.semantics.alt for group in groups(reopened(data).page(0).children) if group.semantics] == [
        alt
    ]


def test_the_language_of_the_page_can_return_inside_another():
    """XPS §9.3.5: the innermost xml:lang holds."""
    data = package(f'<Canvas xml:lang="de">{PATH}/>{PATH} xml:lang="en"/></Canvas>')
    leaves = placed_nodes(reopened(data).page(0).children)
    assert [leaf.groups[-1].semantics.language for leaf in leaves] == ["de", "en"]


@pytest.mark.parametrize(
    "markup",
    [
        f"{PATH}>{BRUSH}</Path>",
        f'<Path Data="{SQUARE}">{BRUSH}{BRUSH}</Path>',
        f'<Canvas Clip="{SQUARE}"><Canvas.Clip><PathGeometry Figures="{SQUARE}"/></Canvas.Clip>'
        f"{PATH}/></Canvas>",
        f'<Path Fill="#000000"><Path.Data><PathGeometry Figures="{SQUARE}" Transform="1,0,0,1,0,0">'
        f"<PathGeometry.Transform>{MATRIX}</PathGeometry.Transform></PathGeometry></Path.Data></Path>",
    ],
    ids=["attribute and element", "two elements", "a clip", "the transform of a geometry"],
)
def test_a_property_that_is_given_twice_is_warned_of(markup):
    with pytest.raises(fixedpage.StrictError, match=r"more than once.*M2\.74"):
        converted(package(markup))


DICTIONARY = "<FixedPage.Resources><ResourceDictionary>{}</ResourceDictionary></FixedPage.Resources>"
BOXES = 'Viewbox="0,0,9,9" Viewport="0,0,9,9"'
DEFINITION = f'<SolidColorBrush x:Key="k" Color="{RED}"/>'


@pytest.mark.parametrize(
    ("markup", "words"),
    [
        (filled(f"<VisualBrush {BOXES}>{PATH}/></VisualBrush>"), "Path does not belong in a VisualBrush"),
        (filled(f'<SolidColorBrush Color="{RED}" Alpha="0"/>'), "has no attribute Alpha"),
        (f"<Canvas.RenderTransform>{MATRIX}</Canvas.RenderTransform>", "does not belong in a FixedPage"),
        (DICTIONARY.format(DEFINITION * 2), "defined twice"),
        (f'{PATH} Stroke="{RED}" StrokeThickness="-2"/>', "negative. The stroke"),
        (glyphs("A", size=-9), "negative. The Glyphs"),
    ],
    ids=["misplaced visual", "brush attribute", "page property", "key", "thickness", "size"],
)
def test_what_cannot_be_drawn_as_written_is_reported(markup, words):
    with pytest.raises(fixedpage.StrictError, match=words):
        converted(with_font(markup))


def test_the_annotations_of_wpf_are_noted():
    log, parts = Log(strict=True), {"/a.xml": "<Annotations><Annotation/></Annotations>"}
    read(
        io.BytesIO(package(parts=parts, relationships={SEQUENCE: [("annotations", "/a.xml")]})),
        ReadContext(log),
    )
    assert [note.part for note in log.notes] == ["/a.xml"]


def test_a_page_is_freed_without_the_garbage_collector():
    def runs_alive():
        return sum(type(each) is Glyphs for each in gc.get_objects())

    page = f'<Canvas Clip="{SQUARE}">{glyphs("A")}</Canvas>'
    data = with_font(*[page] * 20)
    gc.collect()
    gc.disable()
    try:
        before = runs_alive()
        converted(data, "txt")
        assert runs_alive() == before
    finally:
        gc.enable()
