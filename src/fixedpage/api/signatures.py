"""`verify`, `sign` and `add_signature_definition`, for XPS and OpenXPS."""

from __future__ import annotations

import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

from fixedpage.api.guard import guarded, reason
from fixedpage.api.inputs import Input, PathLike, Source
from fixedpage.api.outputs import Outputs, Target
from fixedpage.errors import Diagnostic, InputError, Log, UsageError
from fixedpage.formats.xps import signing
from fixedpage.limits import DEFAULT_LIMITS, Limits

if TYPE_CHECKING:
    from datetime import datetime

    from fixedpage.formats.xps.signing.results import Verification


def verify(
    source: Source, *, trust: Iterable[PathLike | bytes] = (), limits: Limits = DEFAULT_LIMITS
) -> Verification:
    """The state of each signature. `trust` has root certificates, in PEM or DER. No network is used."""
    roots = [_content(root) for root in ([trust] if isinstance(trust, str | bytes | os.PathLike) else trust)]
    with guarded(limits), Input(source) as opened:
        return signing.verify(_package(opened), limits, trust=roots)


def sign(
    source: Source,
    target: Target,
    *,
    key: PathLike | bytes,
    password: str | None = None,
    certificate: PathLike | bytes | None = None,
    definition: str | None = None,
    final: bool = False,
    limits: Limits = DEFAULT_LIMITS,
) -> list[Diagnostic]:
    """Write a signed copy, and give the warnings.

    `key` is PKCS#12 or PEM, `definition` is the id of the signature definition to answer, and `final`
    forbids further signatures.
    """
    log, secret = Log(), _content(key)
    public = None if certificate is None else _content(certificate)
    with guarded(limits), Outputs() as outputs, Input(source) as opened, outputs.open(target) as out:
        signing.sign(
            _package(opened),
            out,
            log,
            limits,
            key=secret,
            password=password,
            certificate=public,
            definition=definition,
            final=final,
        )
    return log.entries


def add_signature_definition(
    source: Source,
    target: Target,
    *,
    signer: str | None = None,
    intent: str | None = None,
    location: str | None = None,
    sign_by: datetime | None = None,
    spot: tuple[int, float, float] | None = None,
    document: int = 0,
    limits: Limits = DEFAULT_LIMITS,
) -> tuple[str, list[Diagnostic]]:
    """Write a copy that asks for a signature, and give the id of the request and the warnings.

    `spot` is where to show it: the index of a page, then x and y in 1/96 inch.
    """
    log = Log()
    with guarded(limits), Outputs() as outputs, Input(source) as opened, outputs.open(target) as out:
        identity = signing.add_definition(
            _package(opened),
            out,
            log,
            limits,
            signer=signer,
            intent=intent,
            location=location,
            sign_by=sign_by,
            spot=spot,
            document=document,
        )
    return identity, log.entries


def _package(opened: Input) -> BinaryIO:
    if opened.kind() != "xps":
        raise InputError(
            "The file is not XPS or OpenXPS, the only formats whose signatures fixedpage handles."
        )
    return opened.file


def _content(file: PathLike | bytes) -> bytes:
    try:
        return file if isinstance(file, bytes) else Path(file).read_bytes()
    except OSError as error:
        raise UsageError(f"{file!s} cannot be read: {reason(error)}.") from None
