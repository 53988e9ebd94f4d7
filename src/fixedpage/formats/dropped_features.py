"""Warnings for what a page keeps in PDF and Mars, but loses wherever it is drawn."""

from collections.abc import Iterator, Sequence

from fixedpage.color import Color, ColorSpace, Indexed
from fixedpage.errors import InputError, Log
from fixedpage.model import Glyphs, Gradient, Group, Image, Node, Page, Paint, Tile
from fixedpage.model.traversal import groups, paints, placed_nodes, unknown_runs
from fixedpage.model.typed_values import one_or_many
from fixedpage.model.values import as_dictionary

_GRAY_WITHIN = 0.02


def warn_of_all(page: Page, log: Log) -> None:
    warn_of_blanks(page, log)
    warn_of_blending_spaces(page, log)
    _warn_of_print_state(page, log)


def note_unknown_glyphs(page: Page, log: Log) -> None:
    for name in dict.fromkeys(run.font.postscript_name for run in unknown_runs(page.children)):
        log.note(
            f"Neither the document nor its font {name} says which characters some glyphs are, so they "
            "cannot be searched or copied. --ocr can recognise them."
        )


def warn_of_blanks(page: Page, log: Log) -> None:
    """Text that ought to show, in a font that is only named and that no font at hand can stand in for."""
    for nodes in (page.children, *(group.children for group in groups(page.children))):
        for run in nodes:
            if type(run) is Glyphs and run.font.descriptor and paints(run):
                from fixedpage.fonts.substitute import missing_characters

                if missing_characters(run.font, run.ids):
                    log.warn(
                        f"The font {run.font.descriptor.name} is not embedded, and no font at hand has "
                        "all of its characters, so some are blank."
                    )


def _warn_of_print_state(page: Page, log: Log) -> None:
    for group in groups(page.children):
        for key, value in (group.print_state or {}).items():
            if key in ("OP", "op") and value is True:
                log.warn("The output cannot express overprinting, so inks cover what lies beneath them.")
            elif key in ("TR", "TR2") and any(map(as_dictionary, one_or_many(value))):
                log.warn("The output has no transfer functions, so colours were left as they are.")


def warn_of_blending_spaces(page: Page, log: Log) -> None:
    """For a format that composites in RGB alone. It is silent where that looks the same."""
    for space, nodes in _surfaces(page):
        if space.channels == 4 and _is_transparent(nodes):
            log.warn("Transparency was blended in sRGB instead of CMYK, so its colours may differ.")
        elif space.channels == 1 and _has_color(nodes):
            log.warn("Colours that are to be blended in gray were left in colour.")


def _surfaces(page: Page) -> Iterator[tuple[ColorSpace, Sequence[Node]]]:
    """Only an isolated group has a space of its own (ISO 32000-1 §11.6.6). Masks are left aside."""
    if page.space:
        yield page.space, page.children
    pending = [page.children]
    while pending:
        for node in pending.pop():
            if type(node) is Group:
                pending.append(node.children)
                if node.space and node.isolated:
                    yield node.space, node.children


def _is_transparent(nodes: Sequence[Node]) -> bool:
    return any(
        any(group.opacity < 1 or group.mask or group.blend != "Normal" for group in above)
        or (isinstance(leaf, Image) and leaf.bitmap.has_alpha)
        or any(color.alpha < 1 for paint in paints(leaf) for color in _colors(paint))
        for leaf, _, above in placed_nodes(nodes)
    )


def _has_color(nodes: Sequence[Node]) -> bool:
    """Images count as coloured unless their space is gray."""
    return any(
        (isinstance(leaf, Image) and not leaf.stencil and not _is_gray(leaf))
        or any(max(c.rgb) - min(c.rgb) > _GRAY_WITHIN for paint in paints(leaf) for c in _colors(paint))
        for leaf, _, _ in placed_nodes(nodes)
    )


def _is_gray(image: Image) -> bool:
    try:
        space = image.bitmap.planes().color.space
    except InputError:
        return True  # it is reported when it is written
    return (space.base if isinstance(space, Indexed) else space).channels == 1


def _colors(paint: Paint) -> list[Color]:
    if isinstance(paint, Tile):
        return [
            c for leaf, _, _ in placed_nodes(paint.children) for each in paints(leaf) for c in _colors(each)
        ]
    if isinstance(paint, Gradient):
        return [stop.color for stop in paint.stops]
    return [paint] if isinstance(paint, Color) else []
