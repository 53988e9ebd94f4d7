"""Walks the model's groups, and hands each path, glyph run and image to the module that draws it."""

from collections.abc import Sequence
from dataclasses import replace

from fixedpage.formats.pdf.write.content_stream import MAX_SAVE_DEPTH, ContentStream
from fixedpage.formats.pdf.write.file_resources import FileResources
from fixedpage.formats.pdf.write.glyph_runs import draw_glyphs
from fixedpage.formats.pdf.write.marked_content import (
    Mark,
    MarkedGroup,
    MarkedStream,
    MarkedStreams,
    begin_marked_content,
)
from fixedpage.formats.pdf.write.objects import Entries
from fixedpage.formats.pdf.write.paints import faded, is_translucent
from fixedpage.formats.pdf.write.paths import draw_path
from fixedpage.formats.pdf.write.soft_masks import soft_mask
from fixedpage.formats.pdf.write.syntax import Token
from fixedpage.formats.pdf.write.text_shadows import FEWEST_SHADOWED_RUNS, with_shadows_apart
from fixedpage.formats.pdf.write.xobjects import (
    blending_space,
    draw_as_image,
    draw_image,
    form_box,
    form_entries,
)
from fixedpage.geometry import Rect
from fixedpage.kernels import kernel
from fixedpage.model import Form, Glyphs, Group, Name, Node, Path, Stream

_NOT_ARCHIVAL = ("TR", "TR2", "HT", "HTP", "HTO", "OPM")


