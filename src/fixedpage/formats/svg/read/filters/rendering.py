"""Applies the filter property to the nodes of an element."""

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np

from fixedpage import budget
from fixedpage.containers.xml import Element
from fixedpage.errors import InputError
from fixedpage.formats.svg.read import values
from fixedpage.formats.svg.read.base_reader import Reader
from fixedpage.formats.svg.read.filters import graph
from fixedpage.formats.svg.read.filters.elements import read_filter
from fixedpage.formats.svg.read.filters.functions import read_function
from fixedpage.formats.svg.read.filters.graph import EVERYWHERE, MERGE, Operation, Step
from fixedpage.formats.svg.read.filters.grid import Grid, Pixels, converted, from_pillow, to_pillow
from fixedpage.formats.svg.read.page_walk import CycleError
from fixedpage.formats.svg.read.properties import IS_FILTERED
from fixedpage.formats.svg.read.state import State
from fixedpage.formats.svg.read.translucency import is_translucent
from fixedpage.geometry import Rect
from fixedpage.images import Bitmap
from fixedpage.limits import (
    FILTER_SHARE_OF_WORK,
    MAX_FILTER_HELD_PIXELS,
    MAX_FILTER_PIXELS,
    STEPS_PER_FILTERED_PIXEL,
)
from fixedpage.lower.compositing import picture, without_fringe
from fixedpage.lower.flatten import invisible_text
from fixedpage.model import Glyphs, Group, Image, Node, Page, WriteContext
from fixedpage.model.traversal import groups, placed_nodes

DPI = 288  # Its grid also fits 72, 96 and 144 dpi.

_LONGEST_SIDE = 1 << 14
_MARGIN = 2  # pixels, for operations that look at the next one
_DRAWING_COST = 3
_INTRICATE_COST = 4
_SCRATCH_IMAGES = 3  # that a simple operation needs, with its result
_LEAST_PRINT_DPI = 144
_COARSER = ((1.0, _LEAST_PRINT_DPI), (1.5, 96))
"""The resolution once the filters of a page have taken so many times their allowance."""


def apply_filters(
    reader: Reader, element: Element, state: State, nodes: Sequence[Node], box: Rect | None
) -> list[Node]:
    """The nodes as the filters of the element leave them. Text that becomes pixels stays as unseen text."""
    files = state.source.files
    if files.rasterize is None:
        state.source.warn("Filters are not applied, and what they concern is drawn without them.", element)
        return list(nodes)
    step = Step(nodes, [], EVERYWHERE)
    with np.errstate(all="ignore"):
        for entry in state.style["filter"]:
            try:
                if isinstance(entry, str):
                    step = read_filter(reader, entry, state, box, step)
                else:
                    step = read_function(reader, entry, state, step)
            except CycleError as error:
                state.source.damage(str(error), element)
                return []
            except InputError as error:
                state.source.warn(f"A filter is left out. {error}", element)
        context = WriteContext(files.log, files.rasterize, files.limits)
        result = _Renderer(reader, element, state, context).nodes(step)
    if result and not any(isinstance(leaf, Glyphs) for leaf, _, _ in placed_nodes(result)):
        result += invisible_text(nodes)
    return result


