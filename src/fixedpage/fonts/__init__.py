"""Fonts: loading, measuring, shaping, subsetting and converting them. No document format is known here."""

from fixedpage.fonts.font import Font
from fixedpage.fonts.traits import FontDescriptor, Rights, Style

__all__ = ["Font", "FontDescriptor", "Rights", "Style"]
