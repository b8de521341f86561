"""fasttag template"""

import click

from fasttag.errors import FasttagError
from fasttag.features.template import built_in_templates, template_text
from fasttag.loading import load


@click.command("template")
@click.argument("name", metavar="NAME|MODEL")
def command(name: str) -> None:
    """Print a built-in template (pos, ner, chunk), or the one inside a model.

    \b
    Example:
      fasttag template pos > my.template
    """
    text = (
        template_text(name) if name in built_in_templates() else load(name).info().get("template")
    )
    if text is None:
        raise FasttagError(f"{name}: this kind of model has no template")
    click.echo(text.rstrip("\n"))
