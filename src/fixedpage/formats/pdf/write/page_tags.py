"""Decides which structure element each piece of a page belongs to (ISO 32000-1 §14.8).

Named content belongs to the element that refers to it. Elements are added for the rest of the text
(XPS M9.9), for figures and for links. What remains is an artifact.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from fixedpage.formats.pdf.write.content_kinds import follows, is_pictorial, is_text
from fixedpage.formats.pdf.write.link_areas import LinkAreas
from fixedpage.formats.pdf.write.marked_content import Mark, MarkedGroup, MarkedStream
from fixedpage.formats.pdf.write.purpose import Purpose
from fixedpage.formats.pdf.write.text_shadows import FEWEST_SHADOWED_RUNS, with_shadows_apart
from fixedpage.geometry import IDENTITY, Matrix, Rect
from fixedpage.kernels import kernel
from fixedpage.limits import MAX_FIGURES_COMPARED
from fixedpage.model import Glyphs, Group, Image, Node, Page, Path, Semantics
from fixedpage.model.traversal import bounds, groups

# Lengths are in points.
_FIGURE_GAP = 12  # shapes that lie closer together are one figure
_LARGEST_ORNAMENT = 10  # such as a bullet

_ARTIFACT: Mark = ()

_Marked = list[tuple[Mark | None, Node]]
"""Each node with its mark, or with None if it carries its own marks."""


@dataclass(slots=True)
class Addition:
    """A structure element that the document lacks: a P, a Figure or a Link."""

    role: str
    after: str | None = None
    """The named content that it follows, unless it lies within another element. None at the top of a page."""
    text: str = ""
    """A figure's description, or the text of a link."""
    box: Rect | None = None
    """In page space."""


@dataclass(slots=True)
class PageTags:
    """What the structure tree needs to know of one page."""

    additions: list[Addition] = field(default_factory=list)
    """The first are the links, in the order of `links`."""
    links: list[Mark] = field(default_factory=list)
    """Where the element of each link goes, should no content lie within it."""
    figures: dict[str, Addition] = field(default_factory=dict)
    """By name, the description and box of the content of the document's own Figure elements."""
    streams: list[MarkedStream] = field(default_factory=list)


class _Scope(NamedTuple):
    """What the groups around a node say of it."""

    matrix: Matrix = IDENTITY
    name: str | None = None
    described: Semantics | None = None


