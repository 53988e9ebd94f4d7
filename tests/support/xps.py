"""Builds small conforming XPS packages with the standard library, and takes them apart again."""

import io
import posixpath
import re
import zipfile

XPS = "http://schemas.microsoft.com/xps/2005/06"
OPENXPS = "http://schemas.openxps.org/oxps/v1.0"
OPC = "http://schemas.openxmlformats.org/package/2006"
MC = "http://schemas.openxmlformats.org/markup-compatibility/2006"

SEQUENCE = "/FixedDocumentSequence.fdseq"
DOCUMENT = "/Documents/1/FixedDocument.fdoc"
PAGE = "/Documents/1/Pages/1.fpage"

CONTENT_TYPES = {
    "rels": "application/vnd.openxmlformats-package.relationships+xml",
    "fdseq": "application/vnd.ms-package.xps-fixeddocumentsequence+xml",
    "fdoc": "application/vnd.ms-package.xps-fixeddocument+xml",
    "fpage": "application/vnd.ms-package.xps-fixedpage+xml",
    "dict": "application/vnd.ms-package.xps-resourcedictionary+xml",
    "struct": "application/vnd.ms-package.xps-documentstructure+xml",
    "frag": "application/vnd.ms-package.xps-storyfragments+xml",
    "discard": "application/vnd.ms-package.xps-discard-control+xml",
    "ticket": "application/vnd.ms-printing.printticket+xml",
    "psmdcp": "application/vnd.openxmlformats-package.core-properties+xml",
    "psdsor": "application/vnd.openxmlformats-package.digital-signature-origin",
    "psdsxs": "application/vnd.openxmlformats-package.digital-signature-xmlsignature+xml",
    "cer": "application/vnd.openxmlformats-package.digital-signature-certificate",
    "xml": "application/xml",
    "odttf": "application/vnd.ms-package.obfuscated-opentype",
    **dict.fromkeys(["ttf", "otf", "ttc"], "application/vnd.ms-opentype"),
    **dict.fromkeys(["icc", "icm"], "application/vnd.ms-color.iccprofile"),
    **dict.fromkeys(["jpg", "jpeg"], "image/jpeg"),
    **dict.fromkeys(["tif", "tiff"], "image/tiff"),
    "png": "image/png",
    "wdp": "image/vnd.ms-photo",
    "jxr": "image/jxr",
}
_UNKNOWN_TYPE = "application/octet-stream"
_RESOURCE = re.compile(r"\.(ttf|otf|ttc|odttf|icc|icm|jpe?g|tiff?|png|wdp|jxr|dict)$", re.IGNORECASE)


def package(
    *pages,
    width=100,
    height=100,
    openxps=False,
    parts=None,
    relationships=None,
    content_types=None,
    page_attributes="",
    link_targets=None,
):
    """A package with one document, whose pages hold the given markup. The prefix `x` is bound for keys.

    `parts` adds or replaces parts by name. Every page requires each font, image, profile and dictionary
    among them whose file name the page or a dictionary mentions. `relationships` maps a source ("/" for
    the package) to pairs of type and target, where a type such as "printticket" gets the dialect's prefix.
    `content_types` overrides by part name. `link_targets` maps a page number to names.
    """
    namespace = OPENXPS if openxps else XPS
    parts = {"/" + name.lstrip("/"): data for name, data in (parts or {}).items()}
    related = {"/": [("fixedrepresentation", SEQUENCE)]}
    dictionaries = "".join(str(data) for name, data in parts.items() if name.endswith(".dict"))
    built, listed = {}, ""
    for number, markup in enumerate(pages or [""], 1):
        name = f"/Documents/1/Pages/{number}.fpage"
        built[name] = (
            f'<FixedPage xmlns="{namespace}" xmlns:x="{namespace}/resourcedictionary-key" xml:lang="en" '
            f'Width="{width}" Height="{height}" {page_attributes}>{markup}</FixedPage>'
        )
        mentioned = markup + (dictionaries if ".dict" in markup else "")
        related[name] = [
            ("required-resource", part)
            for part in parts
            if _RESOURCE.search(part) and posixpath.basename(part) in mentioned
        ]
        targets = "".join(f'<LinkTarget Name="{each}"/>' for each in (link_targets or {}).get(number, ()))
        targets = targets and f"<PageContent.LinkTargets>{targets}</PageContent.LinkTargets>"
        listed += f'<PageContent Source="Pages/{number}.fpage">{targets}</PageContent>'
    built[DOCUMENT] = f'<FixedDocument xmlns="{namespace}">{listed}</FixedDocument>'
    built[SEQUENCE] = (
        f'<FixedDocumentSequence xmlns="{namespace}">'
        f'<DocumentReference Source="{DOCUMENT[1:]}"/></FixedDocumentSequence>'
    )
    for source, pairs in (relationships or {}).items():
        related.setdefault(source, []).extend(pairs)
    for source, pairs in related.items():
        if pairs:
            folder, file = posixpath.split(source)
            built[posixpath.join(folder, "_rels", f"{file}.rels")] = _relationships(folder, pairs, namespace)
    built |= parts
    return zipped({"/[Content_Types].xml": _content_types(built, content_types or {})} | built)


def _relationships(folder, pairs, namespace):
    rows = ""
    for number, (kind, target) in enumerate(dict.fromkeys(pairs), 1):
        kind = kind if ":" in kind else f"{namespace}/{kind.lstrip('/')}"
        mode = ' TargetMode="External"' if ":" in target else ""
        target = posixpath.relpath(target, folder) if target.startswith("/") else target
        rows += f'<Relationship Id="R{number}" Type="{kind}" Target="{target}"{mode}/>'
    return f'<Relationships xmlns="{OPC}/relationships">{rows}</Relationships>'


def _content_types(parts, overrides):
    endings = {name.rpartition(".")[2].lower() for name in parts if "." in posixpath.basename(name)}
    rows = [
        f'<Default Extension="{ending}" ContentType="{CONTENT_TYPES.get(ending, _UNKNOWN_TYPE)}"/>'
        for ending in sorted(endings)
    ]
    rows += [f'<Override PartName="{name}" ContentType="{kind}"/>' for name, kind in overrides.items()]
    return f'<Types xmlns="{OPC}/content-types">{"".join(rows)}</Types>'


def parts_of(data):
    """The bytes of each ZIP entry, by its name with a leading slash."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {"/" + name: archive.read(name) for name in archive.namelist()}


def zipped(parts):
    """A ZIP archive of bytes or text by name. A leading slash is dropped."""
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for name, data in parts.items():
            archive.writestr(zipfile.ZipInfo(name.removeprefix("/")), data, zipfile.ZIP_DEFLATED)
    return out.getvalue()
