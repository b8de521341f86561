"""A program that is written against a release keeps working.

public_names.txt lists what is promised. Add to it with `python -m tests.test_public_names`, and
never take a line out.
"""

import inspect
from pathlib import Path

import click

import fasttag
from fasttag import lattice
from fasttag.cli import group
from fasttag.compat import arrow, crfpp, jieba, nltk, pycrfsuite, seqeval, sklearn, spark
from fasttag.compat.sklearn import metrics, scorers, utils

PROMISED = Path(__file__).with_name("public_names.txt")


def arguments(name, function):
    yield name
    if inspect.isfunction(function) or inspect.ismethod(function):
        found = [
            x
            for x in inspect.signature(function).parameters.values()
            if x.name[0] != "_" and x.name != "self"
        ]
        yield from (
            f"{name} {x.name}" + f"@{k}" * (x.kind != x.KEYWORD_ONLY) for k, x in enumerate(found)
        )


def flags(name, command):
    yield name
    for option in (x for x in command.params if isinstance(x, click.Option)):
        yield from (f"{name} {flag}" for flag in [*option.opts, *option.secondary_opts])
        yield from (
            f"{name} {option.opts[-1]}={x}"
            for x in getattr(option.type, "choices", ())
            if option.name != "simd"
        )
    for child in command.list_commands(None) if isinstance(command, click.Group) else ():
        yield from flags(f"{name}-{child}", command.get_command(None, child))


def public_names():
    yield from flags("$fasttag", group)
    drop_ins = (jieba, jieba.posseg, pycrfsuite, seqeval, metrics, scorers, utils)
    for module in (fasttag, lattice, arrow, crfpp, nltk, sklearn, spark, *drop_ins):
        for name in module.__all__:
            value, path = getattr(module, name), f"{module.__name__}.{name}"
            yield from arguments(path, value.__init__ if inspect.isclass(value) else value)
            own = [x for x in getattr(value, "__mro__", ()) if x.__module__.startswith("fasttag")]
            members = {x for each in own for x in [*vars(each), *inspect.get_annotations(each)]}
            for member in (x for x in members if x[0] != "_" and not x.endswith("_request")):
                yield from arguments(f"{path}.{member}", getattr(value, member, None))


def promised():
    rows = map(str.split, PROMISED.read_text().splitlines())
    return {line for name, *parts in rows for line in [name, *(f"{name} {x}" for x in parts)]}


def test_nothing_promised_is_gone_and_nothing_is_public_by_accident():
    found = set(public_names())
    assert (sorted(promised() - found), sorted(found - promised())) == ([], [])


if __name__ == "__main__":
    rows = {}
    for name, *part in map(str.split, sorted(promised().union(public_names()))):
        rows.setdefault(name, [name]).extend(part)
    PROMISED.write_text("".join(" ".join(row) + "\n" for row in rows.values()))
