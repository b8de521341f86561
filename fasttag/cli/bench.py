"""fasttag bench"""

from pathlib import Path

import click

from fasttag.bench import plots as drawing
from fasttag.bench.decoders import DECODERS, USUAL_LENGTH, fit_exponents, time_decoders
from fasttag.bench.taggers import time_taggers
from fasttag.cli import _options as options
from fasttag.evaluation.report import percent, table
from fasttag.helpers.simd import USABLE
from fasttag.reading.io import read


@click.command("bench")
@click.option("--simd", type=click.Choice(list(USABLE)), multiple=True, help="[default: all]")
@click.option("--most-labels", type=click.IntRange(8), default=256, show_default=True)
@click.option("--train", metavar="CORPUS", help="With --test, also compare the taggers.")
@click.option("--test", metavar="CORPUS")
@options.label
@click.option("--plots", type=click.Path(file_okay=False, path_type=Path), help="Draw plots here.")
@options.as_json
@options.quiet
def command(
    simd: tuple[str, ...],
    most_labels: int,
    train: str | None,
    test: str | None,
    label: str | None,
    plots: Path | None,
    as_json: bool,
) -> None:
    """Time the decoders against each other, and fit how their time grows.

    \b
    Example:
      fasttag bench --most-labels 64 --json > timings.json
    """
    if bool(train) != bool(test):
        raise click.UsageError("--train and --test go together")
    if plots:
        drawing.new_figure()  # fails now if matplotlib is missing
        plots.mkdir(parents=True, exist_ok=True)
    corpora = [read(path, label=label) for path in (train, test) if path]
    options.note("Timing. This can take a few minutes.")
    timings = list(time_decoders(simd or list(USABLE), most_labels))
    growth, results = list(fit_exponents(timings)), list(time_taggers(*corpora)) if corpora else []
    if plots:
        drawing.plot_decoders(timings, plots / "decoders.svg")
        if results:
            drawing.plot_taggers(results, plots / "taggers.svg")
    if as_json:
        options.print_json(
            {
                "timings": [each._asdict() for each in timings],
                "exponents": [each._asdict() for each in growth],
                "taggers": [each._asdict() for each in results],
            }
        )
        return
    usual = [timing for timing in timings if timing.tokens == USUAL_LENGTH]
    sizes = [f"N={n}" for n in sorted({timing.labels for timing in usual})]
    rows: list[list[object]] = [["ns a token", "", *sizes, "power of N", "of T"]]
    for each in growth:
        times = [round(1e9 * x.seconds / x.tokens) for x in usual if x[:2] == each[:2]]
        rows.append([each.decoder, each.simd, *times, f"{each.labels:.2f}", f"{each.tokens:.2f}"])
    click.echo(table(rows, words=2))
    meanings = [(name, decoder.description) for name, decoder in DECODERS.items()]
    click.echo("\n" + table([("decoder", "with N labels and T tokens"), *meanings], words=2))
    if results:
        lines = [
            (x.tagger, x.beam or "exact", percent(x.accuracy), round(x.tokens_per_second))
            for x in results
        ]
        click.echo("\n" + table([("tagger", "beam", "accuracy", "tokens/s"), *lines]))
