"""`fixedpage verify`."""

from datetime import datetime

import click

import fixedpage
from fixedpage.cli import console, options
from fixedpage.containers.signatures.results import Signature, SignatureDefinition, Verification
from fixedpage.limits import Limits

_PARTS_SHOWN = 6


@click.command("verify", short_help="Check the digital signatures of XPS or Mars.")
@click.argument("names", nargs=-1, required=True, type=options.FILE, metavar="FILE...")
@click.option(
    "--trust",
    multiple=True,
    type=options.FILE,
    metavar="CERT",
    help="Trust this root certificate (PEM or DER).",
)
@click.option("--strict", is_flag=True, help="Fail unless the file is signed and every signature is valid.")
@options.as_json
@options.common
def command(
    names: tuple[str, ...], trust: tuple[str, ...], strict: bool, as_json: bool, limits: Limits
) -> int:
    """Give each signature's signer, time and state, and list the signature definitions.

    A broken or incompliant signature is an error. One whose signer is not trusted is questionable,
    and fails only with --strict. The network is never used.

    \b
    Examples:
      fixedpage verify contract.xps
      fixedpage verify contract.xps --trust root.pem --strict
    """
    overall = console.ExitStatus()
    for name in names:
        with overall.reading(name):
            result = fixedpage.verify(console.source(name), trust=trust, limits=limits)
            states = {signature.state for signature in result.signatures}
            if states & {"broken", "incompliant"} or (strict and states != {"valid"}):
                overall.add(console.Exit.REFUSED)
            if as_json:
                lists = {key: [_record(item) for item in items] for key, items in result._asdict().items()}
                console.say_json({"file": name, **lists})
            else:
                _print(name, result)
    return overall.status


def _record(item: Signature | SignatureDefinition) -> dict[str, object]:
    return {
        key: value.isoformat() if isinstance(value, datetime) else value
        for key, value in item._asdict().items()
    }


def _print(name: str, result: Verification) -> None:
    if not result.signatures:
        console.say(f"{name}: not signed")
    for signature in result.signatures:
        time = f" at {signature.time.isoformat(' ', 'seconds')}" if signature.time else ""
        console.say(f"{name}: {signature.state}: signed by {signature.signer or 'an unknown signer'}{time}")
        for reason in signature.reasons:
            console.say(f"  {reason}")
        if unsigned := signature.unsigned:
            more = f" and {len(unsigned) - _PARTS_SHOWN} more" if len(unsigned) > _PARTS_SHOWN else ""
            console.say(f"  It does not cover {', '.join(unsigned[:_PARTS_SHOWN])}{more}.")
    answered = {signature.definition for signature in result.signatures}
    for definition in result.definitions:
        state = "answered" if definition.id in answered else "not answered"
        console.say(f"{name}: signature definition {definition.id}: {state}")
        for key in ("signer", "intent", "location", "sign_by"):
            if value := getattr(definition, key):
                console.say(f"  {key.replace('_', ' ')}: {value}")
