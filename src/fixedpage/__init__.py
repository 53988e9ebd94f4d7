"""Read, draw, convert, validate, sign and write the XML fixed-page formats."""

__version__ = "0.1.0"
