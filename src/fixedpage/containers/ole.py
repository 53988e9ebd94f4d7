"""Says what an OLE compound file holds, since protected XPS documents come wrapped in one."""

MAGIC = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"

# The first of these stream names that the file holds tells its kind.
_KINDS = (
    (
        ("DRMTransform", "DRMContent", "DRMEncryptedTransform"),
        "The file is a rights-managed (DRM) document: it is encrypted, and only Windows Rights Management "
        "can open it. Ask its author for an unprotected copy.",
    ),
    (
        ("EncryptionInfo",),
        "The file is an Office document encrypted with a password, not an XPS document.",
    ),
    (
        ("EncryptedPackage",),
        "The file is an OLE compound file that holds an encrypted package, as a rights-managed document "
        "does, but it is damaged: the information needed to decrypt it is missing.",
    ),
    (("WordDocument",), "The file is a Word 97-2003 document, not an XPS document."),
    (("PowerPoint Document",), "The file is a PowerPoint 97-2003 presentation, not an XPS document."),
    (("Workbook",), "The file is an Excel 97-2003 workbook, not an XPS document."),
)


def describe_compound_file(data: bytes) -> str:
    """The sentence that tells a user why this compound file cannot be read."""
    for streams, sentence in _KINDS:
        if any(stream.encode("utf-16-le") in data for stream in streams):
            return sentence
    return "The file is an OLE compound file, such as an old Office document, not an XPS document."
