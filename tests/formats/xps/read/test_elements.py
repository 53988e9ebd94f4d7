"""What Canvas, Path and Glyphs have in common."""

import pytest

import fixedpage
from fixedpage.model.traversal import groups, placed_nodes
from tests.support.xps import package
from tests.support.xps_input import RED, SQUARE, converted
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
