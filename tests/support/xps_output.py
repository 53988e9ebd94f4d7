"""Writes models as XPS, and holds each package to our validator, to Microsoft's schemas and to libgxps."""

import io
import re
import subprocess
import tempfile
from functools import cache
from pathlib import Path

from lxml import etree
from PIL import Image

import fixedpage
from fixedpage.errors import Log
from fixedpage.formats.xps.names import OPENXPS, XPS
from fixedpage.formats.xps.read import read
from fixedpage.formats.xps.write import write
from fixedpage.limits import DEFAULT_LIMITS
from fixedpage.model import Document, Page, ReadContext
from fixedpage.model.document import LoadedDocument
from fixedpage.pipeline import parallel_pages
from tests.support import outside
from tests.support.xps import parts_of

_XSD = "{http://www.w3.org/2001/XMLSchema}"
_SHORT_COLOR = re.compile(rb'ContextColor [^ "]+ [^,"]+(?:,[^,"]+){1,2}(?=")')
_XML_XSD = (
    '<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="http://www.w3.org/XML/1998/namespace">'
    '<attribute name="lang" type="language"/></schema>'
)
_SCHEMAS = {
    (".fpage", ".fdoc", ".fdseq"): "s0schema",
    (".struct", ".frag"): "docstructure",
    (".rels",): "relationships",
    ("[Content_Types].xml",): "ContentTypes",
}


def document_of(*pages, **parts):
    """Each page is a `Page`, or the nodes of one of 100 by 100 points."""
    document = LoadedDocument([each if isinstance(each, Page) else Page(100, 100, each) for each in pages])
    vars(document).update(parts)
    return document


def written(source, *, log=None, dialect=XPS):
    """The package of a document or of one page, which conforms. Without a log, any warning raises."""
    out = io.BytesIO()
    context = parallel_pages.write_context(log or Log(strict=True), DEFAULT_LIMITS)
    write(source if isinstance(source, Document) else document_of(source), out, context, dialect=dialect)
    assert_conforms(out.getvalue())
    return out.getvalue()


def assert_conforms(data):
    assert [finding for finding in fixedpage.validate(data) if finding.severity == "error"] == []
    if outside.has_shared("spec/schemas/xps"):
        assert schema_errors(data) == []


def schema_errors(data):
    """OpenXPS is judged by the same schemas, under their namespace and with colours padded (M8.17)."""
    errors = []
    for name, content in parts_of(data).items():
        for endings, schema_name in _SCHEMAS.items():
            if name.endswith(endings):
                if OPENXPS.namespace.encode() in content:
                    content = _SHORT_COLOR.sub(rb"\g<0>,0,0", content)
                root = etree.fromstring(content.replace(OPENXPS.namespace.encode(), XPS.namespace.encode()))
                schema = load_schema(schema_name)
                errors += (
                    [] if schema.validate(root) else [(name, error.message) for error in schema.error_log]
                )
    return errors


@cache
def load_schema(name):
    tree = etree.parse(outside.shared(f"spec/schemas/xps/{name}.xsd"))
    etree.strip_elements(tree, f"{_XSD}annotation")
    with tempfile.TemporaryDirectory() as folder:
        (xml := Path(folder, "xml.xsd")).write_text(_XML_XSD)
        for element in tree.iter(f"{_XSD}import"):
            is_key = element.get("namespace").endswith("key")
            element.set(
                "schemaLocation", (outside.shared("spec/schemas/xps/rdkey.xsd") if is_key else xml).as_uri()
            )
        return etree.XMLSchema(tree)


def reopened(data):
    return read(io.BytesIO(data), ReadContext(Log(strict=True)))


def named(data, ending):
    """The parts whose names end so."""
    return {name: content for name, content in parts_of(data).items() if name.endswith(ending)}


def elements(data, tag, ending="/1.fpage"):
    return [
        each
        for content in named(data, ending).values()
        for each in etree.fromstring(content).iter("{*}" + tag)
    ]


def _run(data, output, *command):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "in.xps").write_bytes(data)
        done = subprocess.run(
            [outside.program(command[0]), *command[1:]], cwd=folder, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        return Path(folder, output).read_bytes(), done.stderr


def mupdf(data):
    """The first page at 72 dpi."""
    picture, _ = _run(data, "out.png", "mutool", "draw", "-q", "-o", "out.png", "in.xps", "1")
    return Image.open(io.BytesIO(picture)).convert("RGB")


def libgxps(data):
    """The PDF that libgxps makes, if it has no complaint."""
    pdf, complaints = _run(data, "out.pdf", "xpstopdf", "in.xps", "out.pdf")
    assert complaints == ""
    return pdf
