"""What is fuzzed. Each target turns bytes into a document, which is converted and validated."""

import io
import re
from collections.abc import Callable, Iterable
from typing import NamedTuple
from xml.sax.saxutils import quoteattr

import fixedpage
from fixedpage.errors import FixedPageError, InternalError
from fuzz import seeds
from fuzz.mutation import Mutator
from fuzz.outputs import check, output_for
from tests.support import svg_input, xps, xps_input

_NOT_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


class Target(NamedTuple):
    seeds: Callable[[], Iterable[bytes]]
    mutate: Callable[[Mutator, bytes], bytes]
    source: str
    """The package whose string constants make the dictionary."""
    document: Callable[[bytes], bytes] = bytes

    def run(self, data, options=None):
        """Raises if the input shows a bug."""
        document = self.document(data)
        options = options or output_for(data)
        if attempt(fixedpage.convert, document, out := io.BytesIO(), **options):
            check(out.getvalue(), options)
        if options["to"] in ("pdf", "txt"):
            attempt(fixedpage.validate, document)


def attempt(function, *arguments, **options):
    """A result or a refusal is fine. What the guard has dressed up as a refusal is not."""
    try:
        return function(*arguments, **options)
    except InternalError as error:
        raise error.__cause__ from None
    except FixedPageError as error:
        if isinstance(error.__context__, RecursionError | MemoryError | OSError) and _from_guard(error):
            raise error.__context__ from None
        return None


def _from_guard(error):
    trace = error.__traceback__
    while trace.tb_next:
        trace = trace.tb_next
    return trace.tb_frame.f_code.co_name == "guarded"


def _attributes(data, count):
    """Each line of the input as a quoted attribute value."""
    lines = _NOT_XML.sub("", data.decode("utf-8", "ignore")).split("\n", count - 1)
    return [quoteattr(line) for line in lines + [""] * (count - len(lines))]


def _path(data):
    """The lines are the language, the path data, the dashes, the width and the transform."""
    language, path, dashes, width, transform = _attributes(data, 5)
    if "svg" in language:
        return svg_input.svg(
            f'<marker id="m" orient="auto"><circle r="1"/></marker><path id="p" d={path} stroke="red" '
            f'stroke-dasharray={dashes} stroke-width={width} transform={transform} marker-mid="url(#m)"/>'
            '<text><textPath xlink:href="#p">Along</textPath></text>'
        ).encode()
    caps = 'StrokeDashCap="Triangle" StrokeEndLineCap="Round"' if len(data) % 2 else 'StrokeLineJoin="Round"'
    return xps.package(
        f'<Path Data={path} Fill="#80ff0000" Stroke="#000000" {caps} StrokeDashArray={dashes} '
        f"StrokeThickness={width} RenderTransform={transform}/>"
        f'<Path Data="M0,0H9V9Z" Clip={path} Fill="#000000"/>'
    )


def _indices(data):
    """The lines are Indices, UnicodeString, the size, BidiLevel, IsSideways and StyleSimulations."""
    names = ["Indices", "UnicodeString", "FontRenderingEmSize", "BidiLevel", "IsSideways", "StyleSimulations"]
    given = " ".join(
        f"{name}={value}" for name, value in zip(names, _attributes(data, 6), strict=True) if value[2:]
    )
    return xps_input.with_font(
        f'<Glyphs FontUri="/box.ttf" OriginX="9" OriginY="50" Fill="#000000" {given}/>'
    )


def _colors(data):
    """The lines are the language and two colours, which fill, stroke and make gradients."""
    language, one, other = _attributes(data, 3)
    if "svg" in language:
        return svg_input.svg(
            f'{seeds.svg_profiles()}<linearGradient id="g"><stop stop-color={one}/><stop offset="1" '
            f'stop-color={other}/></linearGradient><circle r="9" fill={one} stroke={other} color={other}/>'
            '<circle r="5" fill="url(#g)"/>'
        ).encode()
    mode = "ScRgbLinearInterpolation" if len(data) % 2 else "SRgbLinearInterpolation"
    return xps.package(
        f'<Path Data="M0,0H9V9Z" Fill={one} Stroke={other}/><Path Data="M0,0H50V50Z"><Path.Fill>'
        '<LinearGradientBrush MappingMode="Absolute" StartPoint="0,0" EndPoint="9,9" '
        f'ColorInterpolationMode="{mode}"><LinearGradientBrush.GradientStops>'
        f'<GradientStop Offset="0" Color={one}/><GradientStop Offset="1" Color={other}/>'
        "</LinearGradientBrush.GradientStops></LinearGradientBrush></Path.Fill></Path>",
        parts={name: profile for name, profile in seeds.profiles().items() if name.encode() in data},
    )


TARGETS = {
    "packages": Target(seeds.packages, Mutator.archive, "formats/xps"),
    "paths": Target(seeds.paths, Mutator.text, "formats/xps/read/abbreviated_geometry.py", _path),
    "indices": Target(seeds.indices, Mutator.text, "formats/xps/read", _indices),
    "colors": Target(seeds.colors, Mutator.text, "formats/svg/read/colors.py", _colors),
    "svg": Target(seeds.drawings, Mutator.markup, "formats/svg/read"),
    "pdf": Target(seeds.pdfs, Mutator.pdf, "formats/pdf/read"),
    "mars": Target(seeds.mars_packages, Mutator.archive, "formats/mars"),
    "damage": Target(seeds.files, Mutator.damaged, "formats/pdf/read"),
}
