"""Caches (§20): files that answer a query over other files, and so can always be made afresh."""

import posixpath
from collections.abc import Callable, Iterable
from contextlib import closing
from fnmatch import fnmatchcase
from typing import NamedTuple

from lxml import etree

from fixedpage.containers.ucf import relative_name
from fixedpage.containers.xml import Element, parse_xml
from fixedpage.errors import InputError, LimitError
from fixedpage.formats.mars.caches.evaluate import evaluate
from fixedpage.formats.mars.markup import new_root
from fixedpage.formats.mars.names import NAMESPACE, XSLT
from fixedpage.formats.mars.structure_paths import path_key
from fixedpage.limits import MAX_CACHE_QUERY_SECONDS, Limits
from fixedpage.parallel.pool import Pool, TimedOut
from fixedpage.parallel.workers import WorkerDied

FOLDER = "/cache/"

Entries = dict[str, tuple[str, str]]
"""The tag of each entry of a required cache and the file that has it, by its key."""


class Predefined(NamedTuple):
    """One of the two required caches (table 25). It lists the children of the files that match `pattern`."""

    name: str
    identifier: str
    pattern: str
    root: str
    key: str
    reference: str

    def note(self, entries: Entries, name: str, root: Element) -> None:
        """Add what a file has. The first file to have an entry is named for it."""
        if root.tag == self.root:
            for element in root.iterchildren("{}*"):
                entries.setdefault(element.get(self.key, ""), (element.tag, name))

    def ordered(self, entries: Entries) -> list[str]:
        return sorted(entries, key=path_key) if self.key == "Path" else sorted(entries)

    def build(self, entries: Entries) -> Element:
        cache = new_root("Cache")
        cache.set("Identifier", self.identifier)
        query = etree.SubElement(etree.SubElement(cache, "Query"), "Files")
        etree.SubElement(query, "Pattern", Value=self.pattern)
        data = etree.SubElement(cache, "Data")
        for value in self.ordered(entries):
            tag, name = entries[value]
            etree.SubElement(data, tag, {self.key: value, self.reference: relative_name(name, self.name)})
        return cache


DESTINATIONS = Predefined(
    "/cache/names.xml",
    f"{NAMESPACE}/cache/destinations",
    "/page/*/dests.xml",
    "Destinations",
    "Name",
    "Page_ref",
)
STRUCTURE = Predefined(
    "/cache/struct.xml", f"{NAMESPACE}/cache/structure", "/page/*/struct.xml", "Structure", "Path", "ref"
)
PREDEFINED = (DESTINATIONS, STRUCTURE)


def is_script(root: Element) -> bool:
    """A cache that names its XSLT file by a relative address has it in the same folder."""
    return root.tag.startswith(XSLT)


class Query(NamedTuple):
    """How the data of a self-describing cache is worked out (table 26)."""

    patterns: list[str]
    xpath: str | None
    prefixes: dict[str, str]
    script: str | None
    """The address of an XSLT file."""

    @staticmethod
    def of(cache: Element) -> "Query | None":
        query = cache.find("{*}Query")
        if query is None or not (query.get("XPath") or query.get("Translate")):
            return None
        patterns = [pattern.get("Value", "") for pattern in query.iter("{*}Pattern")]
        prefixes = {"pdf": NAMESPACE} | {prefix: uri for prefix, uri in query.nsmap.items() if prefix}
        return Query(patterns, query.get("XPath"), prefixes, query.get("Translate"))

    def selects(self, name: str) -> bool:
        """Only the star is a wildcard, and it matches slashes too (§20.1)."""
        literal = str.maketrans({"[": "[[]", "?": "[?]"})
        matches = (fnmatchcase(name, pattern.translate(literal)) for pattern in self.patterns)
        return not name.startswith(FOLDER) and any(matches)

    def script_for(self, cache: str) -> str | None:
        """The name of the XSLT file, for a cache of this name."""
        return self.script and posixpath.normpath(posixpath.join(posixpath.dirname(cache), self.script))

    def answer(
        self, cache: str, names: Iterable[str], parse: Callable[[str], Element], limits: Limits
    ) -> Element:
        """The Data element that the cache should have, in a package with files of these names.

        A query can run for ever, and nothing within a process can stop it, so it gets a process of its own.
        """
        files = [etree.tostring(parse(name), encoding="unicode") for name in names if self.selects(name)]
        script_name = self.script_for(cache)
        script = script_name and etree.tostring(parse(script_name), encoding="unicode")
        try:
            with closing(Pool(may_fork=False)) as pool:
                [data] = pool.call(
                    MAX_CACHE_QUERY_SECONDS, evaluate, files, self.xpath, self.prefixes, script
                )
        except TimedOut:
            raise InputError(f"Its query was stopped after {MAX_CACHE_QUERY_SECONDS} seconds.") from None
        except WorkerDied:
            raise InputError("Its query fails: it takes too much time or memory.") from None
        except LimitError as error:
            raise InputError(f"Its query cannot be started. {error}") from None
        return parse_xml(data, "The result of its query", limits)
