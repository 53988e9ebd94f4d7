"""`fixedpage completion`."""

import click
from click.shell_completion import get_completion_class


@click.command("completion", short_help="Print a script that completes commands in a shell.")
@click.argument("shell", type=click.Choice(["bash", "zsh", "fish"]))
@click.pass_context
def command(context: click.Context, shell: str) -> None:
    """Print the script with which a shell completes commands, options and file names.

    \b
    Examples:
      eval "$(fixedpage completion bash)"          in ~/.bashrc, or with zsh in ~/.zshrc
      fixedpage completion fish | source           in ~/.config/fish/config.fish
    """
    completer = get_completion_class(shell)
    assert completer
    print(completer(context.find_root().command, {}, "fixedpage", "_FIXEDPAGE_COMPLETE").source())
