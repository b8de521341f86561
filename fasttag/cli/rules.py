"""fasttag rules"""

from typing import Any

import click

from fasttag.cli import _options as options
from fasttag.errors import FasttagError
from fasttag.files.reading import read_text
from fasttag.files.saved import kind_of
from fasttag.loading import load
from fasttag.reading.io import read
from fasttag.taggers import Brill, ConstraintRules, DecisionTree, Recognizer
from fasttag.taggers.rules.ready_patterns import READY_TYPES

_model = click.option(
    "-o", "--output", required=True, metavar="MODEL", help="Where to save the model."
)


def _pairs(
    context: click.Context, option: click.Parameter, texts: tuple[str, ...]
) -> dict[str, list[str]]:
    pairs: dict[str, list[str]] = {}
    for kind, equals, value in (text.partition("=") for text in texts):
        if not (kind and equals and value):
            raise click.BadParameter(f"expected {option.metavar}")
        pairs.setdefault(kind, []).append(value)
    return pairs


@click.group("rules")
def command() -> None:
    """Make taggers from hand-written rules, and read or edit learned ones.

    \b
    Example:
      fasttag rules recognizer --list PER=people.txt --ready DATE -o rules.ftag
    """


@command.command()
@click.option(
    "--list", "lists", metavar="TYPE=FILE", multiple=True, callback=_pairs, help="A name a line."
)
@click.option("--pattern", "patterns", metavar="TYPE=PATTERN", multiple=True, callback=_pairs)
@click.option("--ready", type=click.Choice(READY_TYPES, False), multiple=True)
@click.option("--ignore-case", is_flag=True, help="In the lists.")
@click.option(
    "--mentions/--no-mentions", default=True, help="Find a name's words again in its document."
)
@options.encoding
@_model
def recognizer(
    lists: dict[str, list[str]], output: str, encoding: str | None, **settings: Any
) -> None:
    """Make an entity tagger from lists and patterns.

    \b
    Example:
      fasttag rules recognizer --pattern 'PER=(Mr. | Ms.) /[A-Z].+/+' -o rules.ftag
    """
    names = {kind: [read_text(path, encoding) for path in paths] for kind, paths in lists.items()}
    Recognizer.from_rules(lists=names, **settings).save(output)


@command.command()
@click.argument("file")
@click.option("--lexicon", metavar="CORPUS", help="Take each word's labels from this.")
@options.label
@_model
def constraints(file: str, lexicon: str | None, label: str | None, output: str) -> None:
    """Make a tagger from a file of constraint rules.

    \b
    Example:
      fasttag rules constraints that.rules --lexicon train.conllu -o rules.ftag
    """
    corpus = read(lexicon, label=label) if lexicon else None
    ConstraintRules.from_rules(file, lexicon=corpus).save(output)


@command.command()
@click.argument("model")
def show(model: str) -> None:
    """Print the rules of a Brill or constraint model, or a decision tree.

    \b
    Example:
      fasttag rules show brill.ftag > rules.txt
    """
    if not isinstance(tagger := load(model), Brill | ConstraintRules | DecisionTree):
        raise FasttagError(f"{model}: a {kind_of(tagger)} model has no rules to print")
    click.echo(tagger.rules, nl=False)


@command.command()
@click.argument("model")
@click.argument("file")
@_model
def replace(model: str, file: str, output: str) -> None:
    """Give a Brill model the rules in FILE.

    \b
    Example:
      fasttag rules replace brill.ftag rules.txt -o edited.ftag
    """
    if not isinstance(tagger := load(model), Brill):
        raise FasttagError(f"{model}: this is a {kind_of(tagger)} model, not a Brill model")
    tagger.with_rules(file).save(output)
