"""Encrypts a finished PDF with AES-256 (ISO 32000-2 §7.6.4, revision 6)."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from tempfile import TemporaryFile
from typing import BinaryIO, cast

import pikepdf

from fixedpage.budget import free_of_charge


@contextmanager
def encrypting(out: BinaryIO, password: str) -> Iterator[BinaryIO]:
    """A file to write the PDF to, which then reaches `out` encrypted. The password permits everything."""
    # qpdf seeks in both files, and `out` may be a pipe.
    with TemporaryFile() as plain, TemporaryFile() as encrypted:
        yield cast(BinaryIO, plain)
        plain.seek(0)
        everything = pikepdf.Permissions(modify_assembly=True)
        with free_of_charge(), pikepdf.open(cast(BinaryIO, plain), inherit_page_attributes=False) as pdf:
            pdf.save(
                cast(BinaryIO, encrypted),
                encryption=pikepdf.Encryption(owner=password, user=password, R=6, allow=everything),
                fix_metadata_version=False,
            )
        encrypted.seek(0)
        shutil.copyfileobj(encrypted, out)
