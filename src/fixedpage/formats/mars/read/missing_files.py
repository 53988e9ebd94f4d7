"""Files that have gone from an archive, although no reference would miss them (§4.5.2)."""

from contextlib import suppress

from fixedpage.containers import ucf
from fixedpage.errors import InputError, Log
from fixedpage.formats.mars import names


def report_lost_files(container: ucf.Container, log: Log) -> None:
    with suppress(InputError):  # Reading the relationships reports that.
        for element in container.xml(ucf.CONTAINER).iterchildren(names.IMPLICIT_FILE):
            if (name := element.get("name", "")) not in container:
                log.damage(
                    f"The package was written with the file {name}, which is missing.",
                    ucf.CONTAINER,
                    rule="4.5.2",
                )
