"""fasttag info"""

from typing import Any

import click

from fasttag.cli import _options as options
from fasttag.evaluation.report import table
from fasttag.features.template import built_in_templates
from fasttag.helpers import thread_count
from fasttag.helpers.simd import USABLE, kernels
from fasttag.helpers.version import __version__
from fasttag.languages.packages import installed_models
from fasttag.loading import bundled_models, load


def _plain(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{key}={_plain(each)}" for key, each in value.items() if each is not None)
    if isinstance(value, list):
        return " ".join(map(_plain, value)) or "-"
    if isinstance(value, str) and "\n" in value:
        return f"({len(value.splitlines())} lines)"
    return f"{value:.6g}" if isinstance(value, float) else "-" if value is None else str(value)


@click.command("info")
@click.argument("name", metavar="[MODEL]", required=False)
@click.option("-m", "--model", help="The same as MODEL.")
@options.as_json
def command(name: str | None, model: str | None, as_json: bool) -> None:
    """Describe a model or, without one, this installation.

    \b
    Example:
      fasttag info en-upos
    """
    facts: dict[str, Any] = {"version": __version__, "simd": kernels().name}
    if name := name or model:
        facts = load(name).info() | facts
    else:
        facts |= {
            "usable_simd": list(USABLE),
            "threads": thread_count(None),
            "models": bundled_models(),
            "installed_models": list(installed_models()),
            "templates": built_in_templates(),
        }
    if as_json:
        options.print_json(facts)
    else:
        stages = facts.pop("stages", [])
        rows = [(key.replace("_", " "), _plain(each)) for key, each in facts.items()]
        for k, stage in enumerate(stages):
            source = f", reads {' and '.join(stage['reads'])}" if stage["reads"] else ""
            rows.append(("" if k else "stages", f"{stage['writes']} ({stage['kind']}{source})"))
        click.echo(table(rows, 2))
