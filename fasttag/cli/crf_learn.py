"""fasttag crf-learn"""

import os
from pathlib import Path
from typing import Any

import click

from fasttag.cli import _options as options
from fasttag.compat.crfpp import write_text_model
from fasttag.compat.crfpp.data import encoding_of
from fasttag.compat.crfpp.learning import Learning
from fasttag.files.inputs import note_input
from fasttag.files.writing import atomic_output, check_writable
from fasttag.foreign import crfpp_text
from fasttag.helpers.version import __version__
from fasttag.loading import load

_POSITIVE = click.FloatRange(0, min_open=True)


def _convert(source: str, target: str, encoding: str | None) -> None:
    """CRF++'s text model becomes its binary one. Any other model becomes a fasttag file."""
    checked = load(source, encoding=encoding)
    data = Path(source).read_bytes() if os.path.isfile(source) else b""
    if not data.startswith(crfpp_text.SIGNATURE):
        checked.save(target)
        return
    with atomic_output(target) as file:
        file.write(crfpp_text.as_binary_model(data))


@click.command("crf-learn", context_settings={"show_default": True})
@click.argument("files", metavar="TEMPLATE TRAIN MODEL", nargs=-1, required=True)
@click.option("-f", "--freq", type=click.IntRange(0), default=1, help="Drop rarer features.")
@click.option(
    "-m", "--maxiter", type=click.IntRange(0), default=10_000, help="The most iterations."
)
@click.option(
    "-c", "--cost", type=_POSITIVE, default=1.0, help="Larger fits the data more closely."
)
@click.option("-e", "--eta", type=_POSITIVE, default=0.0001, help="Stop at this relative change.")
@click.option("-t", "--textmodel", is_flag=True, help="Also write MODEL.txt, in CRF++'s text form.")
@click.option(
    "-C",
    "--convert",
    is_flag=True,
    help="Convert instead: the files are TEXT_MODEL and CRF++'s binary MODEL.",
)
@click.option(
    "-a",
    "--algorithm",
    type=click.Choice(["CRF", "CRF-L2", "CRF-L1", "MIRA"], False),
    default="CRF",
)
@click.option("-p", "--thread", type=click.IntRange(0), default=0, help="0 is all cores.")
@click.option(
    "-H",
    "--shrinking-size",
    type=click.IntRange(1),
    default=20,
    help="MIRA skips a sentence that was right this many times.",
)
@click.version_option(__version__, "-v", "--version", message="fasttag %(version)s")
@options.encoding
@options.quiet
def command(
    files: tuple[str, ...],
    textmodel: bool,
    convert: bool,
    thread: int,
    encoding: str | None,
    **settings: Any,
) -> None:
    """Train a CRF, with the arguments of CRF++'s crf_learn.

    \b
    Example:
      fasttag crf-learn -c 4 -f 2 template train.data model
    """
    if len(files) != 3 - convert:
        raise click.UsageError("expected TEMPLATE TRAIN MODEL, or -C TEXT_MODEL MODEL")
    *inputs, model = files
    for path in inputs:
        note_input(path)  # so that an output among them is refused before the work
    for output in [model, f"{model}.txt"][: 1 + textmodel]:
        check_writable(output)
    if convert:
        _convert(inputs[0], model, encoding)
        return
    say = (lambda _: None) if options.is_quiet() else click.echo
    of_data = encoding or encoding_of(inputs[1])
    learning = Learning(threads=thread or None, say=say, **settings)
    tagger = learning.run(inputs[0], inputs[1], (encoding_of(inputs[0], of_data), of_data))
    tagger.save(model)
    if textmodel:
        write_text_model(tagger, f"{model}.txt", encoding=of_data)
