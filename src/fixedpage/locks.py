"""Locks for libraries that are not thread-safe."""

from threading import Lock

PDFIUM = Lock()