class PageTagger:
    def __init__(self, page: Page, roles: Mapping[str, str], links: Sequence[Rect], purpose: Purpose) -> None:
        """`roles` has the spelled role of the element that refers to each name on the page."""
        self.tags = PageTags([Addition("Link", box=rect) for rect in links])
        self.tags.links = [(number,) for number in range(len(links))]
        self._page = page
        self.roles = roles
        self.purpose = purpose
        self.link_areas = LinkAreas(links)
        self.last_name: str | None = None
        self.last_run: tuple[Glyphs, Matrix, str | int] | None = None
        """With its transform to the page, and its element."""
        self._figures: list[tuple[str | None, int]] = []
        self.described: dict[int, int | None] = {}
        """By the `id` of a description that an element has taken over, that element if it is an addition."""
        self._last_ornament: Rect | None = None

    def marked_nodes(self) -> list[Node]:
        """The page's nodes, with all of them inside `MarkedGroup`s or artifacts."""
        nodes = wrap_marked(self, mark_nodes(self, self._page.children, _Scope()))
        # Word processors draw the footer first, which does not make it the first thing to read.
        if self.last_run:
            run, matrix, _ = self.last_run
            _, bottom = matrix.apply(run.x, run.y)
            for addition in self.tags.additions:
                if addition.after is None and addition.box and addition.box.y0 > bottom:
                    addition.after = self.last_name
        return nodes

    def in_drawing_order(self, nodes: Sequence[Node]) -> Sequence[Node]:
        if len(nodes) >= FEWEST_SHADOWED_RUNS and not self._page.frame:
            return with_shadows_apart(nodes)
        return nodes

    def tag(self, mark: Mark) -> str:
        """That of the marked-content sequence."""
        if not mark:
            return "/Artifact"
        inner = mark[-1]
        return self.roles[inner] if isinstance(inner, str) else "/" + self.tags.additions[inner].role

    def mark_group(self, group: Group, scope: _Scope) -> tuple[Mark | None, Node]:
        semantics, (matrix, name, described) = group.semantics, scope
        if semantics:
            if semantics.hidden and self.purpose.follows_standard:
                return None, group
            if semantics.marked and semantics.marked.tag == "Artifact":
                if not self._holds_named_content(group):
                    return None, group
                semantics = replace(semantics, marked=None)  # what is read aloud is no artifact
                group = replace(group, semantics=semantics)
            if semantics.name in self.roles:
                name = self.last_name = semantics.name
            if semantics.alt:
                described = semantics
        if group.transform:
            matrix = group.transform.then(matrix)
        marked = mark_nodes(self, group.children, _Scope(matrix, name, described))
        if semantics and semantics.alt and id(semantics) in self.described:
            group = replace(group, semantics=replace(semantics, alt=None))
        if not marked:
            return (name,) if name else _ARTIFACT, group
        mark = marked[0][0]
        if mark is None or (len(marked) > 1 and any(other != mark for other, _ in marked)):
            return None, replace(group, children=wrap_marked(self, marked))
        if self.described:  # a group inside may have given up its description
            group = replace(group, children=[node for _, node in marked])
        return mark, group

    def _holds_named_content(self, group: Group) -> bool:
        return any(each.semantics and each.semantics.name in self.roles for each in groups([group]))

    def _add(self, role: str, box: Rect | None, text: str = "") -> int:
        self.tags.additions.append(Addition(role, self.last_name, text, box))
        return len(self.tags.additions) - 1

    # Text

    def mark_run(self, run: Glyphs, scope: _Scope) -> Mark:
        owner = scope.name or self._paragraph(run, scope.matrix)
        if owner is None:
            return _ARTIFACT
        self.last_run = run, scope.matrix, owner
        if scope.name and self.roles[scope.name] == "/Figure":
            self._extend_named_figure(scope.name, run, scope)
        if self.tags.links:
            return self.linked_text(run, scope.matrix, owner)
        return (owner,)

    def _paragraph(self, run: Glyphs, matrix: Matrix) -> str | int | None:
        """The element for a run that has no name: that of the text that it continues, or a new one."""
        has_text = is_text(run)
        if self.last_run:
            earlier, earlier_matrix, owner = self.last_run
            if follows(run, matrix, earlier, earlier_matrix, wraps=has_text and isinstance(owner, int)):
                return owner
        return self._add("P", run.box().transformed(matrix)) if has_text else None

    # Links

    def linked_text(self, run: Glyphs, matrix: Matrix, owner: str | int) -> Mark:
        """A run lies within a link's element if most of its glyphs lie under the link."""
        for number, texts in self.link_areas.over(run, matrix):
            self.tags.links[number] = owner, number
            self.tags.additions[number].text += "".join(reversed(texts) if run.rtl else texts)
            if 2 * len(texts) > len(run.texts):
                return owner, number
        return (owner,)

    def _linked_figure(self, owner: Mark, box: Rect | None, scope: _Scope) -> Mark:
        """The mark with the link that covers the box, if one does."""
        number = self.link_areas.covering(box) if box else None
        if number is None:
            return owner
        link = self.tags.additions[number]
        link.after = self.last_name
        if scope.described and not link.text:
            link.text = scope.described.alt or ""
        return (*owner, number)

    # Graphics

    def mark_graphic(self, node: Path | Image, scope: _Scope) -> Mark:
        name = scope.name
        owner = (name,) if name else _ARTIFACT
        if name and self.roles[name] == "/Figure":
            self._extend_named_figure(name, node, scope)
            return self._linked_figure(owner, _box(node, scope.matrix), scope) if self.tags.links else owner
        if not name and not scope.described and is_text(node):
            return (self._add("P", _box(node, scope.matrix)),)
        if not scope.described and not (self.purpose.accessible and is_pictorial(node)):
            return owner
        box = _box(node, scope.matrix)
        figure = box and self._figure(box, scope)
        if box is None or figure is None:
            return owner
        return (*self._linked_figure(owner, box, scope), figure)

    def _extend_named_figure(self, name: str, node: Node, scope: _Scope) -> None:
        figure = self.tags.figures.setdefault(name, Addition("Figure"))
        if scope.described and figure.text in ("", scope.described.alt):
            figure.text = scope.described.alt or ""
            self.described.setdefault(id(scope.described), None)
        if self.purpose.accessible and (box := _box(node, scope.matrix)):
            figure.box = box.union(figure.box)

    def _figure(self, box: Rect, scope: _Scope) -> int | None:
        """The figure that a graphic is part of. None for an ornament."""
        if scope.described:
            number = self.described.get(id(scope.described))
            if number is None:
                number = self._add("Figure", box, scope.described.alt or "")
                self.described[id(scope.described)] = number
        else:
            number = self._figure_near(box, scope.name)
        if number is not None:
            addition = self.tags.additions[number]
            addition.box = box.union(addition.box)
        return number

    def _figure_near(self, box: Rect, name: str | None) -> int | None:
        """Printers cut an image into strips, and a drawing is many shapes."""
        for owner, number in reversed(self._figures[-MAX_FIGURES_COMPARED:]):
            if owner == name and box.padded(_FIGURE_GAP).intersection(self.tags.additions[number].box):
                return number
        cluster = box.union(self._last_ornament) if box.padded(1).intersection(self._last_ornament) else box
        if min(cluster.width, cluster.height) < _LARGEST_ORNAMENT:
            self._last_ornament = cluster
            return None
        self._figures.append((name, self._add("Figure", cluster)))
        return self._figures[-1][1]


@kernel
def mark_nodes(tagger: PageTagger, nodes: Sequence[Node], scope: _Scope) -> _Marked:
    marked: _Marked = []
    for node in tagger.in_drawing_order(nodes):
        if isinstance(node, Group):
            marked.append(tagger.mark_group(node, scope))
        elif isinstance(node, Glyphs):
            marked.append((tagger.mark_run(node, scope), node))
        else:
            marked.append((tagger.mark_graphic(node, scope), node))
    return marked


@kernel
def wrap_marked(tagger: PageTagger, marked: _Marked) -> list[Node]:
    """Neighbours with the same mark become one `MarkedGroup`."""
    nodes: list[Node] = []
    for mark, pairs in groupby(marked, itemgetter(0)):
        children = [node for _, node in pairs]
        if mark is None:
            nodes += children
        else:
            nodes.append(MarkedGroup(children, mark=mark, tag=tagger.tag(mark)))
    return nodes


def _box(node: Node, matrix: Matrix) -> Rect | None:
    box = node.geometry.bounds() if isinstance(node, Path) else bounds([node])
    return box and box.transformed(matrix)
