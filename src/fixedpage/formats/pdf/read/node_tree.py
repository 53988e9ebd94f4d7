"""Arrange what a content stream paints into a shallow tree.

Groups do not follow q and Q. They are opened when something is painted under a scope that is not open
yet, and stay open for as long as what follows is under it too.
"""

from dataclasses import replace
from operator import attrgetter

from fixedpage import budget
from fixedpage.formats.pdf.read.graphics_state import LEAF, Drawing, Scope, State, Weight
from fixedpage.geometry import Matrix, Rect
from fixedpage.kernels import kernel
from fixedpage.limits import Limits
from fixedpage.model import Group, Node, Semantics
from fixedpage.model.traversal import bounds


class TreeBuilder:
    def __init__(self, limits: Limits) -> None:
        self.marks: tuple[Scope, ...] = ()
        """The marked-content sequences that are open."""
        self.inherits = False
        self.blends = False
        self.has_text = False
        self._limits = limits
        self._meter = budget.NodeMeter(limits)
        self._nodes = self._depth = self._order = 0
        self._lists: list[list[Node]] = [[]]
        self._scopes: list[Scope] = []
        self._entered: tuple[object, ...] = ((), (), None)
        self._spoken: set[Scope] = set()
        self._last: Node | None = None
        self._shared: tuple[Group, list[Node], Rect | None] | None = None

    @property
    def open_scopes(self) -> int:
        return len(self._scopes)

    def next_order(self) -> int:
        self._order += 1
        return self._order

    def add(self, node: Node, state: State, transform: Matrix | None = None, weight: Weight = LEAF) -> None:
        """Paint a node, whose user space `transform` leads to base space."""
        if self._entered != (state.clips, self.marks, state.printing):
            enter_scopes(self, state)
        self._last = node
        if state.mask or state.blend != "Normal":
            if transform:
                node, weight = Group([node], transform), weight.grouped()
            weight = self._add_composited(node, state, weight)
        elif transform:
            weight = self._add_transformed(node, transform, weight)
        else:
            self._lists[-1].append(node)
        self.charge(weight)

    def charge(self, weight: Weight) -> None:
        self._nodes += weight.nodes
        self._depth = max(self._depth, len(self._scopes) + weight.depth)
        if self._nodes > self._meter.next_check:
            self._meter.charge(self._nodes, "A page")
        if self._depth > self._limits.depth:
            raise self._limits.exceeded("depth", "A page")

    def ends_with(self, node: Node, state: State) -> bool:
        """Whether more could be painted in this state by extending `node`."""
        is_plain = not state.mask and state.blend == "Normal"
        is_last = node is self._last and (not self._shared or not self._shared[0].is_composited)
        return is_plain and is_last and self._entered == (state.clips, self.marks, state.printing)

    def finish(self) -> Drawing:
        self._close(0)
        return Drawing(
            self._lists[0], Weight(self._nodes, self._depth), self.inherits, self.blends, self.has_text
        )

    def _add_transformed(self, node: Node, transform: Matrix, weight: Weight) -> Weight:
        shared = self._open_group()
        if shared and shared[0].transform == transform:
            shared[1].append(node)
            return Weight(weight.nodes, weight.depth + 1)
        children = [node]
        self._share(Group(children, transform), children, None)
        return weight.grouped()

    def _add_composited(self, node: Node, state: State, weight: Weight) -> Weight:
        """PDF masks and blends each object by itself, which is the same as together if none overlap."""
        self.blends |= state.blend != "Normal"
        mask, box, shared = state.mask.mask if state.mask else None, bounds([node]), self._open_group()
        if shared and box:
            group, children, covered = shared
            if (
                covered
                and group.mask is mask
                and group.blend == state.blend
                and not covered.intersection(box)
            ):
                children.append(node)
                self._shared = group, children, covered.union(box)
                return Weight(weight.nodes, weight.depth + 1)
        children = [node]
        self._share(Group(children, mask=mask, blend=state.blend), children, box)
        return (weight.beside(state.mask.weight) if state.mask else weight).grouped()

    def _share(self, group: Group, children: list[Node], covered: Rect | None) -> None:
        self._lists[-1].append(group)
        self._shared = group, children, covered

    def _open_group(self) -> tuple[Group, list[Node], Rect | None] | None:
        """The group around the last node, if the next may join it."""
        siblings = self._lists[-1]
        return self._shared if self._shared and siblings and siblings[-1] is self._shared[0] else None

    def _close(self, kept: int) -> None:
        """Make groups of the scopes beyond the first `kept`: one for all that hold the same content."""
        inner = None
        while len(self._scopes) > kept:
            scope, children = self._scopes.pop(), self._lists.pop()
            semantics = self._semantics(scope)
            if (
                inner
                and len(children) == 1
                and not (scope.clip and inner.clip)
                and not (semantics and inner.semantics)
            ):
                inner.clip, inner.semantics = scope.clip or inner.clip, semantics or inner.semantics
            else:
                inner = Group(children, clip=scope.clip, semantics=semantics, print_state=scope.print_state)
                self.charge(Weight(1, 0))
            self._lists[-1].append(inner)

    def _semantics(self, scope: Scope) -> Semantics | None:
        """Where a clip ends inside a sequence and splits it, the replacement text is given only once."""
        if scope.semantics is None or not scope.semantics.actual_text:
            return scope.semantics
        if scope in self._spoken:
            return replace(scope.semantics, actual_text="")
        self._spoken.add(scope)
        return scope.semantics


@kernel
def enter_scopes(tree: TreeBuilder, state: State) -> None:
    """Close the scopes that have ended since the last node, and open those that have begun."""
    tree._entered = state.clips, tree.marks, state.printing
    wanted = sorted((*state.clips, *tree.marks), key=attrgetter("order"))
    if state.printing:
        wanted.append(state.printing)
    kept = 0
    while kept < min(len(wanted), len(tree._scopes)) and wanted[kept] is tree._scopes[kept]:
        kept += 1
    tree._close(kept)
    tree._scopes = wanted
    tree._lists += [[] for _ in wanted[kept:]]
