"""What all content streams of a file draw on: its objects, and the fonts, images and spaces among them."""

from collections.abc import Callable, Hashable

from fixedpage.color import Color, ColorSpace, DeviceSpace, Indexed
from fixedpage.errors import InputError
from fixedpage.fonts import Font
from fixedpage.formats.pdf.write.color_spaces import is_archivable, space_value
from fixedpage.formats.pdf.write.objects import Objects, digest, reference
from fixedpage.formats.pdf.write.purpose import Purpose
from fixedpage.formats.pdf.write.syntax import Token
from fixedpage.formats.pdf.write.text import FontUse
from fixedpage.formats.pdf.write.thin_lines import ThinLines
from fixedpage.geometry import Rect
from fixedpage.memo import Memo
from fixedpage.model import Dictionary, Form, Image, Stream, Tile, WriteContext
from fixedpage.model.nodes import BOLD_WIDENING
from fixedpage.model.typed_values import without
from fixedpage.model.values import as_dictionary


class FileResources:
    def __init__(
        self, context: WriteContext, purpose: Purpose, draw: Callable[["FileResources", Form], Stream]
    ) -> None:
        self.context = context
        self.purpose = purpose
        self.objects = _objects(lambda form: draw(self, form), purpose, context)
        self.spaces: dict[ColorSpace, Token] = Memo(
            lambda space: self.objects.add(space_value(space)), most=256
        )
        self.thin_lines: ThinLines | None = None
        """The thin lines of the current page, unless it comes from PDF or is for PDFium."""
        self.emboldened: dict[Font, Font] = Memo(_emboldened, 64)
        self.form_depth = 0
        """How deep forms and patterns have nested so far."""
        self._font_keys: set[str] = set()
        self._fonts: list[Font] = []
        self._font_extras: dict[str, tuple[Dictionary, dict[str, object]]] = {}
        self._uses: list[FontUse] = []
        self.tile_colors: dict[tuple[int, Rect], tuple[Tile, Color]] = {}
        """The average colours of the current page's tiles, by the `id` of the drawing."""
        self.tile_streams: dict[Hashable, tuple[Tile, Stream]] = {}
        """The cells that the current page has drawn, by the `id` of the drawing and how it is placed."""

    def tile_color(self, tile: Tile) -> Color:
        key = id(tile.children), tile.cell
        if key not in self.tile_colors:
            from fixedpage.lower.tile import tile_color

            self.tile_colors[key] = tile, tile_color(tile, self.context.rasterize)
        return self.tile_colors[key][1]

    def font(self, font: Font, use: FontUse) -> Token:
        if font.key not in self._font_keys:
            self._font_keys.add(font.key)
            self._fonts.append(font)
        if font.key in self._font_extras:
            use = use._replace(extras=self._font_extras[font.key][1])
        self._uses.append(use)
        return reference(use.key)

    def kept(self, extras: Dictionary | None) -> Dictionary:
        """The XMP and private data of a form, image or font, unless a standard would have rules for them."""
        return extras if extras and self.purpose.keeps_meaning and not self.purpose.follows_standard else {}

    def extend_font(self, font: Font, extras: Dictionary) -> None:
        """Fonts are written last and by the main process, so what their extras refer to is written now."""
        if not self.kept(extras) or self._font_extras.get(font.key, (None,))[0] is extras:
            return

        def encoded(entries: Dictionary) -> dict[str, object]:
            return {key: Token(self.objects.encode(value)) for key, value in entries.items()}

        own = encoded(without(extras, {"FontDescriptor"}))
        self._font_extras[font.key] = (
            extras,
            own | {"FontDescriptor": encoded(as_dictionary(extras.get("FontDescriptor")))},
        )

    def take_fonts(self) -> tuple[list[Font], list[FontUse]]:
        """The fonts that are new since the last call, and all uses since then."""
        taken, self._fonts, self._uses = (self._fonts, self._uses), [], []
        return taken

    def image(self, image: Image) -> Token | None:
        """The image XObject, or None if its data turns out to be broken."""
        bitmap, compress = image.bitmap, bool(self.purpose.compression)
        interpolate = image.interpolate and not self.purpose.archival
        key = f"image {bitmap.key} {'stencil' if image.stencil else interpolate}"
        if extras := self.kept(image.extras):
            key += f" {digest(self.objects.encode(extras).encode())}"
        if key in self.objects:
            return reference(key)

        from fixedpage.formats.pdf.write.images import image_value, stencil_value
        from fixedpage.images import Bitmap
        from fixedpage.images.pdf_compatibility import archivable

        def add(stream: Stream) -> Token:
            return self.objects.add(Stream(extras | stream.entries, stream.data), key)

        try:
            planes = bitmap.planes()
            if image.stencil:
                return add(stencil_value(planes.color, compress=compress))
            space = planes.color.space
            needs_srgb = self.purpose.for_pdfium and not _is_device(space)  # PDFium converts coarsely
            if needs_srgb or (self.purpose.archival and not is_archivable(space)):
                planes = Bitmap.from_pillow(bitmap.pillow()).planes()
            if self.purpose.archival:
                planes = archivable(planes)
            return add(image_value(planes, interpolate=interpolate, compress=compress))
        except InputError as error:
            self.context.log.damage(f"{error} It was left out.")
            return None


def _objects(draw: Callable[[Form], Stream], purpose: Purpose, context: WriteContext) -> Objects:
    if not purpose.follows_standard:
        return Objects(draw, purpose.compression)
    from fixedpage.formats.pdf.write.conforming_objects import ConformingObjects

    return ConformingObjects(draw, purpose, context.log)


def _emboldened(font: Font) -> Font:
    from fixedpage.fonts.emboldened import EmboldenedFont

    return EmboldenedFont(font, BOLD_WIDENING)


def _is_device(space: ColorSpace) -> bool:
    return isinstance(space.base if isinstance(space, Indexed) else space, DeviceSpace)
