"""Runs the query of a self-describing cache (§20.2), with no access to files or the network.

`evaluate` limits the time and memory of its process, so it is only for a worker that does nothing else.
"""

import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from copy import deepcopy

from lxml import etree

from fixedpage.containers.xml import Element
from fixedpage.errors import InputError
from fixedpage.formats.mars.names import NAMESPACE, PDF, XSLT
from fixedpage.limits import MAX_CACHE_QUERY_BYTES, MAX_CACHE_QUERY_CPU_SECONDS

_REASON_CHARACTERS = 200


def selected(files: list[Element], xpath: str | None, prefixes: dict[str, str]) -> Element:
    data = etree.Element(PDF + "Data", nsmap={None: NAMESPACE})  # type: ignore[dict-item]
    for root in files if xpath else ():
        found = root.getroottree().xpath(xpath or "", namespaces=prefixes)
        for node in found if isinstance(found, list) else [found]:
            if isinstance(node, etree._Element):
                data.append(deepcopy(node))
                data[-1].tail = None
            elif len(data):
                data[-1].tail = (data[-1].tail or "") + str(node)
            else:
                data.text = (data.text or "") + str(node)
    return data


def translated(data: Element, script: Element) -> Element:
    # These two load files while the script is compiled, before access control holds.
    if next(script.iter(XSLT + "include", XSLT + "import"), None) is not None:
        raise ValueError("its script includes other files")
    no_access = etree.XSLTAccessControl.DENY_ALL  # type: ignore[attr-defined]
    result = etree.XSLT(script, access_control=no_access)(data).getroot()
    if result is None or etree.QName(result).localname != "Data":
        raise ValueError("its script does not give a Data element")
    return result


def evaluate(
    files: list[str], xpath: str | None, prefixes: dict[str, str], script: str | None
) -> Iterator[bytes]:
    """The Data element, as XML."""
    os.dup2(1, 2)  # libxml2 prints its complaints, and a worker's standard output leads nowhere
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(
                resource.RLIMIT_CPU, (MAX_CACHE_QUERY_CPU_SECONDS, MAX_CACHE_QUERY_CPU_SECONDS)
            )
            resource.setrlimit(resource.RLIMIT_AS, (MAX_CACHE_QUERY_BYTES, MAX_CACHE_QUERY_BYTES))
    parser = etree.XMLParser(resolve_entities=False, no_network=True, huge_tree=True)
    try:
        data = selected([etree.fromstring(file, parser) for file in files], xpath, prefixes)
        if script:
            data = translated(data, etree.fromstring(script, parser))
    except (ValueError, etree.LxmlError) as error:
        reason = str(error).strip().rpartition("\n")[2][:_REASON_CHARACTERS]
        raise InputError(f"Its query fails: {reason.rstrip('.')}.") from None
    yield etree.tostring(data)
