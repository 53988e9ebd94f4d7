"""Draws the model's nodes into a content stream."""

from collections.abc import Sequence
from dataclasses import replace

from fixedpage.color import DEVICE_RGB, ColorSpace
from fixedpage.formats.pdf.write import syntax
from fixedpage.formats.pdf.write.color_spaces import function_value
from fixedpage.formats.pdf.write.content_stream import ContentStream
from fixedpage.formats.pdf.write.file_resources import FileResources
from fixedpage.formats.pdf.write.leaves import LeafPainter
from fixedpage.formats.pdf.write.marked_content import MarkedStream, PageMarks
from fixedpage.formats.pdf.write.objects import Entries
from fixedpage.formats.pdf.write.paints import faded, is_translucent, simplest
from fixedpage.formats.pdf.write.text_shadows import with_shadows_apart
from fixedpage.geometry import Rect
from fixedpage.model import Form, Glyphs, Group, Mask, Name, Node, Path, Semantics, Stream
from fixedpage.model.traversal import bounds

_MAX_SAVE_DEPTH = 20  # viewers need only support 28 (ISO 32000-1 annex C), and a leaf takes a few more
_NOT_ARCHIVAL = ("TR", "TR2", "HT", "HTP", "HTO", "OPM")


class Painter(LeafPainter):
    def __init__(
        self, content: ContentStream, marks: PageMarks | None = None, owner: str | None = None
    ) -> None:
        super().__init__(content)
        self.names: list[str] = []
        """What each marked-content identifier in this stream stands for."""
        self._marks = marks
        self._owner = owner
        self._forms: dict[int, tuple[Group, syntax.Token]] = {}

    def draw(self, nodes: Sequence[Node]) -> None:
        if len(nodes) > 3 and not self.content.is_native and not self.content.file.purpose.for_pdfium:
            nodes = with_shadows_apart(nodes)
        if self._marks:
            self._draw_marked(nodes, self._marks)
            return
        for node in nodes:
            if type(node) is Glyphs:
                self.glyphs(node)
            elif type(node) is Group:
                self.group(node)
            elif type(node) is Path:
                self.path(node)
            else:
                self.image(node)  # type: ignore[arg-type]

    def _draw_marked(self, nodes: Sequence[Node], marks: PageMarks) -> None:
        """Marks must not nest, so each goes around the outermost nodes that hold no other."""
        emit, inherited = self.content.emit, self._owner
        is_open, open_name = False, None
        for node in nodes:
            semantics = node.semantics if type(node) is Group else None
            name = semantics.name if semantics and semantics.name in marks.roles else inherited
            is_holder = id(node) in marks.holders
            is_bare = is_holder or (semantics is not None and name is None and _is_artifact(semantics))
            if is_open and (is_bare or name != open_name):
                emit("EMC")
                is_open = False
            if not is_open and not is_bare:
                is_open, open_name = True, name
                if name is None:
                    emit("/Artifact BMC")
                else:
                    emit(f"{marks.roles[name]}<</MCID {len(self.names)}>>BDC")
                    self.names.append(name)
            self._marks, self._owner = marks if is_holder else None, name
            if type(node) is Group:
                self.group(node)
            else:
                self.draw((node,))
        self._marks, self._owner = marks, inherited
        if is_open:
            emit("EMC")

    def group(self, group: Group) -> None:
        content, semantics = self.content, group.semantics
        marks = 0
        if semantics and (
            semantics.layer
            or semantics.marked
            or semantics.language
            or semantics.alt
            or semantics.actual_text is not None
        ):
            if semantics.hidden and content.file.purpose.embeds_all_fonts:
                return
            marks = self._begin_marks(semantics, is_point=not group.children)
        is_composited = group.is_composited
        if not (is_composited or group.clip or group.transform or group.print_state):
            self.draw(group.children)
        elif len(content.saved) >= _MAX_SAVE_DEPTH:
            self._draw_form([replace(group, semantics=None)] if marks else [group], None)
        elif not group.transform or group.transform.determinant:
            content.save()
            if group.transform:
                content.transform(group.transform)
            if group.clip:
                content.clip(group.clip)
            if group.print_state:
                omitted = _NOT_ARCHIVAL if content.file.purpose.archival else ()
                content.set_state(
                    {key: value for key, value in group.print_state.items() if key not in omitted}
                )
            if is_composited:
                self._composite(group)
            elif content.is_native and group.transform and not self._marks:
                self._draw_placed(group.children)
            else:
                self.draw(group.children)
            content.restore()
        if marks:
            content.operators += ["EMC"] * marks

    def _draw_placed(self, nodes: Sequence[Node]) -> None:
        """A box under a transform was a form. As one again, it is stored once however many pages show it."""
        for node in nodes:
            box = node.clip.as_rect() if type(node) is Group and node.clip else None
            if not (box and isinstance(node, Group)) or node.transform or node.is_composited:
                self.draw((node,))
                continue
            if id(node) not in self._forms:
                self._forms[id(node)] = node, self.form([replace(node, clip=None)], box, None)
            self.content.set_alpha(1.0)
            self.content.emit(self.content.resource("XObject", self._forms[id(node)][1]) + " Do")

    def _begin_marks(self, semantics: Semantics, *, is_point: bool) -> int:
        """Gives the number of sequences that it has opened."""
        content = self.content
        if content.file.purpose.for_pdfium:
            return 0
        tags: list[tuple[str, object]] = []
        if semantics.layer and not content.file.purpose.archival:
            layer = semantics.layer
            tags.append(("OC", content.file.objects.add(layer) if isinstance(layer, dict) else layer))
        if semantics.marked:
            tags.append(semantics.marked)
        alt = None if semantics.name else semantics.alt  # otherwise it goes to the structure element
        if semantics.language or semantics.actual_text is not None or alt:
            tags.append(
                ("Span", {"Lang": semantics.language, "ActualText": semantics.actual_text, "Alt": alt})
            )
        plain, described = ("MP", "DP") if is_point else ("BMC", "BDC")
        for tag, properties in tags:
            content.emit(
                f"{syntax.name(tag)} {content.properties(properties) + described if properties else plain}"
            )
        return 0 if is_point else len(tags)

    def _composite(self, group: Group) -> None:
        content = self.content
        box = self._box(group.children)
        if box is None:
            return
        state: dict[str, object] = {"BM": Name(group.blend)} if group.blend != "Normal" else {}
        if group.mask:
            state["SMask"] = self._soft_mask(simplest(group.mask), box)
        if state:
            content.set_state(state)
        is_lone = len(group.children) == 1 and not (group.isolated or group.knockout or group.space)
        leaf = faded(group.children[0], group.opacity, masked=group.mask is not None) if is_lone else None
        if group.mask and not content.is_native and (is_translucent(leaf) if leaf else group.opacity < 1):
            # MuPDF would apply the alpha to the mask as well, so it goes into a group of its own.
            inner = replace(group, transform=None, clip=None, mask=None, semantics=None, blend="Normal")
            self._draw_form([leaf or inner], {}, 1.0, box)
            return
        if leaf:
            self.draw([leaf])
            return
        attributes = {"I": group.isolated or None, "K": group.knockout or None, **self._space(group.space)}
        self._draw_form(group.children, attributes, group.opacity, box)

    def _space(self, space: ColorSpace | None) -> Entries:
        return {"CS": self.content.file.spaces[space] if space else None}

    def _soft_mask(self, mask: Mask, box: Rect) -> Entries:
        is_alpha = mask.kind == "alpha"
        form = self.form(mask.children, box, self._space(None if is_alpha else mask.space or DEVICE_RGB))
        return {
            "S": Name("Alpha" if is_alpha else "Luminosity"),
            "G": form,
            "BC": mask.backdrop,
            "TR": function_value(mask.transfer) if mask.transfer else None,
        }

    def _box(self, nodes: Sequence[Node]) -> Rect | None:
        """The bounding box for a form of these nodes, with room for hairlines and anti-aliasing."""
        ink, visible = bounds(nodes), self.content.visible()
        if ink is None or visible is None:
            return None
        return ink.padded(min(visible.width, visible.height) / 200).intersection(visible)

    def _draw_form(
        self, nodes: Sequence[Node], group: Entries | None, alpha: float = 1.0, box: Rect | None = None
    ) -> None:
        if box := box or self._box(nodes):
            form = self.form(nodes, box, group, self._marks)
            self.content.set_alpha(alpha)
            self.content.emit(self.content.resource("XObject", form) + " Do")

    def form(
        self, nodes: Sequence[Node], box: Rect, group: Entries | None, marks: PageMarks | None = None
    ) -> syntax.Token:
        """A form XObject, which is a transparency group if it has those attributes."""
        painter = Painter(self.content.inner(box), marks, self._owner)
        painter.draw(nodes)
        entries: dict[str, object] = {"Subtype": Name("Form"), "BBox": box}
        if group is not None:
            entries["Group"] = {"S": Name("Transparency"), **group}
        key = None
        if marks and painter.names:
            entries["StructParents"] = number = marks.form_number()
            key = f"marked form {number}"
            marks.streams.append(MarkedStream(number, key, painter.names))
        return self.content.file.objects.add(painter.content.stream(entries), key)


def _is_artifact(semantics: Semantics) -> bool:
    return semantics.marked is not None and semantics.marked.tag == "Artifact"


def form_stream(file: FileResources, form: Form) -> Stream:
    """A form that a PDF-shaped value holds."""
    entries = {**(form.entries or {}), "Type": Name("XObject"), "Subtype": Name("Form")}
    painter = Painter(ContentStream(file, form.bbox))
    painter.draw(form.children)
    return painter.content.stream({**entries, "BBox": form.bbox, "Matrix": form.matrix})
