"""Writes any document as XPS or OpenXPS."""

from fixedpage.formats.xps.write.package import write

__all__ = ["write"]
