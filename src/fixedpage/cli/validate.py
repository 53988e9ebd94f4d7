"""`fixedpage validate`."""

import click

import fixedpage
from fixedpage.cli import console, options
from fixedpage.errors import Finding, FixedPageError
from fixedpage.limits import Limits


@click.command("validate", short_help="Check XPS, Mars or SVG Print against its specification.")
@click.argument("names", nargs=-1, required=True, type=options.FILE, metavar="FILE...")
@options.as_json
@click.option("--strict", is_flag=True, help="Fail on warnings too.")
@options.common
def command(names: tuple[str, ...], as_json: bool, strict: bool, limits: Limits) -> int:
    """List every rule that a document breaks. A broken MUST is an error, and a broken SHOULD a warning.

    \b
    Examples:
      fixedpage validate job.xps
      fixedpage validate --json *.oxps
    """
    status = console.Exit.DONE
    for name in names:
        try:
            findings = fixedpage.validate(console.source(name), limits=limits)
        except FixedPageError as error:
            findings = [Finding("error", "xps", "unchecked", None, None, str(error))]
        errors = sum(finding.severity == "error" for finding in findings)
        if errors or (strict and findings):
            status = console.Exit.REFUSED
        if as_json:
            console.say_json({"file": name, "findings": [finding._asdict() for finding in findings]})
            continue
        if findings and findings[0].rule == "unchecked" and len(findings) == 1:
            console.say(f"{name}: error: not checked. {findings[0].message}")
            continue
        for severity, spec, rule, part, line, message in findings:
            if severity == "error" or not console.is_quiet():
                place = "".join(f"{each}:" for each in (name, part, line) if each)
                console.say(f"{place} {severity}: {message} [{spec} {rule}]")
        if not console.is_quiet():
            counts = [_counted(errors, "error"), _counted(len(findings) - errors, "warning")]
            console.say(f"{name}: {', '.join(filter(None, ['' if errors else 'conforms', *counts]))}")
    return status


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count > 1)}" if count else ""
