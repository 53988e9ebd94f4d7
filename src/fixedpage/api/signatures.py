"""`verify` and `sign` for XPS, OpenXPS and Mars, and `add_signature_definition` for the first two."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO

from fixedpage.api.report import Report
from fixedpage.errors import InputError, Log, UsageError
from fixedpage.formats.xps import signing
from fixedpage.formats.xps.package import XpsPackage
from fixedpage.limits import DEFAULT_LIMITS, Limits
from fixedpage.pipeline.atomic_output import Target, names_folder, path_of
from fixedpage.pipeline.detection import detect
from fixedpage.pipeline.formats import OUTPUT_FORMATS
from fixedpage.pipeline.inputs import Input, PathLike, Source
from fixedpage.pipeline.job import job
from fixedpage.pipeline.options import certificates_data, key_data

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
    roots = certificates_data(trust)
    with job(limits), Input(source) as opened:
        if detect(opened) == "mars":
            from fixedpage.formats.mars import signing as mars_signing

            return mars_signing.verify(opened.file_or_folder, limits, trust=roots)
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
    """Write a signed copy. In Mars, the values of fields, markup and metadata stay open to change.

    Args:
        source: A path, bytes or a binary file.
        target: A path or a binary file. It may be the source.
        key: The private key, as a path or bytes in PKCS#12 or PEM.
        password: The password of the key.
        certificate: The key's certificate, if the key file lacks it.
        definition: The id of the signature definition to answer, in XPS.
        final: Forbid further signatures.
        limits: What the input may cost.

    Returns:
        The file that was written, and the warnings.

    Raises:
        InputError: The input cannot be read, or cannot be signed as it is.
        OutputError: The copy cannot be written.
        UsageError: The key or the certificate cannot be used.
    """
    log = Log()
    arguments: dict[str, Any] = {
        "key": key_data(key),
        "password": password,
        "certificate": None if certificate is None else key_data(certificate),
        "definition": definition,
        "final": final,
    }
    with job(limits) as outputs, Input(source) as opened:
        refuse_pdf(opened)
        if detect(opened) == "mars":
            from fixedpage.formats.mars import signing as mars_signing

            _require_package_name(target, "Mars", "mars", "pdfxml")
            with (
                outputs.folder(Path(str(path_of(target))))
                if names_folder(target)
                else outputs.open(target) as copy
            ):
                pages = mars_signing.sign(opened.file_or_folder, copy, log, limits, **arguments)
        else:
            _require_package_name(target, "XPS", "xps", "oxps")
            with outputs.open(target) as out:
                signing.sign(_package(opened), out, log, limits, **arguments)
            pages = _page_count(opened, limits)
    return Report(outputs.files, pages, log.entries, log.notes)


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
    log = Log()
    with job(limits) as outputs, Input(source) as opened, outputs.open(target) as out:
        refuse_pdf(opened)
        if detect(opened) == "mars":
            raise UsageError("Mars has no signature definitions.")
        _require_package_name(target, "XPS", "xps", "oxps")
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
    return identity, Report(outputs.files, pages, log.entries, log.notes)


def refuse_pdf(opened: Input) -> None:
    if detect(opened) == "pdf":
        raise InputError(
            "The file is a PDF. fixedpage does not sign PDF or verify its signatures, only those of XPS, "
            "OpenXPS and Mars. Use a program for PDF, such as pyHanko."
        )


def _page_count(opened: Input, limits: Limits) -> int:
    documents = XpsPackage(opened.file, limits).documents(Log().add)
    return sum(len(document.pages) for document in documents)


def _require_package_name(target: Target, format: str, *extensions: str) -> None:
    path = path_of(target)
    if path and path.suffix[1:].lower() in set(OUTPUT_FORMATS) - set(extensions):
        raise UsageError(
            f"The copy is {format} like the input. Name it .{' or .'.join(extensions)}, not {path.suffix}."
        )


def _package(opened: Input) -> BinaryIO:
    refuse_pdf(opened)
    if detect(opened) != "xps":
        raise InputError(
            "The file is not XPS, OpenXPS or Mars, the only formats whose signatures fixedpage handles."
        )
    if opened.is_folder:
        raise InputError("It is an unpacked XPS package. Only a whole one, in a file, has signatures.")
    return opened.file
