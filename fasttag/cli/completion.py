"""fasttag completion"""

import click
from click.shell_completion import CompletionItem, get_completion_class

from fasttag.languages.packages import installed_models
from fasttag.loading import bundled_models


class _FileOrModel(click.types.StringParamType):
    def shell_complete(
        self, ctx: click.Context, param: click.Parameter, incomplete: str
    ) -> list[CompletionItem]:
        takes_model = param.name in ("model", "models") and incomplete
        names = [*bundled_models(), *installed_models()] if takes_model else []
        fitting = [name for name in names if name.startswith(incomplete)]
        return list(map(CompletionItem, fitting)) or [CompletionItem(incomplete, type="file")]


def offer_files(command: click.Command) -> None:
    """For every argument that has no choices of its own."""
    for parameter in command.params:
        if parameter.type is click.STRING:
            parameter.type = _FileOrModel()
    for child in getattr(command, "commands", {}).values():
        offer_files(child)


@click.command("completion")
@click.argument("shell", type=click.Choice(["bash", "zsh", "fish"]))
@click.pass_context
def command(context: click.Context, shell: str) -> None:
    """Print the script that lets a shell complete commands, options and models.

    \b
    Example:
      eval "$(fasttag completion bash)"    # in ~/.bashrc
    """
    script = get_completion_class(shell)
    assert script
    click.echo(script(context.find_root().command, {}, "fasttag", "_FASTTAG_COMPLETE").source())
