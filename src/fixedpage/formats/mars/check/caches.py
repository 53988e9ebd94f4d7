"""Whether the caches say what the files say (§20)."""

from lxml import etree

from fixedpage.containers.xml import Element, local_name
from fixedpage.errors import InputError
from fixedpage.formats.mars import caches, markup
from fixedpage.formats.mars.check.inspection import Inspection
from fixedpage.limits import MAX_CACHE_QUERIES

_REMEDY = "Converting the document to Mars rebuilds it."


def check(inspection: Inspection) -> None:
    for cache in caches.PREDEFINED:
        _check_predefined(inspection, cache)
    predefined = {cache.name for cache in caches.PREDEFINED}
    others = [
        name
        for name in inspection.container.names
        if name.startswith(caches.FOLDER) and name not in predefined
    ]
    for count, name in enumerate(others):
        if (root := inspection.parse(name)) is None:
            continue
        if caches.is_script(root):
            continue
        if local_name(root) != "Cache":
            inspection.error("4.3.2", name, "The folder /cache may hold only caches.", root)
        elif count < MAX_CACHE_QUERIES and (query := caches.Query.of(root)):
            _check_query(inspection, name, root, query)
        else:
            inspection.warning("20", name, "Whether this cache is stale cannot be worked out.", root)


def _check_predefined(inspection: Inspection, cache: caches.Predefined) -> None:
    files = {name: root for name, root in inspection.trees.items() if root.tag == cache.root}
    wanted: caches.Entries = {}
    for name, tree in files.items():
        cache.note(wanted, name, tree)
    keys = cache.ordered(wanted)
    if cache.name not in inspection.container:
        if keys:
            inspection.error("20.4", cache.name, f"This required cache is missing. {_REMEDY}")
        return
    if (root := inspection.parse(cache.name)) is None:
        return
    entries = markup.plain(root).findall("Data/*")
    listed = [entry.get(cache.key) for entry in entries]
    # A destination may be given by any file of its page (§20.5).
    holders = {(name.rpartition("/")[0], e.get(cache.key)) for name, tree in files.items() for e in tree}
    places = {(_folder(inspection, cache, entry), entry.get(cache.key)) for entry in entries}
    if set(listed) != set(keys) or not places <= holders:
        inspection.error("20.4", cache.name, f"The cache is stale. {_REMEDY}", root)
    elif listed != keys:
        inspection.warning("20", cache.name, "The entries of the cache should be sorted.", root)


def _folder(inspection: Inspection, cache: caches.Predefined, entry: Element) -> str | None:
    """That of the file which an entry names."""
    try:
        return inspection.container.resolve(cache.name, entry.get(cache.reference, "")).rpartition("/")[0]
    except InputError:
        return None


def _check_query(inspection: Inspection, name: str, root: Element, query: caches.Query) -> None:
    container = inspection.container
    try:
        answer = query.answer(name, sorted(container.names), container.xml, container.limits)
    except InputError as error:
        inspection.error("20.2", name, f"The cache cannot be rebuilt. {error}", root)
        return
    data = root.find("{*}Data")
    if data is None or _content(data) != _content(answer):
        inspection.error("20.4", name, f"The cache is stale. {_REMEDY}", root)


def _content(data: Element) -> list[object]:
    """What is in an element, whatever its prefixes and its indentation."""
    return [(data.text or "").split()] + [
        (etree.QName(child).localname, dict(child.items()), _content(child), (child.tail or "").split())
        for child in data
    ]
