"""Locks for libraries that are not thread-safe."""

from threading import Lock, RLock

PDFIUM = Lock()

WARNING_FILTERS = RLock()
"""Two threads inside `warnings.catch_warnings` would restore each other's filters, and leave them changed."""