class _Renderer:
    def __init__(self, reader: Reader, element: Element, state: State, context: WriteContext) -> None:
        self._reader, self._element, self._state, self._context = reader, element, state, context

    def nodes(self, step: Step) -> list[Node]:
        """The result of a step. A drawing that it only lays over or under the rest stays as it is."""
        if not step.extent:
            return []
        if not isinstance(step.source, Operation):
            return graph.clipped(step.source, step.region)
        if step.source is not MERGE:
            return self._picture(step)
        layers = [layer for layer in step.inputs if layer.extent]
        if len(layers) == 1:
            return graph.clipped(self.nodes(layers[0]), step.region)
        under: list[Node] = []
        over: list[Node] = []
        # What shows through a drawing is mixed with it in sRGB.
        while layers and _is_drawing(layers[-1], opaque=step.is_linear):
            over[:0] = self.nodes(layers.pop())
        while layers and not step.is_linear and _is_drawing(layers[0], opaque=False):
            under += self.nodes(layers.pop(0))
        if len(layers) > 1:
            under += self._picture(Step(MERGE, layers, step.region, step.is_linear))
        elif layers:
            under += self._picture(layers[0], step.region)
        return graph.clipped(under + over, step.region)

    def _picture(self, step: Step, region: Rect | None = None) -> list[Node]:
        """An image of the part of a step's result that lies in a region."""
        steps = _in_order(step)
        wanted = self._visible(step.extent and step.extent.intersection(region or step.extent))
        if not wanted or not (grid := self._grid(steps, wanted)):
            return []
        work = grid.width * grid.height * _price(steps)
        self._reader.filter_work += work
        budget.spend(work, "A filter")
        rows, columns = grid.window(wanted)
        image = to_pillow(self._compute(steps, grid)[:, rows, columns])
        if not (marked := image.getbbox()):
            return []
        left, top, right, bottom = marked
        place = Rect(left + columns.start, top + rows.start, right + columns.start, bottom + rows.start)
        image = image.crop(marked)
        if image.getchannel("A").getextrema()[0] == 255:
            bitmap = Bitmap.from_pillow(image.convert("RGB"))
        else:
            bitmap = without_fringe(Bitmap.from_pillow(image))
        return [Image(bitmap, place.transformed(grid.from_pixels))]

    def _visible(self, extent: Rect | None) -> Rect | None:
        """The part that can appear on the page. Elsewhere than on the page itself, any part may."""
        state, page = self._state, self._reader.page_area
        from_page = state.to_page.inverse()
        if not extent or not from_page:
            return None
        if page is None or state.role != "page" or state.style[IS_FILTERED]:
            return extent
        seen = page.transformed(from_page)
        if not seen.contains(extent):
            self._reader.placements += 1
        return extent.intersection(seen)

    def _grid(self, steps: list[Step], wanted: Rect) -> Grid | None:
        """The smallest grid on which the wanted part of the last step comes out right."""
        self._reader.scalings += 1
        matrix = self._state.to_page
        scale_x, scale_y = (
            math.hypot(matrix.a, matrix.b) * DPI / 72,
            math.hypot(matrix.c, matrix.d) * DPI / 72,
        )
        margin = _MARGIN / min(scale_x, scale_y)
        marked = Rect.around(corner for step in steps if step.extent for corner in step.extent.corners)
        regions = Rect.around(corner for step in steps if step.region for corner in step.region.corners)
        area = wanted.padded(steps[-1].reach + margin).intersection(
            marked.padded(margin).intersection(regions)
        )
        if not area or not values.has_area(area):
            return None
        width, height = max(area.width * scale_x, 1.0), max(area.height * scale_y, 1.0)
        if not math.isfinite(width * height):
            return None
        share = min(self._affordable(steps, width * height), _LONGEST_SIDE / max(width, height))
        if share >= 1:
            return Grid(area, round(width), round(height))
        if share * DPI < _LEAST_PRINT_DPI:
            message = f"A filter is drawn at less than {_LEAST_PRINT_DPI} dpi, to keep within the limits."
            self._state.source.warn(message, self._element)
        else:
            message = f"A filter is drawn at less than {DPI} dpi, to keep within the limits."
            self._state.source.note(message, self._element)
        return Grid(area, max(int(width * share), 1), max(int(height * share), 1))

    def _affordable(self, steps: list[Step], pixels: float) -> float:
        """The share of the full resolution that memory and the budget of work allow."""
        limits = self._context.limits
        allowance = limits.work * FILTER_SHARE_OF_WORK
        most = min(
            MAX_FILTER_PIXELS,
            MAX_FILTER_HELD_PIXELS / _most_held(steps),
            limits.pixels,
            allowance / _price(steps),
        )
        share = math.sqrt(most / pixels)
        for spent, dpi in _COARSER:
            if self._reader.filter_work > spent * allowance:
                share = min(share, dpi / DPI)
        return share

    def _compute(self, steps: list[Step], grid: Grid) -> Pixels:
        """The pixels of the last step, in sRGB. Those of the others are dropped after their last use."""
        uses = Counter(each for step in steps if step.extent for each in step.inputs)
        results: dict[Step, Pixels] = {}

        def take(step: Step, *, linear: bool) -> Pixels:
            uses[step] -= 1
            pixels = results[step] if uses[step] > 0 else results.pop(step)
            return pixels if linear == step.is_linear else converted(pixels, linear=linear)

        for step in steps:
            if not step.extent:
                pixels = grid.blank()
            elif step.source is MERGE:  # a layer at a time, as there may be many
                pixels = grid.blank()
                for layer in step.inputs:
                    pixels = MERGE.compute(grid, pixels, take(layer, linear=step.is_linear))
            elif isinstance(step.source, Operation):
                pixels = step.source.compute(
                    grid, *[take(each, linear=step.is_linear) for each in step.inputs]
                )
            else:
                pixels = self._draw(step.source, grid)
            results[step] = grid.clipped(pixels, step.region)
        return take(steps[-1], linear=False)

    def _draw(self, nodes: Sequence[Node], grid: Grid) -> Pixels:
        size = grid.width, grid.height
        placed = [Group(nodes, grid.to_pixels)]
        if any(group.compositing != "sRGB" for group in groups(placed)):
            return from_pillow(
                picture(placed, Rect(0, 0, *size), 72, self._context).bitmap.pillow().resize(size)
            )
        return from_pillow(self._context.rasterize(Page(*size, placed), 72, transparent=True).pillow())


def _cost(step: Step) -> float:
    return step.source.cost if isinstance(step.source, Operation) else _DRAWING_COST


def _price(steps: list[Step]) -> float:
    """The work for one pixel, in the steps of the budget."""
    return STEPS_PER_FILTERED_PIXEL * sum(_cost(step) + len(step.inputs[2:]) for step in steps)


def _is_drawing(step: Step, *, opaque: bool) -> bool:
    return not isinstance(step.source, Operation) and not (opaque and is_translucent(step.source))


def _in_order(last: Step) -> list[Step]:
    """The steps that lead to one, each after its inputs."""
    done: dict[Step, None] = {}
    pending = [(last, False)]
    while pending:
        step, has_inputs = pending.pop()
        if has_inputs:
            done[step] = None
        elif step not in done:
            pending.append((step, True))
            if step.extent:
                pending += [(each, False) for each in reversed(step.inputs)]
    return list(done)


def _most_held(steps: list[Step]) -> int:
    """How many images must be kept at the same time."""
    last_use = {each: at for at, step in enumerate(steps) if step.extent for each in step.inputs}
    dropped = Counter(last_use.values())
    held = most = 0
    for at, step in enumerate(steps):
        is_simple = not isinstance(step.source, Operation) or step.source.cost < _INTRICATE_COST
        most = max(most, held + (_SCRATCH_IMAGES if is_simple else 2 * _SCRATCH_IMAGES))
        held += 1 - dropped[at]
    return most
