"""Read, draw, convert, validate, sign and write the XML fixed-page formats.

The names here are the public interface. Each is imported when it is first used, so that a program
loads only the formats and libraries that it needs.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from fixedpage.version import __version__ as __version__

if TYPE_CHECKING:
    from fixedpage.api.content import Bookmark, Cell, Link, PageImage, Properties, Table, Word
    from fixedpage.api.conversion import convert, merge, split
    from fixedpage.api.document import Document, open
    from fixedpage.api.extraction import extract
    from fixedpage.api.page import Page
    from fixedpage.api.report import Report
    from fixedpage.api.signatures import add_signature_definition, sign, verify
    from fixedpage.api.validation import validate
    from fixedpage.batch import Outcome, convert_many
    from fixedpage.containers.signatures.results import Signature, SignatureDefinition, Verification
    from fixedpage.drawing import Box, Canvas, Drawing, Font, LinearGradient, RadialGradient, Stroke
    from fixedpage.errors import (
        Diagnostic,
        Finding,
        FixedPageError,
        InputError,
        InternalError,
        LimitError,
        OutputError,
        PasswordError,
        StrictError,
        UsageError,
    )
    from fixedpage.geometry import Rect
    from fixedpage.limits import Limits
    from fixedpage.textlayout.search import Match

_EXPORTS = {
    "batch": "Outcome convert_many",
    "api.conversion": "convert merge split",
    "api.document": "Document open",
    "api.content": "Bookmark Cell Link PageImage Properties Table Word",
    "api.page": "Page",
    "drawing": "Box Canvas Drawing Font LinearGradient RadialGradient Stroke",
    "api.extraction": "extract",
    "api.report": "Report",
    "api.signatures": "add_signature_definition sign verify",
    "api.validation": "validate",
    "errors": "Diagnostic Finding FixedPageError InputError InternalError LimitError OutputError "
    "PasswordError StrictError UsageError",
    "textlayout.search": "Match",
    "containers.signatures.results": "Signature SignatureDefinition Verification",
    "geometry": "Rect",
    "limits": "Limits",
}
_MODULES = {name: module for module, names in _EXPORTS.items() for name in names.split()}

__all__ = [
    "Bookmark",
    "Box",
    "Canvas",
    "Cell",
    "Diagnostic",
    "Document",
    "Drawing",
    "Finding",
    "FixedPageError",
    "Font",
    "InputError",
    "InternalError",
    "LimitError",
    "Limits",
    "LinearGradient",
    "Link",
    "Match",
    "Outcome",
    "OutputError",
    "Page",
    "PageImage",
    "PasswordError",
    "Properties",
    "RadialGradient",
    "Rect",
    "Report",
    "Signature",
    "SignatureDefinition",
    "StrictError",
    "Stroke",
    "Table",
    "UsageError",
    "Verification",
    "Word",
    "add_signature_definition",
    "convert",
    "convert_many",
    "extract",
    "merge",
    "open",
    "sign",
    "split",
    "validate",
    "verify",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(f"module 'fixedpage' has no attribute {name!r}")
        value = globals()[name] = getattr(import_module(f"fixedpage.{_MODULES[name]}"), name)
        return value

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
