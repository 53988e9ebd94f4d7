"""`verify`, `sign` and `add_signature_definition`, for XPS and OpenXPS."""

from __future__ import annotations

import os
from collections.abc import Iterable
from datetime import datetime
from typing import TYPE_CHECKING, BinaryIO

from fixedpage.api.report import Report
from fixedpage.errors import InputError, Log, UsageError, reason
from fixedpage.formats.xps import signing
from fixedpage.formats.xps.package import XpsPackage
from fixedpage.limits import DEFAULT_LIMITS, Limits
from fixedpage.pipeline.atomic_output import Outputs, Target, path_of
from fixedpage.pipeline.detection import detect
from fixedpage.pipeline.formats import OUTPUT_FORMATS
from fixedpage.pipeline.guard import guarded
from fixedpage.pipeline.inputs import Input, PathLike, Source, checked_path

if TYPE_CHECKING:
    from fixedpage.containers.signatures.results import Verification


def verify(
    source: Source, *, trust: Iterable[PathLike | bytes] = (), limits: Limits = DEFAULT_LIMITS
) -> Verification:
    """Check a document's digital signatures. No network is used, so revocation is not checked.

    Args:
        source: A path, bytes or a binary file.
        trust: The root certificates to trust, each a path or bytes in PEM or DER. A signature that leads to
            none of them is at best "questionable".
        limits: What the input may cost.

    Returns:
        Each signature with its state, and the requests for signatures.

    Raises:
        InputError: The input cannot be read, or its format has no signatures that fixedpage handles.
        UsageError: A certificate cannot be read.
    """
    is_many = isinstance(trust, Iterable) and not isinstance(trust, str | bytes)
    roots = [_content(root) for root in (trust if is_many else [trust])]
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
) -> Report:
    """Write a signed copy.

    Args:
        source: A path, bytes or a binary file.
        target: A path or a binary file. It may be the source.
        key: The private key, as a path or bytes in PKCS#12 or PEM.
        password: The password of the key.
        certificate: The key's certificate, if the key file lacks it.
        definition: The id of the signature definition to answer.
        final: Forbid further signatures.
        limits: What the input may cost.

    Returns:
        The file that was written, and the warnings.

    Raises:
        InputError: The input cannot be read, or cannot be signed as it is.
        OutputError: The copy cannot be written.
        UsageError: The key or the certificate cannot be used.
    """
    _require_package_name(target)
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
        pages = _page_count(opened, limits)
    return Report(outputs.files, pages, log.entries)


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
) -> tuple[str, Report]:
    """Write a copy of an XPS or OpenXPS document that asks for a signature.

    Args:
        source: A path, bytes or a binary file.
        target: A path or a binary file. It may be the source.
        signer: Who should sign.
        intent: What signing means.
        location: Where it is to be signed.
        sign_by: The deadline.
        spot: Where to show the request: the index of a page from 0, then x and y in 1/96 inch.
        document: The index of the document in the package that the request is for.
        limits: What the input may cost.

    Returns:
        The id of the request, which `sign` takes as `definition`, and the report.

    Raises:
        FixedPageError: As for `sign`.
    """
    if not isinstance(sign_by, datetime | None):
        raise UsageError("The deadline 'sign_by' must be a datetime.")
    _require_package_name(target)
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
        pages = _page_count(opened, limits)
    return identity, Report(outputs.files, pages, log.entries)


def _page_count(opened: Input, limits: Limits) -> int:
    documents = XpsPackage(opened.file, limits).documents(Log().add)
    return sum(len(document.pages) for document in documents)


def _require_package_name(target: Target) -> None:
    path = path_of(target)
    if path and path.suffix[1:].lower() in set(OUTPUT_FORMATS) - {"xps", "oxps"}:
        raise UsageError(f"The copy is XPS like the input. Name it .xps or .oxps, not {path.suffix}.")


def _package(opened: Input) -> BinaryIO:
    if detect(opened) != "xps":
        raise InputError(
            "The file is not XPS or OpenXPS, the only formats whose signatures fixedpage handles."
        )
    return opened.file


def _content(file: object) -> bytes:
    if not isinstance(file, str | bytes | os.PathLike):
        raise UsageError(f"A key or certificate must be a path or bytes, not {type(file).__name__}.")
    try:
        return file if isinstance(file, bytes) else checked_path(file).read_bytes()
    except OSError as error:
        raise UsageError(f"{file!s} cannot be read: {reason(error)}.") from None
