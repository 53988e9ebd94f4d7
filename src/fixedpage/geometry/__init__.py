"""Plane geometry: matrices, rectangles, and outlines made of lines and cubic curves."""

from fixedpage.geometry.matrix import IDENTITY, Matrix, Point, Rect, along
from fixedpage.geometry.outline import Geometry, Pen

__all__ = ["IDENTITY", "Geometry", "Matrix", "Pen", "Point", "Rect", "along"]
