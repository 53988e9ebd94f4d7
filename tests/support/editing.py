"""Edits and signs packages in memory."""

import io

from fixedpage.errors import Log
from fixedpage.formats.xps import signing
from fixedpage.formats.xps.check import check
from fixedpage.formats.xps.edit import Selection, rewrite
from fixedpage.formats.xps.package import XpsPackage
from fixedpage.limits import DEFAULT_LIMITS
from tests.support import xps
from tests.support.signing import identity


def opened(data):
    return XpsPackage(io.BytesIO(data))


def errors(data):
    return [each for each in check(io.BytesIO(data)) if each.severity == "error"]


def rewritten(*sources, log=None, valid=True, **options):
    """Each source is a package or a pair of that and pages. Without a `log`, any warning is an error."""
    pairs = [each if isinstance(each, tuple) else (each, None) for each in sources]
    out = io.BytesIO()
    selections = [Selection(opened(data), pages) for data, pages in pairs]
    rewrite(selections, out, log or Log(strict=True), DEFAULT_LIMITS, **options)
    assert not valid or errors(out.getvalue()) == []
    return out.getvalue()


def signed(data, key=None, log=None, **options):
    out = io.BytesIO()
    log = log or Log(strict=True)
    signing.sign(io.BytesIO(data), out, log, DEFAULT_LIMITS, key=key or identity().pem, **options)
    return out.getvalue()


def with_definition(data, log=None, **options):
    """The new package, and the id of the definition."""
    out = io.BytesIO()
    id = signing.add_definition(io.BytesIO(data), out, log or Log(strict=True), DEFAULT_LIMITS, **options)
    return out.getvalue(), id


def verified(data, *trusted):
    """By default the certificate that `signed` uses is trusted."""
    trust = [each.certificate_pem for each in trusted or [identity()]]
    return signing.verify(io.BytesIO(data), DEFAULT_LIMITS, trust=trust)


def states(data, *trusted):
    return [each.state for each in verified(data, *trusted).signatures]


def replaced(data, part, old, new):
    """The package with some bytes of a part replaced."""
    parts = xps.parts_of(data)
    assert old in parts[part]
    return xps.zipped(parts | {part: parts[part].replace(old, new, 1)})


def page_parts(data):
    return [page.name for document in opened(data).documents(print) for page in document.pages]


def square(color="#000000", attributes=""):
    return f'<Path Data="M0,0 H50 V50 H0 Z" Fill="{color}" {attributes}/>'


def text(font):
    return (
        f'<Glyphs FontUri="{font}" FontRenderingEmSize="50" OriginX="0" OriginY="50" UnicodeString="A" '
        'Fill="#000000"/>'
    )


def picture(source, attributes=""):
    return (
        f'<ImageBrush {attributes} ImageSource="{source}" Viewbox="0,0,1,1" Viewport="0,0,50,50" '
        'ViewboxUnits="Absolute" ViewportUnits="Absolute"/>'
    )


def filled(brush):
    return f'<Path Data="M0,0 H50 V50 H0 Z"><Path.Fill>{brush}</Path.Fill></Path>'
