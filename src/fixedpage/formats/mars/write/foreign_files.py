"""What the model does not describe: foreign files (§4.7), and the caches, which are made afresh (§20)."""

from fixedpage.containers import ucf
from fixedpage.containers.xml import Element, parse_xml
from fixedpage.errors import InputError
from fixedpage.formats.mars import caches, markup
from fixedpage.formats.mars.write.package import Package
from fixedpage.limits import MAX_CACHE_QUERIES
from fixedpage.model import Document

_ATTACHED = {
    "thumbnail": ("/image/thumbnail", "The thumbnails were left out."),
    "model": ("/annot/artwork", "The 3D models were left out, and only their flat pictures remain."),
}


class ForeignFiles:
    """Writes the foreign files at once, so that they keep their names."""

    def __init__(self, package: Package, document: Document) -> None:
        self._package, self._log = package, package.context.log
        self._queries: dict[str, tuple[Element, caches.Query]] = {}
        self._seen: dict[str, bytes] = {}
        """The files that those queries need."""
        self._entries: dict[caches.Predefined, caches.Entries] = {cache: {} for cache in caches.PREDEFINED}
        self._kinds: set[str] = set()
        for cache in caches.PREDEFINED:
            package.container.reserve(cache.name)
        foreign: dict[str, bytes] = {}
        for kind, name, data, _ in document.attachments():
            self._kinds.add(kind)
            if kind != "foreign" or self._is_query(name, data):
                continue
            if foreign.setdefault(name, data) != data:
                self._log.warn(f"Several documents have a file {name}, and only the first was kept.")
        package.watch = self._watch
        for name, data in foreign.items():
            package.add(legal := package.container.reserve(_legal(name)), data)
            if legal != name:
                self._log.warn(f"The file {name!r} is now {legal}, a name that every system can hold.")
        facts = document.facts()
        if facts.get("signatures") or facts.get("rights"):
            self._log.warn("Signatures and rights do not hold for a document that is written anew.")

    def _is_query(self, name: str, data: bytes) -> bool:
        """Take in a file if it is in the folder of caches. One that cannot be rebuilt may be stale."""
        if not name.startswith(caches.FOLDER):
            return False
        try:
            root = self._parse(name, data)
            if caches.is_script(root):
                return False
            if not (query := caches.Query.of(root)):
                raise InputError("It does not say how it is made.")
            if len(self._queries) == MAX_CACHE_QUERIES and name not in self._queries:
                raise InputError(f"No more than {MAX_CACHE_QUERIES} are rebuilt.")
            self._queries.setdefault(name, (root, query))
        except InputError as error:
            self._log.warn(f"The cache {name} was left out. {error}", rule="20")
        return True

    def _parse(self, name: str, data: bytes) -> Element:
        return parse_xml(data, name, self._package.context.limits)

    def _watch(self, name: str, data: bytes) -> None:
        if any(
            query.selects(name) or query.script_for(cache) == name
            for cache, (_, query) in self._queries.items()
        ):
            self._seen[name] = data

    def note(self, name: str, root: Element) -> None:
        for cache, entries in self._entries.items():
            cache.note(entries, name, root)

    def report_losses(self) -> None:
        """Those that came as PDF's own objects have been written with them."""
        for kind, (prefix, message) in _ATTACHED.items():
            if kind in self._kinds and not self._package.has_stored(prefix):
                self._log.warn(message)

    def write_caches(self) -> None:
        package = self._package
        for cache, entries in self._entries.items():
            if entries:
                package.add(cache.name, markup.as_file(cache.build(entries)))
        for name, (root, query) in self._queries.items():
            try:
                data = query.answer(
                    name,
                    sorted(self._seen),
                    lambda file: self._parse(file, self._file(file)),
                    package.context.limits,
                )
            except InputError as error:
                self._log.warn(f"The cache {name} was left out. {error}", rule="20.2")
                continue
            for stale in list(root.iterchildren("{*}Data", "{*}Timestamp")):
                root.remove(stale)
            root.append(data)
            package.add(package.container.reserve(_legal(name)), markup.as_file(root))

    def _file(self, name: str) -> bytes:
        if name not in self._seen:
            raise InputError(f"The file {name} is missing.")
        return self._seen[name]


def _legal(name: str) -> str:
    """The name itself, if it is that of a file inside a package."""
    return "".join("/" + ucf.safe_name(segment) for segment in name.strip("/").split("/"))
