"""Damages documents, and tells whether the damage is noticed."""

import io
import zipfile

import fixedpage
from fixedpage.errors import FixedPageError, InternalError


def converted(data, to="pdf", **options):
    """The output and the report."""
    out = io.BytesIO()
    report = fixedpage.convert(data, out, to=to, jobs=1, **options)
    return out.getvalue(), report


def text_and_report(data, **options):
    output, report = converted(data, "txt", **options)
    return output.decode().split(), report


def messages(report):
    return " ".join(warning.message for warning in report.warnings)


def flipped(data, position, mask):
    return data[:position] + bytes([data[position] ^ mask]) + data[position + 1 :]


def is_silently_wrong(damaged, expected):
    """Whether a document gives another PDF than `expected`, and is neither refused nor called damaged."""
    try:
        output, report = converted(damaged)
    except InternalError:
        raise
    except FixedPageError:
        return False
    return output != expected and not report.damaged


class _Pipe(io.RawIOBase):
    def __init__(self):
        self.data = bytearray()

    def write(self, data):
        self.data += data
        return len(data)


def streamed(parts, method=zipfile.ZIP_DEFLATED, *, zip64=False):
    """A ZIP archive as a printer driver writes it, with each size and checksum after its entry."""
    pipe = _Pipe()
    with zipfile.ZipFile(pipe, "w") as archive:
        for name, data in parts.items():
            info = zipfile.ZipInfo(name.removeprefix("/"))
            info.compress_type = method
            with archive.open(info, "w", force_zip64=zip64) as entry:
                entry.write(data if isinstance(data, bytes) else data.encode())
    return bytes(pipe.data)
