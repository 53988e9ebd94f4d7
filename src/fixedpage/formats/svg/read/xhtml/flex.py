"""Flex containers of one line (CSS Flexible Box Layout 1 §9)."""

from fixedpage.formats.svg.read.xhtml.box_tree import anonymous_box
from fixedpage.formats.svg.read.xhtml.boxes import Box, Paragraph, Widths, distance
from fixedpage.formats.svg.read.xhtml.fragments import Fragment, Layouter, Placed, framed, joined

_SHARES = {"center": 0.5, "flex-end": 1.0, "end": 1.0, "right": 1.0, "self-end": 1.0}
_SPACINGS = {"space-between": 0.0, "space-around": 0.5, "space-evenly": 1.0}
"""The room before the first item, as a share of that between two."""


def _items(container: Box) -> list[Box]:
    items = []
    for at, child in enumerate(container.children):
        if isinstance(child, Paragraph):
            holder = anonymous_box(container.state, "block")
            holder.children = [child]
            container.children[at] = child = holder
        if not child.is_out_of_flow:
            items.append(child)
    return items[::-1] if container.state.style["flex-direction"].endswith("reverse") else items


def _is_row(container: Box) -> bool:
    return bool(container.state.style["flex-direction"].startswith("row"))


def _gaps(container: Box, items: list[Box]) -> float:
    return (distance(container.state, "gap", None) or 0.0) * max(len(items) - 1, 0)


def flex_widths(layouter: Layouter, container: Box) -> Widths:
    items = _items(container)
    least, most = zip(Widths(0.0, 0.0), *map(layouter.widths, items), strict=True)
    if _is_row(container):
        return Widths(sum(least) + _gaps(container, items), sum(most) + _gaps(container, items))
    return Widths(max(least), max(most))


def lay_out_flex(layouter: Layouter, container: Box, width: float, height: float | None) -> Fragment:
    """`width` and `height` are those of its content box. Items that overflow it stay aligned."""
    items, is_row = _items(container), _is_row(container)
    if is_row:
        widths = _flexed(layouter, items, width, width - _gaps(container, items))
    else:
        widths = [layouter.width_in(item, width, shrinks=not _stretches(container, item)) for item in items]
    contents = [layouter.content(item, own, height) for item, own in zip(items, widths, strict=True)]
    heights = [
        layouter.height_of(item, content, height) for item, content in zip(items, contents, strict=True)
    ]
    across = [own + item.margin.across for item, own in zip(items, widths, strict=True)]
    down = [own + item.margin.down for item, own in zip(items, heights, strict=True)]
    if height is None:
        height = max(down, default=0.0) if is_row else sum(down) + _gaps(container, items)
    starts = _justified(container, across if is_row else down, width if is_row else height)
    parts = []
    for at, item in enumerate(items):
        share = _SHARES.get(_alignment(container, item), 0.0)
        if is_row:
            x, y = starts[at], share * (height - down[at])
            if _stretches(container, item) and item.size("height", height) is None:
                heights[at] = max(height - item.margin.down, item.inset.down)
        else:
            x, y = share * (width - across[at]), starts[at]
        fragment = framed(layouter.reader, item, contents[at], widths[at], heights[at])
        parts.append(Placed(fragment, x + item.margin.left, y + item.margin.top))
    return joined(parts, height)


def _alignment(container: Box, item: Box) -> str:
    own: str = item.state.style["align-self"]
    return container.state.style["align-items"] if own in ("normal", "auto") else own


def _stretches(container: Box, item: Box) -> bool:
    return _alignment(container, item) in ("normal", "stretch")


def _flexed(layouter: Layouter, items: list[Box], whole: float, room: float) -> list[float]:
    """The widths of the items of a row, grown or shrunk to fill it."""
    wanted, least = [], []
    for item in items:
        widths = layouter.widths(item)
        given = item.size("width", whole)
        wanted.append(
            item.bounded("width", widths.most - item.margin.across if given is None else given, whole)
        )
        least.append(min(widths.least - item.margin.across, wanted[-1]))
    spare = room - sum(wanted) - sum(item.margin.across for item in items)
    if spare >= 0:
        weights = [max(item.state.style["flex-grow"], item.state.style["flex"], 0.0) for item in items]
    else:
        weights = [most - fewest for most, fewest in zip(wanted, least, strict=True)]
        spare = max(spare, -sum(weights))
    total = sum(weights) or 1.0
    return [width + spare * weight / total for width, weight in zip(wanted, weights, strict=True)]


def _justified(container: Box, sizes: list[float], room: float) -> list[float]:
    """Where each item starts along the main axis."""
    style = container.state.style
    gap = distance(container.state, "gap", None) or 0.0
    spare = room - sum(sizes) - gap * (len(sizes) - 1)
    share = _SHARES.get(style["justify-content"], 0.0)
    start = spare * (1 - share if style["flex-direction"].endswith("reverse") else share)
    if (edge := _SPACINGS.get(style["justify-content"])) is not None and spare > 0:
        between = spare / max(len(sizes) - 1 + 2 * edge, 1)
        start, gap = between * edge, gap + between
    starts = []
    for size in sizes:
        starts.append(start)
        start += size + gap
    return starts
