"""The rules of the Universal Container Format (appendix E)."""

from collections import Counter

from fixedpage.containers import ucf
from fixedpage.containers.xml import Element, local_name, namespace_of
from fixedpage.containers.zip import STORED, ZipEntry
from fixedpage.errors import InputError
from fixedpage.formats.mars.check.inspection import Inspection

# For each element of container.xml: the attributes that it must have, and the elements that it may (§E.5).
_GRAMMAR = {
    "container": ({"version"}, {"rootfiles", "relationships"}),
    "rootfiles": (set(), {"rootfile"}),
    "rootfile": ({"full-path", "media-type"}, set()),
    "relationships": (set(), {"relationship"}),
    "relationship": ({"type", "target"}, set()),
}
_ROOTS = {ucf.SIGNATURES: ("signatures", "E.8"), ucf.ENCRYPTION: ("encryption", "E.9")}
_VERSIONS = (10, 20, 45)


def check(inspection: Inspection) -> None:
    container = inspection.container
    if isinstance(container, ucf.ZipContainer):
        _check_archive(inspection, container)
    first: dict[str, str] = {}
    for name in container.names:
        if fault := ucf.name_fault(name):
            inspection.error("E.3.3", name, f"The name {fault}.")
        if first.setdefault(ucf.folded(name), name) != name:
            inspection.error("E.3.3", name, f"The name differs only in case from {first[ucf.folded(name)]}.")
    for number, name in enumerate(ucf.RESERVED, 1):
        if name in container and (root := inspection.parse(name, f"E.3.5.{number}")) is not None:
            if name == ucf.CONTAINER:
                _check_container_xml(inspection, root)
            elif name == ucf.METADATA and next(root.iter("{*}RDF"), None) is None:
                inspection.error("E.3.5.3", name, "The metadata must be XMP.", root)
            elif name in _ROOTS and local_name(root) != _ROOTS[name][0]:
                tag, rule = _ROOTS[name]
                inspection.error(rule, name, f"The root must be the element {tag}.", root)


def _check_archive(inspection: Inspection, container: ucf.ZipContainer) -> None:
    entries = container.zip.entries
    for name, count in Counter(entry.name for entry in entries).items():
        if count > 1:
            inspection.error("E.3.3", "/" + name, f"The archive has {count} entries of this name.")
    for entry in entries:
        try:
            _check_entry(inspection, container, entry)
        except InputError as error:
            inspection.error("E.4", "/" + entry.name, str(error))
    if not any(entry.name == "mimetype" and entry.offset == 0 for entry in entries):
        inspection.error("E.4", ucf.MIMETYPE, "The archive must begin with the file mimetype.")


def _check_entry(inspection: Inspection, container: ucf.ZipContainer, entry: ZipEntry) -> None:
    name, header = "/" + entry.name, container.zip.local_header(entry)
    if entry.name.encode() != entry.raw_name:
        inspection.error("E.4", name, "The name must be in UTF-8.")
    version = int.from_bytes(container.zip.bytes_at(entry.offset + 4, 2), "little")
    if version not in _VERSIONS:
        inspection.error("E.4", name, f"The version needed to extract must be 10, 20 or 45, not {version}.")
    if name == ucf.MIMETYPE and (header.method != STORED or header.extra):
        inspection.error("E.4", name, "The file mimetype must be stored uncompressed, with no extra field.")
    container.zip.read(entry)


def _check_container_xml(inspection: Inspection, root: Element) -> None:
    def error(message: str, element: Element) -> None:
        inspection.error("E.3.5.1", ucf.CONTAINER, message, element)

    if root.tag != f"{{{ucf.NAMESPACE}}}container" or root.get("version") != "1.0":
        error(f'The root must be a container element in {ucf.NAMESPACE}, with version="1.0".', root)
        return
    pending = [root]
    for element in pending:
        tag = local_name(element)
        attributes, children = _GRAMMAR[tag]
        given = {str(key) for key in element.attrib if key[:1] != "{"}
        for name in sorted(attributes ^ given):
            verb = "have" if name in attributes else "not have"
            error(f"The {tag} element must {verb} the attribute {name}.", element)
        for child in element:
            if namespace_of(child.tag) == ucf.NAMESPACE and local_name(child) in children:
                pending.append(child)
            elif namespace_of(child.tag) in ("", ucf.NAMESPACE):
                error(f"The {tag} element must not hold a {local_name(child)} element.", child)
        if tag == "rootfiles" and not len(element):
            error("The rootfiles element must hold a rootfile element.", element)
        if element.get("full-path", "").startswith("/"):
            error("The full-path of a rootfile must not begin with a slash.", element)
