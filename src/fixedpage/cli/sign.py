"""`fixedpage sign`."""

import os
import sys
from datetime import datetime
from io import BytesIO
from typing import Any

import click

import fixedpage
from fixedpage.api.signatures import refuse_pdf
from fixedpage.cli import console, options
from fixedpage.errors import Diagnostic, FixedPageError, UsageError
from fixedpage.limits import Limits
from fixedpage.pipeline.atomic_output import is_stream
from fixedpage.pipeline.inputs import Input


def _date(context: click.Context, parameter: click.Parameter, text: str | None) -> datetime | None:
    try:
        return None if text is None else datetime.fromisoformat(text)
    except ValueError:
        raise click.BadParameter("Write it like 2030-01-31 or 2030-01-31T12:00Z.") from None


def _spot(
    context: click.Context, parameter: click.Parameter, text: str | None
) -> tuple[int, float, float] | None:
    if text is None:
        return None
    try:
        page, x, y = text.split(",")
        return int(page) - 1, float(x), float(y)
    except ValueError:
        raise click.BadParameter("Write it like 1,96,900.") from None


def _is_second_input(name: str, out: str, limits: Limits) -> bool:
    """As after `sign *.xps`. An earlier output would have a signature or a signature definition."""
    if is_stream(out) or not os.path.isfile(out) or (os.path.exists(name) and os.path.samefile(name, out)):
        return False
    try:
        found = fixedpage.verify(out, limits=limits)
    except FixedPageError:
        return False
    return not found.signatures and not found.definitions


@click.command("sign", short_help="Sign XPS or Mars, or ask for a signature.")
@click.argument("name", type=options.FILE, metavar="IN")
@click.argument("out", type=options.FILE, required=False, metavar="OUT")
@options.output
@click.option("--key", type=options.FILE, metavar="FILE", help="The private key, as PKCS#12 or PEM.")
@click.option(
    "--certificate",
    "--cert",
    type=options.FILE,
    metavar="FILE",
    help="Its certificate, if the key file lacks it.",
)
@click.option("--password", metavar="P", envvar="FIXEDPAGE_PASSWORD", help="The password of the key.")
@click.option("--definition", metavar="ID", help="The signature definition to answer.")
@click.option("--final", is_flag=True, help="Forbid further signatures.")
@click.option("--add-definition", is_flag=True, help="Ask for a signature. With --key, answer at once.")
@click.option("--signer", metavar="NAME", help="With --add-definition: who should sign.")
@click.option("--intent", metavar="TEXT", help="With --add-definition: what signing means.")
@click.option("--location", metavar="TEXT", help="With --add-definition: where it is signed.")
@click.option("--sign-by", metavar="DATE", callback=_date, help="With --add-definition: the deadline.")
@click.option(
    "--spot",
    metavar="PAGE,X,Y",
    callback=_spot,
    help="With --add-definition: where to show it, in 1/96 inch.",
)
@options.common
def command(
    name: str,
    out: str | None,
    output: str | None,
    key: str | None,
    certificate: str | None,
    password: str | None,
    definition: str | None,
    final: bool,
    add_definition: bool,
    limits: Limits,
    **request: Any,
) -> int:
    """Sign XPS, OpenXPS or Mars with SHA-256, or add a signature definition to XPS.

    \b
    Examples:
      fixedpage sign contract.xps signed.xps --key me.p12 --password secret
      fixedpage sign contract.xps asking.xps --add-definition --signer 'A. Client' --spot 1,96,900
    """
    if name.lower().endswith(".pdf") and os.path.isfile(name):  # before asking for a key that is of no use
        with Input(console.source(name)) as opened:
            refuse_pdf(opened)
    if out and output is None and _is_second_input(name, out, limits):
        raise UsageError(f"{out} looks like a second input. Sign one file at a time. To replace it, give -o.")
    if (out := options.one_of("OUT", out, output)) is None:
        raise UsageError("Name the signed copy too: fixedpage sign IN OUT --key FILE. OUT may be IN.")
    if not key and (not add_definition or certificate or definition or final):
        raise UsageError("Give --key to sign, or --add-definition to ask for a signature.")
    if not add_definition and any(value is not None for value in request.values()):
        raise UsageError("--signer, --intent, --location, --sign-by and --spot need --add-definition.")
    source, target = console.source(name), console.target(out, "XPS")
    warnings: list[Diagnostic] = []
    if add_definition:
        between = BytesIO()
        added, report = fixedpage.add_signature_definition(
            source, between if key else target, limits=limits, **request
        )
        warnings += report.warnings
        source, definition = between.getvalue(), definition or added
        console.remark(f"The signature definition has the id {added}.")
    if key:
        if definition:  # the signer must be shown what they agree to (XPS M10.21)
            source = source if isinstance(source, str | bytes) else sys.stdin.buffer.read()
            for each in fixedpage.verify(source, limits=limits).definitions:
                if each.id == definition and each.intent:
                    console.complain(f"The signature declares: {each.intent}")
        warnings += fixedpage.sign(
            source,
            target,
            key=key,
            password=password,
            certificate=certificate,
            definition=definition,
            final=final,
            limits=limits,
        ).warnings
    return console.warn(name, dict.fromkeys(warnings))
