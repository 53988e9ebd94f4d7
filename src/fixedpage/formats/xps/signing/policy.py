"""The signing rules: what a signature must, may and must not cover (XPS §17.2.1.1)."""

from collections.abc import Iterable, Iterator

from fixedpage.containers import opc
from fixedpage.containers.signatures.coverage import Coverage, Selector
from fixedpage.formats.xps.names import DIALECTS, Dialect
from fixedpage.memo import Memo

_UNCOVERED = "M10.10 M10.13 M10.8"
_OVERREACHING = "M10.11 M10.13 M10.8"
_RELATIONSHIP = f"{{{opc.RELATIONSHIPS_NAMESPACE}}}Relationship"
# The types that change what is shown or printed, in lower case, and whether a source may have only one
_TELLING = {
    type.lower(): is_single
    for dialect in DIALECTS
    for type, is_single in (
        (dialect.fixed_representation, True),
        (dialect.print_ticket, True),
        (dialect.document_structure, False),
        (dialect.story_fragments, False),
        (dialect.signature_definitions, False),
        (opc.CORE_PROPERTIES, True),
    )
}


class Policy:
    """The rules as they apply to one package, whose sequences, documents and pages are given."""

    def __init__(
        self,
        package: opc.Package,
        dialect: Dialect,
        sequences: Iterable[str],
        documents: Iterable[str],
        pages: Iterable[str],
    ) -> None:
        self._package = package
        self._start = dialect.fixed_representation
        self._relationships = Memo(package.relationships)
        ticket, thumbnail = {dialect.print_ticket: False}, {opc.THUMBNAIL: True}
        of_package = {
            dialect.fixed_representation: True,
            opc.CORE_PROPERTIES: False,
            opc.SIGNATURE_ORIGIN: False,
            dialect.discard_control: False,
        }
        of_document = dict.fromkeys(
            [dialect.document_structure, dialect.signature_definitions, dialect.restricted_font], True
        )
        of_page = dict.fromkeys([dialect.required_resource, dialect.story_fragments], True)
        self._payload = {
            **dict.fromkeys(sequences, ticket),
            **dict.fromkeys(documents, of_document | thumbnail | ticket),
            **dict.fromkeys(pages, of_page | thumbnail | ticket),
        }
        self._rules = {"/": of_package | thumbnail, **self._payload}
        """For each source, the types of relationship that may be signed, and whether each must be."""
        self._types = {opc.SIGNATURE, opc.CERTIFICATE}.union(*self._rules.values())

    def widest(self) -> Coverage:
        """All that a signature may cover without forbidding further signatures.

        Relationships are selected by type, so that adding one is a change too.
        """
        targets = (each.target for _, each, _ in self._attachments(self._rules))
        selectors = {source: Selector(types=frozenset(types)) for source, types in self._rules.items()}
        return Coverage(dict.fromkeys([*self._payload, *targets]), selectors)

    def faults(self, signature: str, coverage: Coverage) -> Iterator[tuple[str, str]]:
        """The numbers of the rules that a signature breaks, and a sentence, for each fault."""
        needed = dict.fromkeys(self._payload)
        # A signed part that has gone missing breaks the signature, but no signing rule.
        allowed = {*needed, *(part for part in coverage.parts if not self._package.find(part))}
        rules = {signature: {opc.CERTIFICATE: False}, **self._rules}
        for source, relationship, mandatory in self._attachments(rules):
            allowed.add(relationship.target)
            if mandatory:
                needed[relationship.target] = None
            if (mandatory or relationship.target in coverage.parts) and not coverage.covers(
                source, relationship
            ):
                yield _UNCOVERED, f"The signature must cover {_described(source, relationship)}."
        for part in needed:
            if part not in coverage.parts:
                yield _UNCOVERED, f"The signature must cover {part}."
        for part in coverage.parts:
            if part not in allowed:
                yield _OVERREACHING, f"The signing policy does not allow the signature to cover {part}."
        for source, selector in coverage.selectors.items():
            for relationship in self._relationships[source]:
                if relationship.type not in self._types and coverage.covers(source, relationship):
                    place = _described(source, relationship)
                    yield _OVERREACHING, f"The signing policy does not allow the signature to cover {place}."
                elif relationship.type == opc.SIGNATURE and relationship.id in selector.ids:
                    place = _described(source, relationship)
                    yield f"{_UNCOVERED} M10.17", f"Signatures may be signed only as a group, unlike {place}."

    def doubts(self, coverage: Coverage) -> Iterator[str]:
        """What the rules let pass unsigned, although forgiving consumers act on it."""
        for source, types in self._rules.items():
            part = self._package.find(opc.relationships_part(source))
            if part and any(each.tag != _RELATIONSHIP or len(each) for each in self._package.xml(part)):
                yield f"{part} holds more than Relationship elements, and no digest covers the rest."
            rows = self._relationships[source]
            covered = {each.type for each in rows if coverage.covers(source, each)}
            for each in rows:
                is_single = _TELLING.get(each.type.lower())
                if is_single is None or coverage.covers(source, each):
                    continue
                if each.type not in types or (is_single and each.type in covered):
                    yield f"Some programs will follow {_described(source, each)}, which is not signed."
        if len(self._package.related("/", self._start)) > 1:
            yield "The package has several start relationships, so another program may show other pages."

    def _attachments(self, rules: dict[str, dict[str, bool]]) -> Iterator[tuple[str, opc.Relationship, bool]]:
        """Each relationship under the rules whose target exists, and whether it must be signed."""
        for source, types in rules.items():
            for each in self._relationships[source]:
                if each.type in types and not each.external and self._package.find(each.target):
                    yield source, each, types[each.type]


def _described(source: str, relationship: opc.Relationship) -> str:
    return f"the relationship {relationship.id} in {opc.relationships_part(source)}"