class Painter:
    """Draws nodes into one content stream. It is the `Canvas` of the other modules."""

    def __init__(self, content: ContentStream, streams: MarkedStreams | None = None) -> None:
        """With `streams` the nodes hold `MarkedGroup`s, and forms that get tagged content are noted there."""
        self.content = content
        self.marks: list[Mark] = []
        """What each marked-content identifier in this stream stands for."""
        self.streams = streams
        self._forms: dict[int, tuple[Group, Token]] = {}

    def on(self, content: ContentStream) -> "Painter":
        return Painter(content)

    def draw(self, nodes: Sequence[Node]) -> None:
        content = self.content
        if content.depth > content.corrections.deepest_form:
            draw_as_image(self, nodes)
        else:
            draw_nodes(self, nodes)

    def draw_marked(self, group: MarkedGroup) -> None:
        if group.mark:
            self.content.emit(f"{group.tag}<</MCID {len(self.marks)}>>BDC")
            self.marks.append(group.mark)
        else:
            self.content.emit(f"{group.tag} BMC")
        streams, self.streams = self.streams, None
        self.draw(group.children)
        self.streams = streams
        self.content.emit("EMC")

    def draw_group(self, group: Group) -> None:
        content, semantics = self.content, group.semantics
        if group.aliased:
            unaliased = [replace(group, aliased=False)]
            limits = content.file.context.limits
            self.draw(content.corrections.aliased(unaliased, content.state, content.box, limits))
            return
        sequences = 0
        if semantics and (
            semantics.layer
            or semantics.marked
            or semantics.language
            or semantics.alt
            or semantics.actual_text is not None
        ):
            if semantics.hidden and content.file.purpose.embeds_all_fonts:
                return
            sequences = begin_marked_content(content, semantics, is_point=not group.children)
        if not (group.is_composited or group.clip or group.transform or group.print_state or group.extras):
            self.draw(group.children)
        elif len(content.saved) >= MAX_SAVE_DEPTH:
            self._draw_form([replace(group, semantics=None)] if sequences else [group], None)
        elif not group.transform or group.transform.determinant:
            content.save()
            self._draw_in_own_state(group)
            content.restore()
        if sequences:
            content.operators += ["EMC"] * sequences

    def _draw_in_own_state(self, group: Group) -> None:
        content = self.content
        if group.transform:
            content.transform(group.transform)
        if group.clip:
            content.clip(group.clip)
        if group.print_state:
            omitted = _NOT_ARCHIVAL if content.file.purpose.archival else ()
            content.set_parameters(
                {key: value for key, value in group.print_state.items() if key not in omitted}
            )
        if group.is_composited:
            self._composite(group)
        elif extras := content.file.kept(group.extras):
            box = group.clip.as_rect() if group.clip else None
            self._draw_form(group.children, None, box=box, extras=extras)
        elif content.is_from_pdf and group.transform and not self.streams:
            self._draw_former_forms(group.children)
        else:
            self.draw(group.children)

    def _draw_former_forms(self, nodes: Sequence[Node]) -> None:
        """A box under a transform was a form. As one again, it is stored once however many pages show it."""
        for node in nodes:
            box = node.clip.as_rect() if type(node) is Group and node.clip else None
            if not (box and isinstance(node, Group)) or node.transform or node.is_composited:
                self.draw((node,))
                continue
            if id(node) not in self._forms:
                extras = self.content.file.kept(node.extras)
                self._forms[id(node)] = (
                    node,
                    self._form([replace(node, clip=None, extras=None)], box, None, extras),
                )
            self.content.paint_xobject(self._forms[id(node)][1])

    def _composite(self, group: Group) -> None:
        content = self.content
        box = form_box(content, group.children)
        if box is None:
            return
        content.corrections.charge(None, box, content.state)
        parameters: dict[str, object] = {}
        if group.blend != "Normal":
            parameters["BM"] = Name(group.blend)
        if group.mask:
            parameters["SMask"] = soft_mask(self, group.mask, box)
        if parameters:
            content.set_parameters(parameters)

        # A lone child can often take the opacity itself, which saves a transparency group.
        child, extras = None, content.file.kept(group.extras)
        if len(group.children) == 1 and not (group.isolated or group.knockout or group.space or extras):
            child = faded(group.children[0], group.opacity, masked=group.mask is not None)
        if group.mask and not content.is_from_pdf and (is_translucent(child) if child else group.opacity < 1):
            # MuPDF would apply the alpha to the mask as well, so it goes into a group of its own.
            inner = replace(group, transform=None, clip=None, mask=None, semantics=None, blend="Normal")
            self._draw_form([child or inner], {}, 1.0, box)
        elif child:
            self.draw([child])
        else:
            flags = {"I": group.isolated or None, "K": group.knockout or None}
            attributes = {**flags, **blending_space(content, group.space)}
            self._draw_form(group.children, attributes, group.opacity, box, extras)

    def _draw_form(
        self,
        nodes: Sequence[Node],
        group: Entries | None,
        alpha: float = 1.0,
        box: Rect | None = None,
        extras: Entries | None = None,
    ) -> None:
        if box := box or form_box(self.content, nodes):
            self.content.paint_xobject(self._form(nodes, box, group, extras), alpha)

    def _form(self, nodes: Sequence[Node], box: Rect, group: Entries | None, extras: Entries | None) -> Token:
        """A form XObject. With the attributes of a `group`, it is a transparency group."""
        painter = Painter(self.content.inner(box), self.streams)
        painter.draw(nodes)
        entries = {**(extras or {}), **form_entries(box, group)}
        key = None
        if self.streams and painter.marks:
            entries["StructParents"] = number = next(self.streams.numbers)
            key = f"marked form {number}"
            self.streams.found.append(MarkedStream(number, key, painter.marks))
        return self.content.file.objects.add(painter.content.stream(entries), key)


@kernel
def draw_nodes(painter: Painter, nodes: Sequence[Node]) -> None:
    content = painter.content
    if len(nodes) >= FEWEST_SHADOWED_RUNS and not content.is_from_pdf and content.file.purpose.keeps_meaning:
        nodes = with_shadows_apart(nodes)
    for node in nodes:
        if type(node) is Glyphs:
            draw_glyphs(painter, node)
        elif type(node) is Group:
            painter.draw_group(node)
        elif type(node) is Path:
            draw_path(painter, node)
        elif type(node) is MarkedGroup:
            painter.draw_marked(node)
        else:
            draw_image(painter, node)  # type: ignore[arg-type]


def form_stream(file: FileResources, form: Form) -> Stream:
    """A form that a PDF-shaped value holds."""
    entries = {**(form.entries or {}), "Type": Name("XObject"), "Subtype": Name("Form")}
    painter = Painter(ContentStream(file, form.bbox, file.purpose.corrections()))
    painter.draw(form.children)
    return painter.content.stream({**entries, "BBox": form.bbox, "Matrix": form.matrix})
