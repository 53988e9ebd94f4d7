"""The hooks by which a format that is built on SVG extends `SvgReader`."""

from fixedpage.color import Color
from fixedpage.errors import InputError, Log
from fixedpage.formats.svg.read import PROPERTIES, Cascade, Files, Loader, Property, SvgReader
from fixedpage.limits import DEFAULT_LIMITS
from fixedpage.model import Semantics
from fixedpage.model.traversal import placed_nodes
from tests.support.svg_input import square, svg


class Package(Loader):
    def read(self, name):
        return {"/res/shapes.svg": svg(square("red ink(1)", more='id="a"')).encode()}[name]


class Extended(SvgReader):
    cascade = Cascade(PROPERTIES | {"{urn:x}tag": Property(str, "")})

    def foreign(self, element, state):
        if element.tag == "{urn:x}broken":
            raise InputError("It is broken.")
        return self.children(element, state)

    def group(self, element, state, group):
        if tag := state.style["{urn:x}tag"]:
            group.semantics = Semantics(name=tag)
        return group

    def color(self, value, state):
        return Color((0.0, 0.0, 1.0)) if value.function == "ink" else super().color(value, state)


def read(body):
    log = Log()
    markup = svg(body, 'xmlns:x="urn:x" width="10" height="20"').encode()
    page = Extended(Files(Package(), log, DEFAULT_LIMITS).parse(markup, "/page/1.svg"), unit=1.0).page()
    assert (page.width, page.height) == (10, 20)
    return list(placed_nodes(page.children)), log.entries


def test_foreign_elements_files_and_colours():
    (leaf,), _ = read('<x:box><use href="../res/shapes.svg#a"/></x:box>')
    assert leaf.node.fill.hex == "#0000ff"


def test_inherited_attributes_reach_every_group():
    (leaf,), _ = read(f'<g x:tag="T">{square("red")}</g>')
    assert [group.semantics.name for group in leaf.groups] == ["T", "T"]


def test_an_error_in_a_hook_costs_only_its_element():
    found, (entry,) = read("\n<x:broken/>" + square("red"))
    assert (len(found), str(entry), entry.damage) == (1, "/page/1.svg, line 2: It is broken.", True)
