"""Verifies and makes digital signatures by the XPS signing policy (§17.2, `docs/packages.md`)."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fixedpage.formats.xps.signing.definitions import add_definition
    from fixedpage.formats.xps.signing.signer import sign
    from fixedpage.formats.xps.signing.verifier import verify

__all__ = ["add_definition", "sign", "verify"]

_MODULES = {"add_definition": "definitions", "sign": "signer", "verify": "verifier"}


def __getattr__(name: str) -> object:
    """The functions load on first use, so that `results` and `policy` cost no `cryptography`."""
    if name not in _MODULES:
        raise AttributeError(name)
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
