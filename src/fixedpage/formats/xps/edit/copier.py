"""Copies the parts of one package into a new one as they are needed, keeping their references true."""

from collections import deque
from collections.abc import Callable, Collection, Mapping
from functools import partial

from fixedpage.containers import opc
from fixedpage.containers.opc import Relationship
from fixedpage.containers.xml import DoctypeError
from fixedpage.errors import InputError, Log
from fixedpage.formats.xps import names
from fixedpage.formats.xps.edit import markup, part_kinds
from fixedpage.formats.xps.edit.colors import ContextColorChannels
from fixedpage.formats.xps.edit.links import new_target
from fixedpage.formats.xps.edit.output_package import OutputPackage, identity
from fixedpage.formats.xps.edit.page_plan import SourcePlan
from fixedpage.formats.xps.edit.part_names import reference_to
from fixedpage.formats.xps.edit.print_tickets import profiles_named_by
from fixedpage.formats.xps.edit.relationships import written
from fixedpage.formats.xps.read.values import quoted

_SHAREABLE = part_kinds.MEDIA | {names.PRINT_TICKET_TYPE}


class Copier:
    def __init__(self, plan: SourcePlan, output: OutputPackage, log: Log) -> None:
        self._plan, self._package, self._source = plan, plan.package, plan.source
        self._output = output
        self._log = log
        translating = output.dialect is not plan.package.dialect
        self._translations = part_kinds.translations(output.dialect) if translating else {}
        self._to_openxps = translating and output.dialect is names.OPENXPS
        """Then references must become relative (M2.80 to M2.82)."""
        self._channels = ContextColorChannels(plan.package, output.dialect)
        self._pending: deque[tuple[str, str, bool]] = deque()
        self._lost: set[str] = set()
        pages = {self._source.pages[index].name for index in plan.pages}
        self._taken = {part for page in pages for part in self._source.attached[page]}
        self.uses: dict[str, set[str]] = {}
        """The parts that the markup of each part refers to."""

    def need(self, part: str, *, is_markup: bool = False) -> str:
        """The new name of a part, which is written now or by `finish`.

        A part that is missing gets a name too, so that no other package's part can pass for it.
        """
        plan, package = self._plan, self._package
        if part in plan.parts:
            return plan.parts[part]
        content_type = package.content_type(part)
        obfuscated = content_type == names.OBFUSCATED_FONT_TYPE
        is_markup = is_markup or content_type in names.MARKUP_TYPES
        data = self.read(part, "xml_bytes" if is_markup else "part_bytes")
        if data is None:
            self._lost.add(part)
            return plan.claim(part)
        key = None
        stands_alone = not is_markup and not package.find(opc.relationships_part(part))
        if len(plan.package_plan.sources) > 1 and content_type in _SHAREABLE and stands_alone:
            key = identity(self.content_type(part), part.rpartition("/")[2] if obfuscated else "", data)
            if not plan.is_first and key in self._output.shared:
                return plan.parts.setdefault(part, self._output.shared[key])
        name = plan.claim(part, keep_file_name=obfuscated, extension=self._new_extension(part))
        if key:
            self._output.shared.setdefault(key, name)
        self._pending.append((part, name, is_markup))
        return name

    def _new_extension(self, part: str) -> str | None:
        """Each dialect has its own extension for JPEG XR (S2.12)."""
        is_translated = self._package.content_type(part) in self._translations
        return self._output.dialect.jpeg_xr_extension if is_translated else None

    def finish(self) -> None:
        """Write the parts that have been needed, and those that they need."""
        while self._pending:
            part, name, is_markup = self._pending.popleft()
            if is_markup:
                self.markup(part, name)
            else:
                self._output.copy(self._package, part, name, self.content_type(part))
            if self._package.content_type(part) == names.PRINT_TICKET_TYPE:
                self._need_profiles(part)
            self.relate(part, name, self.relationships(part, name))

    def _need_profiles(self, ticket: str) -> None:
        for profile in profiles_named_by(self._package, ticket):
            if self.need(profile) != profile:
                self._log.warn(f"A PrintTicket names the profile {profile}, which had to be renamed.", ticket)

    def read(self, part: str, limit: str = "xml_bytes") -> bytes | None:
        try:
            return self._package.read(part, limit)
        except InputError as error:
            self._log.damage(str(error), part)
            return None

    def content_type(self, part: str) -> str | None:
        translated = self._translations.get(self._package.content_type(part) or "")
        return translated or self._package.declared_content_type(part)

    def markup(
        self,
        part: str,
        name: str,
        substitute: bytes | None = None,
        *,
        content_type: str | None = None,
        renamed: Mapping[str, str] | None = None,
        page_number: Callable[[str], str] = str,
    ) -> None:
        """Write an XML part, or a substitute for it. `renamed` has the elements' names that change."""
        data = substitute or self._package.read(part, "xml_bytes")
        try:
            self._package.parse_part(data, part)
            data = substitute or self._package.read(part, "xml_bytes")  # parsing may have repaired it
        except DoctypeError:
            raise
        except InputError as error:
            self._log.damage(f"{error} It was copied all the same.", part)
        self.uses.setdefault(part, set())

        def edit(attribute: str, value: str) -> str | None:
            if attribute.startswith("xmlns"):
                return self._translations.get(value, value)
            if attribute == "xml:lang":  # It is empty, and OpenXPS requires a language (M2.88).
                return "und" if self._to_openxps else value
            if attribute in markup.NAMES:
                return (renamed or {}).get(value.strip(), value)
            if attribute in markup.LINKS:
                return self._link(part, name, value)
            if attribute == "Page":
                return page_number(value)
            if attribute in markup.COLORS and self._translations:
                value = self._channels.fitted(part, value)
            reference = partial(self._reference, part, name, is_markup=attribute == markup.SOURCE)
            return markup.with_references(attribute, value, reference)

        new = markup.edited(data, edit, names=bool(renamed))
        content_type = content_type or self.content_type(part)
        if new is data and substitute is None:
            self._output.copy(self._package, part, name, content_type)
        else:
            self._output.add(name, new, content_type)

    def _reference(self, part: str, name: str, uri: str, *, is_markup: bool = False) -> str:
        target, fragment = self._resolved(part, uri)
        if opc.is_external(uri.strip()):
            self._log.damage(f"{quoted(uri)} is outside the package, and is never fetched.", part)
            return uri
        if opc.relationships_source(target):
            return uri
        self.uses[part].add(target)
        if not is_markup and (damage := self._source.damage[target]):
            self._log.damage(damage, target)
        return reference_to(
            name, self.need(target, is_markup=is_markup) + fragment, relative=self._to_openxps, like=uri
        )

    def _link(self, part: str, name: str, uri: str) -> str | None:
        plan = self._plan
        linked, _ = self._resolved(part, uri)
        place = self._source.place(part, uri)
        if place is None:
            is_attachment = self._package.find(linked) and linked not in self._source.payload
            return self._reference(part, name, uri) if is_attachment and uri.strip() else uri
        target = new_target(plan, part, uri, place)
        if target is None:
            self._log.warn("Links to pages that were left out have been removed.")
            return None
        return reference_to(name, target, relative=self._to_openxps, like=uri)

    def relationships(
        self,
        part: str,
        name: str,
        *,
        without: Collection[str] = (),
        instead: Mapping[str, str | None] | None = None,
    ) -> list[Relationship]:
        """The relationships of `part`, as `name` must write them. Their targets are copied.

        `without` has types to leave out, and `instead` has new names for targets, or None to leave them out.
        """
        rows = []
        for row in written(self._package, part):
            type = row.type.strip()
            if type in without:
                continue
            if not row.external and not opc.is_external(row.target):
                target, fragment = self._resolved(part, row.target)
                new = instead[target] if instead and target in instead else self._related(target)
                if new is None:
                    continue
                row = row._replace(target=reference_to(name, new + fragment, relative=False, like=row.target))
            rows.append(row._replace(type=self._translations.get(type, row.type)))
        return rows

    def relate(self, part: str, name: str, rows: list[Relationship]) -> None:
        self._output.relate(name, rows, self._package, part)

    def _related(self, part: str) -> str | None:
        """The new name of a relationship's target, unless it is missing or goes with the pages left out."""
        source = self._source
        left_out = part in source.payload or (part in source.page_parts and part not in self._taken)
        if (left_out and part not in self._plan.parts) or opc.relationships_source(part):
            return None
        name = self.need(part)
        return None if part in self._lost else name

    def _resolved(self, base: str, uri: str) -> tuple[str, str]:
        path, mark, fragment = opc.resolve(base, uri).partition("#")
        return self._package.find(path) or path, mark + fragment
